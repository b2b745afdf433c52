//! A proof that no notion has two trees.
//!
//! # Why matching trees is exact
//!
//! Blanks mean nothing, so a member and a head match if they spell the same marks. They are matched by
//! structure in only two cases. They are cut where the automata of their metanotions show that every match is
//! cut. And they are compared as trees if both derive from one form that is proved unambiguous here, mark by
//! mark: putting values in their metanotions then gives two trees of that form, and if they spell the same
//! marks they are the same tree (Małuszyński's condition).
//!
//! # Why this test is sound
//!
//! If a notion has two trees, take the smallest subtrees that differ. They are two walks through one form that
//! spell the same marks, and that either take different branches of a fork, or enter a field together and leave
//! it at different marks. So each form is proved by itself, whatever surrounds it: start a pair of walkers at
//! each such parting, move them over the same marks, and see whether both can reach the form's end.
//!
//! If just one can, what the other has left is a *tail*: a way for a value of the form to go on and be a longer
//! one. Walkers that come to one form together never enter it. They step over it, or one of them is left with
//! one of its tails. Walkers that come to two different forms *meet* in the same way: what can be left when
//! either form ends is found once, for the whole grammar. So the work is about linear in the metarules.
//!
//! Deep in a recursive form, a walker follows its automaton instead, which only adds walks. If the walkers'
//! stacks or the work still grow too large, the answer is no.

use std::collections::VecDeque;

use super::form::{FormId, Symbol};
use super::walks::{BodyId, END, Graph, Opening, Parting, Position, PositionId, Source, state_position};
use crate::hash::{Map, Set};
use crate::index::{Id, Table, id};

/// A proof may look at this many pairs of walkers, and some more for each position that it adds.
const MOST_PAIRS: usize = 30_000;
const PAIRS_FOR_A_POSITION: usize = 50;
/// How many forms a walker enters before it follows a recursive one's automaton.
const EXACT_DEPTH: usize = 4;
/// A stack past this depth is taken to grow for ever, as in `E :: x; E1 x E2`.
const MOST_DEPTH: usize = 40;

/// Why some forms could not be proved unambiguous.
#[derive(Clone, Copy)]
pub enum Doubt {
    /// Two walks that part here may spell the same notion. The form is `None` for a stretch.
    Parting(Option<FormId>, Parting),
    /// The proof ran out of room.
    TooHard,
}

id! {
    /// A position, and those to go on from when its body ends.
    WalkerId
}
id! {
    /// Two bodies that are entered at the same mark.
    MeetingId
}

/// The walker that has nothing left.
const DONE: WalkerId = WalkerId(0);

#[derive(Clone, Copy)]
struct Walker {
    position: PositionId,
    below: WalkerId,
    depth: usize,
    opening: Opening,
}

/// Two walkers that have spelt the same marks since a meeting began.
#[derive(Clone, Copy)]
struct Pair {
    meeting: MeetingId,
    one: WalkerId,
    other: WalkerId,
    /// Where they parted, if the meeting is of a body with itself.
    parting: Option<Parting>,
}

struct Meeting {
    bodies: (BodyId, BodyId),
    /// What the two walkers can have left, when at least one is done.
    outcomes: Vec<(WalkerId, WalkerId)>,
    /// The pairs that go on from each outcome.
    waiting: Vec<Pair>,
}

/// What earlier proofs found, which later ones build on.
pub struct Prover {
    graph: Graph,
    walkers: Table<WalkerId, Walker>,
    walker_ids: Map<(PositionId, WalkerId), WalkerId>,
    meetings: Table<MeetingId, Meeting>,
    meeting_ids: Map<(BodyId, BodyId), MeetingId>,
    seen: Set<(MeetingId, WalkerId, WalkerId)>,
    pending: VecDeque<Pair>,
}

impl Default for Prover {
    fn default() -> Self {
        let done = Walker { position: END, below: DONE, depth: 0, opening: Opening::EMPTY };
        Prover {
            graph: Graph::default(),
            walkers: [done].into_iter().collect(),
            walker_ids: Map::default(),
            meetings: Table::default(),
            meeting_ids: Map::default(),
            seen: Set::default(),
            pending: VecDeque::new(),
        }
    }
}

impl Prover {
    /// Proves these forms, and all that they contain.
    pub fn prove_forms(&mut self, source: Source, forms: &[FormId]) -> Result<(), Doubt> {
        self.prove(source, |graph| forms.iter().for_each(|&form| _ = graph.form(source, form)))
    }

