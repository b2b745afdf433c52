//! The value of a metanotion, in one word.
//!
//! Generated code knows each value's form, so a value says no more about itself than the collector and
//! comparison need. Equal notions of one form have equal structure.

mod marks;

pub use marks::MarkKind;
pub(crate) use marks::Stored;

/// A small number, or a handle on words of the [`Heap`](crate::Heap).
///
/// | Low bits | Kind | Up to bit 31 | Bits 32 to 63 |
/// |---|---|---|---|
/// | `0` | small | the number | the number |
/// | `0001` | node | size, variant | its fields |
/// | `0011` | slice | length | its elements |
/// | `0101` | link | length | its first element, and a list of the rest |
/// | `1001` | binding | length | the two fields of its first element, and a list of the rest |
/// | `1101` | pair | length | two lists, which make it up |
/// | `111` | Rust mark | see [`MarkKind`] | |
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(u64);

const TAG: u64 = 0b1111;
const NODE: u64 = 0b0001;
const SLICE: u64 = 0b0011;
const LINK: u64 = 0b0101;
const BINDING: u64 = 0b1001;
const PAIR: u64 = 0b1101;
const MARK: u64 = 0b111;
/// Where the size of a node starts, and the length of a list.
const LENGTH_SHIFT: u32 = 4;

impl Value {
    pub const ZERO: Value = Value::small(0);
    /// The empty list, and the empty text.
    pub const EMPTY: Value = Value::slice(0, 0);
    /// A word that is no value, since no pair is empty.
    pub(crate) const NONE: Value = Value::pair(0, 0);

    /// A tally below 2⁶³, a value of a finite metanotion, or a character.
    #[inline(always)]
    pub const fn small(number: u64) -> Value {
        Value(number << 1)
    }

    /// An alternative that holds no metanotion.
    #[inline(always)]
    pub const fn leaf(variant: u16) -> Value {
        Value::node(variant, 0, 0)
    }

    #[inline(always)]
    pub(crate) const fn node(variant: u16, start: usize, size: usize) -> Value {
        Value((start as u64) << 32 | (variant as u64) << 16 | (size as u64) << LENGTH_SHIFT | NODE)
    }

    #[inline(always)]
    pub(crate) const fn slice(start: usize, length: usize) -> Value {
        Value((start as u64) << 32 | (length as u64) << LENGTH_SHIFT | SLICE)
    }

    /// Part of a slice.
    #[inline(always)]
    pub(crate) const fn part(self, from: usize, to: usize) -> Value {
        self.trimmed(from, self.length() - to)
    }

    /// A slice without some elements at each end. If their numbers are known, that is one addition.
    #[inline(always)]
    pub(crate) const fn trimmed(self, front: usize, back: usize) -> Value {
        const ONE_ON: u64 = (1 << 32) - (1 << LENGTH_SHIFT);
        Value(self.0 + front as u64 * ONE_ON - ((back as u64) << LENGTH_SHIFT))
    }

    /// A slice with the words that come after it.
    #[inline(always)]
    pub(crate) const fn lengthened(self, more: usize) -> Value {
        Value(self.0 + ((more as u64) << LENGTH_SHIFT))
    }

    #[inline(always)]
    pub(crate) const fn pair(start: usize, length: usize) -> Value {
        Value((start as u64) << 32 | (length as u64) << LENGTH_SHIFT | PAIR)
    }

    /// The link at `start` whose rest is this list.
    #[inline(always)]
    pub(crate) const fn linked_from(self, start: usize) -> Value {
        self.one_longer(start, LINK)
    }

    /// The binding at `start` whose rest is this list.
    #[inline(always)]
    pub(crate) const fn bound_from(self, start: usize) -> Value {
        self.one_longer(start, BINDING)
    }

    #[inline(always)]
    const fn one_longer(self, start: usize, tag: u64) -> Value {
        let length = (self.0 as u32 | TAG as u32) + 1;
        Value((start as u64) << 32 | (length | tag as u32) as u64)
    }

    /// The first element of a binding, which is a node in the binding's own words.
    #[inline(always)]
    pub(crate) const fn bound_element(self) -> Value {
        Value::node(0, self.start(), 2)
    }

    #[inline(always)]
    pub(crate) const fn from_index(index: usize) -> Value {
        Value::small(index as u64)
    }

    #[inline(always)]
    pub const fn number(self) -> u64 {
        self.0 >> 1
    }

    #[inline(always)]
    pub(crate) const fn index(self) -> usize {
        self.number() as usize
    }

    /// Which alternative of its metanotion a node is.
    #[inline(always)]
    pub const fn variant(self) -> u16 {
        (self.0 >> 16) as u16
    }

    /// The variant of a [`leaf`](Self::leaf). Any other word gives a number that is too large to be one.
    #[inline(always)]
    pub const fn leaf_variant(self) -> u64 {
        (self.0 as u32).wrapping_sub(NODE as u32).rotate_right(16) as u64
    }

