//! Results that every asker puts together as one node are given as that node. A rule that found them in such a node,
//! as a variable's closure is found, then neither takes it apart nor has it made again.
//!
//! Needs procedures as they were lowered. Leaves each asker taking the node apart where it first needs a field.

use super::LocalTable;
use super::schedule::drop_unused;
use crate::forms::{Form, FormId, unwrapped};
use crate::index::Table;
use crate::ir::Program;
use crate::ir::ops::{Action, Kind, Local, LocalInfo, Op};
use crate::ir::procedure::{Call, Clause, ProcId, Step};

/// A kind of node.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Pack {
    form: FormId,
    variant: u16,
}

/// What the askers so far do with a procedure's results.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Usage {
    Unseen,
    Packed(Pack),
    Loose,
}

pub fn give_nodes(program: &mut Program) {
    let usages = usages(program);
    let Program { procedures, locals, forms, .. } = program;
    let pack_of = |id: ProcId| {
        let (procedure, Usage::Packed(pack)) = (&procedures[id], usages[id]) else { return None };
        let gains = procedure.clauses.iter().any(|clause| source(clause, pack, locals, forms).is_some());
        (procedure.is_plain() && gains).then_some(pack)
    };
    let packs: Table<ProcId, Option<Pack>> = procedures.ids().map(pack_of).collect();
    if packs.values().all(Option::is_none) {
        return;
    }
    for id in procedures.ids() {
        let procedure = &mut procedures[id];
        for clause in &mut procedure.clauses {
            if let Some(pack) = packs[id] {
                give(clause, id, pack, locals, forms);
            }
            clause.each_list(&mut |steps| take(steps, &packs));
            drop_unused(clause);
        }
        if let Some(pack) = packs[id] {
            procedure.results = vec![pack.form];
        }
    }
}

fn usages(Program { procedures, locals, .. }: &mut Program) -> Table<ProcId, Usage> {
    let mut usages: Table<ProcId, Usage> = procedures.ids().map(|_| Usage::Unseen).collect();
    for id in procedures.ids() {
        for clause in &mut procedures[id].clauses {
            let round = next_round(clause, id).cloned();
            clause.each_list(&mut |steps| {
                for (place, step) in steps.iter().enumerate() {
                    let Some(call) = step.as_call().filter(|&call| Some(call) != round.as_ref()) else {
                        continue;
                    };
                    let pack = packing(call, &steps[place..]).and_then(|op| pack_made_by(op, locals));
                    let usage = pack.map_or(Usage::Loose, Usage::Packed);
                    let agrees = [Usage::Unseen, usage].contains(&usages[call.procedure]);
                    usages[call.procedure] = if agrees { usage } else { Usage::Loose };
                }
            });
        }
    }
    usages
}

/// The call by which a clause leaves it to its own procedure to give the results.
fn next_round(clause: &mut Clause, id: ProcId) -> Option<&mut Call> {
    let Some(Step::Call(call)) = clause.body.last_mut() else { return None };
    (call.procedure == id && call.results == clause.results).then_some(call)
}

fn matched(steps: &[Step]) -> impl Iterator<Item = &Op> {
    steps.iter().flat_map(|step| if let Step::Match { ops, .. } = step { &ops[..] } else { &[] })
}

/// The op that makes a node of just the call's results.
fn packing<'s>(call: &Call, later: &'s [Step]) -> Option<&'s Op> {
    matched(later).find(|op| matches!(&op.action, Action::Node { fields, .. } if *fields == call.results))
}

fn pack_made_by(op: &Op, locals: &LocalTable) -> Option<Pack> {
    match (&op.action, locals[op.outputs[0]].kind) {
        (&Action::Node { variant, .. }, Kind::Value(form)) => Some(Pack { form, variant }),
        _ => None,
    }
}

/// The node of that kind whose fields are the clause's results.
fn source(clause: &Clause, pack: Pack, locals: &LocalTable, forms: &Table<FormId, Form>) -> Option<Local> {
    let ops = || clause.guard.iter().chain(matched(&clause.body));
    let Action::Fields(node) = ops().find(|op| op.outputs == clause.results)?.action else { return None };
    let is_tested = ops().any(|op| op.action == Action::IsVariant { node, variant: pack.variant });
    let is_variant = is_tested || forms[pack.form].tags == [pack.variant];
    let has_form = matches!(locals[node].kind, Kind::Value(form) if unwrapped(forms, form) == pack.form);
    (has_form && is_variant).then_some(node)
}

fn give(clause: &mut Clause, id: ProcId, pack: Pack, locals: &mut LocalTable, forms: &Table<FormId, Form>) {
    if let Some(node) = source(clause, pack, locals, forms) {
        clause.results = vec![node];
        return;
    }
    let outputs = vec![locals.push(LocalInfo { name: String::new(), kind: Kind::Value(pack.form) })];
    if let Some(call) = next_round(clause, id) {
        call.results = outputs.clone();
    } else if !matches!(clause.body.last(), Some(Step::Fail | Step::Error(_))) {
        let action = Action::Node { variant: pack.variant, fields: clause.results.clone() };
        clause.body.push(Step::Match { ops: vec![Op { outputs: outputs.clone(), action }], blame: None });
    }
    clause.results = outputs;
}

fn take(steps: &mut Vec<Step>, packs: &Table<ProcId, Option<Pack>>) {
    for place in (0..steps.len()).rev() {
        let Some(call) = steps[place].as_call().filter(|call| packs[call.procedure].is_some()) else {
            continue;
        };
        let Some(packing) = packing(call, &steps[place..]).cloned() else { continue };
        let opening = Op { outputs: call.results.clone(), action: Action::Fields(packing.outputs[0]) };
        let needs_fields = |step: &mut Step| {
            let mut needs = false;
            step.each_local(&mut |local| needs |= opening.outputs.contains(local));
            needs
        };
        let before = steps[place + 1..].iter_mut().position(needs_fields).expect("the packing does");
        steps.insert(place + 1 + before, Step::Match { ops: vec![opening], blame: None });
        for step in &mut steps[place + 1..] {
            if let Step::Match { ops, .. } = step {
                ops.retain(|op| *op != packing);
            }
        }
        if let Step::Call(call) = &mut steps[place] {
            call.results = packing.outputs;
        }
    }
}