    /// Proves that a notion can be cut into these symbols in only one way.
    pub fn prove_stretch(&mut self, source: Source, symbols: &[Symbol]) -> Result<(), Doubt> {
        self.prove(source, |graph| _ = graph.stretch(source, symbols))
    }

    fn prove(&mut self, source: Source, add_bodies: impl FnOnce(&mut Graph)) -> Result<(), Doubt> {
        let old_positions = self.graph.positions.len();
        let old_bodies = self.graph.bodies.len();
        add_bodies(&mut self.graph);
        self.graph.complete(source, old_positions);
        for body in (old_bodies..self.graph.bodies.len()).map(BodyId::new) {
            self.meeting(body, body);
        }
        let budget = MOST_PAIRS + PAIRS_FOR_A_POSITION * (self.graph.positions.len() - old_positions);
        let verdict = self.explore(source, budget);
        if verdict.is_err() {
            // Some meetings now lack outcomes, so nothing may build on them.
            *self = Prover::default();
        }
        verdict
    }

    fn explore(&mut self, source: Source, budget: usize) -> Result<(), Doubt> {
        for _ in 0..budget {
            let Some(pair) = self.pending.pop_front() else { return Ok(()) };
            if self.walkers[pair.one].depth.max(self.walkers[pair.other].depth) > MOST_DEPTH {
                break;
            }
            let may_end = |walker| self.walkers[walker].opening.may_be_empty;
            if let Some(parting) = pair.parting
                && (pair.one == pair.other || may_end(pair.one) && may_end(pair.other))
            {
                let body = self.meetings[pair.meeting].bodies.0;
                return Err(Doubt::Parting(self.graph.bodies[body].form, parting));
            }
            self.step(source, pair);
        }
        Err(Doubt::TooHard)
    }

    fn step(&mut self, source: Source, pair: Pair) {
        if pair.one == DONE || pair.other == DONE {
            self.conclude(pair.meeting, pair.one, pair.other);
            if pair.parting.is_some() {
                self.conclude(pair.meeting, pair.other, pair.one);
            }
            return;
        }
        let ours = self.walkers[pair.one];
        let theirs = self.walkers[pair.other];
        let positions = &self.graph.positions;
        match (positions[ours.position].clone(), positions[theirs.position].clone()) {
            (Position::Fork(branches), _) => {
                for &branch in branches.iter() {
                    let one = self.walker(branch, ours.below);
                    self.visit(Pair { one, ..pair });
                }
            }
            (_, Position::Fork(branches)) => {
                for &branch in branches.iter() {
                    let other = self.walker(branch, theirs.below);
                    self.visit(Pair { other, ..pair });
                }
            }
            (Position::Use(our_body, our_next), Position::Use(their_body, their_next)) => {
                let one = self.walker(our_next, ours.below);
                let other = self.walker(their_next, theirs.below);
                if our_body == their_body {
                    self.visit(Pair { one, other, ..pair });
                }
                self.wait(our_body, their_body, Pair { one, other, ..pair });
            }
            (Position::Use(body, next), _) => {
                let one = self.enter(source, body, next, ours);
                self.visit(Pair { one, ..pair });
            }
            (_, Position::Use(body, next)) => {
                let other = self.enter(source, body, next, theirs);
                self.visit(Pair { other, ..pair });
            }
            (our_mark, their_mark) => {
                for (our_next, their_next) in after_one_mark(source, &our_mark, &their_mark) {
                    let one = self.walker(our_next, ours.below);
                    let other = self.walker(their_next, theirs.below);
                    self.visit(Pair { one, other, ..pair });
                }
            }
        }
    }

    /// A walker that stands at a use of `body`, once it is inside.
    fn enter(&mut self, source: Source, mut body: BodyId, next: PositionId, walker: Walker) -> WalkerId {
        if let Some(form) = self.graph.bodies[body].form.map(|form| &source.forms[form])
            && walker.depth >= if form.is_recursive { EXACT_DEPTH } else { MOST_DEPTH / 2 }
        {
            body = self.graph.automaton(source, form.language);
        }
        let after = self.walker(next, walker.below);
        self.walker(self.graph.bodies[body].start, after)
    }

    fn visit(&mut self, mut pair: Pair) {
        if pair.parting.is_some() && pair.one > pair.other {
            std::mem::swap(&mut pair.one, &mut pair.other);
        }
        let can_go_on = self.walkers[pair.one].opening.agrees_with(self.walkers[pair.other].opening);
        if can_go_on && self.seen.insert((pair.meeting, pair.one, pair.other)) {
            self.pending.push_back(pair);
        }
    }

