//! Why something is matched as text, and whether its author would expect that.

use std::fmt;

use super::{Atom, Matcher};
use crate::forms::{FormId, Shape, Typed, fields};

/// Why a member and a head are matched mark by mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AsText {
    /// What is matched, and why that takes text.
    pub reason: String,
    /// `None` if a metanotion in it is any string of marks, which can only be text.
    pub surprise: Option<Surprise>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Surprise {
    /// The metanotion whose metarule may be ambiguous, and how it may be, if that is the cause.
    pub ambiguity: Option<(String, String)>,
    pub mend: String,
}

impl fmt::Display for AsText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl Matcher<'_> {
    /// Notes that two stretches are compared mark by mark.
    pub(super) fn note_facing_as_text(&mut self, known: &[Atom], pattern: &[Atom]) {
        let what = format!("`{}` faces `{}`", self.show(known), self.show(pattern));
        let items = self.typed(&[pattern, known].concat());
        let as_text = self.for_a_text_form(&what, &items).unwrap_or_else(|| {
            let mend = match (self.usual_form(known), self.usual_form(pattern)) {
                (Some(form), _) => self.how_to_write(form, pattern),
                (_, Some(form)) => self.how_to_write(form, known),
                _ => {
                    "put a word or brackets between the metanotions, so that they can be cut in only one way"
                        .into()
                }
            };
            AsText {
                reason: format!("{what}, and they are not two forms of one unambiguous metanotion"),
                surprise: Some(Surprise { ambiguity: None, mend }),
            }
        });
        self.note(as_text);
    }

    /// Notes that a value is built by parsing its marks.
    pub(super) fn note_parsed(&mut self, atoms: &[Atom], form: FormId) {
        let name = &self.forms.all[form].name;
        let what = format!("`{}` is spelt out and parsed, to store it as {name}", self.show(atoms));
        let surprise = match self.for_a_text_form(&what, &self.typed(atoms)) {
            Some(as_text) => as_text.surprise,
            None => Some(Surprise { ambiguity: None, mend: self.how_to_write(form, atoms) }),
        };
        self.note(AsText { reason: what, surprise });
    }

    /// The first reason stands, since one stretch that is text leads to others.
    fn note(&mut self, as_text: AsText) {
        self.scope.as_text.get_or_insert(as_text);
    }

    /// The reason, if a metanotion among `items` is always stored as text.
    fn for_a_text_form(&self, what: &str, items: &[Typed]) -> Option<AsText> {
        let texts =
            || fields(items).map(|form| self.forms.usual(form)).filter(|&form| self.forms.is_text(form));
        let any = texts().find(|form| !self.forms.ambiguous.contains_key(form));
        let form = any.or_else(|| texts().next())?;
        let name = &self.forms.all[form].name;
        Some(match self.forms.ambiguous.get(&form) {
            None => AsText { reason: format!("{what}, and {name} is any string of marks"), surprise: None },
            Some(ambiguity) => AsText {
                reason: format!("{what}, and {name} may be ambiguous"),
                surprise: Some(Surprise {
                    ambiguity: Some((
                        ambiguity.culprit.clone().unwrap_or(name.clone()),
                        ambiguity.reason.clone(),
                    )),
                    mend: ambiguity.mend.clone(),
                }),
            },
        })
    }

    /// The mend for atoms that do not derive from `form`.
    fn how_to_write(&self, form: FormId, atoms: &[Atom]) -> String {
        let name = &self.forms.all[form].name;
        let other = self.usual_form(atoms).map(|other| &self.forms.all[other]);
        match (self.forms.shape(form), other.map(|other| (&other.name, &other.shape))) {
            (Shape::Tree(_), Some((other, Shape::Tree(_)))) => {
                format!(
                    "spell the alternatives that {name} and {other} share alike, or make one an alternative of the other"
                )
            }
            (Shape::List { .. }, Some((other, Shape::List { .. }))) => {
                format!(
                    "make the elements of {name} and {other} one metanotion, or one a subset of the other"
                )
            }
            (Shape::List { .. }, _) => format!("write `{}` as whole elements of {name}", self.show(atoms)),
            _ => format!("write `{}` as the metarule of {name} derives it", self.show(atoms)),
        }
    }
}
