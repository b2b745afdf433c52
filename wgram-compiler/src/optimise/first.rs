//! What each procedure can read first. This is an analysis, and changes nothing.

use crate::graph::reaching;
use crate::index::{Id, Table};
use crate::ir::messages::ExpectationId;
use crate::ir::ops::Bytes;
use crate::ir::procedure::{Call, Manner, ProcId, Procedure, Procedures, Step, call_graph};

pub const ANY_BYTE: Bytes = [u64::MAX, u64::MAX, u64::MAX, u64::MAX, 1];
pub const END_OF_TEXT: Bytes = [0, 0, 0, 0, 1];

#[derive(Clone, Default, PartialEq)]
pub struct First {
    pub bytes: Bytes,
    /// Whether it can be derived without reading anything.
    pub nullable: bool,
    /// Whether it can reach an `error` without reading anything. That is a blind alley, but a diagnosis wants
    /// its message.
    pub reports: bool,
    /// The expectations of the terminals and tokens that it can start with.
    pub expected: Vec<ExpectationId>,
}

pub struct Firsts {
    of: Table<ProcId, First>,
    /// Whether each procedure can reach an `error`.
    reports: Vec<bool>,
}

pub fn union(one: Bytes, other: Bytes) -> Bytes {
    std::array::from_fn(|word| one[word] | other[word])
}

pub fn overlap(one: Bytes, other: Bytes) -> bool {
    one.iter().zip(other).any(|(ours, theirs)| ours & theirs != 0)
}

/// The byte that a character starts with in UTF-8. A later character never has a lower one.
pub fn lead_byte(character: char) -> u8 {
    character.encode_utf8(&mut [0; 4]).as_bytes()[0]
}

/// For each procedure, whether it can reach an `error`.
pub fn reaching_errors(procedures: &Procedures) -> Vec<bool> {
    let has_error = |procedure: &Procedure| procedure.steps().any(|step| matches!(step, Step::Error(_)));
    reaching(&call_graph(procedures), procedures.values().map(has_error).collect())
}

impl First {
    fn nothing() -> First {
        First { nullable: true, ..First::default() }
    }

    fn terminal(bytes: impl IntoIterator<Item = u8>, expectation: ExpectationId) -> First {
        let mut first = First { expected: vec![expectation], ..First::default() };
        for byte in bytes.into_iter().map(usize::from) {
            first.bytes[byte / 64] |= 1 << (byte % 64);
        }
        first
    }

    /// Adds what `other` can start with.
    fn include(&mut self, other: &First) {
        self.bytes = union(self.bytes, other.bytes);
        self.reports |= other.reports;
        for &expected in &other.expected {
            if !self.expected.contains(&expected) {
                self.expected.push(expected);
            }
        }
    }
}

impl Firsts {
    pub fn new(procedures: &Procedures) -> Self {
        let least = |procedure: &Procedure| First { nullable: !procedure.reads(), ..First::default() };
        let mut firsts =
            Firsts { of: procedures.values().map(least).collect(), reports: reaching_errors(procedures) };
        // Callees tend to come later, so going backwards takes fewer rounds.
        let reading: Vec<ProcId> = procedures.ids().rev().filter(|&id| procedures[id].reads()).collect();
        let mut changed = true;
        while changed {
            changed = false;
            for &id in &reading {
                changed |= firsts.widen(id, procedures);
            }
        }
        firsts
    }

    /// Says whether the procedure was found to start with more.
    fn widen(&mut self, id: ProcId, procedures: &Procedures) -> bool {
        let mut wider = self.of[id].clone();
        for clause in &procedures[id].clauses {
            let first = self.of_steps(&clause.body, procedures);
            wider.include(&first);
            wider.nullable |= first.nullable;
        }
        let is_wider = wider != self.of[id];
        self.of[id] = wider;
        is_wider
    }

    pub fn of_steps(&self, steps: &[Step], procedures: &Procedures) -> First {
        let mut first = First::nothing();
        for step in steps {
            let next = self.of_step(step, procedures);
            first.include(&next);
            if !next.nullable {
                first.nullable = false;
                break;
            }
        }
        first
    }

    pub fn of_step(&self, step: &Step, procedures: &Procedures) -> First {
        match step {
            Step::Read { terminal, expectation, .. } => {
                First::terminal(terminal.bytes().take(1), *expectation)
            }
            Step::ReadClass { chars, expectation, .. } => {
                let leads = chars.iter().flat_map(|&(first, last)| lead_byte(first)..=lead_byte(last));
                First::terminal(leads, *expectation)
            }
            Step::ReadMarks(_) => First { bytes: ANY_BYTE, ..First::nothing() },
            Step::Call(call) => self.of_call(call, procedures),
            Step::Error(_) => First { reports: true, ..First::default() },
            Step::Fail => First::default(),
            Step::Match { .. } | Step::Rust { .. } | Step::Not { .. } | Step::Locate(_) => First::nothing(),
            Step::Commit | Step::Claim | Step::Barrier(_) | Step::Cut(_) => First::nothing(),
            Step::Write(_) | Step::WriteMarks(_) | Step::Skip => First::nothing(),
        }
    }

    fn of_call(&self, call: &Call, procedures: &Procedures) -> First {
        let callee = &self.of[call.procedure];
        match call.manner {
            Manner::Token(token) => First { expected: vec![token], ..callee.clone() },
            _ if takes_text(call, procedures) => callee.clone(),
            _ => First { reports: self.reports[call.procedure.index()], ..First::nothing() },
        }
    }
}

/// Whether the caller goes on from where the callee has read to.
pub fn takes_text(call: &Call, procedures: &Procedures) -> bool {
    let callee = &procedures[call.procedure];
    let only_looks_ahead = call.gathers() && callee.ahead;
    callee.reads() && !only_looks_ahead
}
