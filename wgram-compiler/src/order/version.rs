//! What the search for an order works on: a version of each rule for each way in which it is asked.

use std::ops::Range;

use crate::analysis::Analysis;
use crate::grammar::{CallId, Member, Owner, RuleId, VarId, VarSet};
use crate::index::id;
use crate::modes::{Direction, Waiting};
use crate::source::Span;

id! {
    /// A rule, an entry or a look-ahead, as it is asked in one way.
    VersionId
}
id! {
    /// The members that a look-ahead skims.
    SkimId
}

/// How far a grammar may be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Licence {
    /// It is accepted as written, so what it gives must keep its order.
    KeepOrder,
    /// It is refused as written, so any order will do.
    AnyOrder,
    /// No order is enough, so it may also look ahead for a member that reads.
    LookAheadInText,
    /// Nor is that, so it may do so for any member. Predicates have so many modes that this is dear to seek.
    LookAhead,
    /// Nor is that, so a symbol with too many values may also be held to those that have heads.
    OnlyRepresented,
}

/// Stretches of a hypernotion that are left out, from the left.
pub type Gaps = Vec<Range<usize>>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Version {
    pub subject: Subject,
    pub given: VarSet,
    pub direction: Direction,
    /// In the head.
    pub gaps: Gaps,
    pub fidelity: Fidelity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Rule(RuleId),
    Entry(usize),
    Ahead(SkimId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fidelity {
    /// It has just the derivations of what is written. It must hold for every value of its holes.
    Exact { holes: VarSet },
    /// It has those derivations, and perhaps more.
    Sketch,
}

/// The rest of an alternative, of which a sketch is to find some values beforehand.
pub struct Skim<'g> {
    /// The member that waits for the values.
    pub waiting: CallId,
    pub members: Vec<&'g Member>,
    pub sought: VarSet,
    /// Whether they are all that is left, with no fence after them.
    pub is_all: bool,
}

/// One way of asking a member.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    pub call: CallId,
    pub known: VarSet,
    pub direction: Direction,
    pub gaps: Gaps,
    pub fidelity: Fidelity,
}

#[derive(Clone, Debug)]
pub struct Ask {
    pub question: Question,
    pub route: Vec<VersionId>,
    /// Variables that have values, but are asked as unknowns and compared afterwards.
    pub loosened: VarSet,
    /// Whether it is a symbol that may not stand for its own marks.
    pub only_represented: bool,
}

/// A member in its turn.
#[derive(Clone, Debug)]
pub enum Step<'g> {
    Ask(Ask),
    /// A terminal, or a member in Rust.
    Plain(&'g Member),
    Commit(Span),
    /// Gives a variable each of its values, for this member.
    Try(VarId, CallId),
    /// Finds values for this member.
    Ahead(VersionId, CallId),
    Not(Vec<Step<'g>>, Span),
    Error {
        steps: Vec<Step<'g>>,
        at: Option<VarId>,
        span: Span,
    },
    Read {
        steps: Vec<Step<'g>>,
        text: usize,
    },
}

/// A version's alternatives, without those that surely fail.
#[derive(Clone, Debug, Default)]
pub struct Plan<'g> {
    pub alternatives: Vec<Vec<Step<'g>>>,
    /// Whether it does anything that the written rule would not.
    pub departs: bool,
}

/// From the best to the worst. A version only ever gets worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Health {
    Sound,
    /// It finds its unknowns only by going through infinitely many values.
    Endless,
    /// It leaves a variable without a value.
    Stuck,
}

/// Why a member cannot be derived yet.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// Here, a variable has no value and too many to try.
    Unknown(VarId, Span),
    /// The member leads to a version that is stuck.
    Stuck(CallId, VersionId),
    /// The member would go through all the values of the variable.
    Endless(CallId, VarId),
}

/// Why a version is stuck.
#[derive(Clone, Debug)]
pub struct Fault {
    pub owner: Owner,
    pub obstacle: Obstacle,
    /// The members that were left, if they wait for each other.
    pub waiting: Vec<Waiting>,
}

impl Ask {
    pub fn new(question: Question, route: Vec<VersionId>) -> Self {
        Ask { question, route, loosened: VarSet::new(), only_represented: false }
    }
}

impl Fidelity {
    pub fn exact() -> Self {
        Fidelity::Exact { holes: VarSet::new() }
    }
}

impl<'g> Step<'g> {
    pub fn takes_text(&self, analysis: &Analysis) -> bool {
        match self {
            Step::Ask(ask) => analysis.reaches_terminal(ask.question.call),
            Step::Plain(member) => matches!(member, Member::Terminal(..)),
            _ => false,
        }
    }

    /// The steps inside its brackets.
    pub fn inner(&self) -> &[Step<'g>] {
        match self {
            Step::Not(steps, _) | Step::Error { steps, .. } | Step::Read { steps, .. } => steps,
            Step::Ask(_) | Step::Plain(_) | Step::Commit(_) | Step::Try(..) | Step::Ahead(..) => &[],
        }
    }
}

/// Some steps, and all those inside them.
pub fn all_steps<'s, 'g>(steps: &'s [Step<'g>]) -> Vec<&'s Step<'g>> {
    let mut all: Vec<&Step> = steps.iter().collect();
    let mut done = 0;
    while let Some(&step) = all.get(done) {
        all.extend(step.inner());
        done += 1;
    }
    all
}
