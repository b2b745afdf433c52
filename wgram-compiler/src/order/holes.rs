//! Asking a member without some of its unknowns, and losing nothing.
//!
//! An unknown can be left out if each head has one variable of its own in that place, and either of these
//! holds. The rule does nothing with that variable but pass it to holes, so any value would do, and a later
//! member of the asker chooses one. Or the asker has no other use for it, so the rule may keep it to itself.

use super::gaps;
use super::survey::{Survey, with_inner};
use super::table::Versions;
use super::version::{Fidelity, Question};
use crate::analysis::LineUp;
use crate::grammar::{Item, Member, RuleId, VarId, VarSet};

/// With more unknowns than this that could be holes, they are tried only singly and all together.
const MOST_COMBINED: usize = 4;

/// The sets of unknowns that are worth leaving out. Each has all the local ones, and the smallest come first.
pub fn choices(versions: &Versions, question: &Question, unknowns: &[VarId], local: &VarSet) -> Vec<VarSet> {
    let ways = versions.ways(question);
    let possible = unknowns.iter().filter(|&&var| can_leave_out(versions.survey, question, &ways, var));
    let (local, shared): (Vec<VarId>, Vec<VarId>) = possible.partition(|var| local.contains(var));
    let choices = gaps::subsets(&shared, MOST_COMBINED).into_iter();
    let choices = choices.map(|holes| holes.iter().chain(&local).copied().collect::<VarSet>());
    choices.filter(|choice| !choice.is_empty()).collect()
}

/// The question with gaps for `left_out`, of which those that are not `local` are holes.
pub fn leave_out(
    versions: &Versions,
    question: Question,
    left_out: &VarSet,
    local: &VarSet,
) -> Option<Question> {
    let ways = versions.ways(&question);
    if !left_out.iter().all(|&var| can_leave_out(versions.survey, &question, &ways, var)) {
        return None;
    }
    let items = &versions.survey.grammar.calls[question.call].notion.items;
    let is_left_out = |place: usize| matches!(items[place], Item::Var(var) if left_out.contains(&var));
    let gaps = gaps::around(&ways, items.len(), is_left_out);
    Some(Question { gaps, fidelity: Fidelity::Exact { holes: left_out - local }, ..question })
}

fn can_leave_out(survey: &Survey, question: &Question, ways: &[(RuleId, LineUp)], var: VarId) -> bool {
    let grammar = survey.grammar;
    let member = &grammar.calls[question.call].notion.items;
    let has_partner = |(rule, line_up): &(RuleId, LineUp)| {
        let head = &grammar.rules[*rule].head.items;
        let sides: Vec<(&[Item], &[Item])> =
            line_up.stretches.iter().map(|it| (&member[it.member.clone()], &head[it.head.clone()])).collect();
        let ours = Item::Var(var);
        let Some(&(_, &[theirs @ Item::Var(partner)])) = sides.iter().find(|it| it.0.contains(&ours)) else {
            return false;
        };
        let mut either = sides.iter().filter(|it| it.0.contains(&ours) || it.1.contains(&theirs));
        grammar.meta_of(partner) == grammar.meta_of(var)
            && either.all(|it| it.0 == [ours] && it.1 == [theirs])
            && !is_negated(survey, *rule, partner)
    };
    !survey.analysis.may_be_terminal(question.call) && ways.iter().all(has_partner)
}

/// Out of the head, such a variable might become local to its `not`, and so mean something else.
fn is_negated(survey: &Survey, rule: RuleId, var: VarId) -> bool {
    let mut members = survey.grammar.rules[rule].alternatives.iter().flatten().flat_map(with_inner);
    members.any(|member| matches!(member, Member::Not(..)) && survey.variables(member).contains(&var))
}
