//! Parsing a hypernotion as a form, with its metanotions standing for whole values.

use std::ops::Range;

use super::{FormId, Forms, Shape, Symbol, Typed, field_forms};
use crate::analysis::{Automaton, Piece, Tally};
use crate::hash::{Map, Set};

pub enum ListPart {
    Element(Range<usize>),
    /// What is a list itself.
    Splice(Range<usize>),
}

impl ListPart {
    pub fn range(&self) -> &Range<usize> {
        let (ListPart::Element(range) | ListPart::Splice(range)) = self;
        range
    }
}

/// The form of a field, and its items.
type Field = (FormId, Range<usize>);

pub struct Sentence<'a> {
    forms: &'a Forms<'a>,
    items: &'a [Typed],
    pieces: Vec<Piece>,
    /// Where a form can end, by where it starts.
    ends: Map<(FormId, usize), Vec<usize>>,
    /// Left recursion is met by going round again until nothing grows.
    visited: Set<(FormId, usize)>,
    open: Vec<(FormId, usize)>,
    recursed: bool,
    grew: bool,
}

impl<'a> Sentence<'a> {
    pub fn new(forms: &'a Forms<'a>, items: &'a [Typed]) -> Self {
        Sentence {
            forms,
            items,
            pieces: forms.pieces(items),
            ends: Map::default(),
            visited: Set::default(),
            open: Vec::new(),
            recursed: false,
            grew: false,
        }
    }

    /// Whether every notion of the items is a value of `form`, by a tree that is known now.
    pub fn derives(&mut self, form: FormId) -> bool {
        self.settled_ends(form, 0).contains(&self.items.len())
    }

    /// The variant of a tree that the items are, and the items of each field.
    pub fn variant(&mut self, variants: &[Vec<Symbol>]) -> Option<(usize, Vec<Field>)> {
        variants.iter().enumerate().find_map(|(variant, symbols)| {
            // For each place that the symbols so far can end at, one way of getting there.
            let mut ways = vec![(0, Vec::new())];
            for symbol in symbols {
                let mut next: Vec<(usize, Vec<_>)> = Vec::new();
                for (start, fields) in ways {
                    let ends = match symbol {
                        Symbol::Word(word) => self.after_word(word, start).into_iter().collect(),
                        Symbol::Field(form) => self.settled_ends(*form, start),
                    };
                    for end in ends {
                        if next.iter().all(|way| way.0 != end) {
                            let field = if let Symbol::Field(form) = *symbol {
                                Some((form, start..end))
                            } else {
                                None
                            };
                            next.push((end, fields.iter().cloned().chain(field).collect()));
                        }
                    }
                }
                if next.is_empty() {
                    return None;
                }
                ways = next;
            }
            Some((variant, ways.into_iter().find(|way| way.0 == self.items.len())?.1))
        })
    }

    /// The parts of the list of `element`s that the items are.
    pub fn list(&mut self, element: FormId) -> Option<Vec<ListPart>> {
        let mut last_part: Vec<Option<(usize, bool)>> = vec![None; self.items.len() + 1];
        for start in 0..self.items.len() {
            if start == 0 || last_part[start].is_some() {
                if self.splice(element, start).is_some() {
                    last_part[start + 1] = Some((start, true));
                }
                for end in self.settled_ends(element, start).into_iter().filter(|&end| end > start) {
                    last_part[end].get_or_insert((start, false));
                }
            }
        }
        let mut parts = Vec::new();
        let mut end = self.items.len();
        while end > 0 {
            let (start, is_splice) = last_part[end]?;
            parts.push(if is_splice { ListPart::Splice(start..end) } else { ListPart::Element(start..end) });
            end = start;
        }
        parts.reverse();
        Some(parts)
    }

    /// Where a value of `form` that starts at `start` can end.
    pub fn settled_ends(&mut self, form: FormId, start: usize) -> Vec<usize> {
        loop {
            self.recursed = false;
            self.grew = false;
            let ends = self.ends(form, start);
            if !(self.recursed && self.grew) {
                return ends;
            }
            self.visited.clear();
        }
    }

    fn ends(&mut self, form: FormId, start: usize) -> Vec<usize> {
        if !self.can_start(form, start) {
            return Vec::new();
        }
        let key = (form, start);
        if self.visited.insert(key) {
            self.open.push(key);
            let mut found = self.find_ends(form, start);
            self.open.pop();
            let ends = self.ends.entry(key).or_default();
            found.extend_from_slice(ends);
            found.sort_unstable();
            found.dedup();
            self.grew |= found.len() > ends.len();
            *ends = found;
        } else {
            self.recursed |= self.open.contains(&key);
        }
        self.ends.get(&key).cloned().unwrap_or_default()
    }

