//! Lists, matched at either end or searched.

use std::collections::VecDeque;

use super::{Atom, Equation, Matcher, Progress, SOLVED, facing};
use crate::forms::{FormId, ListPart, Sentence, Shape};
use crate::ir::ops::{Action, Kind, Local, Offset};

/// Part of a list, facing elements and lists. It is known to be long enough for them.
pub(super) struct Elements {
    /// Not packed.
    list: Local,
    element: FormId,
    from: Offset,
    to: Offset,
    parts: VecDeque<Part>,
}

enum Part {
    Element(Vec<Atom>),
    /// With whether it can be empty.
    Splice(Atom, bool),
}

impl Elements {
    fn least(&self) -> isize {
        self.parts.iter().filter(|part| !matches!(part, Part::Splice(_, true))).count() as isize
    }
}

impl Matcher<'_> {
    /// Both sides derive from a list of `element`s.
    pub(super) fn start_elements(
        &mut self,
        element: FormId,
        known: &[Atom],
        pattern: &[Atom],
    ) -> Option<Progress> {
        let parts = Sentence::new(&self.forms, &self.typed(pattern)).list(element)?;
        let parts = parts.into_iter().map(|part| match part {
            ListPart::Element(range) => Some(Part::Element(pattern[range].to_vec())),
            ListPart::Splice(range) => match *self.forms.shape(self.usual_form(&pattern[range.clone()])?) {
                Shape::List { nullable, .. } => Some(Part::Splice(pattern[range.start], nullable)),
                _ => None,
            },
        });
        let parts: VecDeque<Part> = parts.collect::<Option<_>>()?;
        let form = self.forms.list(element, true);
        let whole = self.build_as(known, form);
        self.scope.matched.push((whole, pattern.to_vec()));
        let list = self.unpacked(whole, form);
        let equation = Elements { list, element, from: Offset::START, to: Offset::END, parts };
        self.make_sure_of_room(&equation);
        Some(Progress::Made(vec![Equation::Elements(equation)]))
    }

    fn make_sure_of_room(&mut self, equation: &Elements) {
        let exact = equation.parts.iter().all(|part| matches!(part, Part::Element(_)));
        let (list, from, to) = (equation.list, equation.from.plus(equation.least()), equation.to);
        if exact || from != Offset::START {
            self.test(Action::Room { list, from, to, exact });
        }
    }

    pub(super) fn elements(&mut self, mut equation: Elements, forced: bool) -> Progress {
        let Elements { list, element, from, to, .. } = equation;
        let mut element_at = |at, pattern: &[Atom]| {
            facing(self.define(Kind::Value(element), Action::Element { list, at }), pattern, element)
        };
        let (splice, nullable) = match (equation.parts.front(), equation.parts.back()) {
            (None, _) => return SOLVED,
            (Some(Part::Element(pattern)), _) => {
                let first = element_at(from, pattern);
                (equation.from, _) = (from.plus(1), equation.parts.pop_front());
                return Progress::Made(vec![first, Equation::Elements(equation)]);
            }
            (_, Some(Part::Element(pattern))) => {
                let last = element_at(to.plus(-1), pattern);
                (equation.to, _) = (to.plus(-1), equation.parts.pop_back());
                return Progress::Made(vec![Equation::Elements(equation), last]);
            }
            (Some(&Part::Splice(splice, nullable)), _) => (splice, nullable),
        };
        let is_known = !matches!(splice, Atom::Slot(slot) if !self.is_bound(slot));
        if equation.parts.len() > 1 && !is_known && !forced {
            return Progress::Blocked(Equation::Elements(equation));
        }
        equation.parts.pop_front();
        let form = self.forms.list(element, nullable);
        if equation.parts.is_empty() {
            equation.from = to;
        } else if is_known {
            let value = self.build(&[splice], form);
            let by = self.unpacked(value, form);
            equation.from = Offset::at(self.define(Kind::Place, Action::Advance { list, from, by }));
            self.make_sure_of_room(&equation);
        } else {
            let (first, last) = (from.plus(isize::from(!nullable)), to.plus(-equation.least()));
            equation.from = Offset::at(
                self.define(Kind::Place, Action::Places { list, from: first, to: last, key: None }),
            );
        }
        let slice = match (from, equation.from) {
            (Offset::START, Offset::END) => self.alias(list, form),
            (from, to) => self.define(Kind::Value(form), Action::Slice { list, from, to }),
        };
        let slice = self.packed(slice, form);
        Progress::Made(vec![facing(slice, &[splice], form), Equation::Elements(equation)])
    }
}
