//! What each procedure can read first.

use crate::graph::reaching;
use crate::index::{Id, Table};
use crate::ir::messages::ExpectationId;
use crate::ir::ops::Bytes;
use crate::ir::procedure::{Manner, ProcId, Procedures, Step, call_graph};

pub const ANY_BYTE: Bytes = [u64::MAX, u64::MAX, u64::MAX, u64::MAX, 1];
pub const END_OF_TEXT: Bytes = [0, 0, 0, 0, 1];

#[derive(Clone, Default, PartialEq)]
pub struct First {
    pub bytes: Bytes,
    /// Whether it can be derived without reading anything.
    pub nullable: bool,
    /// The expectations of the terminals and tokens that it can start with.
    pub expected: Vec<ExpectationId>,
}

pub struct Firsts {
    pub of: Table<ProcId, First>,
    /// Whether each procedure can reach an `error`, whose message must not be lost by looking ahead.
    reports: Vec<bool>,
}

pub fn union(one: Bytes, other: Bytes) -> Bytes {
    std::array::from_fn(|word| one[word] | other[word])
}

impl First {
    fn include(&mut self, other: &First) {
        self.bytes = union(self.bytes, other.bytes);
        for &expected in &other.expected {
            if !self.expected.contains(&expected) {
                self.expected.push(expected);
            }
        }
    }
}

impl Firsts {
    pub fn new(procedures: &Procedures) -> Self {
        let reports =
            procedures.values().map(|it| it.steps().any(|step| matches!(step, Step::Error(_)))).collect();
        let of = procedures.values().map(|it| First { nullable: !it.reads(), ..First::default() }).collect();
        let mut firsts = Firsts { of, reports: reaching(&call_graph(procedures), reports) };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, procedure) in procedures.iter().rev().filter(|(_, it)| it.reads()) {
                let mut first = firsts.of[id].clone();
                for clause in procedure.clauses.iter().map(|clause| firsts.of_steps(&clause.body, procedures))
                {
                    first.include(&clause);
                    first.nullable |= clause.nullable;
                }
                changed |= std::mem::replace(&mut firsts.of[id], first) != firsts.of[id];
            }
        }
        firsts
    }

    pub fn of_steps(&self, steps: &[Step], procedures: &Procedures) -> First {
        let mut first = First::default();
        for step in steps {
            let next = self.of_step(step, procedures);
            first.include(&next);
            if !next.nullable {
                return first;
            }
        }
        First { nullable: true, ..first }
    }

    fn of_step(&self, step: &Step, procedures: &Procedures) -> First {
        let anything = |nullable| First { bytes: ANY_BYTE, nullable, expected: Vec::new() };
        match step {
            Step::Read { terminal, expectation, .. } => {
                let (mut bytes, byte) = (Bytes::default(), usize::from(terminal.as_bytes()[0]));
                bytes[byte / 64] = 1 << (byte % 64);
                First { bytes, nullable: false, expected: vec![*expectation] }
            }
            Step::Call(call)
                if !procedures[call.procedure].reads() && self.reports[call.procedure.index()] =>
            {
                anything(true)
            }
            Step::Call(call) => match call.manner {
                Manner::Token(expected) => {
                    First { expected: vec![expected], ..self.of[call.procedure].clone() }
                }
                _ => self.of[call.procedure].clone(),
            },
            Step::ReadMarks(_) => anything(true),
            Step::Error(_) => anything(false),
            Step::Fail => First::default(),
            _ => First { nullable: true, ..First::default() },
        }
    }
}
