//! The tags by which a tree's variants are told apart.
//!
//! A variant whose one field is a number, a name or a Rust mark needs no node, if the word itself shows which variant it
//! is. It is stored *bare*, and its tag is what the runtime's `Value::case` gives for such a word. So
//! `VALUE :: nil; REAL; TEXT` holds a double with no box.

use super::form::{Form, FormId, Shape, field_forms, is_packed, is_wrapper, only_field, unwrapped};
use crate::index::Table;

/// The runtime's `MarkKind`s, in the order of their tags. Every other number shares the tag of a real.
const KINDS: [&str; 8] = ["Real", "Integer", "Text", "Place", "Map", "Cell", "Array", "User"];
const FIRST_BARE: u16 = 0xfff8;
/// A name shares the tag of a text.
const NAME: u16 = FIRST_BARE + 2;
const FIRST_MIXED: u16 = 0x8000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variant {
    pub form: FormId,
    pub index: usize,
}

/// What the word of a variant's value is.
pub enum Storage {
    Node {
        fields: usize,
    },
    /// A character or a finite value.
    Small,
    Tally,
    Name,
    /// A Rust mark, with the name of its kind in the runtime.
    Mark(&'static str),
}

/// The variants of a tree and its subsets, in sets that have one tag.
pub type Family = Vec<Vec<Variant>>;

/// Whether a tag is that of a variant that is stored as just its field.
pub fn is_bare(tag: u16) -> bool {
    tag >= FIRST_BARE
}

/// Whether a tag belongs to a tree that stores some variant bare, so that not all its values are nodes.
pub fn is_mixed(tag: u16) -> bool {
    tag >= FIRST_MIXED
}

/// Whether a value of a form can be the word of a Rust mark, or of a name, which takes longer to tell from a node.
pub fn may_be_rust_mark(forms: &Table<FormId, Form>, form: FormId) -> bool {
    let form = &forms[unwrapped(forms, form)];
    let variants = form.shape.variants();
    let is_mark = |form: &Form| matches!(form.shape, Shape::Rust(..) | Shape::List { .. });
    let bare = variants.iter().zip(&form.tags).filter(|&(_, &tag)| is_bare(tag));
    let mut fields = bare.filter_map(|(variant, _)| only_field(variant));
    is_mark(form) || is_wrapper(variants) || fields.any(|field| is_mark(&forms[unwrapped(forms, field)]))
}

/// How the variant of a form that has a tag is stored, if it has one.
pub fn storage(forms: &Table<FormId, Form>, form: FormId, tag: u16) -> Option<Storage> {
    let form = &forms[unwrapped(forms, form)];
    let variants = form.shape.variants();
    let variant = &variants[form.tags.iter().position(|&it| it == tag).filter(|_| !is_wrapper(variants))?];
    if !is_bare(tag) {
        return Some(Storage::Node { fields: field_forms(variant).count() });
    }
    Some(match forms[unwrapped(forms, only_field(variant)?)].shape {
        Shape::Rust(..) => Storage::Mark(KINDS[usize::from(tag - FIRST_BARE)]),
        Shape::Tally(_) => Storage::Tally,
        Shape::List { .. } => Storage::Name,
        _ => Storage::Small,
    })
}

pub fn assign(forms: &mut Table<FormId, Form>, families: &[Family]) {
    for family in families {
        for (twins, tag) in family.iter().zip(tags(forms, family)) {
            twins.iter().for_each(|variant| forms[variant.form].tags[variant.index] = tag);
        }
    }
}

/// Tags are neighbours, so that a `match` on them is one jump.
fn tags(forms: &Table<FormId, Form>, family: &Family) -> Vec<u16> {
    let mut bare: Vec<Option<u16>> = vec![None; family.len()];
    if family.len() < usize::from(FIRST_BARE - FIRST_MIXED) {
        let claim = |(place, twins): (usize, &Vec<Variant>)| Some((bare_tag(forms, twins[0])?, place));
        let mut claims: Vec<_> = family.iter().enumerate().filter_map(claim).collect();
        claims.sort_unstable();
        claims.dedup_by_key(|((tag, _), _)| *tag);
        claims.into_iter().for_each(|((tag, _), place)| bare[place] = Some(tag));
    }
    let nodes = bare.iter().filter(|tag| tag.is_none()).count();
    let mut next = if nodes < family.len() { FIRST_BARE - nodes as u16.. } else { 0.. };
    bare.into_iter().filter_map(|tag| tag.or_else(|| next.next())).collect()
}

/// The tag that a variant would have if it were bare, and its rank among those that want that tag.
fn bare_tag(forms: &Table<FormId, Form>, variant: Variant) -> Option<(u16, u8)> {
    let variants = forms[variant.form].shape.variants();
    let field = only_field(&variants[variant.index]).filter(|_| !is_wrapper(variants))?;
    // Arithmetic makes far more reals and tallies than a program has characters or operators.
    let field = unwrapped(forms, field);
    match &forms[field].shape {
        Shape::Rust(rust_type, _) => {
            let kind = KINDS.iter().position(|&kind| kind == rust_type.kind())?;
            Some((FIRST_BARE + kind as u16, 0))
        }
        Shape::Tally(_) => Some((FIRST_BARE, 1)),
        Shape::Chars(_) | Shape::Finite(_) => Some((FIRST_BARE, 2)),
        Shape::List { .. } if is_packed(forms, field) => Some((NAME, 1)),
        Shape::List { .. } | Shape::Tree(_) | Shape::Text { .. } => None,
    }
}
