//! Making the value that some atoms spell.

use super::{Atom, Matcher};
use crate::forms::{Constant, FormId, ListPart, Sentence, Shape, Symbol, is_bare, is_wrapper};
use crate::ir::ops::{Action, Kind, Local, Offset, Spelt, Sum};

/// Only a wrongly assumed unambiguity can lead this deep without getting smaller.
const MOST_NESTED: usize = 400;

/// Few heads take more elements than this from one end of a list.
const MOST_TAKEN: usize = 3;

impl Matcher<'_> {
    /// A local that holds the atoms as a value of `form`. They must all be known, and be such a value.
    pub fn build(&mut self, atoms: &[Atom], form: FormId) -> Local {
        let local = self.build_as(atoms, form);
        self.root(local)
    }

    /// The local that already holds the atoms, and its form.
    pub fn at_hand(&self, atoms: &[Atom]) -> Option<(Local, FormId)> {
        let atoms = self.resolve(atoms);
        let local = lone(&atoms).or_else(|| self.scope.built.get(&atoms)?.first().copied())?;
        Some((self.root(local), self.form_of(Atom::Known(local))?))
    }

    /// Like [`build`](Self::build), but the local has a form that stores values as `form` does.
    pub(super) fn build_as(&mut self, atoms: &[Atom], form: FormId) -> Local {
        self.build_within(&self.resolve(atoms), form, 0)
    }

    /// A local that already holds the atoms, and stores values as `form` does.
    fn held(&self, atoms: &[Atom], form: FormId) -> Option<Local> {
        let alike = |own| {
            self.forms.fits(own, form)
                || self.forms.fits(form, own)
                || self.forms.is_text(own) && self.forms.is_text(form)
        };
        let lone = lone(atoms);
        let mut at_hand = lone.iter().chain(self.scope.built.get(atoms).into_iter().flatten());
        at_hand.find(|&&local| self.form_of(Atom::Known(local)).is_some_and(alike)).copied()
    }

    fn build_within(&mut self, atoms: &[Atom], form: FormId, depth: usize) -> Local {
        if let Some(local) = self.held(atoms, form) {
            return local;
        }
        let is_spelt = lone(atoms)
            .is_some_and(|it| self.form_of(Atom::Known(it)).is_some_and(|own| self.forms.is_text(own)));
        let local = if self.forms.is_text(form) {
            self.spell(atoms, form)
        } else if let Some(local) =
            (!is_spelt && depth < MOST_NESTED).then(|| self.construct(atoms, form, depth + 1)).flatten()
        {
            local
        } else {
            let spelt = self.forms.spelt(form);
            let text = self.build_as(atoms, spelt);
            if !is_spelt {
                self.note_parsed(atoms, form);
            }
            self.define(Kind::Value(form), Action::Parse { text, form, certain: true })
        };
        self.scope.built.entry(atoms.to_vec()).or_default().push(local);
        local
    }

    fn spell(&mut self, atoms: &[Atom], form: FormId) -> Local {
        let mut parts = Vec::new();
        for &atom in atoms {
            match (atom, self.form_of(atom), parts.last_mut()) {
                (Atom::Mark(mark), _, Some(Spelt::Marks(marks))) => marks.push(mark),
                (Atom::Mark(mark), ..) => parts.push(Spelt::Marks(mark.into())),
                (Atom::Known(local), Some(form), _) => parts.push(Spelt::Value(form, local)),
                _ => unreachable!("only known atoms are built"),
            }
        }
        self.define(
            Kind::Value(form),
            if parts.is_empty() { Action::Constant(Constant::Empty) } else { Action::Spell(parts) },
        )
    }

    fn construct(&mut self, atoms: &[Atom], form: FormId, depth: usize) -> Option<Local> {
        let items = self.typed(atoms);
        if !self.derives(&items, form) {
            let unfolded = self.derives(&self.unfolded(&items), form).then(|| self.unfold(atoms))?;
            return self.construct(&unfolded, form, depth);
        }
        match self.forms.shape(form).clone() {
            Shape::Tally(_) => {
                let action = match self.sum(atoms) {
                    Sum { constant, terms } if terms.is_empty() => {
                        Action::Constant(Constant::Small(constant))
                    }
                    sum => Action::Count(sum),
                };
                Some(self.define(Kind::Value(form), action))
            }
            Shape::Tree(variants) => {
                self.node(atoms, form, &variants, depth).or_else(|| self.tabulate(atoms, form))
            }
            Shape::List { element, .. } => self.list(atoms, form, element, depth),
            Shape::Finite(_) | Shape::Chars(_) | Shape::Text { .. } => self.tabulate(atoms, form),
            // Such a mark is only ever at hand.
            Shape::Rust(..) => None,
        }
    }

    /// The marks and known tallies among the atoms.
    pub(super) fn sum(&mut self, atoms: &[Atom]) -> Sum {
        let mut sum = Sum::default();
        for &atom in atoms {
            match (atom, self.usual_form(&[atom])) {
                (Atom::Mark(_), _) => sum.constant += 1,
                (Atom::Known(_), Some(form)) => sum.add(1, self.build(&[atom], form)),
                _ => {}
            }
        }
        sum
    }

    fn node(
        &mut self,
        atoms: &[Atom],
        form: FormId,
        variants: &[Vec<Symbol>],
        depth: usize,
    ) -> Option<Local> {
        let (variant, parts) = Sentence::new(&self.forms, &self.typed(atoms)).variant(variants)?;
        let fields: Vec<Local> =
            parts.into_iter().map(|(form, part)| self.build_within(&atoms[part], form, depth)).collect();
        let tag = self.forms.all[form].tags[variant];
        Some(match fields[..] {
            [only] if is_wrapper(variants) => self.alias(only, form),
            [only] if is_bare(tag) => self.define(Kind::Value(form), Action::Cast(only)),
            [] => self.define(Kind::Value(form), Action::Constant(Constant::Leaf(tag))),
            _ => self.define(Kind::Value(form), Action::Node { variant: tag, fields }),
        })
    }

    fn list(&mut self, atoms: &[Atom], form: FormId, element: FormId, depth: usize) -> Option<Local> {
        let mut parts = Sentence::new(&self.forms, &self.typed(atoms)).list(element)?;
        let (kind, any_length) = (Kind::Value(form), self.forms.widened(form));
        self.keep_whole(&mut parts, atoms, any_length);
        let packed = self.forms.is_packed(form);
        let is_element = |part: &ListPart| matches!(part, ListPart::Element(_));
        let values = parts.iter().map(|part| match part {
            ListPart::Element(range) => self.build_within(&atoms[range.clone()], element, depth),
            ListPart::Splice(range) => self.build_within(&atoms[range.clone()], any_length, depth),
        });
        let mut values = values.collect::<Vec<_>>().into_iter();
        if let ([ListPart::Splice(_), ListPart::Element(_)], &[name, letter], true) =
            (&parts[..], values.as_slice(), packed)
        {
            return Some(self.define(kind, Action::ExtendName { name, letter }));
        }
        let mut lists = Vec::new();
        for run in parts.chunk_by(|one, next| is_element(one) && is_element(next)) {
            let values: Vec<Local> = values.by_ref().take(run.len()).collect();
            lists.push(if is_element(&run[0]) {
                self.define(kind, Action::List(values))
            } else {
                self.unpacked(values[0], form)
            });
        }
        let joined = self
            .replacement(&lists, kind)
            .or_else(|| lists.into_iter().rev().reduce(|back, front| self.join(front, back, kind)));
        let list = joined.unwrap_or_else(|| self.define(kind, Action::Constant(Constant::Empty)));
        Some(self.packed(list, form))
    }

    /// A list that a head took apart to look at is not put together again, just to have elements added at its ends.
    fn keep_whole(&self, parts: &mut Vec<ListPart>, atoms: &[Atom], form: FormId) {
        let is_splice = |part: &ListPart| matches!(part, ListPart::Splice(_));
        let (Some(first), Some(last)) = (parts.iter().position(is_splice), parts.iter().rposition(is_splice))
        else {
            return;
        };
        let starts = first.saturating_sub(MOST_TAKEN)..=first;
        let ends = last..parts.len().min(last + 1 + MOST_TAKEN);
        let stretch = |start: usize, end: usize| parts[start].range().start..parts[end].range().end;
        let longest = starts
            .flat_map(|start| ends.clone().rev().map(move |end| (start, end)))
            .find(|&(start, end)| start < end && self.held(&atoms[stretch(start, end)], form).is_some());
        if let Some((start, end)) = longest {
            let whole = ListPart::Splice(stretch(start, end));
            parts.splice(start..=end, [whole]);
        }
    }

    fn join(&mut self, front: Local, back: Local, kind: Kind) -> Local {
        let action = match [front, back].map(|list| self.scope.definitions.get(&self.root(list))) {
            [Some(Action::List(elements)), _] => {
                Action::Extend { list: back, elements: elements.clone(), at_front: true }
            }
            [_, Some(Action::List(elements))] => {
                Action::Extend { list: front, elements: elements.clone(), at_front: false }
            }
            _ => Action::Join(front, back),
        };
        self.define(kind, action)
    }

    /// A list that was split at one element, and is put together with another there.
    fn replacement(&mut self, lists: &[Local], kind: Kind) -> Option<Local> {
        let definitions: Option<Vec<&Action>> =
            lists.iter().map(|&it| self.scope.definitions.get(&self.root(it))).collect();
        let [&Action::Slice { list, from: Offset::START, to: at }, Action::List(elements), after] =
            definitions?[..]
        else {
            return None;
        };
        let &[element] = &elements[..] else { return None };
        let same = *after == Action::Slice { list, from: at.plus(1), to: Offset::END };
        (same && self.options.reuse)
            .then(|| self.define(kind, Action::Replace { list, at, element, index: None }))
    }

    pub(super) fn packed(&mut self, list: Local, form: FormId) -> Local {
        if self.forms.is_packed(form) { self.define(Kind::Value(form), Action::Pack(list)) } else { list }
    }

    pub(super) fn unpacked(&mut self, list: Local, form: FormId) -> Local {
        match self.scope.definitions.get(&self.root(list)) {
            Some(&Action::Pack(list)) => list,
            _ if self.forms.is_packed(form) => self.define(Kind::Value(form), Action::Unpack(list)),
            _ => list,
        }
    }
}

fn lone(atoms: &[Atom]) -> Option<Local> {
    if let [Atom::Known(local)] = *atoms { Some(local) } else { None }
}
