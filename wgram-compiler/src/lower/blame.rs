//! What a failure will say: the member in the grammar's own words, with its values put in.

use std::ops::Range;

use super::{Body, Lowerer};
use crate::analysis::SYMBOL;
use crate::grammar::{CallId, Hypernotion, Member, Owner};
use crate::ir::messages::{Alley, Asker, AskerId, Blank, ExpectationId};
use crate::ir::ops::Local;
use crate::ir::procedure::{Blame, ProcId};
use crate::source::Place;

impl Lowerer<'_> {
    /// Shows those of the member's values that are at hand, adding them to `values`, and the names of the others.
    pub(super) fn shown(&mut self, call: CallId, values: &mut Vec<Local>, body: &mut Body) -> Vec<Blank> {
        let member = self.atoms(&self.analysis.grammar.calls[call].notion.items, body);
        self.blanks(call, |place| {
            let (local, form) = self.matcher.at_hand(&member[place..=place])?;
            values.push(local);
            Some((1, vec![Blank::Value(values.len() - 1, form)]))
        })
    }

    pub(super) fn blame_not(&mut self, members: &[Member], body: &mut Body) -> Blame {
        let grammar = self.analysis.grammar;
        let (mut blanks, mut values) = (Vec::new(), Vec::new());
        let mut place = if let Owner::Alternative(rule, _) = body.owner {
            grammar.rules[rule].place.clone()
        } else {
            Place::default()
        };
        for member in members {
            blanks.push(Blank::Words(if blanks.is_empty() { "not [" } else { "," }.to_owned()));
            match member {
                Member::Call(call) => {
                    place.clone_from(&grammar.calls[*call].place);
                    blanks.extend(self.shown(*call, &mut values, body));
                }
                Member::Terminal(terminal, _) => blanks.push(Blank::Words(format!("{terminal:?}"))),
                _ => blanks.push(Blank::Words("…".to_owned())),
            }
        }
        blanks.push(Blank::Words(if blanks.is_empty() { "not []" } else { "]" }.to_owned()));
        Blame {
            alley: self.messages.alley(Alley { blanks, misfit: false }),
            asker: self.asker_at(body.owner, place),
            values,
        }
    }

    /// A member for a message. `value_at` gives the values that start at an item, and how many items they are.
    pub(super) fn blanks(
        &self,
        call: CallId,
        mut value_at: impl FnMut(usize) -> Option<(usize, Vec<Blank>)>,
    ) -> Vec<Blank> {
        let notion = &self.analysis.grammar.calls[call].notion;
        let words = |range: Range<usize>| {
            let (items, starts_word) =
                (notion.items[range.clone()].to_vec(), notion.starts_word[range].to_vec());
            (!items.is_empty()).then(|| {
                Blank::Words(self.analysis.grammar.show(&Hypernotion {
                    items,
                    starts_word,
                    span: notion.span,
                }))
            })
        };
        let (mut blanks, mut start, mut place) = (Vec::new(), 0, 0);
        while place < notion.items.len() {
            match value_at(place) {
                Some((length, value)) => {
                    blanks.extend(words(start..place).into_iter().chain(value));
                    (start, place) = (place + length, place + length);
                }
                None => place += 1,
            }
        }
        blanks.extend(words(start..place));
        blanks
    }

    /// What a token is called where it is expected: the member's words, or its metanotions if those say nothing.
    pub(super) fn token_expectation(&mut self, id: ProcId) -> ExpectationId {
        let blanks =
            self.procedures[id].alley.iter().flat_map(|&alley| &self.messages.alleys.all[alley].blanks);
        let words = blanks.flat_map(|blank| {
            if let Blank::Words(words) = blank { words.as_str() } else { "" }.split_whitespace()
        });
        let (names, words): (Vec<&str>, Vec<&str>) = words
            .filter(|&word| word != SYMBOL)
            .partition(|word| word.starts_with(|c: char| c.is_ascii_uppercase()));
        let names =
            names.into_iter().map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase());
        let shown = [words.join(" "), names.collect::<Vec<_>>().join(" "), self.procedures[id].title.clone()];
        self.messages.expectation(shown.into_iter().filter(|it| !it.is_empty()).take(1).collect())
    }

    pub(super) fn asker(&mut self, call: CallId) -> AskerId {
        let call = &self.analysis.grammar.calls[call];
        self.asker_at(call.owner, call.place.clone())
    }

    pub(super) fn asker_at(&mut self, owner: Owner, place: Place) -> AskerId {
        let grammar = self.analysis.grammar;
        let rule = match owner {
            Owner::Alternative(rule, _) => grammar.show(&grammar.rules[rule].head),
            Owner::Entry(entry) => grammar.entries[entry].name.clone(),
        };
        self.messages.asker(Asker { rule, place })
    }
}