    /// The same for any node.
    #[inline(always)]
    pub const fn node_variant(self) -> u32 {
        (self.0 as u32 & 0xffff_0003).wrapping_sub(NODE as u32).rotate_right(16)
    }

    /// Whether it is a node of that variant, in a tree where some alternatives are bare marks.
    #[inline(always)]
    pub const fn is_variant(self, variant: u16) -> bool {
        self.0 as u32 & 0xffff_0007 == (variant as u32) << 16 | NODE as u32
    }

    /// The same in one comparison, given how many fields that variant has.
    #[inline(always)]
    pub const fn is_node_of(self, variant: u16, fields: usize) -> bool {
        self.0 as u32 == Value::node(variant, 0, fields).0 as u32
    }

    /// The number of a node's fields.
    #[inline(always)]
    pub(crate) const fn size(self) -> usize {
        (self.0 as u16 >> LENGTH_SHIFT) as usize
    }

    /// The number of elements in a list.
    #[inline(always)]
    pub const fn length(self) -> usize {
        (self.0 as u32 >> LENGTH_SHIFT) as usize
    }

    /// What equal nodes or lists have in common: the variant and size, or the length.
    #[inline(always)]
    pub(crate) const fn outline(self) -> usize {
        self.length()
    }

    /// The word itself, which is a hash of an exact value until that moves.
    #[inline(always)]
    pub(crate) const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn is_small(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline(always)]
    pub(crate) const fn are_both_small(self, other: Value) -> bool {
        (self.0 | other.0) & 1 == 0
    }

    /// The sum, if it and both of these are small.
    #[inline(always)]
    pub(crate) const fn small_sum(self, other: Value) -> Option<Value> {
        match self.0.checked_add(other.0) {
            Some(sum) if self.are_both_small(other) => Some(Value(sum)),
            _ => None,
        }
    }

    /// The difference of two small numbers, unless it is negative.
    #[inline(always)]
    pub(crate) const fn small_difference(self, other: Value) -> Option<Value> {
        if self.0 >= other.0 { Some(Value(self.0 - other.0)) } else { None }
    }

    #[inline(always)]
    pub(crate) const fn is_node(self) -> bool {
        self.0 & TAG == NODE
    }

    #[inline(always)]
    pub(crate) const fn is_pair(self) -> bool {
        self.0 & TAG == PAIR
    }

    /// Whether any value is a link or a binding.
    #[inline(always)]
    pub(crate) const fn is_linked(self) -> bool {
        matches!(self.0 & TAG, LINK | BINDING)
    }

    /// Whether any value is a list other than a slice.
    #[inline(always)]
    pub(crate) const fn is_joined(self) -> bool {
        self.is_linked() || self.is_pair()
    }

    /// Whether a list is a slice.
    #[inline(always)]
    pub(crate) const fn is_flat(self) -> bool {
        self.is_list_with(SLICE)
    }

    /// Whether a list is a link.
    #[inline(always)]
    pub(crate) const fn is_link(self) -> bool {
        self.is_list_with(LINK)
    }

    /// Whether a list is a binding.
    #[inline(always)]
    pub(crate) const fn is_binding(self) -> bool {
        self.is_list_with(BINDING)
    }

    /// Every other list has a bit that a slice, a link or a binding lacks, so each is told by one test.
    #[inline(always)]
    const fn is_list_with(self, tag: u64) -> bool {
        self.0 & TAG & !tag == 0
    }

    #[inline(always)]
    pub(crate) const fn is_slice_of_at_most(self, most: usize) -> bool {
        self.length_if_slice_of_at_most(most).is_some()
    }

    /// Any other tag leaves low bits, which the rotation makes high. So one comparison tests both tag and length.
    #[inline(always)]
    pub(crate) const fn length_if_slice_of_at_most(self, most: usize) -> Option<usize> {
        let length = (self.0 as u32).wrapping_sub(SLICE as u32).rotate_right(LENGTH_SHIFT) as usize;
        if length <= most { Some(length) } else { None }
    }

    #[inline(always)]
    pub(crate) const fn start(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The words of the heap that it refers to.
    #[inline(always)]
    pub(crate) const fn words(self) -> std::ops::Range<usize> {
        let size = match self.0 & TAG {
            NODE => self.size(),
            SLICE => self.length(),
            LINK | PAIR => 2,
            BINDING => 3,
            _ if self.is_tagged_mark() && self.is_mark_in_words() => self.mark_size(),
            _ => return 0..0,
        };
        self.start()..self.start() + size
    }

    #[inline(always)]
    pub(crate) const fn moved_to(self, start: usize) -> Value {
        Value((start as u64) << 32 | self.0 as u32 as u64)
    }
}
