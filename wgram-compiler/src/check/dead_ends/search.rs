//! Whether a member can be derived, when general rules are specialised to it.
//!
//! A *goal* is a member with what its asker gave to its metanotions put in. It is alive if some head takes it,
//! and has an alternative whose members are all alive in their turn. Every doubt counts as life, so a goal that
//! is found dead has no derivation.
//!
//! To specialise every member would be to run the grammar. So only those are followed that hand on what they
//! are given, as `where THING1` does, or that make it shorter, unless a traced word is to be accounted for.

use std::rc::Rc;

use crate::analysis::{Analysis, Binding, LanguageId, Piece, divisions};
use crate::grammar::{CallId, Hypernotion, Item, Member, RuleId, VarId, variables};
use crate::hash::{Map, Set};

/// The work allowed for one member and for a grammar, in goals and in states of the slices that they hold.
const EFFORT: usize = 400_000;
const TOTAL_EFFORT: usize = 3_000_000;
/// What a goal counts for. It is compared with every head, which takes as long as making this many states.
const EFFORT_OF_GOAL: usize = 500;
/// How many rules deep a member is followed.
const MOST_DEPTH: usize = 40;
/// A goal that has grown to this many pieces is not followed.
const MOST_PARTS: usize = 400;

/// A piece of a goal, with what a message would show for it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part {
    pub piece: Piece,
    pub item: Item,
    pub starts_word: bool,
    /// Whether it is only a slice of the metanotion `item`.
    pub is_slice: bool,
    /// Whether it must be put to use: a goal that has it is not alive through an alternative that drops it.
    pub is_traced: bool,
}

pub type Goal = Rc<[Part]>;

/// A goal that no head takes.
#[derive(Clone)]
pub struct Cause {
    pub goal: Goal,
    /// The member of a general rule that it is made from, unless it is the member that was asked about.
    pub member: Option<CallId>,
    /// Whether it is a traced symbol, and so would stand for its own marks.
    pub is_symbol: bool,
    /// Whether the way to it compares texts, and does not just hand words on.
    pub is_comparison: bool,
}

pub struct Searcher<'a> {
    analysis: &'a Analysis<'a>,
    alive: Set<Goal>,
    /// Those that have been paid for.
    slices: Set<LanguageId>,
    effort_left: usize,
}

impl<'a> Searcher<'a> {
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        Searcher { analysis, alive: Set::default(), slices: Set::default(), effort_left: TOTAL_EFFORT }
    }

    /// Why the goal, which is `call` or a respelling of it, cannot be derived. `None` if it may be.
    pub fn cause_of_death(&mut self, call: CallId, goal: Goal) -> Option<Cause> {
        let allowed = EFFORT.min(self.effort_left);
        let mut search = Search {
            analysis: self.analysis,
            root: call,
            alive: &mut self.alive,
            slices: &mut self.slices,
            dead: Set::default(),
            trail: Vec::new(),
            causes: Vec::new(),
            depth: 0,
            comparisons: 0,
            effort_left: allowed,
        };
        let is_alive = search.is_alive(&goal, None);
        self.effort_left -= allowed - search.effort_left;
        // The cause that reads best has whole metanotions, and has been taken apart furthest.
        let rank = |it: &Cause| {
            (it.goal.iter().filter(|part| part.is_slice).count(), !is_traced(&it.goal), it.goal.len())
        };
        search.causes.into_iter().filter(|_| !is_alive).min_by_key(rank)
    }
}

/// A hypernotion as a goal, with nothing traced.
pub fn parts(analysis: &Analysis, notion: &Hypernotion) -> Vec<Part> {
    let pieces = analysis.sharpest_pieces(&notion.items);
    let part = |(place, piece): (usize, Piece)| Part {
        piece,
        item: notion.items[place],
        starts_word: notion.starts_word[place],
        is_slice: false,
        is_traced: false,
    };
    pieces.into_iter().enumerate().map(part).collect()
}

fn pieces(parts: &[Part]) -> Vec<Piece> {
    parts.iter().map(|part| part.piece).collect()
}

fn is_traced(parts: &[Part]) -> bool {
    parts.iter().any(|part| part.is_traced)
}

/// What a goal gives to those metanotions of a head that it narrows.
type Values = Map<VarId, Vec<Part>>;

