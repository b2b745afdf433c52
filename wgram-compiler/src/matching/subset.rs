//! A value facing a metanotion that has only some of its form's values: a test, and then the same word.

use super::{Atom, Matcher, Progress, SOLVED, SlotId};
use crate::forms::{Constant, FormId, Shape};
use crate::ir::ops::{Action, Chars, Kind, Local};

impl Matcher<'_> {
    /// `None` unless the pattern is one metanotion whose form is a subset of `wide`, which `known` derives from.
    pub(super) fn by_subset(&mut self, wide: FormId, known: &[Atom], pattern: &[Atom]) -> Option<Progress> {
        let [Atom::Slot(slot)] = *pattern else { return None };
        let narrow = self.scope.slots[slot].form;
        let is_narrower = match (self.forms.shape(narrow), self.forms.shape(wide)) {
            (Shape::Tree(_), Shape::Tree(_)) => narrow != wide,
            // A list that only differs in whether it can be empty is matched by its length.
            (&Shape::List { element: ours, .. }, &Shape::List { element: theirs, .. }) => {
                !self.forms.fits(theirs, ours)
            }
            _ => false,
        };
        if !is_narrower || !self.forms.fits(narrow, wide) {
            return None;
        }
        let value = self.build(known, wide);
        let tags = &self.forms.all[narrow].tags;
        let tags_decide = !tags.is_empty() && self.forms.tags_decide(narrow, wide);
        if let ([variant], [_, _, ..]) = (&tags[..], &self.forms.all[wide].tags[..]) {
            self.test(Action::IsVariant { node: value, variant: *variant });
        } else if tags.len() < self.forms.all[wide].tags.len() {
            let rows = tags.iter().map(|&tag| (vec![Constant::Leaf(tag)], Vec::new())).collect();
            self.test(Action::Table { inputs: vec![value], rows, total: false });
        }
        if !tags_decide {
            self.test(Action::Belongs { value, wide, narrow });
        }
        self.bind_alias(slot, value);
        Some(SOLVED)
    }

    /// `None` unless the pattern is one class of characters, and `known` is another or has few values.
    pub(super) fn by_class(&mut self, known: &[Atom], pattern: &[Atom]) -> Option<Progress> {
        let class = self.usual_form(pattern)?;
        let Shape::Chars(ranges) = self.forms.shape(class).clone() else { return None };
        let own_class =
            self.usual_form(known).filter(|&own| matches!(self.forms.shape(own), Shape::Chars(_)));
        match (pattern[0], own_class) {
            (Atom::Slot(slot), Some(own)) => {
                let mark = self.build(known, own);
                self.test(Action::InClass(mark, ranges[..].into()));
                self.bind_alias(slot, mark);
                Some(SOLVED)
            }
            (Atom::Slot(slot), None) => self.by_code_points(known, slot),
            (_, Some(own)) => {
                let action = Action::Equal(self.build(known, own), self.build(pattern, class));
                self.test(action);
                Some(SOLVED)
            }
            // Both are known, so the side that has few values can be the pattern.
            (_, None) => self.finite(pattern, known),
        }
    }

    /// Looks up the code point of each value of `known` that is in the slot's class.
    fn by_code_points(&mut self, known: &[Atom], slot: SlotId) -> Option<Progress> {
        let class = self.scope.slots[slot].form;
        let (variables, assignments) = self.assignments(known)?;
        let all = assignments.len();
        let row = |(values, notion): (_, String)| Some((values, vec![self.forms.constant(class, &notion)?]));
        let rows: Vec<_> = assignments.into_iter().filter_map(row).collect();
        if rows.is_empty() {
            return Some(Progress::Impossible);
        }
        let inputs = variables.into_iter().map(|atom| self.stored(atom)).collect::<Option<_>>()?;
        let total = rows.len() == all;
        let mark = self.define(Kind::Value(class), Action::Table { inputs, rows, total });
        self.bind(slot, vec![Atom::Known(mark)]);
        Some(SOLVED)
    }

    /// The form and the characters of an atom that is a class, and has no value yet.
    pub fn unknown_class(&self, atom: Atom) -> Option<(FormId, Chars)> {
        let Atom::Slot(slot) = atom else { return None };
        let form = self.scope.slots[slot].form;
        let Shape::Chars(ranges) = self.forms.shape(form) else { return None };
        (!self.is_bound(slot)).then(|| (form, ranges[..].into()))
    }

    /// Binds a slot to a word that has been shown to be one of its values.
    pub(super) fn bind_alias(&mut self, slot: SlotId, value: Local) {
        let alias = self.alias(value, self.scope.slots[slot].form);
        self.bind(slot, vec![Atom::Known(alias)]);
    }
}
