//! Which characters can come after a list of members, while reading.
//!
//! A skim that ends in a list would give a candidate for each of its prefixes. Each would cost a reading, and
//! could report a fault that is not there. So it keeps only those after which the text can go on.

use super::survey::Survey;
use crate::analysis::{Automaton, SYMBOL};
use crate::grammar::{CallId, Item, Member, Owner, RuleId};
use crate::index::Table;
use crate::modes::Direction;

/// A bit for each ASCII character. Any other is taken to be possible everywhere.
type Characters = u128;

const ANY: Characters = Characters::MAX;

/// How a member's text can start.
#[derive(Clone, Copy, Default, PartialEq)]
struct Start {
    first: Characters,
    is_nullable: bool,
}

pub struct Follow<'a> {
    survey: &'a Survey<'a>,
    starts: Table<RuleId, Start>,
    after_rules: Table<RuleId, Characters>,
    /// What can come after the last of the members among which each one stands.
    after_lists: Table<CallId, Characters>,
}

impl<'a> Follow<'a> {
    pub fn new(survey: &'a Survey<'a>) -> Self {
        let grammar = survey.grammar;
        let mut follow = Follow {
            survey,
            starts: grammar.rules.ids().map(|_| Start::default()).collect(),
            after_rules: grammar.rules.ids().map(|_| 0).collect(),
            after_lists: grammar.calls.ids().map(|_| 0).collect(),
        };
        while follow.widen_starts() {}
        while follow.widen_follows() {}
        follow
    }

    /// The characters that cannot come after the list in which this member stands.
    pub fn excluded(&self, call: CallId) -> Vec<char> {
        let is_excluded = |code: &u8| self.after_lists[call] >> code & 1 == 0;
        (b' '..=b'~').chain([b'\t', b'\n']).filter(is_excluded).map(char::from).collect()
    }

    pub fn is_nullable(&self, call: CallId) -> bool {
        self.start(&Member::Call(call)).is_nullable
    }

    fn alternatives(&self, rule: RuleId) -> Vec<Vec<&'a Member>> {
        let all = 0..self.survey.grammar.rules[rule].alternatives.len();
        all.map(|index| self.survey.members(Owner::Alternative(rule, index), Direction::Read)).collect()
    }

    fn widen_starts(&mut self) -> bool {
        let mut has_grown = false;
        for rule in self.survey.grammar.rules.ids().rev() {
            let mut start = self.starts[rule];
            for members in self.alternatives(rule) {
                let empty = Start { first: 0, is_nullable: true };
                start =
                    start.or(members.iter().fold(empty, |so_far, member| so_far.then(self.start(member))));
            }
            has_grown |= std::mem::replace(&mut self.starts[rule], start) != start;
        }
        has_grown
    }

    fn widen_follows(&mut self) -> bool {
        let grammar = self.survey.grammar;
        let before = self.after_rules.clone();
        for entry in &grammar.entries {
            self.pass(entry.members.iter().collect(), ANY);
        }
        for (id, rule) in grammar.rules.iter() {
            // A token's longest match must not depend on what follows it.
            let after = if rule.token { ANY } else { self.after_rules[id] };
            self.alternatives(id).into_iter().for_each(|members| self.pass(members, after));
        }
        !before.values().eq(self.after_rules.values())
    }

    /// Notes what follows each of some members, given what follows them all.
    fn pass(&mut self, members: Vec<&Member>, after_all: Characters) {
        let mut after = after_all;
        for member in members.into_iter().rev() {
            match member {
                Member::Call(call) => {
                    self.after_lists[*call] |= after_all;
                    self.survey
                        .analysis
                        .heads(*call)
                        .iter()
                        .for_each(|&rule| self.after_rules[rule] |= after);
                }
                Member::Not(inner, _) => self.pass(inner.iter().collect(), ANY),
                Member::Read { member, .. } => self.pass(vec![member], 0),
                Member::Terminal(..) | Member::Error { .. } | Member::Rust(_) | Member::Commit(_) => {}
            }
            after = self.start(member).then(Start { first: after, is_nullable: false }).first;
        }
    }

    fn start(&self, member: &Member) -> Start {
        let analysis = self.survey.analysis;
        match member {
            // Whether these are reached shows, whatever comes after them.
            Member::Commit(_) | Member::Error { .. } => Start { first: ANY, is_nullable: true },
            Member::Terminal(text, _) => {
                Start { first: text.chars().next().map_or(0, bit), is_nullable: text.is_empty() }
            }
            Member::Call(call) if analysis.reaches_terminal(*call) => {
                let own = if analysis.may_be_terminal(*call) {
                    self.start_of_symbol(*call)
                } else {
                    Start::default()
                };
                analysis.heads(*call).iter().fold(own, |start, &rule| start.or(self.starts[rule]))
            }
            Member::Call(_) | Member::Not(..) | Member::Rust(_) | Member::Read { .. } => {
                Start { first: 0, is_nullable: true }
            }
        }
    }

    fn start_of_symbol(&self, call: CallId) -> Start {
        let Survey { analysis, grammar, .. } = self.survey;
        match grammar.calls[call].notion.items[..] {
            [Item::Mark(mark), ref rest @ ..] if rest.len() >= SYMBOL.len() => {
                Start { first: bit(mark), is_nullable: false }
            }
            [Item::Var(var), ref rest @ ..] if rest.len() >= SYMBOL.len() => {
                let automaton = analysis.automaton(grammar.meta_of(var));
                let marks =
                    (0..128).map(char::from).filter(|&mark| automaton.step(Automaton::START, mark).is_some());
                let is_nullable = automaton.is_nullable();
                Start { first: if is_nullable { ANY } else { marks.map(bit).sum() }, is_nullable }
            }
            _ => Start { first: ANY, is_nullable: true },
        }
    }
}

impl Start {
    fn or(self, other: Start) -> Start {
        Start { first: self.first | other.first, is_nullable: self.is_nullable || other.is_nullable }
    }

    fn then(self, next: Start) -> Start {
        if self.is_nullable { Start { first: self.first | next.first, ..next } } else { self }
    }
}

fn bit(mark: char) -> Characters {
    if mark.is_ascii() { 1 << mark as u32 } else { 0 }
}
