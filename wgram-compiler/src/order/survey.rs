//! What holds of a member however it is asked: what it can reach, and so what may pass it.

use crate::analysis::Analysis;
use crate::grammar::{CallId, Grammar, Member, MetaId, Owner, Reach, RuleId, VarId, VarSet};
use crate::graph::{Components, reaching};
use crate::index::{Id, Table};
use crate::modes::Direction;
use crate::source::Span;

/// A metanotion that can go on with any of this many marks, for ever, can spell words of any kind.
const LEAST_OPEN_MARKS: u32 = 20;

pub struct Survey<'a> {
    pub analysis: &'a Analysis<'a>,
    pub grammar: &'a Grammar,
    // Each of these is by the index of a rule.
    reaches_error: Vec<bool>,
    reaches_commit: Vec<bool>,
    /// Whether it may have a derivation, or do something on its way to failing.
    is_live: Vec<bool>,
    component: Vec<usize>,
    /// The `!` that each rule is taken to have before its last member, if it commits.
    commits: Table<RuleId, Member>,
}

impl<'a> Survey<'a> {
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        let grammar = analysis.grammar;
        let mut edges = vec![Vec::new(); grammar.rules.len()];
        for (id, call) in grammar.calls.iter() {
            if let Owner::Alternative(rule, _) = call.owner {
                edges[rule.index()].extend(analysis.heads(id).iter().map(|head| head.index()));
            }
        }
        let has = |rule: RuleId, test: fn(&Member) -> bool| {
            grammar.rules[rule].alternatives.iter().flatten().flat_map(with_inner).any(test)
        };
        let errors = grammar.rules.ids().map(|rule| has(rule, |it| matches!(it, Member::Error { .. })));
        let commits = grammar
            .rules
            .ids()
            .map(|rule| analysis.commits(rule, false) || has(rule, |it| matches!(it, Member::Commit(_))));
        let mut survey = Survey {
            analysis,
            grammar,
            reaches_error: reaching(&edges, errors.collect()),
            reaches_commit: reaching(&edges, commits.collect()),
            is_live: vec![false; edges.len()],
            component: Vec::new(),
            commits: grammar.rules.values().map(|rule| Member::Commit(rule.head.span)).collect(),
        };
        let components = Components::new(&edges);
        for group in &components.groups {
            let wakes =
                |survey: &Survey, rule: usize| !survey.is_live[rule] && survey.may_live(RuleId::new(rule));
            loop {
                let woken: Vec<usize> = group.iter().copied().filter(|&rule| wakes(&survey, rule)).collect();
                if woken.is_empty() {
                    break;
                }
                woken.into_iter().for_each(|rule| survey.is_live[rule] = true);
            }
        }
        survey.component = components.group_of;
        survey
    }

    fn may_live(&self, rule: RuleId) -> bool {
        (0..self.grammar.rules[rule].alternatives.len()).any(|index| !self.is_dead(rule, index))
    }

    /// The members of an alternative or entry, with a `!` wherever it commits.
    pub fn members(&self, owner: Owner, direction: Direction) -> Vec<&Member> {
        let mut members: Vec<&Member> = self.grammar.members_of(owner).iter().collect();
        if let Owner::Alternative(rule, _) = owner
            && self.analysis.commits(rule, direction != Direction::Write)
            && !members.iter().any(|member| matches!(member, Member::Commit(_)))
        {
            members.insert(members.len().saturating_sub(1), &self.commits[rule]);
        }
        members
    }

    pub fn is_live(&self, rule: RuleId) -> bool {
        self.is_live[rule.index()]
    }

    /// Whether the alternative surely fails, and before it has done anything that lasts.
    pub fn is_dead(&self, rule: RuleId, alternative: usize) -> bool {
        let members = self.members(Owner::Alternative(rule, alternative), Direction::Write);
        let is_blind = |member: &Member| match *member {
            Member::Call(call) => !self.analysis.may_be_terminal(call) && !self.any_head(call, &self.is_live),
            _ => false,
        };
        members.into_iter().take_while(|member| !self.is_fence(member, Direction::Write)).any(is_blind)
    }

    fn any_head(&self, call: CallId, flags: &[bool]) -> bool {
        self.analysis.heads(call).iter().any(|rule| flags[rule.index()])
    }

    pub fn reaches_error(&self, call: CallId) -> bool {
        self.any_head(call, &self.reaches_error)
    }

    pub fn reaches_commit(&self, call: CallId) -> bool {
        self.any_head(call, &self.reaches_commit)
    }

    /// Whether only its answers matter, and neither their order nor how often it is derived.
    pub fn is_pure(&self, call: CallId) -> bool {
        let analysis = self.analysis;
        !(analysis.reaches_terminal(call) || analysis.reaches_state(call) || self.reaches_error(call))
    }

    /// Whether the member can lead back to the rule that it stands in.
    pub fn recurses(&self, call: CallId) -> bool {
        let Owner::Alternative(own, _) = self.grammar.calls[call].owner else { return false };
        let component = self.component[own.index()];
        self.analysis.heads(call).iter().any(|rule| self.component[rule.index()] == component)
    }

    /// Whether no member may cross it. While reading, an `error` further in is only a blind alley.
    pub fn is_fence(&self, member: &Member, direction: Direction) -> bool {
        match member {
            Member::Commit(_) | Member::Error { .. } => true,
            Member::Terminal(..) => false,
            Member::Rust(call) => self.grammar.rust_calls[*call].reach.is_stateful(),
            Member::Call(call) => {
                self.analysis.reaches_state(*call)
                    || direction == Direction::Write && self.reaches_error(*call)
            }
            Member::Not(inner, _) => inner.iter().any(|member| self.is_fence(member, direction)),
            Member::Read { member, .. } => self.is_fence(member, Direction::Read),
        }
    }

    /// Whether it writes the text in hand or looks at it, and so keeps its order among those that do.
    pub fn has_text(&self, member: &Member, direction: Direction) -> bool {
        let reading = direction != Direction::Write;
        match member {
            Member::Terminal(..) => true,
            Member::Call(call) if reading => self.analysis.looks_at_text(*call),
            Member::Call(call) => self.analysis.reaches_terminal(*call),
            Member::Not(inner, _) => reading && inner.iter().any(|member| self.has_text(member, direction)),
            Member::Rust(call) => self.grammar.rust_calls[*call].reach == Reach::Place,
            Member::Commit(_) | Member::Error { .. } | Member::Read { .. } => false,
        }
    }

    /// Whether it has few enough values to try each.
    pub fn is_few(&self, var: VarId) -> bool {
        self.analysis.values(self.grammar.meta_of(var)).is_some()
    }

    /// Those inside its brackets included.
    pub fn variables(&self, member: &Member) -> VarSet {
        let mut found = VarSet::new();
        for member in with_inner(member) {
            match member {
                Member::Call(call) => found.extend(self.grammar.calls[*call].notion.variables()),
                Member::Error { at, .. } => found.extend(at),
                Member::Rust(call) => {
                    let call = &self.grammar.rust_calls[*call];
                    found.extend(call.arguments.iter().chain(&call.results));
                }
                Member::Terminal(..) | Member::Not(..) | Member::Commit(_) | Member::Read { .. } => {}
            }
        }
        found
    }

    pub fn unknowns(&self, member: &Member, known: &VarSet) -> VarSet {
        &self.variables(member) - known
    }

    /// Some unknowns, and all that these members link them with.
    pub fn connected<'m>(
        &self,
        members: impl Iterator<Item = &'m Member>,
        mut linked: VarSet,
        known: &VarSet,
    ) -> VarSet {
        let mut links: Vec<VarSet> = members.map(|member| self.unknowns(member, known)).collect();
        while let Some(place) = links.iter().position(|link| !link.is_disjoint(&linked)) {
            linked.extend(links.swap_remove(place));
        }
        linked
    }

    pub fn span(&self, member: &Member) -> Span {
        span(self.grammar, member)
    }
}