    /// Lets `after` go on from each outcome of two bodies, whenever that is found.
    fn wait(&mut self, ours: BodyId, theirs: BodyId, after: Pair) {
        let meeting = self.meeting(ours, theirs);
        self.meetings[meeting].waiting.push(after);
        for outcome in self.meetings[meeting].outcomes.clone() {
            self.resume(after, outcome);
        }
    }

    fn conclude(&mut self, meeting: MeetingId, one: WalkerId, other: WalkerId) {
        self.meetings[meeting].outcomes.push((one, other));
        for after in self.meetings[meeting].waiting.clone() {
            self.resume(after, (one, other));
        }
    }

    fn resume(&mut self, after: Pair, (one, other): (WalkerId, WalkerId)) {
        let opening = |top, below| self.walkers[top].opening.then(self.walkers[below].opening);
        if opening(one, after.one).agrees_with(opening(other, after.other)) {
            let one = self.stacked(one, after.one);
            let other = self.stacked(other, after.other);
            self.visit(Pair { one, other, ..after });
        }
    }

    fn meeting(&mut self, ours: BodyId, theirs: BodyId) -> MeetingId {
        if let Some(&meeting) = self.meeting_ids.get(&(ours, theirs)) {
            return meeting;
        }
        let meeting =
            self.meetings.push(Meeting { bodies: (ours, theirs), outcomes: Vec::new(), waiting: Vec::new() });
        self.meeting_ids.insert((ours, theirs), meeting);
        if ours == theirs {
            self.part(meeting, ours);
            return meeting;
        }
        // Either may be entered first. This way they may come to one form together.
        let bodies = &self.graph.bodies;
        let (one, other) = match self.graph.can_start_with(ours, theirs) {
            true => (bodies[ours].start, bodies[theirs].whole),
            false => (bodies[ours].whole, bodies[theirs].start),
        };
        let one = self.walker(one, DONE);
        let other = self.walker(other, DONE);
        self.visit(Pair { meeting, one, other, parting: None });
        meeting
    }

    /// Starts a pair of walkers at each parting of a body.
    fn part(&mut self, meeting: MeetingId, body: BodyId) {
        for (parting, one, other) in std::mem::take(&mut self.graph.bodies[body].forks) {
            let one = self.walker(one, DONE);
            let other = self.walker(other, DONE);
            self.visit(Pair { meeting, one, other, parting: Some(parting) });
        }
        for (parting, used, next) in std::mem::take(&mut self.graph.bodies[body].uses) {
            let after = self.walker(next, DONE);
            self.wait(used, used, Pair { meeting, one: after, other: after, parting: Some(parting) });
        }
    }

    fn walker(&mut self, position: PositionId, below: WalkerId) -> WalkerId {
        if position == END {
            return below;
        }
        *self.walker_ids.entry((position, below)).or_insert_with(|| {
            let Walker { depth, opening, .. } = self.walkers[below];
            let opening = self.graph.openings[position].then(opening);
            self.walkers.push(Walker { position, below, depth: depth + 1, opening })
        })
    }

    /// The walker that goes on with `below` when it has done all of `top`.
    fn stacked(&mut self, top: WalkerId, below: WalkerId) -> WalkerId {
        if top == DONE {
            return below;
        }
        let rest = self.stacked(self.walkers[top].below, below);
        self.walker(self.walkers[top].position, rest)
    }
}

/// Where two positions that each take a mark can be after the same one.
fn after_one_mark(source: Source, ours: &Position, theirs: &Position) -> Vec<(PositionId, PositionId)> {
    match (ours, theirs) {
        (&Position::Mark(mark, one), &Position::Mark(theirs, other)) => {
            Vec::from_iter((mark == theirs).then_some((one, other)))
        }
        (&Position::Mark(mark, one), &Position::Edges { language, state, first }) => {
            let next = source.languages.get(language).step(state, mark);
            Vec::from_iter(next.map(|next| (one, state_position(first, next))))
        }
        (Position::Edges { .. }, Position::Mark(..)) => {
            after_one_mark(source, theirs, ours).into_iter().map(|(other, one)| (one, other)).collect()
        }
        (
            &Position::Edges { language, state, first },
            &Position::Edges { language: their_language, state: their_state, first: their_first },
        ) => {
            let theirs = source.languages.get(their_language);
            let mut steps = Vec::new();
            source.languages.get(language).step_with(state, &theirs, their_state, |one, other| {
                steps.push((state_position(first, one), state_position(their_first, other)));
            });
            steps
        }
        _ => unreachable!("forks and uses are passed first"),
    }
}