struct Search<'s, 'a> {
    analysis: &'a Analysis<'a>,
    root: CallId,
    alive: &'s mut Set<Goal>,
    slices: &'s mut Set<LanguageId>,
    /// The goals that are being looked into, and those that are dead if these are.
    dead: Set<Goal>,
    /// `dead`, in the order that it grew.
    trail: Vec<Goal>,
    causes: Vec<Cause>,
    depth: usize,
    /// How many of the members on the way here compare texts.
    comparisons: usize,
    effort_left: usize,
}

impl Search<'_, '_> {
    fn is_alive(&mut self, goal: &Goal, member: Option<CallId>) -> bool {
        if self.dead.contains(goal) {
            return false;
        }
        let is_too_much = self.effort_left == 0 || self.depth == MOST_DEPTH || goal.len() > MOST_PARTS;
        if is_too_much || self.alive.contains(goal) {
            return true;
        }
        let trail_before = self.trail.len();
        let causes_before = self.causes.len();
        self.dead.insert(goal.clone());
        self.trail.push(goal.clone());
        let compares = usize::from(member.is_some_and(|call| self.free_texts(call) > 1));
        self.comparisons += compares;
        self.depth += 1;
        let is_alive = self.has_live_rule(goal, member);
        self.depth -= 1;
        self.comparisons -= compares;
        if is_alive {
            // What has been found dead since may have rested on this goal's death.
            for goal in self.trail.drain(trail_before..) {
                self.dead.remove(&goal);
            }
            self.causes.truncate(causes_before);
            if self.effort_left > 0 {
                self.alive.insert(goal.clone());
            }
        }
        is_alive
    }

    fn has_live_rule(&mut self, goal: &Goal, member: Option<CallId>) -> bool {
        let analysis = self.analysis;
        let pieces = pieces(goal);
        let is_symbol =
            member.is_some_and(|call| analysis.may_be_terminal(call)) && analysis.may_be_symbol(&pieces);
        if is_symbol && !is_traced(goal) {
            return true;
        }
        if member.is_some() {
            self.spend(EFFORT_OF_GOAL);
        }
        let mut general = Vec::new();
        for &rule in analysis.heads_of(pieces.clone()).iter() {
            match self.is_narrowed(rule, goal) {
                None => {}
                Some(false) => return true,
                Some(true) => general.push(rule),
            }
        }
        let mut ways = Vec::new();
        for rule in general {
            let head = analysis.sharpest_pieces(&analysis.grammar.rules[rule].head.items);
            let Some(divisions) = divisions(&analysis.languages, &pieces, &head) else { return true };
            ways.extend(divisions.into_iter().map(|division| (rule, division)));
        }
        // The way that was meant comes first, and not one that finds `or` inside a metanotion's `short`.
        ways.sort_by_key(|(_, division)| division.iter().map(|(_, it)| it.slices()).sum::<usize>());
        let mut has_head = false;
        for (rule, division) in ways {
            let Some(values) = self.values(rule, goal, &division) else { continue };
            has_head |= !values.values().flatten().any(|part| part.is_slice);
            if self.has_live_alternative(rule, goal, &values) {
                return true;
            }
        }
        // A head that takes a goal only by cutting a metanotion's words apart is hardly the one meant.
        if !has_head {
            self.causes.push(Cause {
                goal: goal.clone(),
                member,
                is_symbol,
                is_comparison: self.comparisons > 0,
            });
        }
        false
    }

    /// Whether the goal tells the rule's members anything. `None` if the head does not take it.
    fn is_narrowed(&self, rule: RuleId, goal: &[Part]) -> Option<bool> {
        let head = &self.analysis.grammar.rules[rule].head.items;
        let stretches =
            self.analysis.languages.stretches(&pieces(goal), &self.analysis.sharpest_pieces(head))?;
        Some(stretches.iter().any(|(ours, theirs)| {
            variables(&head[theirs.clone()]).any(|var| self.is_followed(rule, var, &goal[ours.clone()]))
        }))
    }

