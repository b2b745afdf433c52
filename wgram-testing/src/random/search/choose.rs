//! Choosing how to answer a member, sharing out the size, and handing the answer back.

use std::rc::Rc;
use std::slice;

use wgram_compiler::grammar::{CallId, Member, Owner, RuleId};
use wgram_compiler::index::Id;
use wgram_compiler::modes::Direction;
use wgram_reference::interpreter::rust_marks::displayed;
use wgram_reference::interpreter::{Question, Stop, Values, Way};

use super::retry::Failure;
use super::{Attempt, Next, Search, Setting, Step};
use crate::random::derivation::{Derivation, Part, Phrase, Request};
use crate::random::rng::Rng;
use crate::random::sizes::NEVER;

/// Of a head's ways to match, only the first are drawn from.
const MOST_WAYS: usize = 64;
/// How many values a symbol is tried with.
const SYMBOL_TRIES: usize = 8;
/// How far up the stack to look for the same question.
const LOOP_LENGTH: usize = 64;
/// How often a notion may grow in a row, as in `as KIND: as cell of KIND`.
const MOST_GROWTH: usize = 3;
/// The work that a condition may take, on top of one step for each mark that it is given.
const CONDITION_WORK: u64 = 600;
/// What a derivation multiplies an alternative's weight by, one drawn for each. Sentences that each dwell on a few
/// constructs reach more than those that all have a little of everything ("swarm testing").
const FONDNESS: [u64; 4] = [1, 4, 4, 16];
/// About how much an alternative is preferred for being able to use the size, and again for recursing.
const ROOMY: u64 = 8;
/// A member's claim on the size grows with the constructs that can stand for it, within these bounds.
const NARROW: usize = 6;
const BROAD: usize = 10;
/// How much an alternative is preferred for choosing a value of its own, as a use of a name does. The context often
/// rules such a one out, so it has to make up for that where it can.
const CHOOSY: u64 = 6;

/// A member that is being answered.
pub struct Goal<'a> {
    pub request: Request<'a>,
    pub question: Question,
    pub setting: Setting,
    /// The lengths of `Search::parts` and `Search::leaves` when it was asked.
    pub first_part: usize,
    pub first_leaf: usize,
    untried: Vec<Candidate>,
    /// The untried matches of the alternative that was drawn last.
    ways: Vec<(Way, Values)>,
    /// Whether a phrase was derived, but not with values that the asker could take.
    pub misfit: bool,
}

struct Candidate {
    /// A rule and one of its alternatives, or else the symbol standing for itself.
    alternative: Option<(RuleId, usize)>,
    /// How much larger than the size it must be.
    excess: usize,
    weight: u64,
}

