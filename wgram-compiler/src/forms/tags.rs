//! The tags by which a tree's variants are told apart.

/// Whether a tag belongs to a tree that stores some variant bare, so that not all its values are nodes.
pub fn is_mixed(tag: u16) -> bool {
    tag >= 0x8000
}
