//! What a grammar that is accepted as written does, and so what must not change.
//!
//! Such a grammar may still go through infinitely many values, and give some results on the way. Their order
//! is kept, so a member waits only if it could never have given any, or for a predicate with one answer.

use super::gaps;
use super::survey::Survey;
use super::version::Obstacle;
use crate::analysis::{LineUp, Stretch};
use crate::grammar::{CallId, Item, Member, RuleId, VarId, VarSet, variables};
use crate::hash::Set;
use crate::modes::Modes;

/// How many members these tests follow before they give the safe answer.
const MOST_FOLLOWED: usize = 200;

type Asked = (CallId, VarSet);

pub struct Written<'g> {
    survey: &'g Survey<'g>,
    /// Unless the grammar is refused as written.
    modes: Option<&'g Modes>,
    asked: Set<Asked>,
}

impl<'g> Written<'g> {
    pub fn new(survey: &'g Survey<'g>, modes: Option<&'g Modes>) -> Self {
        let uses = modes.iter().flat_map(|modes| &modes.uses);
        Written { survey, modes, asked: uses.map(|it| (it.call, it.known.clone())).collect() }
    }

    pub fn tried_first(&self, call: CallId, known: &VarSet) -> Vec<VarId> {
        self.modes.map_or(Vec::new(), |modes| modes.tried_first(call, known))
    }

    fn asked(&self, call: CallId, known: &VarSet) -> Asked {
        let notion = &self.survey.grammar.calls[call].notion;
        (call, notion.variables().filter(|var| known.contains(var)).collect())
    }

    /// Whether the written order asks the member with just these values.
    pub fn is_asked(&self, call: CallId, known: &VarSet) -> bool {
        let known = known.iter().copied().chain(self.tried_first(call, known)).collect();
        self.asked.contains(&self.asked(call, &known))
    }

    /// Whether a member that meets this obstacle may give answers in the written order.
    pub fn gives_answers(&self, member: &Member, known: &VarSet, obstacle: &Obstacle) -> bool {
        match (member, obstacle) {
            (&Member::Call(call), Obstacle::Endless(..)) => {
                self.is_asked(call, known) && !self.descends(call, known)
            }
            (&Member::Call(call), _) => self.is_asked(call, known),
            _ => self.modes.is_some(),
        }
    }

    /// Whether `later` can go before `member`, and leave the order of their results as it is.
    pub fn may_pass(&self, later: &Member, member: &Member, known: &VarSet) -> bool {
        let (&Member::Call(later), &Member::Call(member)) = (later, member) else { return false };
        let survey = self.survey;
        let commits = survey.reaches_commit(later) || survey.reaches_commit(member);
        !commits && survey.is_pure(later) && self.is_function(later, known, &mut Set::default())
    }

    /// Whether the member surely recurses for ever before its first answer.
    pub fn descends(&self, call: CallId, known: &VarSet) -> bool {
        self.descends_from(call, known, &mut Vec::new(), &mut 0)
    }

    fn descends_from(
        &self,
        call: CallId,
        known: &VarSet,
        path: &mut Vec<Asked>,
        followed: &mut usize,
    ) -> bool {
        let Survey { analysis, grammar, .. } = self.survey;
        let asked = self.asked(call, known);
        if path.contains(&asked) {
            return true;
        }
        *followed += 1;
        let ways = gaps::ways(analysis, call, known);
        let Some((rule, line_up)) = ways.first().filter(|_| *followed <= MOST_FOLLOWED) else { return false };
        let always_matches = |stretch: &Stretch| match self.sides(call, *rule, stretch) {
            (ours, &[Item::Var(var)]) => {
                let language = analysis.language(grammar.meta_of(var));
                analysis.languages.includes(language, &analysis.pieces(ours))
            }
            (ours, theirs) => ours == theirs && variables(ours).next().is_none(),
        };
        let head = &grammar.rules[*rule].head;
        let is_linear = head.variables().count() == head.variables().collect::<VarSet>().len();
        if grammar.rules[*rule].memo
            || !is_linear
            || !line_up.stretches.iter().filter(|it| it.known).all(always_matches)
        {
            return false;
        }
        let mut known = self.given(*rule, line_up);
        path.push(asked);
        let mut descends = false;
        for member in &grammar.rules[*rule].alternatives[0] {
            match *member {
                Member::Terminal(..) => continue,
                Member::Call(call) => descends = self.descends_from(call, &known, path, followed),
                _ => break,
            }
            // A member that tests nothing has an answer, after which the next is reached.
            let variables = self.survey.variables(member);
            if descends || variables.is_empty() || !variables.is_disjoint(&known) {
                break;
            }
            known.extend(variables);
        }
        path.pop();
        descends
    }

