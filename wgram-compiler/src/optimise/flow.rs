//! Where values go, from procedure to procedure, and which of them are looked at. This is an analysis.

use crate::graph::{Components, reaching};
use crate::hash::Map;
use crate::ir::ops::{Class, Local, Op};
use crate::ir::procedure::{Blame, Call, Clause, ProcId, Procedures, Step, all_steps};

/// Somewhere that a value can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    /// Procedures that were made from one another share locals, so a local alone does not say.
    Local(ProcId, Local),
    Result(ProcId, usize),
}

/// What becomes of the arguments and results of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// They go to the callee, and come from it.
    Followed,
    /// The callee is taken to look at every argument.
    Opaque,
}

#[derive(Default)]
pub struct Flow {
    numbers: Map<Holder, usize>,
    /// For each holder, those whose values are made from its value.
    edges: Vec<Vec<usize>>,
    /// The edges that go through an op.
    built: Vec<(usize, usize)>,
    /// Those that are tested, written or given to Rust.
    pub examined: Vec<Holder>,
    /// Those that a message may show.
    pub shown: Vec<Holder>,
}

struct Rules<'a> {
    procedures: &'a Procedures,
    passing: &'a dyn Fn(&Call) -> Passing,
    always_holds: &'a dyn Fn(ProcId, &Op) -> bool,
}

/// A set of holders.
pub struct Holders<'a> {
    flow: &'a Flow,
    members: Vec<bool>,
}

impl Holders<'_> {
    pub fn contains(&self, holder: Holder) -> bool {
        self.flow.numbers.get(&holder).is_some_and(|&number| self.members[number])
    }
}

impl Flow {
    /// The flow within and between the procedures `ids`. A test that `always_holds` examines nothing.
    pub fn new(
        procedures: &Procedures,
        ids: &[ProcId],
        passing: impl Fn(&Call) -> Passing,
        always_holds: impl Fn(ProcId, &Op) -> bool,
    ) -> Self {
        let mut flow = Flow::default();
        let rules = Rules { procedures, passing: &passing, always_holds: &always_holds };
        for &id in ids {
            let procedure = &procedures[id];
            for &parameter in &procedure.parameters {
                flow.number(Holder::Local(id, parameter));
            }
            for place in 0..procedure.results.len() {
                flow.number(Holder::Result(id, place));
            }
            for clause in &procedure.clauses {
                flow.add_clause(id, clause, &rules);
            }
        }
        flow
    }

    /// The holders whose values go into any of `sinks`, and those themselves.
    pub fn upstream(&self, sinks: impl IntoIterator<Item = Holder>) -> Holders<'_> {
        let mut marked = vec![false; self.edges.len()];
        for &number in sinks.into_iter().filter_map(|sink| self.numbers.get(&sink)) {
            marked[number] = true;
        }
        Holders { flow: self, members: reaching(&self.edges, marked) }
    }

    /// The holders of values that a recursion builds up, outside `but`, and of all that is made from those.
    pub fn growing(&self, but: &Holders) -> Holders<'_> {
        let group_of = Components::new(&self.edges).group_of;
        let mut marked = vec![false; self.edges.len()];
        for &(from, to) in &self.built {
            marked[to] |= group_of[from] == group_of[to] && !but.members[to];
        }
        let mut sources = vec![Vec::new(); self.edges.len()];
        for (from, targets) in self.edges.iter().enumerate() {
            targets.iter().for_each(|&to| sources[to].push(from));
        }
        Holders { flow: self, members: reaching(&sources, marked) }
    }

    fn number(&mut self, holder: Holder) -> usize {
        *self.numbers.entry(holder).or_insert_with(|| {
            self.edges.push(Vec::new());
            self.edges.len() - 1
        })
    }

    fn connect(&mut self, from: Holder, to: Holder) -> (usize, usize) {
        let from = self.number(from);
        let to = self.number(to);
        self.edges[from].push(to);
        (from, to)
    }

    fn examine(&mut self, id: ProcId, locals: &[Local]) {
        for &local in locals {
            self.number(Holder::Local(id, local));
            self.examined.push(Holder::Local(id, local));
        }
    }

    fn show(&mut self, id: ProcId, blame: Option<&Blame>) {
        for &local in blame.iter().flat_map(|blame| &blame.values) {
            self.number(Holder::Local(id, local));
            self.shown.push(Holder::Local(id, local));
        }
    }

    fn add_clause(&mut self, id: ProcId, clause: &Clause, rules: &Rules) {
        self.add_ops(id, &clause.guard, rules);
        for step in all_steps(&clause.body) {
            match step {
                Step::Match { ops, blame } => {
                    self.add_ops(id, ops, rules);
                    self.show(id, blame.as_ref());
                }
                Step::Call(call) if (rules.passing)(call) == Passing::Opaque => {
                    self.examine(id, &call.arguments)
                }
                Step::Call(call) => self.add_call(id, call, rules.procedures),
                Step::Not { blame, .. } => self.show(id, Some(blame)),
                Step::Rust { arguments, blame, .. } => {
                    self.examine(id, arguments);
                    self.show(id, blame.as_ref());
                }
                Step::WriteMarks(local) | Step::ReadMarks(local) | Step::Locate(local) => {
                    self.examine(id, &[*local])
                }
                Step::Commit
                | Step::Claim
                | Step::Barrier(_)
                | Step::Cut(_)
                | Step::Error(_)
                | Step::Fail => {}
                Step::Write(_) | Step::Read { .. } | Step::ReadClass { .. } | Step::Skip => {}
            }
        }
        for (place, &result) in clause.results.iter().enumerate() {
            self.connect(Holder::Local(id, result), Holder::Result(id, place));
        }
    }

    fn add_call(&mut self, id: ProcId, call: &Call, procedures: &Procedures) {
        let callee = call.procedure;
        for (&argument, &parameter) in call.arguments.iter().zip(&procedures[callee].parameters) {
            self.connect(Holder::Local(id, argument), Holder::Local(callee, parameter));
        }
        for (place, &result) in call.results.iter().enumerate() {
            self.connect(Holder::Result(callee, place), Holder::Local(id, result));
        }
    }

    fn add_ops(&mut self, id: ProcId, ops: &[Op], rules: &Rules) {
        for op in ops.iter().filter(|op| !(rules.always_holds)(id, op)) {
            let inputs = op.inputs();
            if op.class() != Class::Definition {
                self.examine(id, &inputs);
                continue;
            }
            for &output in &op.outputs {
                for &input in &inputs {
                    let edge = self.connect(Holder::Local(id, input), Holder::Local(id, output));
                    self.built.push(edge);
                }
            }
        }
    }
}
