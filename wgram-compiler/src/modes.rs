//! What is known at each member, from the entries on, and what nothing determines.
//!
//! A member that is derived has determined all its variables, so one walk from left to right is enough for
//! each alternative and each set of variables that its head can be given.

use std::collections::VecDeque;

use crate::analysis::Analysis;
use crate::grammar::{CallId, Member, Outcome, Owner, Parameter, Role, RuleId, VarId, VarSet, variables};
use crate::hash::{Map, Set};
use crate::source::Span;

/// The search stops after this many uses; a grammar that has more is too large to plan.
pub const MOST_USES: usize = 50_000;

/// What a member does with its terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    Write,
    Read,
    /// Reading inside a `#[token]` rule, where nothing is skipped.
    Token,
}

/// One way in which a member is reached.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub call: CallId,
    /// Those of the member's variables that have values when it is asked.
    pub known: VarSet,
    pub direction: Direction,
}

/// A variable that needs a value, has none, and has too many to try.
#[derive(Clone, Debug)]
pub struct Undetermined {
    pub var: VarId,
    pub owner: Owner,
    pub span: Span,
    /// The members that lead from the entry to `owner`.
    pub chain: Vec<CallId>,
    pub entry: usize,
    /// If another order was sought: the members that were left, each waiting for another.
    pub waiting: Vec<Waiting>,
}

/// A member that cannot be derived before some of its variables have values.
#[derive(Clone, Debug)]
pub struct Waiting {
    pub span: Span,
    pub unknown: Vec<VarId>,
    /// The commit, `error` or effect that keeps it from going earlier, if one does.
    pub behind: Option<Span>,
    /// Whether its text has to come after that of another of these members.
    pub keeps_place: bool,
}

#[derive(Default)]
pub struct Modes {
    pub uses: Vec<Use>,
    pub undetermined: Vec<Undetermined>,
    /// Whether `order` has rewritten the grammar, so that a member may know more than `uses` says.
    pub is_rewritten: bool,
    /// The rules that `order` has given another order, or a table.
    pub reordered: Vec<RuleId>,
    /// Whether `order` would determine all, if every file allowed free metanotions.
    pub has_order_if_allowed: bool,
    /// A member, its known variables, and the unknown to try next before asking it.
    tried_first: Map<CallId, Vec<(VarSet, VarId)>>,
    variables: Map<CallId, VarSet>,
}

impl Modes {
    pub fn new(analysis: &Analysis) -> Self {
        let mut modes = Modes::default();
        loop {
            let mut search = Search::new(analysis, &modes);
            search.run();
            let Search { uses, undetermined, remedies, .. } = search;
            if remedies.is_empty() {
                return Modes { uses: uses.into_iter().map(|(it, _)| it).collect(), undetermined, ..modes };
            }
            for (asked, var) in remedies {
                modes
                    .variables
                    .insert(asked.call, analysis.grammar.calls[asked.call].notion.variables().collect());
                modes.tried_first.entry(asked.call).or_default().push((asked.known, var));
            }
        }
    }

    /// The finite unknowns to try value by value before asking a member, because its rules need them.
    pub fn tried_first(&self, call: CallId, known: &VarSet) -> Vec<VarId> {
        let Some(remedies) = self.tried_first.get(&call) else { return Vec::new() };
        let mut known: VarSet = known.intersection(&self.variables[&call]).copied().collect();
        let mut tried = Vec::new();
        while let Some(&(_, var)) = remedies.iter().find(|(given, _)| *given == known) {
            known.insert(var);
            tried.push(var);
        }
        tried
    }

    /// Whether some unknown is ever tried value by value before asking the member.
    pub fn tries_first(&self, call: CallId) -> bool {
        self.tried_first.contains_key(&call)
    }
}

/// The unknowns that keep a symbol from standing for its own marks, since they have too many values to try.
/// While reading, one that has finitely many is taken from the text.
pub fn unspelt(analysis: &Analysis, call: CallId, known: &VarSet, direction: Direction) -> Vec<VarId> {
    let is_found = |var: VarId| {
        let meta = analysis.grammar.meta_of(var);
        let is_read = direction != Direction::Write && analysis.is_finite(meta);
        known.contains(&var) || is_read || analysis.values(meta).is_some()
    };
    analysis.grammar.calls[call].notion.variables().filter(|&var| !is_found(var)).collect()
}

/// How a walk was reached.
#[derive(Clone, Copy)]
struct Reached {
    entry: usize,
    /// An index into the uses.
    asker: Option<usize>,
}

struct Search<'a> {
    analysis: &'a Analysis<'a>,
    modes: &'a Modes,
    uses: Vec<(Use, Reached)>,
    seen: Set<Use>,
    pending: VecDeque<usize>,
    /// What each alternative has determined by its end, by what it was given.
    walked: Map<(Owner, VarSet, Direction), VarSet>,
    undetermined: Vec<Undetermined>,
    remedies: Vec<(Use, VarId)>,
}

impl<'a> Search<'a> {
    fn new(analysis: &'a Analysis<'a>, modes: &'a Modes) -> Self {
        let (uses, seen, pending, walked, undetermined, remedies) = Default::default();
        Search { analysis, modes, uses, seen, pending, walked, undetermined, remedies }
    }