    /// Whether the member has at most one answer. A recursion is taken to have, if all else has.
    fn is_function(&self, call: CallId, known: &VarSet, assumed: &mut Set<Asked>) -> bool {
        let Survey { analysis, grammar, .. } = self.survey;
        let is_test = grammar.calls[call].notion.variables().all(|var| known.contains(&var));
        if is_test || !assumed.insert(self.asked(call, known)) {
            return true;
        }
        let ways = gaps::ways(analysis, call, known);
        let are_apart = |at: usize| ways[..at].iter().all(|earlier| self.are_apart(earlier, &ways[at]));
        if assumed.len() > MOST_FOLLOWED || !(0..ways.len()).all(are_apart) {
            return false;
        }
        ways.iter().all(|(rule, line_up)| {
            let [members] = &grammar.rules[*rule].alternatives[..] else { return false };
            let matches_once = |stretch: &Stretch| {
                let (ours, theirs) = self.sides(call, *rule, stretch);
                self.splits_once(if stretch.known { theirs } else { ours })
            };
            let mut known = self.given(*rule, line_up);
            for member in members {
                match *member {
                    Member::Call(call) if !self.is_function(call, &known, assumed) => return false,
                    Member::Call(_) => known.extend(self.survey.variables(member)),
                    _ if !self.survey.variables(member).is_subset(&known) => return false,
                    _ => {}
                }
            }
            let mut head = grammar.rules[*rule].head.variables();
            line_up.stretches.iter().all(matches_once) && head.all(|var| known.contains(&var))
        })
    }

    /// Whether some known stretch cannot match both heads.
    fn are_apart(&self, one: &(RuleId, LineUp), other: &(RuleId, LineUp)) -> bool {
        let Survey { analysis, grammar, .. } = self.survey;
        let head = |rule: RuleId, stretch: &Stretch| &grammar.rules[rule].head.items[stretch.head.clone()];
        one.1.stretches.iter().filter(|it| it.known && !it.member.is_empty()).any(|ours| {
            let theirs = other.1.stretches.iter().find(|it| it.member == ours.member);
            theirs.is_some_and(|theirs| !analysis.overlap(head(one.0, ours), head(other.0, theirs)))
        })
    }

    /// Whether a notion gives the pattern's variables their values in at most one way.
    fn splits_once(&self, pattern: &[Item]) -> bool {
        let pieces = self.survey.analysis.pieces(pattern);
        let stretches = self.survey.analysis.languages.stretches(&pieces, &pieces);
        stretches.is_some_and(|stretches| stretches.iter().all(|(ours, _)| ours.len() <= 1))
    }

    fn sides(&self, call: CallId, rule: RuleId, stretch: &Stretch) -> (&'g [Item], &'g [Item]) {
        let grammar = self.survey.grammar;
        let member = &grammar.calls[call].notion.items[stretch.member.clone()];
        (member, &grammar.rules[rule].head.items[stretch.head.clone()])
    }

    fn given(&self, rule: RuleId, line_up: &LineUp) -> VarSet {
        let head = &self.survey.grammar.rules[rule].head.items;
        line_up
            .stretches
            .iter()
            .filter(|it| it.known)
            .flat_map(|it| variables(&head[it.head.clone()]))
            .collect()
    }
}