    /// A quick test by the first mark, which spares most of the parsing. A no is certain.
    fn can_start(&self, form: FormId, start: usize) -> bool {
        let Some(&Typed::Mark(mark)) = self.items.get(start) else { return true };
        let automaton = self.forms.languages().get(self.forms.all[form].language);
        automaton.is_nullable() || automaton.step(Automaton::START, mark).is_some()
    }

    fn form_at(&self, place: usize) -> Option<FormId> {
        if let Typed::Form(form) = *self.items.get(place)? { Some(form) } else { None }
    }

    fn after_word(&self, word: &str, start: usize) -> Option<usize> {
        word.chars()
            .try_fold(start, |at, mark| (self.items.get(at) == Some(&Typed::Mark(mark))).then_some(at + 1))
    }

    /// Whether the item at `place` can be empty, if it is a list of these elements.
    fn splice(&self, element: FormId, place: usize) -> Option<bool> {
        match *self.forms.shape(self.forms.usual(self.form_at(place)?)) {
            Shape::List { element: inner, nullable } if self.forms.fits(inner, element) => Some(nullable),
            _ => None,
        }
    }

    fn find_ends(&mut self, form: FormId, start: usize) -> Vec<usize> {
        let forms = self.forms;
        let included = || {
            let lengths =
                forms.languages().included_prefixes(forms.all[form].language, &self.pieces[start..]);
            lengths.into_iter().map(|length| start + length)
        };
        let mut ends: Vec<usize> = match forms.shape(form) {
            Shape::Tally(tally) => included().filter(|&end| self.are_tallies(tally, start..end)).collect(),
            Shape::Rust(..) => Vec::new(),
            Shape::Finite(_) | Shape::Chars(_) => {
                included().filter(|&end| forms.are_few(&self.items[start..end])).collect()
            }
            Shape::Text { .. } if forms.all[form].regular => included().collect(),
            Shape::Text { syntax, .. } => syntax.map(|syntax| self.ends(syntax, start)).unwrap_or_default(),
            &Shape::List { element, nullable } => self.list_ends(element, nullable, start),
            Shape::Tree(variants) => {
                variants.iter().flat_map(|symbols| self.after_symbols(symbols, start)).collect()
            }
        };
        if self.form_at(start).is_some_and(|inner| self.is_value(inner, form)) {
            ends.push(start + 1);
        }
        ends
    }

    fn are_tallies(&self, tally: &Tally, range: Range<usize>) -> bool {
        let is_tally =
            |form| self.forms.tally(self.forms.usual(form)).is_some_and(|it| it.mark == tally.mark);
        super::fields(&self.items[range]).all(is_tally)
    }

    fn is_value(&self, inner: FormId, outer: FormId) -> bool {
        let forms = self.forms;
        let is_leaf = |(_, marks): &(_, String)| forms.constant(outer, marks).is_some();
        let inner = forms.usual(inner);
        let is_its_text = matches!(*forms.shape(inner), Shape::Text { syntax, .. } if syntax == Some(outer));
        let has_leaves = forms.shape(outer).variants().iter().any(|it| field_forms(it).next().is_none());
        let are_leaves = || forms.values(inner).is_some_and(|values| values.iter().all(is_leaf));
        forms.fits(inner, outer) || is_its_text || has_leaves && are_leaves()
    }

    fn after_symbols(&mut self, symbols: &[Symbol], start: usize) -> Vec<usize> {
        // Most variants are ruled out by their first word.
        let (start, symbols) = match symbols {
            [Symbol::Word(word), rest @ ..] => (self.after_word(word, start), rest),
            _ => (Some(start), symbols),
        };
        let Some(start) = start else { return Vec::new() };
        let mut places = vec![start];
        for symbol in symbols {
            places = match symbol {
                Symbol::Word(word) => places.into_iter().filter_map(|at| self.after_word(word, at)).collect(),
                Symbol::Field(form) => places.into_iter().flat_map(|at| self.ends(*form, at)).collect(),
            };
            if places.is_empty() {
                break;
            }
            places.sort_unstable();
            places.dedup();
        }
        places
    }

    fn list_ends(&mut self, element: FormId, nullable: bool, start: usize) -> Vec<usize> {
        // Each place that is reached, and whether the list is then long enough.
        let mut reached = vec![(start, nullable)];
        let mut next = 0;
        while let Some(&(place, enough)) = reached.get(next) {
            let spliced = self.splice(element, place).map(|nullable| (place + 1, enough || !nullable));
            for found in self.ends(element, place).into_iter().map(|end| (end, true)).chain(spliced) {
                if !reached.contains(&found) {
                    reached.push(found);
                }
            }
            next += 1;
        }
        reached.into_iter().filter(|&(_, enough)| enough).map(|(place, _)| place).collect()
    }
}
