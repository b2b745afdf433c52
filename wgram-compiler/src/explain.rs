//! What was decided about each member, for `wgram explain`.

use crate::analysis::Analysis;
use crate::grammar::{CallId, RuleId, VarSet};
use crate::ir::ops::has_loop;
use crate::ir::procedure::{Clause, ProcId, Procedure, Procedures, Tabling};
use crate::lower::{Lowered, Notes};
pub use crate::matching::AsText;
use crate::modes::Direction;

/// One way in which a member is asked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub call: CallId,
    pub known: VarSet,
    pub direction: Direction,
    /// The rules that it can reach, in order.
    pub rules: Vec<Reached>,
    /// Whether it is matched in its asker, or is just a terminal.
    pub inlined: bool,
    /// Why its own values are spelt out and parsed, if they are.
    pub as_text: Option<AsText>,
    /// Why it may leave a choice, if it may. The choice is left only when another match is really there.
    pub choice: Option<String>,
    /// Whether it is left-recursive in a way that needs a table.
    pub tabled: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reached {
    pub rule: RuleId,
    /// Why it is matched as text, or `None` if it is matched as a tree.
    pub as_text: Option<AsText>,
}

pub(super) fn explain(
    analysis: &Analysis,
    procedures: &Procedures,
    Notes { uses, as_text }: Notes,
) -> Vec<Explanation> {
    let mut explanations: Vec<Explanation> = Vec::new();
    for Lowered { asked, procedure, as_text: own_text, leaves_choice } in uses {
        let family = procedure.map_or(Vec::new(), |id| with_gathered(procedures, id));
        let reached = analysis.heads(asked.call).to_vec().into_iter().map(|rule| {
            let reason = family.iter().find_map(|&id| as_text.get(&(id, rule))).cloned();
            Reached { rule, as_text: if procedure.is_none() { own_text.clone() } else { reason } }
        });
        let choice = match procedure.map(|id| &procedures[id]) {
            None => leaves_choice.then(|| "it can match the fact in several ways".to_owned()),
            Some(procedure) => {
                procedure.clauses.iter().find(|it| it.chooses()).map(|it| why_choice(analysis, procedure, it))
            }
        };
        explanations.push(Explanation {
            rules: reached.collect(),
            inlined: procedure.is_none(),
            as_text: own_text.filter(|_| procedure.is_some()),
            choice,
            tabled: family.iter().any(|&id| procedures[id].control.tabling == Tabling::Always),
            call: asked.call,
            known: asked.known,
            direction: asked.direction,
        });
    }
    explanations.sort_by(|a, b| (a.call, &a.known, a.direction).cmp(&(b.call, &b.known, b.direction)));
    explanations.dedup_by(|a, b| (a.call, &a.known, a.direction) == (b.call, &b.known, b.direction));
    explanations
}

fn with_gathered(procedures: &Procedures, id: ProcId) -> Vec<ProcId> {
    let gathered = procedures[id].calls().filter(|call| call.gathers());
    gathered.map(|call| call.procedure).chain([id]).collect()
}

fn why_choice(analysis: &Analysis, procedure: &Procedure, clause: &Clause) -> String {
    let name = |clause: &Clause| match clause.source {
        Some((rule, alternative)) if analysis.grammar.rules[rule].alternatives.len() > 1 => {
            format!(
                "alternative {} of the rule at line {}",
                alternative + 1,
                analysis.grammar.rules[rule].place.line
            )
        }
        Some((rule, _)) => format!("the rule at line {}", analysis.grammar.rules[rule].place.line),
        None => "a symbol".to_owned(),
    };
    let until = if clause.commits() { ", until it commits" } else { "" };
    match clause.rivals.first() {
        Some(&rival) if !has_loop(&clause.guard) => {
            format!("{} and {} may both apply{until}", name(clause), name(&procedure.clauses[rival]))
        }
        _ => format!("{} may match in several ways{until}", name(clause)),
    }
}