/// Where a member is written.
pub fn span(grammar: &Grammar, member: &Member) -> Span {
    match member {
        Member::Call(call) => grammar.calls[*call].notion.span,
        Member::Rust(call) => grammar.rust_calls[*call].span,
        Member::Terminal(_, span) | Member::Not(_, span) | Member::Commit(span) => *span,
        Member::Error { span, .. } => *span,
        Member::Read { member, .. } => span(grammar, member),
    }
}

/// A member, and all those inside it.
pub fn with_inner(member: &Member) -> Vec<&Member> {
    let mut all = vec![member];
    let mut done = 0;
    while let Some(&member) = all.get(done) {
        match member {
            Member::Not(inner, _) | Member::Error { members: inner, .. } => all.extend(inner),
            Member::Read { member, .. } => all.push(member),
            Member::Call(_) | Member::Terminal(..) | Member::Rust(_) | Member::Commit(_) => {}
        }
        done += 1;
    }
    all
}

/// Whether the metanotion has strings of letters in any order, as `NOTION` has.
pub fn is_open(analysis: &Analysis, meta: MetaId) -> bool {
    let automaton = analysis.automaton(meta);
    let looping = |state| {
        let edges = automaton.edges(state).iter().filter(|edge| edge.to == state);
        edges.map(|edge| edge.last as u32 - edge.first as u32 + 1).sum::<u32>()
    };
    analysis.is_regular(meta) && automaton.states().any(|state| looping(state) >= LEAST_OPEN_MARKS)
}
