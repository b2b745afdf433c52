//! How much of a run can be left over after a value, so that parsing never steps through a long tally.

use std::collections::BTreeSet;

use super::{FormId, Forms, Shape, Typed, typed};
use crate::index::Table;

/// The longest run of each mark that can come next.
pub type Room = Vec<(char, u64)>;

impl Forms<'_> {
    /// For each form and each tally's mark, the longest run of it that can follow the form in a larger value.
    pub fn rooms(&self) -> Table<FormId, Room> {
        let marks: BTreeSet<char> = self.all.ids().filter_map(|form| Some(self.tally(form)?.mark)).collect();
        let mut rooms: Table<FormId, Room> = self.all.ids().map(|_| Vec::new()).collect();
        for mark in marks {
            let longest = self.runs_after(mark);
            rooms.values_mut().zip(longest.values()).for_each(|(room, &run)| room.push((mark, run)));
        }
        rooms
    }

    fn runs_after(&self, mark: char) -> Table<FormId, u64> {
        let mut longest: Table<FormId, u64> = self.all.ids().map(|_| 0).collect();
        // A field, the form that it can end, and how long a run can come between.
        let mut endings = Vec::new();
        for (outer, form) in self.all.iter() {
            let variants = match &form.shape {
                Shape::Tree(variants) => variants.iter().map(|symbols| typed(symbols)).collect(),
                &Shape::List { element, .. } => {
                    vec![vec![Typed::Form(element), Typed::Form(outer)], vec![Typed::Form(element)]]
                }
                _ => Vec::new(),
            };
            for items in variants {
                let pieces = self.pieces(&items);
                for (place, &item) in items.iter().enumerate() {
                    let Typed::Form(inner) = item else { continue };
                    let (run, is_all) = self.languages().leading_run(&pieces[place + 1..], mark);
                    longest[inner] = longest[inner].max(run);
                    endings.extend(is_all.then_some((inner, outer, run)));
                }
            }
        }
        let after = |longest: &Table<FormId, u64>, outer, run| {
            if run > 0 && longest[outer] > 0 { u64::MAX } else { longest[outer] }
        };
        while let Some(&(inner, outer, run)) =
            endings.iter().find(|it| longest[it.0] < after(&longest, it.1, it.2))
        {
            longest[inner] = after(&longest, outer, run);
        }
        longest
    }
}
