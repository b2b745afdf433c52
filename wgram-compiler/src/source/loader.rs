//! Where the text of a grammar's files comes from: the disk, an editor's buffers, or a browser's page.

use std::path::{Component, Path, PathBuf};

use super::encoding::{Unreadable, read};

pub trait Loader {
    fn read(&self, path: &Path) -> Result<String, Unreadable>;

    fn exists(&self, path: &Path) -> bool {
        self.read(path).is_ok()
    }

    /// A path that is the same for all the names of one file, so that it is included once.
    fn identity(&self, path: &Path) -> PathBuf {
        folded(path)
    }
}

pub struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        read(path)
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| folded(path))
    }
}

/// The texts that a function gives, and the disk for the other files.
pub struct Overlay<'a>(pub &'a dyn Fn(&Path) -> Option<String>);

impl Loader for Overlay<'_> {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        self.0(&folded(path)).map_or_else(|| Disk.read(path), Ok)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }
}

/// Takes `.` and `..` out of a path, without looking at the disk.
pub fn folded(path: &Path) -> PathBuf {
    let mut folded = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if folded.file_name().is_some() => _ = folded.pop(),
            _ => folded.push(component),
        }
    }
    folded
}
