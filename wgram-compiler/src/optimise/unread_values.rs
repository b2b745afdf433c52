//! A value that nothing looks at is not made, and not passed.
//!
//! It needs procedures as they were lowered, and leaves each with just the parameters and results that lead to
//! a test, to text, to Rust or out of an entry. A value that only a message would show is kept too, unless a
//! recursion builds it up. The message then has its name instead.

mod bounds;

use super::LocalTable;
use super::first::reaching_errors;
use super::flow::{Flow, Holder, Passing};
use super::schedule::drop_unused;
use crate::index::{Id, Table};
use crate::ir::messages::{Alley, AlleyId, Blank, Messages};
use crate::ir::ops::{Class, Local, Op};
use crate::ir::procedure::{Blame, Clause, Manner, ProcId, Procedure, Procedures, Step};
use crate::ir::{EntryPoint, Program};
use bounds::Bounds;

/// For each parameter and result of a procedure, whether it stays.
struct Kept {
    parameters: Vec<bool>,
    results: Vec<bool>,
}

pub fn drop_unread_values(program: &mut Program) {
    let bounds = Bounds::new(program);
    let Program { procedures, entries, locals, messages, .. } = program;
    let ids: Vec<ProcId> = procedures.ids().collect();
    let flow = Flow::new(procedures, &ids, |_| Passing::Followed, |id, op| bounds.is_sure(id, op));
    let needed = [flow.examined.clone(), pinned(procedures, entries)].concat();
    let growing = flow.growing(&flow.upstream(needed.iter().copied()));
    let in_alleys = procedures.iter().filter(|(_, it)| !it.reads()).flat_map(|(id, it)| parameters(id, it));
    let shown = flow.shown.iter().copied().chain(in_alleys).filter(|&holder| !growing.contains(holder));
    let live = flow.upstream(needed.into_iter().chain(shown));

    let kept = |(id, procedure)| Kept {
        parameters: parameters(id, procedure).map(|holder| live.contains(holder)).collect(),
        results: results(id, procedure).map(|holder| live.contains(holder)).collect(),
    };
    let kept: Table<ProcId, Kept> = procedures.iter().map(kept).collect();
    for id in ids {
        let is_live = |local| live.contains(Holder::Local(id, local));
        let mut trimmer = Trimmer { kept: &kept, is_live: &is_live, locals, messages };
        trimmer.procedure(id, &mut procedures[id]);
    }
}

fn parameters(id: ProcId, procedure: &Procedure) -> impl Iterator<Item = Holder> {
    procedure.parameters.iter().map(move |&local| Holder::Local(id, local))
}

fn results(id: ProcId, procedure: &Procedure) -> impl Iterator<Item = Holder> {
    (0..procedure.results.len()).map(move |place| Holder::Result(id, place))
}

/// Whether each procedure has a clause that calls only procedures that can end.
fn can_end(procedures: &Procedures) -> Table<ProcId, bool> {
    let mut can_end: Table<ProcId, bool> = procedures.values().map(|it| it.clauses.is_empty()).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, procedure) in procedures.iter().rev() {
            let ends = |clause: &Clause| {
                clause.body.iter().filter_map(Step::as_call).all(|call| can_end[call.procedure])
            };
            if !can_end[id] && procedure.clauses.iter().any(ends) {
                can_end[id] = true;
                changed = true;
            }
        }
    }
    can_end
}

/// What must stay although no step looks at it.
fn pinned(procedures: &Procedures, entries: &[EntryPoint]) -> Vec<Holder> {
    let mut pinned = Vec::new();
    for entry in entries {
        let procedure = &procedures[entry.procedure];
        pinned.extend(parameters(entry.procedure, procedure).chain(results(entry.procedure, procedure)));
    }
    // The growth of its values is all that can end a recursion that has no way out.
    let can_end = can_end(procedures);
    for (id, procedure) in procedures.iter().filter(|&(id, _)| !can_end[id]) {
        pinned.extend(parameters(id, procedure));
    }
    let has_effects =
        procedures.values().flat_map(Procedure::steps).any(|it| matches!(it, Step::Rust { .. }));
    let reports = reaching_errors(procedures);
    for call in procedures.values().flat_map(Procedure::calls) {
        // What follows is done once for each distinct answer, and an effect would show how many there are.
        let gives_distinct_answers = call.gathers() || matches!(call.manner, Manner::Text(_));
        // A table with no results stops at its first answer, and so might miss an `error`.
        let must_find_all = call.manner == Manner::Memo && reports[call.procedure.index()];
        if has_effects && gives_distinct_answers || must_find_all {
            pinned.extend(results(call.procedure, &procedures[call.procedure]));
        }
    }
    pinned
}

struct Trimmer<'a> {
    kept: &'a Table<ProcId, Kept>,
    is_live: &'a dyn Fn(Local) -> bool,
    locals: &'a LocalTable,
    messages: &'a mut Messages,
}

impl Trimmer<'_> {
    fn procedure(&mut self, id: ProcId, procedure: &mut Procedure) {
        procedure.alley = procedure.alley.map(|alley| self.alley(alley, &procedure.parameters));
        keep(&mut procedure.parameters, &self.kept[id].parameters);
        keep(&mut procedure.results, &self.kept[id].results);
        for clause in &mut procedure.clauses {
            self.ops(&mut clause.guard);
            keep(&mut clause.results, &self.kept[id].results);
            clause.each_list(&mut |steps| steps.iter_mut().for_each(|step| self.step(step)));
            drop_unused(clause);
        }
    }

    /// A test of a value that is not live is one that always holds.
    fn ops(&self, ops: &mut Vec<Op>) {
        ops.retain(|op| op.class() == Class::Definition || op.inputs().into_iter().all(self.is_live));
    }

    fn step(&mut self, step: &mut Step) {
        if let Step::Match { ops, .. } = step {
            self.ops(ops);
        }
        match step {
            Step::Call(call) => {
                keep(&mut call.arguments, &self.kept[call.procedure].parameters);
                keep(&mut call.results, &self.kept[call.procedure].results);
            }
            Step::Match { blame: Some(blame), .. }
            | Step::Rust { blame: Some(blame), .. }
            | Step::Not { blame, .. } => self.blame(blame),
            _ => {}
        }
    }

    fn blame(&mut self, blame: &mut Blame) {
        blame.alley = self.alley(blame.alley, &blame.values);
        blame.values.retain(|&local| (self.is_live)(local));
    }

    /// The alley for when only the live ones among `values` are noted with it.
    fn alley(&mut self, id: AlleyId, values: &[Local]) -> AlleyId {
        let live_before =
            |index: usize| values[..index].iter().filter(|&&local| (self.is_live)(local)).count();
        if live_before(values.len()) == values.len() {
            return id;
        }
        let trimmed = |blank: &Blank| match *blank {
            Blank::Value(index, form) if (self.is_live)(values[index]) => {
                Blank::Value(live_before(index), form)
            }
            Blank::Value(index, _) => match &self.locals[values[index]].name[..] {
                "" => Blank::Words("…".to_owned()),
                name => Blank::Words(name.to_owned()),
            },
            Blank::Words(_) => blank.clone(),
            Blank::Node { .. } => unreachable!("states are spread later"),
        };
        let alley = &self.messages.alleys.all[id];
        let alley = Alley { blanks: alley.blanks.iter().map(trimmed).collect(), ..alley.clone() };
        self.messages.alley(alley)
    }
}

/// A clause that cannot reach its end has no results, so `items` may be shorter than `kept`.
fn keep<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}
