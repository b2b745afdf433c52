//! A loop of the program being run puts its body in front of the same stack in every round. So a list that is linked
//! to a stack is kept, with what it was made from, and is not made again from the same words.
//!
//! Needs scheduled matches, and must come after all that looks at ops. Leaves such a list and the definitions that only
//! it uses inside one op.

use crate::hash::Map;
use crate::ir::Program;
use crate::ir::ops::{Action, Class, Kind, Local, Op, RelinkId, free_locals};
use crate::ir::procedure::Step;

/// The runtime keeps so many words of what a list was made from.
const MOST_INPUTS: usize = 3;

pub fn keep_linked_lists(program: &mut Program) {
    let Program { procedures, locals, .. } = program;
    let is_value = |local: &Local| matches!(locals[*local].kind, Kind::Value(_));
    let mut sites = (0..).map(RelinkId);
    for clause in procedures.values_mut().flat_map(|it| &mut it.clauses) {
        join_definitions(&mut clause.body);
        let mentions = clause.mentions();
        for step in &mut clause.body {
            let Step::Match { ops, .. } = step else { continue };
            let Some(last) = ops.iter().rposition(|op| matches!(op.action, Action::LinkAll(..))) else {
                continue;
            };
            // A node may be new while its fields are not, so those are better inputs if they are few enough.
            let mut splits = [false, true].into_iter().map(|opens_nodes| {
                let (inner, outer) = split_off_makings(&ops[..=last], &mentions, opens_nodes);
                (inputs_of(&inner), inner, outer)
            });
            let fits = |inputs: &[Local]| inputs.len() <= MOST_INPUTS && inputs.iter().all(is_value);
            let Some((inputs, inner, outer)) = splits.find(|split| fits(&split.0)) else { continue };
            let site = sites.next().expect("they never end");
            let outputs = ops[last].outputs.clone();
            let relink = Op { outputs, action: Action::Relink { site, inputs, ops: inner } };
            ops.splice(..=last, outer.into_iter().chain([relink]));
        }
    }
}

fn join_definitions(steps: &mut Vec<Step>) {
    steps.dedup_by(|later, earlier| {
        let both_define = later.only_defines() && earlier.only_defines();
        if both_define && let (Step::Match { ops: more, .. }, Step::Match { ops, .. }) = (later, earlier) {
            ops.append(more);
        }
        both_define
    });
}

/// The last op with the definitions that nothing else uses, and the other ops.
fn split_off_makings(ops: &[Op], mentions: &Map<Local, usize>, opens_nodes: bool) -> (Vec<Op>, Vec<Op>) {
    let (mut inner, mut outer): (Vec<Op>, Vec<Op>) = (Vec::new(), Vec::new());
    let mut inner_uses: Map<Local, usize> = Map::default();
    for op in ops.iter().rev() {
        // One mention is the definition.
        let is_only_inner = |output: &Local| mentions[output] == 1 + inner_uses.get(output).unwrap_or(&0);
        let may_move =
            op.class() == Class::Definition && (opens_nodes || !matches!(op.action, Action::Fields(_)));
        if inner.is_empty() || may_move && op.outputs.iter().all(is_only_inner) {
            op.inputs().into_iter().for_each(|input| *inner_uses.entry(input).or_default() += 1);
            inner.push(op.clone());
        } else {
            outer.push(op.clone());
        }
    }
    inner.reverse();
    outer.reverse();
    (inner, outer)
}

fn inputs_of(ops: &[Op]) -> Vec<Local> {
    let mut inputs = free_locals(ops);
    inputs.sort_unstable();
    inputs.dedup();
    inputs
}
