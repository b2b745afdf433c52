//! Forms with few values, and values that need no heap.

use std::rc::Rc;

use super::{Constant, FormId, Forms, Shape, Symbol, Typed};
use crate::analysis::{MOST_VALUES, Tally};

pub type Values = Rc<[(Constant, String)]>;

impl Forms<'_> {
    /// Each value with its marks, in written order, if there are few.
    pub fn values(&self, form: FormId) -> Option<Values> {
        self.listed.borrow_mut().entry(form).or_insert_with(|| self.list_values(form)).clone()
    }

    fn list_values(&self, form: FormId) -> Option<Values> {
        self.count(form).filter(|&count| count <= MOST_VALUES)?;
        Some(match self.shape(form) {
            Shape::Finite(values) => values
                .iter()
                .map(|value| (Constant::Small(value.number.into()), value.words.concat()))
                .collect(),
            &Shape::Tally(Tally { mark, least, most, step }) => {
                let counts = (least..=most?).step_by(step as usize);
                counts
                    .map(|count| (Constant::Small(count), mark.to_string().repeat(count as usize)))
                    .collect()
            }
            Shape::Chars(ranges) => {
                let marks = ranges.iter().flat_map(|&(first, last)| first..=last);
                marks.map(|mark| (Constant::Small(mark.into()), mark.to_string())).collect()
            }
            _ => return None,
        })
    }

    /// Whether the metanotions of `items` have few values between them.
    pub fn are_few(&self, items: &[Typed]) -> bool {
        self.count_few(items).is_some()
    }

    /// How many values the metanotions of `items` have between them, if that is few.
    pub fn count_few(&self, items: &[Typed]) -> Option<usize> {
        let count = |item: &Typed| match *item {
            Typed::Mark(_) => Some(1),
            Typed::Form(form) => self.count(self.usual(form)),
        };
        let all = items.iter().try_fold(1, |all: usize, item| all.checked_mul(count(item)?));
        all.filter(|&all| all <= MOST_VALUES)
    }

    /// How many values a form has, if it stores them as numbers and has finitely many.
    fn count(&self, form: FormId) -> Option<usize> {
        match self.shape(form) {
            Shape::Finite(values) => Some(values.len()),
            Shape::Tally(tally) => Some(((tally.most? - tally.least) / tally.step) as usize + 1),
            Shape::Chars(ranges) => Some(ranges.iter().map(|&(first, last)| (first..=last).count()).sum()),
            _ => None,
        }
    }

    /// The value of `form` that is `marks`, if there is one and it needs no heap.
    pub fn constant(&self, form: FormId, marks: &str) -> Option<Constant> {
        let accepted =
            || self.languages().get(self.all[form].language).matches(&Vec::from_iter(marks.chars()));
        match self.shape(form) {
            Shape::Tally(_) => accepted().then(|| Constant::Small(marks.chars().count() as u64)),
            Shape::Finite(_) => {
                self.numbers.get(marks).filter(|_| accepted()).map(|&number| Constant::Small(number.into()))
            }
            Shape::Chars(_) => {
                marks.chars().next().filter(|_| accepted()).map(|mark| Constant::Small(mark.into()))
            }
            Shape::Tree(variants) => {
                let variant = variants.iter().position(|symbols| spells(symbols, marks))?;
                Some(Constant::Leaf(self.all[form].tags[variant]))
            }
            Shape::Rust(..) | Shape::List { .. } | Shape::Text { .. } => None,
        }
    }
}

/// Whether the symbols are all words, and make up `marks`.
fn spells(symbols: &[Symbol], marks: &str) -> bool {
    let rest = symbols.iter().try_fold(marks, |rest, symbol| match symbol {
        Symbol::Word(word) => rest.strip_prefix(word.as_str()),
        Symbol::Field(_) => None,
    });
    rest == Some("")
}
