//! Looking at the next byte before trying a clause. It leaves few choices, and keeps a list that recurses
//! to the right from giving an answer for each of its prefixes.
//!
//! It needs loops and factoring to be done. It leaves a `Peek` as the last op of each guard that can have one,
//! and notes for a syntax error what the clauses that are passed over would have expected.

use super::first::{ANY_BYTE, END_OF_TEXT, Firsts, union};
use crate::index::Table;
use crate::ir::messages::{ExpectationId, Messages};
use crate::ir::ops::{Action, Bytes, Op};
use crate::ir::procedure::{Call, Clause, Manner, ProcId, Procedures, Step};
use crate::modes::Direction;

pub fn add_peeks(procedures: &mut Procedures, firsts: &Firsts, messages: &mut Messages) {
    let follows = follows(procedures, firsts);
    let reading: Vec<ProcId> = procedures.ids().filter(|&id| procedures[id].reads()).collect();
    for id in reading {
        let in_token = procedures[id].direction == Direction::Token;
        let mut clauses = procedures[id].clauses.clone();
        let mut always_expected = Vec::new();
        for clause in &mut clauses {
            let Some(peek) = peek_for(clause, follows[id], firsts, procedures) else { continue };
            join_leading_matches(clause);
            // A token says what it expected only if no clause applies, and then it names them all.
            let depends_on_guard = !clause.guard.is_empty() && !in_token;
            let mut expectation = None;
            if depends_on_guard {
                expectation = merged(&peek.expected, messages);
            } else if clause.guard.is_empty() {
                always_expected.extend(peek.expected);
            }
            clause.guard.push(Op::test(Action::Peek {
                bytes: peek.bytes,
                follows: peek.follows,
                expectation,
            }));
            if let Some(Step::Read { terminal, seen, .. }) = clause.body.first_mut() {
                *seen = terminal.len() == 1;
            }
        }
        procedures[id].control.expectation = merged(&always_expected, messages);
        procedures[id].clauses = clauses;
    }
}

struct Peek {
    bytes: Bytes,
    /// Whether a diagnosis must try the clause anyway: to see what follows it, or for an `error`'s message.
    follows: bool,
    expected: Vec<ExpectationId>,
}

/// There is none if the clause must be tried whatever comes next.
fn peek_for(clause: &Clause, follows: Bytes, firsts: &Firsts, procedures: &Procedures) -> Option<Peek> {
    // Here `follows` is what comes after the skimmed text, and not what comes next.
    if skims(clause, procedures) {
        return None;
    }
    // A clause that gets as far as its commit must do so, even if it then fails.
    let commit = clause.body.iter().position(|step| step.commits(procedures));
    let first = firsts.of_steps(&clause.body[..commit.unwrap_or(clause.body.len())], procedures);
    let may_commit_at_once = first.nullable && commit.is_some();
    let bytes = if first.nullable { union(first.bytes, follows) } else { first.bytes };
    let tells_something = bytes != ANY_BYTE && !may_commit_at_once;
    let follows = first.nullable || first.reports;
    tells_something.then_some(Peek { bytes, follows, expected: first.expected })
}

/// A match that has something to say when it fails stays in the body.
fn join_leading_matches(clause: &mut Clause) {
    while let Some(Step::Match { ops, blame: None }) = clause.body.first_mut() {
        clause.guard.append(ops);
        clause.body.remove(0);
    }
}

fn merged(expected: &[ExpectationId], messages: &mut Messages) -> Option<ExpectationId> {
    let items: Vec<String> = expected.iter().flat_map(|&id| messages.expectations.all[id].clone()).collect();
    (!items.is_empty()).then(|| messages.expectation(items))
}

/// What can be read after each procedure.
fn follows(procedures: &Procedures, firsts: &Firsts) -> Table<ProcId, Bytes> {
    let mut follows: Table<ProcId, Bytes> = procedures
        .values()
        .map(|it| if it.gathered && it.direction == Direction::Token { ANY_BYTE } else { Bytes::default() })
        .collect();
    // A callee, and a procedure that can end with it.
    let mut endings = Vec::new();
    for (id, procedure) in procedures.iter() {
        let mut lists: Vec<(&[Step], bool)> =
            procedure.clauses.iter().map(|it| (&it.body[..], true)).collect();
        while let Some((steps, is_body)) = lists.pop() {
            for (place, step) in steps.iter().enumerate() {
                lists.push((step.inner(), false));
                let Some(call) = step.as_call() else { continue };
                let (bytes, can_end) = after(call, &steps[place + 1..], is_body, firsts, procedures);
                follows[call.procedure] = union(follows[call.procedure], bytes);
                if can_end && procedure.reads() {
                    endings.push((call.procedure, id));
                }
            }
        }
    }
    let mut changed = true;
    while changed {
        changed = false;
        for &(callee, caller) in &endings {
            let wider = union(follows[callee], follows[caller]);
            changed |= wider != follows[callee];
            follows[callee] = wider;
        }
    }
    follows
}

/// What `rest` can read after a call, and whether it can read nothing. It ends a clause, or else a `not`.
fn after(
    call: &Call,
    rest: &[Step],
    is_body: bool,
    firsts: &Firsts,
    procedures: &Procedures,
) -> (Bytes, bool) {
    let clauses = &procedures[call.procedure].clauses;
    if clauses.iter().any(|clause| skims(clause, procedures)) {
        let only_skims = clauses.iter().all(|clause| skims(clause, procedures));
        let reads_to_end = only_skims && is_body && rest.iter().all(|step| is_skimmed(step, procedures));
        return if reads_to_end { (Bytes::default(), true) } else { (ANY_BYTE, false) };
    }
    let commit = rest.iter().position(|step| step.commits(procedures));
    let next = firsts.of_steps(&rest[..commit.unwrap_or(rest.len())], procedures);
    // Before choices are dropped, whether there is a derivation matters even if nothing can follow it.
    let is_cut_at_once = matches!(rest.first(), Some(Step::Cut(_)));
    let may_drop_choices = is_cut_at_once || next.nullable && (commit.is_some() || !is_body);
    let bytes = match call.manner {
        Manner::Text(_) => END_OF_TEXT,
        _ if may_drop_choices => ANY_BYTE,
        _ => next.bytes,
    };
    (bytes, next.nullable)
}

/// Whether a clause asks a rule that looks ahead. Such a rule reads a looser form of the rest of its asker's
/// alternative, and so is followed by what follows that.
fn skims(clause: &Clause, procedures: &Procedures) -> bool {
    clause
        .body
        .iter()
        .filter_map(Step::as_call)
        .any(|call| call.gathers() && procedures[call.procedure].ahead)
}

/// A skim stops short of a commit, an `error` or the store, and knows nothing of a call that a pass has added.
fn is_skimmed(step: &Step, procedures: &Procedures) -> bool {
    match step {
        Step::Call(call) => call.asker.is_some() && !procedures[call.procedure].stateful,
        Step::Commit | Step::Error(_) | Step::Fail | Step::Rust { .. } => false,
        _ => true,
    }
}