impl<'a> Search<'a, '_> {
    pub(super) fn ask(&mut self, request: Request<'a>, call: CallId, mut setting: Setting) -> Step<'a> {
        let interpreter = self.language.interpreter;
        let question = interpreter.question(call, request.values.clone())?;
        if !setting.in_condition && self.language.is_condition(request.member) {
            let marks = request.values.length(&interpreter.grammar.calls[call].notion.items) as u64;
            setting.in_condition = true;
            setting.deadline = setting.deadline.min(self.work + CONDITION_WORK + marks);
        }
        let untried =
            if self.is_pending(&question, setting) { Vec::new() } else { self.candidates(call, setting) };
        Ok(Next::Choose(Goal {
            request,
            question,
            setting,
            first_part: self.parts.len(),
            first_leaf: self.leaves,
            untried,
            ways: Vec::new(),
            misfit: false,
        }))
    }

    /// Whether the search is going in circles: the same is already being asked with the same size, or a phrase is
    /// being asked for with ever larger notions and no text between them.
    fn is_pending(&self, question: &Question, setting: Setting) -> bool {
        let member = &self.language.interpreter.grammar.calls[question.call].notion.items;
        let goals = self.stack.iter().rev().filter_map(|attempt| Some(&attempt.answers.as_ref()?.0));
        let of_one_size = goals.take_while(|goal| goal.setting.size == setting.size).take(LOOP_LENGTH);
        let mut alike = of_one_size.filter(|goal| goal.question.call == question.call);
        let has_grown = |goal: &&Goal| {
            goal.first_leaf == self.leaves
                && goal.question.values.length(member) < question.values.length(member)
        };
        let keeps_growing = !setting.in_condition && alike.clone().filter(has_grown).count() >= MOST_GROWTH;
        keeps_growing
            || alike.any(|goal| goal.question.values.within(member) == question.values.within(member))
    }

    fn candidates(&self, call: CallId, setting: Setting) -> Vec<Candidate> {
        let analysis = self.language.interpreter.analysis;
        let sizes = self.language.sizes(setting.direction);
        let mut candidates = Vec::new();
        for &rule in analysis.heads(call).iter() {
            for (index, members) in analysis.grammar.rules[rule].alternatives.iter().enumerate() {
                let least = sizes.least_of(rule, members);
                if least == NEVER {
                    continue;
                }
                let mut taste = Rng::new(self.taste, (rule.index() as u64) << 32 | index as u64);
                let mut weight = FONDNESS[taste.between(0, FONDNESS.len() - 1)];
                weight *= sizes.breadth_of(rule, members) as u64;
                if sizes.most_of(rule, members) >= setting.size.div_ceil(2) {
                    weight *= (setting.size as u64).clamp(ROOMY, 4 * ROOMY);
                }
                if members.iter().any(|member| self.recurses(member, rule)) {
                    weight *= (setting.size / least.max(1)).clamp(1, ROOMY as usize) as u64;
                }
                if members.iter().any(|member| self.chooses_value(member, rule)) {
                    weight *= CHOOSY;
                }
                let excess = least.saturating_sub(setting.size);
                candidates.push(Candidate { alternative: Some((rule, index)), excess, weight });
            }
        }
        if analysis.may_be_terminal(call) {
            let weight = candidates.iter().map(|it| it.weight).sum::<u64>().max(1);
            candidates.push(Candidate {
                alternative: None,
                excess: 1usize.saturating_sub(setting.size),
                weight,
            });
        }
        candidates
    }

    /// Whether a phrase has a metanotion with infinitely many values that is not in the rule's head.
    fn chooses_value(&self, member: &Member, rule: RuleId) -> bool {
        let analysis = self.language.interpreter.analysis;
        let head = &analysis.grammar.rules[rule].head;
        let is_chosen = |var| {
            !analysis.is_finite(analysis.grammar.meta_of(var)) && head.variables().all(|known| known != var)
        };
        self.language.is_phrase(member) && self.language.variables(member).into_iter().any(is_chosen)
    }

    fn recurses(&self, member: &Member, rule: RuleId) -> bool {
        matches!(member, Member::Call(call) if self.language.interpreter.analysis.heads(*call).contains(&rule))
    }

    pub(super) fn choose(&mut self, mut goal: Goal<'a>) -> Step<'a> {
        self.parts.truncate(goal.first_part);
        self.leaves = goal.first_leaf;
        while self.work < goal.setting.deadline {
            if let Some((way, given)) = self.rng.take(&mut goal.ways) {
                return Ok(self.use_rule(goal, way, given));
            }
            // Those that fit in the size come first, and then the others from the smallest.
            let least_excess = goal.untried.iter().map(|it| it.excess).min();
            let weights =
                goal.untried.iter().map(|it| if Some(it.excess) == least_excess { it.weight } else { 0 });
            let Some(index) = self.rng.weighted(weights) else { break };
            let found = match goal.untried.swap_remove(index).alternative {
                None => self.symbol(&goal),
                Some((rule, alternative)) => {
                    goal.ways = self.ways(&goal.question, rule, alternative);
                    if goal.ways.is_empty() { None } else { self.ready_token(&goal, rule) }
                }
            };
            if let Some(values) = found {
                return Ok(Next::Answer(values));
            }
        }
        let variables = self.language.variables(goal.request.member);
        let is_condition = self.language.is_condition(goal.request.member);
        Ok(Next::Fail(match () {
            () if is_condition => Failure::of_condition(variables, self.attempt().at),
            () if goal.misfit => Failure::of_misfit(variables),
            () => Failure::of(variables),
        }))
    }

    fn ways(&mut self, question: &Question, rule: RuleId, alternative: usize) -> Vec<(Way, Values)> {
        self.work += 1;
        // A head matches in the same ways for each alternative, and those of the first come first.
        let ways = self.language.interpreter.ways(question, rule).take_while(|(way, _)| way.alternative == 0);
        ways.take(MOST_WAYS).map(|(way, given)| (Way { alternative, ..way }, given)).collect()
    }

    fn symbol(&mut self, goal: &Goal<'a>) -> Option<Values> {
        let variables = self.language.variables(goal.request.member);
        let tries = if goal.question.notion.is_some() { 1 } else { SYMBOL_TRIES };
        for _ in 0..tries {
            let values = self.invent(goal.request.values.clone(), &variables, goal.setting)?;
            if let Some(terminal) = self.language.interpreter.terminal(goal.question.call, &values) {
                self.open_phrase(goal, None);
                self.write(&displayed(&terminal));
                self.parts.push(Part::End);
                return Some(values);
            }
        }
        None
    }

    pub(super) fn open_phrase(&mut self, goal: &Goal<'a>, rule: Option<RuleId>) {
        let phrase = Phrase { request: goal.request.clone(), call: goal.question.call, rule };
        self.parts.push(Part::Begin(Rc::new(phrase)));
    }

    fn use_rule(&mut self, goal: Goal<'a>, way: Way, given: Values) -> Next<'a> {
        let owner = Owner::Alternative(way.rule, way.alternative);
        let members = self.language.interpreter.grammar.members_of(owner);
        let mut setting = goal.setting;
        if self.begins_token(&goal, way.rule) {
            setting.direction = Direction::Token;
            setting.size = self.token_size(members, setting);
        }
        self.open_phrase(&goal, Some(way.rule));
        self.begin(Some((goal, way)), (members, owner), given, setting);
        Next::Advance
    }

    /// Random, and uneven, so that some phrases are deep and others wide.
    pub(super) fn claim(&mut self, member: &Member, owner: Owner, setting: Setting) -> u64 {
        let sizes = self.language.sizes(setting.direction);
        let alone = slice::from_ref(member);
        let (&Member::Call(call), true) = (member, sizes.most(alone) > sizes.least(alone)) else { return 0 };
        let is_rest_of_list = matches!(owner, Owner::Alternative(rule, _) if self.recurses(member, rule));
        let appetite = sizes.breadth(call).clamp(NARROW, BROAD) * if is_rest_of_list { 2 } else { 1 };
        (appetite * self.rng.between(1, 8).pow(2)) as u64
    }

    /// For the member in hand. What earlier members left of their shares goes to the later ones.
    pub(super) fn setting_of_member(&mut self) -> Setting {
        let language = self.language;
        let leaves = self.leaves;
        let Attempt { members, at, setting, ref claims, first_leaf, .. } = *self.attempt();
        if !language.is_phrase(&members[at]) {
            return Setting { size: setting.size.saturating_sub(1), ..setting };
        }
        let sizes = language.sizes(setting.direction);
        let left = setting.size.saturating_sub(leaves - first_leaf);
        let spare = left.saturating_sub(sizes.least(&members[at..])) as u64;
        let all_claims: u64 = claims[at..].iter().sum();
        let share = (spare * claims[at] + all_claims / 2).checked_div(all_claims).unwrap_or(0) as usize;
        let size = sizes.least(&members[at..=at]).saturating_add(share);
        Setting { size: size.min(setting.size), ..setting }
    }

    /// The innermost attempt has derived all its members.
    pub(super) fn finish(&mut self) -> Step<'a> {
        let interpreter = self.language.interpreter;
        let Owner::Alternative(rule, _) = self.attempt().owner else { return Ok(self.end()) };
        if self.stack.len() == 1 {
            return Ok(self.end());
        }
        let head = Vec::from_iter(interpreter.grammar.rules[rule].head.variables());
        self.checkpoint(false);
        if !self.invent_here(&head) {
            return Ok(Next::Fail(Failure::hopeless()));
        }
        let Some(Attempt { answers: Some((goal, way)), values, .. }) = self.stack.last_mut() else {
            unreachable!("only the outermost attempt answers nothing");
        };
        let mut answers = Vec::from_iter(interpreter.hand_back(&goal.question, way, values)?.take(MOST_WAYS));
        let Some(answer) = self.rng.take(&mut answers) else {
            goal.misfit = true;
            return Ok(Next::Fail(Failure::of(head)));
        };
        if !self.stands(&answer)? {
            return Ok(Next::Fail(Failure::of_anything()));
        }
        let Some(Attempt { answers: Some((goal, _)), values, .. }) = self.stack.pop() else { unreachable!() };
        self.parts.push(Part::End);
        if !self.language.is_phrase(goal.request.member) {
            self.parts.truncate(goal.first_part);
        } else if self.begins_token(&goal, rule) {
            self.close_token(&goal, rule, &values);
        }
        Ok(Next::Answer(answer))
    }

    fn end(&mut self) -> Next<'a> {
        Next::End(Some(Derivation { parts: std::mem::take(&mut self.parts) }))
    }

    /// Whether the interpreter agrees with the innermost attempt, which took no notice of commits or look-ahead.
    fn stands(&mut self, answer: &Values) -> Result<bool, Stop> {
        let language = self.language;
        let [.., asker, Attempt { answers: Some((goal, way)), members, .. }] = &self.stack[..] else {
            return Ok(true);
        };
        if goal.setting.in_condition && !asker.setting.in_condition {
            let verdict = language.judge(&Request { values: answer.clone(), ..goal.request.clone() })?;
            self.work += verdict.steps;
            return Ok(!verdict.is_refusal());
        }
        // A look-ahead before a single token, as a name has to keep keywords out, is cheap to try at once.
        let is_guarded_token = self.leaves - goal.first_leaf == 1
            && members.iter().take_while(|it| !language.is_phrase(it)).any(|it| language.looks_ahead(it));
        let is_checked = language.is_read && (self.manner.is_careful || is_guarded_token);
        if !is_checked || !language.is_phrase(goal.request.member) {
            return Ok(true);
        }
        let parts = &self.parts[goal.first_part..];
        if goal.setting.direction == Direction::Token || self.begins_token(goal, way.rule) {
            let text: String = parts.iter().filter_map(Part::text).collect();
            return Ok(!language.read(&goal.request, &text, goal.setting.direction)?.is_refusal());
        }
        Ok(language.read_back(&goal.request, parts)?.is_some())
    }
}
