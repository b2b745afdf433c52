//! The values of a finite form as the runtime lists them. One literal is far quicker to compile than thousands.

use super::Finite;

/// Values that are numbered in a row, and differ only in their last word.
#[derive(Debug, PartialEq)]
pub struct Series<'a> {
    pub first: u32,
    pub count: u32,
    /// The words before the last.
    pub stem: &'a [String],
    /// The last word of each. All are equally long.
    pub endings: String,
}

impl Finite {
    fn stem_and_ending(&self) -> (&[String], &str) {
        self.words.split_last().map_or((&[], ""), |(ending, stem)| (stem, ending))
    }

    fn is_followed_by(&self, next: &Finite) -> bool {
        let ((stem, ending), (next_stem, next_ending)) = (self.stem_and_ending(), next.stem_and_ending());
        self.number + 1 == next.number && stem == next_stem && ending.len() == next_ending.len()
    }
}

/// In order of number.
pub fn series(values: &[Finite]) -> Vec<Series<'_>> {
    let mut values = Vec::from_iter(values);
    values.sort_by_key(|value| value.number);
    let rows = values.chunk_by(|one, next| one.is_followed_by(next));
    rows.map(|row| Series {
        first: row[0].number,
        count: row.len() as u32,
        stem: row[0].stem_and_ending().0,
        endings: row.iter().map(|value| value.stem_and_ending().1).collect(),
    })
    .collect()
}

#[cfg(test)]
mod tests {
    use super::{Finite, series};

    #[test]
    fn a_series_ends_at_a_gap_a_new_stem_or_a_new_width() {
        let values = [(2, "x b"), (1, "x a"), (4, "x c"), (5, "y d"), (6, "y é"), (7, "y ö"), (0, "")];
        let values = values.map(|(number, words)| Finite {
            number,
            words: words.split_whitespace().map(str::to_owned).collect(),
        });
        let found = series(&values);
        let found =
            found.iter().map(|it| format!("{}+{} {}:{}", it.first, it.count, it.stem.concat(), it.endings));
        assert_eq!(Vec::from_iter(found), ["0+1 :", "1+2 x:ab", "4+1 x:c", "5+1 y:d", "6+2 y:éö"]);
    }
}
