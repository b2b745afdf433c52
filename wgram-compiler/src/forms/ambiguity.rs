//! Why a metanotion may be ambiguous, in its author's words.

use super::form::{Form, FormId, Shape, Symbol};
use super::unambiguous::Doubt;
use super::walks::Parting;
use crate::grammar::is_plain_mark;
use crate::index::Table;

#[derive(Clone, Debug)]
pub struct Ambiguity {
    /// The form in which two readings part. All those that it is in a cycle with are ambiguous too.
    pub culprit: Option<String>,
    /// A clause, such as "in `E plus E`, the `E` may end at two places".
    pub reason: String,
    /// How to change the metarule.
    pub mend: String,
}

impl Ambiguity {
    pub(super) fn new(doubt: Doubt, forms: &Table<FormId, Form>) -> Self {
        let Doubt::Parting(Some(form), parting) = doubt else {
            return Ambiguity {
                culprit: None,
                reason: "its alternatives nest too much alike to be told apart".to_owned(),
                mend: "start each alternative with a word of its own".to_owned(),
            };
        };
        let Form { name, shape, .. } = &forms[form];
        let variant = |index: usize| show_variant(&shape.variants()[index], forms);
        match (parting, shape) {
            (Parting::Variants(one, other), _) => Ambiguity {
                culprit: Some(name.clone()),
                reason: format!(
                    "in {name}, `{}` and `{}` may spell the same marks",
                    variant(one),
                    variant(other)
                ),
                mend: format!("give `{}` a first word of its own, or a word that closes it", variant(other)),
            },
            (Parting::Field { variant: index, form: field }, Shape::Tree(_)) => Ambiguity {
                culprit: Some(name.clone()),
                reason: format!("in `{}`, {} may end at two places", variant(index), forms[field].name),
                mend: format!("put brackets round {} in `{}`", forms[field].name, variant(index)),
            },
            (Parting::Field { .. }, _) => Ambiguity {
                culprit: Some(name.clone()),
                reason: format!("{name} may be cut into elements in two ways"),
                mend: format!("put brackets round each element of {name}"),
            },
            (Parting::Repetition, _) => Ambiguity {
                culprit: Some(name.clone()),
                reason: format!("{name} can repeat a part that has no marks"),
                mend: format!("give the part that {name} repeats a word of its own"),
            },
        }
    }
}

/// A variant as its metarule has it.
pub fn show_variant(symbols: &[Symbol], forms: &Table<FormId, Form>) -> String {
    let mark = |mark: char| if is_plain_mark(mark) { mark.to_string() } else { format!("{mark:?}") };
    let words = symbols.iter().map(|symbol| match symbol {
        Symbol::Word(word) => word.chars().map(mark).collect(),
        Symbol::Field(form) => forms[*form].name.clone(),
    });
    if symbols.is_empty() { "EMPTY".to_owned() } else { words.collect::<Vec<String>>().join(" ") }
}
