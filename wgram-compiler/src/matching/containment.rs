//! `A x B` with `A` and `B` any text, facing a list: a search for an element, if that is all it can find.

use std::collections::BTreeSet;

use super::{Atom, Equation, Matcher, Progress, SlotId};
use crate::analysis::{LanguageId, Nfa, Piece, State};
use crate::forms::{FormId, Shape};

impl Matcher<'_> {
    pub(super) fn by_containment(&mut self, known: &[Atom], pattern: &[Atom]) -> Option<Progress> {
        let [Atom::Slot(before), ref sought @ .., Atom::Slot(after)] = *pattern else { return None };
        let Shape::List { element, .. } = *self.forms.shape(self.usual_form(known)?) else { return None };
        let (list, any) = (self.forms.list(element, true), self.forms.any_text());
        let [one, many, any] = [element, list, any].map(|form| Piece::Any(self.forms.all[form].language));
        let is_anything = |slot: SlotId| {
            let slot = &self.scope.slots[slot];
            let form = &self.forms.all[slot.form];
            slot.idle && form.regular && self.forms.languages().includes(form.language, &[many])
        };
        if !is_anything(before) || !is_anything(after) || !self.derives(&self.typed(sought), element) {
            return None;
        }
        let (languages, mut rest) = (self.forms.languages(), self.forms.pieces(&self.typed(sought)));
        rest.push(any);
        let starts_inside = languages.stretches(&[Piece::Any(self.proper_suffixes(element)?), many], &rest);
        let cuts = languages.stretches(&[one, many], &rest)?;
        if starts_inside.is_some() || cuts[0] != (0..1, 0..sought.len()) {
            return None;
        }
        for slot in [before, after] {
            self.scope.slots[slot].form = list;
        }
        Some(Progress::Made(vec![Equation::Words((known.to_vec(), pattern.to_vec()), Some(list))]))
    }

    /// The ends of the form's values that leave out at least one mark, and keep at least one.
    fn proper_suffixes(&self, form: FormId) -> Option<LanguageId> {
        let automaton = self.forms.languages().get(self.forms.all[form].language);
        let mut nfa = Nfa::default();
        let (start, unreached) = (nfa.state(), nfa.state());
        let end = nfa.embed(unreached, &automaton);
        let inner: BTreeSet<State> =
            automaton.states().flat_map(|state| automaton.transitions(state)).map(|step| step.to).collect();
        for step in inner.into_iter().flat_map(|state| automaton.transitions(state)) {
            let next = nfa.letters(start, &[(step.first, step.last)]);
            nfa.link(next, end + 1 + step.to);
        }
        Some(self.forms.languages().add(nfa.automaton(start, end)?))
    }

    /// For a slot whose value is next matched against `pattern`: puts the pattern in its place, if that finds
    /// the same matches in the same order. So `where A X B contains X` does not try every `X`.
    pub fn anticipate(&mut self, slot: SlotId, pattern: &[Atom]) -> bool {
        let (form, items) = (self.scope.slots[slot].form, self.typed(&self.resolve(pattern)));
        let any = self.forms.any_text();
        let mut pieces = self.forms.pieces(&items);
        pieces.push(Piece::Any(self.forms.all[any].language));
        // It must match in just one way from any one place.
        let cuts = self.forms.languages().stretches(&pieces, &pieces);
        let is_same = self.forms.is_text(form)
            && self.derives(&items, form)
            && cuts.is_some_and(|it| it.len() == pieces.len());
        if is_same {
            self.bind(slot, pattern.to_vec());
        }
        is_same
    }
}
