//! Choosing how to solve an equation, and solving it by structure where that is exact.

use super::{Atom, Equation, Faces, Matcher, Progress, SOLVED, facing};
use crate::forms::{FormId, Sentence, Shape, Symbol, Typed, field_forms, fields, is_bare, is_wrapper, typed};
use crate::ir::ops::{Action, Kind, Local};

impl Matcher<'_> {
    pub(super) fn words(&mut self, (known, pattern): Faces, hint: Option<FormId>) -> Progress {
        let (known, pattern) = (self.resolve(&known), self.resolve(&pattern));
        if known == pattern || self.bind_whole(&known, &pattern) {
            return SOLVED;
        }
        // A whole value facing a pattern of its own form is the usual case, and has no cuts to find.
        let own_form = hint.or(self.usual_form(&known)).filter(|_| known.len() == 1);
        if let Some(form) = own_form.filter(|&form| self.are_both(form, &known, &pattern)) {
            return self.by_form(form, (known, pattern));
        }
        let pieces = |atoms| self.forms.pieces(&self.typed(atoms));
        let Some(cuts) = self.forms.languages().stretches(&pieces(&known), &pieces(&pattern)) else {
            return Progress::Impossible;
        };
        if let stretches @ [_, _, ..] = &cuts[..] {
            let faces = stretches
                .iter()
                .cloned()
                .map(|(left, right)| (known[left].to_vec(), pattern[right].to_vec()));
            return Progress::Made(faces.map(|faces| Equation::Words(faces, None)).collect());
        }
        if let Some(progress) = self.by_class(&known, &pattern) {
            return progress;
        }
        let (left, right) = (self.typed(&known), self.typed(&pattern));
        // A text is also the one element of a list of such texts, but taking it out would only lead back here.
        let is_of_one_text =
            own_form.is_some_and(|form| self.forms.is_text(form) && self.derives(&right, form));
        let common = self.common_form(&left, &right, hint);
        let is_list = |form| matches!(self.forms.shape(form), Shape::List { element, .. } if Some(*element) == own_form);
        if let Some(form) = common.filter(|&form| !(is_of_one_text && is_list(form))) {
            return self.by_form(form, (known, pattern));
        }
        let solved = self.finite(&known, &pattern).or_else(|| self.by_unfolding(&known, &pattern));
        let solved = solved.or_else(|| self.by_containment(&known, &pattern));
        solved
            .or_else(|| self.by_sequence(&known, &pattern))
            .unwrap_or_else(|| self.as_text((known, pattern)))
    }

    /// Binds a pattern that is one slot, if every notion of `known` is one of its values.
    pub(super) fn bind_whole(&mut self, known: &[Atom], pattern: &[Atom]) -> bool {
        let [Atom::Slot(slot)] = *pattern else { return false };
        let fits = self.derives(&self.typed(known), self.scope.slots[slot].form);
        if fits {
            self.bind(slot, known.to_vec());
        }
        fits
    }

    pub fn derives(&self, items: &[Typed], form: FormId) -> bool {
        items == [Typed::Form(form)] || Sentence::new(&self.forms, items).derives(form)
    }

    fn are_both(&self, form: FormId, known: &[Atom], pattern: &[Atom]) -> bool {
        !self.forms.is_text(form)
            && self.derives(&self.typed(pattern), form)
            && self.derives(&self.typed(known), form)
    }

    /// A form other than text that both derive from.
    pub fn common_form(&mut self, left: &[Typed], right: &[Typed], hint: Option<FormId>) -> Option<FormId> {
        let (short, long) = if left.len() <= right.len() { (left, right) } else { (right, left) };
        let near: Vec<FormId> = hint.into_iter().chain(fields(short)).chain(fields(long)).collect();
        let near: Vec<FormId> =
            near.into_iter().map(|form| self.forms.widened(self.forms.usual(form))).collect();
        let (mut short, mut long) = (Sentence::new(&self.forms, short), Sentence::new(&self.forms, long));
        let mut candidates = near.into_iter().chain(self.forms.named());
        candidates.find(|&form| !self.forms.is_text(form) && short.derives(form) && long.derives(form))
    }

    /// Both sides derive from `form`.
    fn by_form(&mut self, form: FormId, (known, pattern): Faces) -> Progress {
        let is_value = |atoms| self.usual_form(atoms).is_some_and(|own| self.forms.fits(own, form));
        if let ([Atom::Known(_)], true) = (&pattern[..], is_value(&pattern)) {
            let action = Action::Equal(self.build(&known, form), self.build(&pattern, form));
            self.test(action);
            return SOLVED;
        } else if let Some(progress) = self.by_subset(form, &known, &pattern) {
            return progress;
        }
        let solved = match self.forms.shape(form).clone() {
            Shape::Tally(tally) => {
                Some(Progress::Made(vec![self.tallies_facing(tally.mark, &known, &pattern)]))
            }
            Shape::List { element, .. } => self.start_elements(element, &known, &pattern),
            Shape::Tree(variants) => self.by_variant(form, &variants, &known, &pattern),
            Shape::Chars(_) => self.by_class(&known, &pattern),
            Shape::Finite(_) | Shape::Rust(..) | Shape::Text { .. } => None,
        };
        solved.or_else(|| self.finite(&known, &pattern)).unwrap_or_else(|| self.as_text((known, pattern)))
    }

    fn by_variant(
        &mut self,
        form: FormId,
        variants: &[Vec<Symbol>],
        known: &[Atom],
        pattern: &[Atom],
    ) -> Option<Progress> {
        let split = |atoms| Sentence::new(&self.forms, &self.typed(atoms)).variant(variants);
        let (variant, patterns) = split(pattern)?;
        if let Some((other, values)) = split(known).filter(|_| self.usual_form(known) != Some(form)) {
            if other == variant
                && matches!(variants[variant][..], [Symbol::Field(only)] if self.forms.is_text(only))
            {
                return None;
            }
            let pairs = values.into_iter().zip(patterns).map(|((form, value), (_, part))| {
                Equation::Words((known[value].to_vec(), pattern[part].to_vec()), Some(form))
            });
            return Some(if other == variant {
                Progress::Made(pairs.collect())
            } else {
                Progress::Impossible
            });
        }
        let node = self.build_as(known, form);
        if variants.len() > 1 {
            self.test(Action::IsVariant { node, variant: self.forms.all[form].tags[variant] });
        }
        self.scope.matched.push((node, pattern.to_vec()));
        let values = self.take_apart(node, form, variant);
        let pairs =
            values.into_iter().zip(patterns).map(|(value, (form, part))| facing(value, &pattern[part], form));
        Some(Progress::Made(pairs.collect()))
    }

    fn take_apart(&mut self, node: Local, form: FormId, variant: usize) -> Vec<Local> {
        let variants = self.forms.shape(form).variants();
        let forms: Vec<FormId> = field_forms(&variants[variant]).collect();
        if is_wrapper(variants) {
            return vec![self.alias(node, forms[0])];
        } else if is_bare(self.forms.all[form].tags[variant]) {
            return vec![self.define(Kind::Value(forms[0]), Action::Cast(node))];
        }
        let values: Vec<Local> = forms.into_iter().map(|form| self.local("", Kind::Value(form))).collect();
        if !values.is_empty() {
            self.push(values.clone(), Action::Fields(node));
        }
        values
    }

    /// The one variant of a form that has no others.
    fn only_variant(&self, form: FormId) -> Option<Vec<Symbol>> {
        match self.forms.shape(self.forms.usual(form)) {
            Shape::Tree(variants) if variants.len() == 1 => Some(variants[0].clone()),
            _ => None,
        }
    }

    pub(super) fn unfolded(&self, items: &[Typed]) -> Vec<Typed> {
        let unfold = |&item: &Typed| match item {
            Typed::Form(form) => self.only_variant(form).map_or(vec![item], |symbols| typed(&symbols)),
            Typed::Mark(_) => vec![item],
        };
        items.iter().flat_map(unfold).collect()
    }

    /// Replaces each metanotion that has one alternative by that alternative.
    pub(super) fn unfold(&mut self, atoms: &[Atom]) -> Vec<Atom> {
        let mut unfolded = Vec::new();
        for &atom in atoms {
            let form = self.usual_form(&[atom]).filter(|_| self.resolve(&[atom]) == [atom]);
            let Some((form, symbols)) = form.and_then(|form| Some((form, self.only_variant(form)?))) else {
                unfolded.push(atom);
                continue;
            };
            let items = typed(&symbols);
            let parts: Vec<Atom> = if let Atom::Slot(_) = atom {
                let slot = |form| Atom::Slot(self.slot(&self.forms.all[form].name.clone(), form, false));
                fields(&items).map(slot).collect()
            } else {
                let node = self.build(&[atom], form);
                self.take_apart(node, form, 0).into_iter().map(Atom::Known).collect()
            };
            let mut parts = parts.into_iter();
            let value: Vec<Atom> = items
                .iter()
                .filter_map(
                    |item| if let Typed::Mark(mark) = *item { Some(Atom::Mark(mark)) } else { parts.next() },
                )
                .collect();
            match atom {
                Atom::Slot(slot) => self.bind(slot, value.clone()),
                Atom::Known(node) => self.scope.built.entry(value.clone()).or_default().push(node),
                Atom::Mark(_) => {}
            }
            unfolded.extend(value);
        }
        unfolded
    }

    /// With `FILE :: DATA eof`, the pattern `datum FILE` is a `FILE` only once that is put in.
    fn by_unfolding(&mut self, known: &[Atom], pattern: &[Atom]) -> Option<Progress> {
        let (left, right) = (self.typed(known), self.typed(pattern));
        let (wide_left, wide_right) = (self.unfolded(&left), self.unfolded(&right));
        if let [Atom::Slot(slot)] = *pattern
            && self.derives(&wide_left, self.scope.slots[slot].form)
        {
            let value = self.unfold(known);
            self.bind(slot, value);
            return Some(SOLVED);
        } else if (&wide_left, &wide_right) == (&left, &right) {
            return None;
        }
        let form = self.common_form(&wide_left, &wide_right, self.usual_form(known))?;
        Some(Progress::Made(vec![Equation::Words((self.unfold(known), self.unfold(pattern)), Some(form))]))
    }

    /// Nested metanotions can hide a cut from their automata. It is still there if one side derives from the
    /// other, or both from what they have in common, and that can be read in only one way.
    fn by_sequence(&mut self, known: &[Atom], pattern: &[Atom]) -> Option<Progress> {
        let usual = |item: Typed| {
            if let Typed::Form(form) = item { Typed::Form(self.forms.usual(form)) } else { item }
        };
        let [left, right] =
            [known, pattern].map(|atoms| self.typed(atoms).into_iter().map(usual).collect::<Vec<_>>());
        let is_nested = fields(&left).chain(fields(&right)).any(|form| !self.forms.all[form].regular);
        if !is_nested || left.len() < 2 || right.len() < 2 {
            return None;
        }
        let general = self.generalise(&left, &right).filter(|items| items.len() > 1)?;
        let form = self.forms.sequence(&general)?;
        let Shape::Tree(variants) = self.forms.shape(form).clone() else { return None };
        self.by_variant(form, &variants, known, pattern)
    }

    /// The shortest start that both have a form for, and so on with the rest.
    fn generalise(&mut self, left: &[Typed], right: &[Typed]) -> Option<Vec<Typed>> {
        let mut candidates: Vec<FormId> = fields(left).chain(fields(right)).collect();
        candidates.sort_unstable();
        candidates.dedup();
        let (mut ours, mut theirs) = (Sentence::new(&self.forms, left), Sentence::new(&self.forms, right));
        let mut found = vec![((0, 0), Vec::new())];
        for next in 0.. {
            let ((here, there), items): (_, Vec<Typed>) = found.get(next)?.clone();
            if (here, there) == (left.len(), right.len()) {
                return Some(items);
            }
            let mut steps = Vec::new();
            if let Some(&mark @ Typed::Mark(_)) = left.get(here).filter(|&it| Some(it) == right.get(there)) {
                steps.push(((here + 1, there + 1), mark));
            }
            for &form in &candidates {
                let others = theirs.settled_ends(form, there);
                let ends = ours
                    .settled_ends(form, here)
                    .into_iter()
                    .flat_map(|end| others.iter().map(move |&it| (end, it)));
                steps.extend(ends.map(|ends| (ends, Typed::Form(form))));
            }
            for (ends, item) in steps {
                if found.iter().all(|known| known.0 != ends) {
                    found.push((ends, [&items[..], &[item]].concat()));
                }
            }
        }
        None
    }
}