    /// Whether it is worth putting what is given in the place of a variable.
    fn is_followed(&self, rule: RuleId, var: VarId, given: &[Part]) -> bool {
        let rule = &self.analysis.grammar.rules[rule];
        let has_marks = given.iter().any(|part| matches!(part.piece, Piece::Mark(_)));
        if !has_marks && !self.holds_any_word(var) {
            return false;
        }
        let is_repeated = rule.head.variables().filter(|&it| it == var).count() > 1;
        let mut users =
            rule.alternatives.iter().flat_map(|members| asked(members)).filter(|&it| self.has(it, var));
        is_repeated || users.any(|call| is_traced(given) || self.free_texts(call) <= 1)
    }

    fn holds_any_word(&self, var: VarId) -> bool {
        self.analysis.holds_any_word(self.analysis.grammar.meta_of(var))
    }

    fn has(&self, call: CallId, var: VarId) -> bool {
        self.analysis.grammar.calls[call].notion.items.contains(&Item::Var(var))
    }

    /// How many of a member's metanotions can hold any word. One with several compares texts, mark by mark.
    fn free_texts(&self, call: CallId) -> usize {
        self.analysis.grammar.calls[call].notion.variables().filter(|&var| self.holds_any_word(var)).count()
    }

    /// `None` if a repeated metanotion would need two values.
    fn values(&mut self, rule: RuleId, goal: &Goal, division: &[(usize, Binding)]) -> Option<Values> {
        let analysis = self.analysis;
        let whole = pieces(goal);
        let mut values = Values::default();
        for (place, binding) in division {
            let Item::Var(var) = analysis.grammar.rules[rule].head.items[*place] else { continue };
            let is_wanted = is_traced(goal) || self.is_followed(rule, var, &goal[binding.places()]);
            if !is_wanted || self.effort_left == 0 {
                continue;
            }
            let Some(taken) = binding.pieces(&analysis.languages, &whole) else { continue };
            let mut value = Vec::new();
            for (place, piece) in taken {
                let is_new = piece != whole[place];
                if let Piece::Any(slice) = piece
                    && is_new
                    && self.slices.insert(slice)
                {
                    self.spend(analysis.languages.get(slice).states().len());
                }
                value.push(Part { piece, is_slice: is_new || goal[place].is_slice, ..goal[place] });
            }
            if let Some(other) = values.get(&var) {
                analysis.languages.stretches(&pieces(other), &pieces(&value))?;
            } else {
                values.insert(var, value);
            }
        }
        Some(values)
    }

    fn has_live_alternative(&mut self, rule: RuleId, goal: &Goal, values: &Values) -> bool {
        let alternatives = &self.analysis.grammar.rules[rule].alternatives;
        let uses_traced = |members: &&Vec<Member>| {
            let mut traced = values.iter().filter(|(_, value)| is_traced(value));
            traced.any(|(&var, _)| asked(members).any(|call| self.has(call, var)))
        };
        let mut candidates: Vec<&Vec<Member>> = alternatives.iter().filter(uses_traced).collect();
        if candidates.is_empty() {
            candidates.extend(alternatives);
        }
        candidates
            .into_iter()
            .any(|members| asked(members).all(|call| self.is_member_alive(call, goal, values)))
    }

    fn is_member_alive(&mut self, call: CallId, asker: &Goal, values: &Values) -> bool {
        let notion = &self.analysis.grammar.calls[call].notion;
        let written = parts(self.analysis, notion);
        let mut goal = Vec::new();
        for part in &written {
            match part.item {
                Item::Var(var) if values.contains_key(&var) => goal.extend(&values[&var]),
                _ => goal.push(*part),
            }
        }
        let is_followed = match self.free_texts(call) {
            0 => goal.len() < asker.len(),
            1 => true,
            _ => false,
        };
        // A member that is empty is none.
        let is_news = !goal.is_empty() && pieces(&goal) != pieces(&written);
        if !is_news || !(is_followed || is_traced(&goal)) || self.is_alive(&goal.into(), Some(call)) {
            return true;
        }
        // A member that is dead for every asker gets a report of its own.
        call != self.root && !self.is_alive(&written.into(), Some(call))
    }

    fn spend(&mut self, effort: usize) {
        self.effort_left = self.effort_left.saturating_sub(effort);
    }
}

/// The members that an alternative must derive. It gets no further than an `error`.
fn asked(members: &[Member]) -> impl Iterator<Item = CallId> {
    let members = members.iter().take_while(|member| !matches!(member, Member::Error { .. }));
    members.filter_map(|member| if let Member::Call(call) = member { Some(*call) } else { None })
}
