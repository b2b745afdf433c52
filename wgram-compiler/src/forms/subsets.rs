//! Which forms store their values just as a wider form does.
//!
//! A tree is such a subset of another if each of its variants has a twin there: the same words, and fields that
//! are subsets in turn. Twins get one tag, so `LITERAL` passes as a `DATUM` at no cost.

use super::tags::{Family, Variant};
use super::{FormId, Forms, Shape, Symbol, field_forms, is_wrapper};
use crate::analysis::Piece;
use crate::hash::Map;
use crate::index::Table;

/// The marks of a variant, with `None` for each field.
type Outline = Vec<Option<char>>;

/// For each variant of each form, a number for its outline.
type Outlines = Table<FormId, Vec<usize>>;

impl Forms<'_> {
    /// Whether every value of `inner` is, as it is stored, the value of `outer` for the same notion.
    pub fn fits(&self, inner: FormId, outer: FormId) -> bool {
        let included =
            || self.languages().includes(self.all[outer].language, &[Piece::Any(self.all[inner].language)]);
        match (self.shape(inner), self.shape(outer)) {
            _ if inner == outer => true,
            (Shape::Tally(inner), Shape::Tally(outer)) => inner.mark == outer.mark && outer.includes(inner),
            (Shape::Finite(_), Shape::Finite(_)) | (Shape::Chars(_), Shape::Chars(_)) => included(),
            (Shape::Text { .. }, Shape::Text { .. }) => self.all[outer].regular && included(),
            (Shape::Tree(_), Shape::Tree(_)) => self.subtrees.contains(&(inner, outer)),
            (&Shape::List { element, nullable }, &Shape::List { element: wider, nullable: allowed }) => {
                let is_flat = !matches!(self.shape(element), Shape::List { .. });
                (allowed || !nullable) && (element == wider || is_flat && self.fits(element, wider))
            }
            _ => false,
        }
    }

    /// Whether a value of the tree `outer` is one of its subset `inner` as soon as it has one of its tags.
    pub fn tags_decide(&self, inner: FormId, outer: FormId) -> bool {
        let (inner, outer) = (&self.all[inner], &self.all[outer]);
        inner.tags.iter().zip(inner.shape.variants()).all(|(tag, ours)| {
            let mut variants = outer.tags.iter().zip(outer.shape.variants());
            variants.any(|(twin, theirs)| twin == tag && self.fields_fit(theirs, ours))
        })
    }

    /// Finds the trees that are subsets, and gives the families of variants that must be tagged together.
    pub(super) fn find_subtrees(&mut self) -> Vec<Family> {
        let outlines = self.outlines();
        let mut pairs = self.likely_pairs(&outlines);
        loop {
            // Recursive trees can only be compared by assuming the best, and dropping what does not hold up.
            self.subtrees = pairs.iter().copied().collect();
            pairs.retain(|&(inner, outer)| self.twins(inner, outer, &outlines).is_some());
            if pairs.len() < self.subtrees.len() {
                continue;
            }
            let mut kin = Kin::new(&outlines);
            let clash = pairs.iter().position(|&(inner, outer)| {
                !kin.join(inner, outer, &self.twins(inner, outer, &outlines).unwrap_or_default())
            });
            match clash {
                Some(pair) => _ = pairs.remove(pair),
                None => return kin.families,
            }
        }
    }

    fn outlines(&self) -> Outlines {
        let mut numbers: Map<Outline, usize> = Map::default();
        let mut number = |symbols: &Vec<Symbol>| {
            let outline = symbols.iter().flat_map(|symbol| match symbol {
                Symbol::Word(word) => word.chars().map(Some).collect(),
                Symbol::Field(_) => vec![None],
            });
            let fresh = numbers.len();
            *numbers.entry(outline.collect()).or_insert(fresh)
        };
        self.all.values().map(|form| form.shape.variants().iter().map(&mut number).collect()).collect()
    }

    /// The pairs of trees of which the second has all the outlines of the first.
    fn likely_pairs(&self, outlines: &Outlines) -> Vec<(FormId, FormId)> {
        let mut having: Map<usize, Vec<FormId>> = Map::default();
        for (form, numbers) in outlines.iter() {
            numbers.iter().for_each(|&number| having.entry(number).or_default().push(form));
        }
        having.values_mut().for_each(Vec::dedup);
        let is_wrapper = |form| is_wrapper(self.shape(form).variants());
        let mut pairs = Vec::new();
        for (inner, numbers) in outlines.iter() {
            let Some(first) = numbers.first() else { continue };
            for &outer in having[first].iter().filter(|&&outer| outer != inner) {
                if is_wrapper(inner) == is_wrapper(outer)
                    && numbers.iter().all(|it| outlines[outer].contains(it))
                {
                    pairs.push((inner, outer));
                }
            }
        }
        pairs
    }

    /// For each variant of `inner`, its twin in `outer`.
    fn twins(&self, inner: FormId, outer: FormId, outlines: &Outlines) -> Option<Vec<usize>> {
        let variants = |form| outlines[form].iter().zip(self.shape(form).variants());
        let twin = |(outline, ours): (&usize, &Vec<Symbol>)| {
            variants(outer).position(|(other, theirs)| other == outline && self.fields_fit(ours, theirs))
        };
        variants(inner).map(twin).collect()
    }

    fn fields_fit(&self, inner: &[Symbol], outer: &[Symbol]) -> bool {
        field_forms(inner).zip(field_forms(outer)).all(|(inner, outer)| self.fits(inner, outer))
    }
}

/// Trees, sorted into families as their subsets come to light.
struct Kin {
    /// By the index of a form. One that has joined another's family leaves its own empty.
    families: Vec<Family>,
}

impl Kin {
    fn new(outlines: &Outlines) -> Self {
        let alone = |(form, numbers): (FormId, &Vec<usize>)| {
            (0..numbers.len()).map(|index| vec![Variant { form, index }]).collect()
        };
        Kin { families: outlines.iter().map(alone).collect() }
    }

    /// Makes twins of variants. `false` means that two variants of one tree would then have the same tag.
    fn join(&mut self, inner: FormId, outer: FormId, twins: &[usize]) -> bool {
        let family_of =
            |form| self.families.iter().position(|it| it.iter().flatten().any(|it| it.form == form));
        let (Some(ours), Some(theirs)) = (family_of(inner), family_of(outer)) else { return false };
        let joining = if ours == theirs { Vec::new() } else { std::mem::take(&mut self.families[ours]) };
        let family = &mut self.families[theirs];
        family.extend(joining);
        for (index, &twin) in twins.iter().enumerate() {
            let set_of = |variant| family.iter().position(|set| set.contains(&variant));
            let one = set_of(Variant { form: inner, index });
            let other = set_of(Variant { form: outer, index: twin });
            let (Some(one), Some(other)) = (one, other) else { return false };
            if one == other {
                continue;
            }
            let moved = family.remove(one.max(other));
            let kept = &mut family[one.min(other)];
            if moved.iter().any(|ours| kept.iter().any(|theirs| ours.form == theirs.form)) {
                return false;
            }
            kept.extend(moved);
        }
        true
    }
}
