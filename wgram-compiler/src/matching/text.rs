//! The text path: the known side is spelt out, and the pattern becomes a matcher that goes mark by mark.

use std::rc::Rc;

use super::{Atom, Equation, Faces, Matcher, Progress, SOLVED, SlotId};
use crate::analysis::Piece;
use crate::forms::{FormId, is_any_string};
use crate::ir::ops::{Action, Kind, Local};

/// The rest of a text, facing the rest of a pattern.
pub(super) struct Rest {
    text: Local,
    at: Local,
    pattern: Vec<Atom>,
    /// What the whole text was spelt from.
    source: Rc<[Piece]>,
}

impl Matcher<'_> {
    pub(super) fn as_text(&mut self, (known, pattern): Faces) -> Progress {
        let (known, pattern) = (self.resolve(&known), self.resolve(&pattern));
        self.note_facing_as_text(&known, &pattern);
        let form = self.forms.any_text();
        let text = self.build(&known, form);
        let at = self.define(Kind::Position, Action::TextStart);
        let source = self.forms.pieces(&self.typed(&known)).into();
        Progress::Made(vec![Equation::Text(Rest { text, at, pattern, source })])
    }

    pub(super) fn text(&mut self, Rest { text, at, pattern, source }: Rest, forced: bool) -> Progress {
        let pattern = self.resolve(&pattern);
        let go_on = |at, taken: usize| {
            Equation::Text(Rest { text, at, pattern: pattern[taken..].to_vec(), source: source.clone() })
        };
        let marks: String = pattern
            .iter()
            .map_while(|atom| if let Atom::Mark(mark) = atom { Some(mark) } else { None })
            .collect();
        let slot = match pattern.first() {
            None => {
                self.test(Action::AtEnd { text, at });
                return SOLVED;
            }
            Some(Atom::Mark(_)) => {
                let taken = marks.chars().count();
                return Progress::Made(vec![go_on(
                    self.define(Kind::Position, Action::AfterMarks { text, at, marks }),
                    taken,
                )]);
            }
            Some(Atom::Known(_)) => {
                let form = self.forms.any_text();
                let other = self.build(&pattern[..1], form);
                return Progress::Made(vec![go_on(
                    self.define(Kind::Position, Action::AfterText { text, at, other }),
                    1,
                )]);
            }
            Some(&Atom::Slot(slot)) => slot,
        };
        let form = self.scope.slots[slot].form;
        if let Some((mark, taken)) = self.whole_run(form, &pattern) {
            let (to, form) =
                (self.define(Kind::Position, Action::AfterRun { text, at, mark }), self.forms.widened(form));
            let count = self.define(Kind::Value(form), Action::Distance { text, from: at, to });
            return Progress::Made(vec![
                self.tallies_facing(mark, &[Atom::Known(count)], &pattern[..taken]),
                go_on(to, taken),
            ]);
        }
        let language = self.forms.all[form].language;
        if pattern.len() == 1 {
            if !self.has_every_stretch(form, &source) {
                self.test(Action::AcceptsRest { text, at, language });
            }
            let to = self.define(Kind::Position, Action::TextEnd(text));
            self.bind_stretch(slot, text, at, to);
            return SOLVED;
        } else if !forced {
            return Progress::Blocked(go_on(at, 0));
        }
        let rest = self.typed(&pattern[1..]);
        let mut room = self.forms.room_before(&rest);
        if self.options.landmarks && self.has_every_stretch(form, &source) {
            room.word = self.forms.first_word(&rest);
        }
        let to = self.define(Kind::Position, Action::Ends { text, at, language, room });
        self.bind_stretch(slot, text, at, to);
        Progress::Made(vec![go_on(to, 1)])
    }

    /// Whether any stretch of a text that is spelt from `source` is a value of `form`, so that none needs looking at.
    fn has_every_stretch(&self, form: FormId, source: &[Piece]) -> bool {
        let form = &self.forms.all[form];
        let automaton = self.forms.languages().get(form.language);
        let is_anything = form.regular && automaton.is_nullable() && is_any_string(&automaton);
        is_anything && self.forms.languages().includes(form.language, source)
    }

    /// If the pattern starts with tallies that must take a whole run: their mark, and how many atoms they are.
    fn whole_run(&self, first: FormId, pattern: &[Atom]) -> Option<(char, usize)> {
        let mark = self.forms.tally(first)?.mark;
        let is_tally = |&&atom: &&Atom| {
            let tally = self.usual_form(&[atom]).and_then(|form| self.forms.tally(form));
            atom == Atom::Mark(mark) || tally.is_some_and(|tally| tally.mark == mark)
        };
        let taken = pattern.iter().take_while(is_tally).count();
        let rest = self.forms.pieces(&self.typed(&pattern[taken..]));
        (self.forms.languages().leading_run(&rest, mark).0 == 0).then_some((mark, taken))
    }

    /// Binds a slot to a stretch that its automaton accepts. It stays text until it is needed as a tree.
    fn bind_stretch(&mut self, slot: SlotId, text: Local, from: Local, to: Local) {
        let form = self.scope.slots[slot].form;
        let stretch = if self.forms.tally(form).is_some() {
            self.define(Kind::Value(form), Action::Distance { text, from, to })
        } else {
            let spelt = self.forms.spelt(form);
            self.define(Kind::Value(spelt), Action::Cut { text, from, to })
        };
        if !self.forms.all[form].regular {
            let value = self.local("", Kind::Value(form));
            self.scope
                .deferred
                .push(self.op(vec![value], Action::Parse { text: stretch, form, certain: false }));
            self.scope.matched.push((value, vec![Atom::Known(stretch)]));
        }
        self.bind(slot, vec![Atom::Known(stretch)]);
    }
}