    fn run(&mut self) {
        for (index, entry) in self.analysis.grammar.entries.iter().enumerate() {
            let (owner, origin) = (Owner::Entry(index), Reached { entry: index, asker: None });
            let given = entry.parameters.iter().filter_map(|parameter| match parameter {
                Parameter::Notion(var) => Some(*var),
                Parameter::Text(_) => None,
            });
            let mut known = given.collect();
            let direction = if entry.role == Role::Skip { Direction::Token } else { Direction::Write };
            self.walk(&entry.members, &mut known, direction, owner, origin);
            if let Outcome::Notions(results) = &entry.result {
                self.need(results.iter().copied(), &known, owner, entry.span, origin);
            }
        }
        while let Some(asker) = self.pending.pop_front().filter(|_| self.uses.len() <= MOST_USES) {
            self.ask(asker);
        }
    }

    fn ask(&mut self, asker: usize) {
        let grammar = self.analysis.grammar;
        let (Use { call, known, direction }, from) = self.uses[asker].clone();
        let origin = Reached { entry: from.entry, asker: Some(asker) };
        for &id in self.analysis.heads(call).iter() {
            let rule = &grammar.rules[id];
            let direction =
                if rule.token && direction == Direction::Read { Direction::Token } else { direction };
            for line_up in self.analysis.line_ups(call, id, &known).iter() {
                let matched = line_up.stretches.iter().filter(|stretch| stretch.known);
                let given: VarSet =
                    matched.flat_map(|it| variables(&rule.head.items[it.head.clone()])).collect();
                for (index, members) in rule.alternatives.iter().enumerate() {
                    let key = (Owner::Alternative(id, index), given.clone(), direction);
                    let known = self.walked.get(&key).cloned().unwrap_or_else(|| {
                        let mut known = given.clone();
                        self.walk(members, &mut known, direction, key.0, origin);
                        known
                    });
                    self.need(rule.head.variables(), &known, key.0, rule.head.span, origin);
                    self.walked.insert(key, known);
                }
            }
        }
        if self.analysis.may_be_terminal(call) {
            let member = &grammar.calls[call];
            let needed = unspelt(self.analysis, call, &known, direction);
            self.need(needed.into_iter(), &known, member.owner, member.notion.span, from);
        }
    }

    fn walk(
        &mut self,
        members: &[Member],
        known: &mut VarSet,
        direction: Direction,
        owner: Owner,
        from: Reached,
    ) {
        for member in members {
            match member {
                Member::Call(call) => {
                    known.extend(self.modes.tried_first(*call, known));
                    let notion = &self.analysis.grammar.calls[*call].notion;
                    let given = notion.variables().filter(|var| known.contains(var)).collect();
                    let asked = Use { call: *call, known: given, direction };
                    if self.seen.insert(asked.clone()) {
                        self.pending.push_back(self.uses.len());
                        self.uses.push((asked, from));
                    }
                    known.extend(notion.variables());
                }
                Member::Not(inner, span) => {
                    let shared = self.analysis.shared_unknowns(owner, member, known);
                    self.need(shared.iter().copied(), known, owner, *span, from);
                    known.extend(shared);
                    self.walk(inner, &mut known.clone(), direction, owner, from);
                }
                Member::Error { members: inner, at, span } => {
                    self.need(at.iter().copied(), known, owner, *span, from);
                    self.walk(inner, known, Direction::Write, owner, from);
                    // Nothing comes after an `error`, so nothing is needed.
                    known.extend(self.analysis.grammar.variables.ids());
                    return;
                }
                Member::Read { member, .. } => {
                    self.walk(std::slice::from_ref(member), known, Direction::Read, owner, from);
                }
                Member::Rust(call) => {
                    let call = &self.analysis.grammar.rust_calls[*call];
                    self.need(call.arguments.iter().copied(), known, owner, call.span, from);
                    known.extend(call.arguments.iter().chain(&call.results));
                }
                Member::Terminal(..) | Member::Commit(_) => {}
            }
        }
    }

    fn is_few(&self, var: VarId) -> bool {
        self.analysis.values(self.analysis.grammar.meta_of(var)).is_some()
    }

    /// Notes those of `needed` that are unknown and cannot be tried value by value.
    fn need(
        &mut self,
        needed: impl Iterator<Item = VarId>,
        known: &VarSet,
        owner: Owner,
        span: Span,
        from: Reached,
    ) {
        let missing: Vec<VarId> = needed.filter(|var| !known.contains(var) && !self.is_few(*var)).collect();
        for var in missing {
            let askers = std::iter::successors(from.asker, |&asker| self.uses[asker].1.asker);
            let askers: Vec<&Use> = askers.map(|asker| &self.uses[asker].0).collect();
            let remedy = askers.iter().find_map(|&asked| {
                let mut all = self.analysis.grammar.calls[asked.call].notion.variables();
                Some((asked.clone(), all.find(|var| !asked.known.contains(var) && self.is_few(*var))?))
            });
            match remedy {
                Some(remedy) if self.remedies.contains(&remedy) => {}
                Some(remedy) => self.remedies.push(remedy),
                None if self.undetermined.iter().any(|it| (it.var, it.span) == (var, span)) => {}
                None => {
                    let chain = askers.iter().rev().map(|asked| asked.call).collect();
                    self.undetermined.push(Undetermined {
                        var,
                        owner,
                        span,
                        chain,
                        entry: from.entry,
                        waiting: Vec::new(),
                    });
                }
            }
        }
    }
}
