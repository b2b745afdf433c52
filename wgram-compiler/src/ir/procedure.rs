//! Procedures: what a member becomes once it is lined up against every head.

use std::collections::BTreeSet;

use super::messages::{AlleyId, AskerId, ExpectationId};
pub use super::ops::ProcId;
use super::ops::{Action, Chars, Class, Local, Op};
use crate::forms::FormId;
use crate::grammar::{RuleId, RustId};
use crate::hash::Map;
use crate::index::{Id, Table};
use crate::modes::Direction;

pub type Procedures = Table<ProcId, Procedure>;
pub type Locals = BTreeSet<Local>;

/// Members of one shape, mode and direction share a procedure. Its parameters are what is known of the
/// member, and its results are the member's unknowns.
#[derive(Clone, Debug)]
pub struct Procedure {
    /// The member, as its first asker wrote it.
    pub title: String,
    pub direction: Direction,
    pub parameters: Vec<Local>,
    pub results: Vec<FormId>,
    /// In the order in which they are tried.
    pub clauses: Vec<Clause>,
    /// What to note if no clause applies. Its values are the parameters.
    pub alley: Option<AlleyId>,
    /// Whether only its first derivation is ever used.
    pub once: bool,
    /// Whether the machine calls it and takes its answers: for an entry, a reading, a token or a `#[memo]`.
    pub gathered: bool,
    /// Whether it can reach the store or an effect, so that it must not be tabled or remembered.
    pub stateful: bool,
    /// Whether it is gathered only for its results: it reads on to find them, but its answers take no text.
    pub ahead: bool,
    pub control: Control,
}

/// How a procedure is run. The optimisations fill this in.
#[derive(Clone, Debug, Default)]
pub struct Control {
    /// Whether it is an ordinary function: it leaves no choice, and only calls others that are.
    pub function: bool,
    /// Whether it is a function that neither reads nor writes.
    pub pure: bool,
    /// Whether a choice may be left when it has been derived.
    pub leaves_choice: bool,
    /// The only member that asks for it.
    pub sole_asker: Option<AskerId>,
    pub tabling: Tabling,
    /// Whether its failures are remembered.
    pub remembers: bool,
    /// What its clauses can read first.
    pub expectation: Option<ExpectationId>,
    /// The version to go to if a search that should find one element finds several.
    pub general: Option<ProcId>,
    /// Whether it is a function with the base cases of another, so that its failure means nothing.
    pub is_shortcut: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tabling {
    #[default]
    Never,
    /// It is recursive, so backtracking alone may be slow.
    IfSlow,
    /// It is left-recursive.
    Always,
}

/// One alternative of one rule, lined up in one way.
#[derive(Clone, Debug, Default)]
pub struct Clause {
    /// The rule and alternative, unless it is a symbol that stands for itself or was made by an optimisation.
    pub source: Option<(RuleId, usize)>,
    /// Failing here goes on to the next clause, with nothing to take back.
    pub guard: Vec<Op>,
    pub body: Vec<Step>,
    pub results: Vec<Local>,
    /// The later clauses whose guards may hold when this one's does.
    pub rivals: Vec<usize>,
    /// Holds the choices from before this clause, if it has to cut back to them.
    pub barrier: Option<Local>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Match {
        ops: Vec<Op>,
        blame: Option<Blame>,
    },
    Call(Call),
    /// No other clause, or match of this one, is tried.
    Commit,
    /// Commits the table that the procedure answers to, and fails if that has been done.
    Claim,
    Barrier(Local),
    Cut(Local),
    Not {
        barrier: Local,
        steps: Vec<Step>,
        blame: Blame,
    },
    Error(Vec<Step>),
    Write(String),
    /// `seen` says that the guard has made sure of it.
    Read {
        terminal: String,
        expectation: ExpectationId,
        seen: bool,
    },
    /// Reads one of these characters, and gives its code point.
    ReadClass {
        chars: Chars,
        mark: Local,
        expectation: ExpectationId,
    },
    /// A function in Rust that changes the store, or has an effect.
    Rust {
        call: RustId,
        arguments: Vec<Local>,
        results: Vec<Local>,
        blame: Option<Blame>,
    },
    /// The last step of an `error at`: says where it is.
    Locate(Local),
    WriteMarks(Local),
    ReadMarks(Local),
    Skip,
    /// The rest of the alternative can never match.
    Fail,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub procedure: ProcId,
    pub arguments: Vec<Local>,
    pub results: Vec<Local>,
    pub asker: Option<AskerId>,
    pub manner: Manner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    Plain,
    /// A predicate between terminals, which is named if it stops a reading.
    Predicate,
    /// For its longest answers, with what to say was expected. A commit in it commits the asker too.
    Token(ExpectationId),
    /// Through a table. A commit in it commits the asker too.
    Memo,
    /// After trying this function, which has its base cases.
    Shortcut(ProcId),
    /// To read the whole of a parameter.
    Text(usize),
}

/// What to note when a match fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blame {
    pub alley: AlleyId,
    pub asker: AskerId,
    pub values: Vec<Local>,
}

impl Procedure {
    pub fn reads(&self) -> bool {
        self.direction != Direction::Write
    }

    /// Whether it writes, and only rules call it, never through a table.
    pub fn is_plain(&self) -> bool {
        !self.reads() && !self.gathered
    }

    /// A measure of the code that it becomes.
    pub fn size(&self) -> usize {
        self.clauses.iter().map(Clause::size).sum()
    }

    /// A procedure like this one, to be given other clauses.
    pub fn without_clauses(&self) -> Procedure {
        Procedure {
            title: self.title.clone(),
            parameters: self.parameters.clone(),
            results: self.results.clone(),
            clauses: Vec::new(),
            control: self.control.clone(),
            ..*self
        }
    }

    /// Every step, those inside `not` and `error` too.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.clauses.iter().flat_map(|clause| all_steps(&clause.body))
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.steps().filter_map(Step::as_call)
    }

    /// Whether a clause may drop the others, by its own commit or by that of a rule that it gathers.
    pub fn may_commit(&self, procedures: &Procedures) -> bool {
        self.steps().any(|step| step.commits(procedures))
    }
}

impl Call {
    /// Whether it asks one rule for all its answers at once.
    pub fn gathers(&self) -> bool {
        matches!(self.manner, Manner::Token(_) | Manner::Memo)
    }

    pub fn commits_asker(&self, procedures: &Procedures) -> bool {
        self.gathers() && procedures[self.procedure].steps().any(|step| *step == Step::Claim)
    }
}

/// For each procedure, those that it calls.
pub fn call_graph(procedures: &Procedures) -> Vec<Vec<usize>> {
    let callees = |procedure: &Procedure| {
        procedure
            .clauses
            .iter()
            .flat_map(Clause::callees)
            .chain(procedure.control.general.map(Id::index))
            .collect()
    };
    procedures.values().map(callees).collect()
}

fn asked_by(ops: &[Op]) -> Vec<usize> {
    let asked = ops.iter().flat_map(|op| match &op.action {
        Action::Ask { procedure, .. } => vec![procedure.index()],
        Action::Exists { ops, .. } => asked_by(ops),
        _ => Vec::new(),
    });
    asked.collect()
}

/// The steps, each followed by those inside it.
pub fn all_steps(steps: &[Step]) -> Vec<&Step> {
    let mut all = Vec::with_capacity(steps.len());
    for step in steps {
        all.push(step);
        if let inner @ [_, ..] = step.inner() {
            all.extend(all_steps(inner));
        }
    }
    all
}

impl Clause {
    /// A measure of the code that it becomes.
    pub fn size(&self) -> usize {
        2 + self.guard.len() + all_steps(&self.body).len()
    }

    /// The index of the procedure of each call, those in matches too.
    pub fn callees(&self) -> Vec<usize> {
        let in_body = all_steps(&self.body).into_iter().flat_map(|step| match step {
            Step::Match { ops, .. } => asked_by(ops),
            Step::Call(Call { procedure, manner: Manner::Shortcut(other), .. }) => {
                vec![procedure.index(), other.index()]
            }
            Step::Call(call) => vec![call.procedure.index()],
            _ => Vec::new(),
        });
        asked_by(&self.guard).into_iter().chain(in_body).collect()
    }

    pub fn commits(&self) -> bool {
        self.body.contains(&Step::Commit)
    }

    /// Shows `visit` the body, and before it each list of steps inside it.
    pub fn each_list(&mut self, visit: &mut dyn FnMut(&mut Vec<Step>)) {
        fn within(steps: &mut Vec<Step>, visit: &mut dyn FnMut(&mut Vec<Step>)) {
            steps.iter_mut().filter_map(Step::inner_mut).for_each(|inner| within(inner, visit));
            visit(steps);
        }
        within(&mut self.body, visit);
    }

    /// Shows `visit` the guard and each match, those inside others too.
    pub fn each_match(&mut self, visit: &mut dyn FnMut(&mut Vec<Op>)) {
        fn within(ops: &mut Vec<Op>, visit: &mut dyn FnMut(&mut Vec<Op>)) {
            visit(ops);
            for op in ops {
                if let Action::Exists { ops, .. } = &mut op.action {
                    within(ops, visit);
                }
            }
        }
        within(&mut self.guard, visit);
        self.each_list(&mut |steps| {
            for step in steps {
                if let Step::Match { ops, .. } = step {
                    within(ops, visit);
                }
            }
        });
    }

    /// Shows `visit` each op of those.
    pub fn each_op(&mut self, visit: &mut dyn FnMut(&mut Op)) {
        self.each_match(&mut |ops| ops.iter_mut().for_each(&mut *visit));
    }

    pub fn commits_at_once(&self) -> bool {
        self.body.first() == Some(&Step::Commit)
    }

    /// Whether a choice may have to be left when the guard holds.
    pub fn chooses(&self) -> bool {
        !self.commits_at_once()
            && (!self.rivals.is_empty() || self.guard.iter().any(|op| op.class() == Class::Loop))
    }

    pub fn each_local(&mut self, visit: &mut dyn FnMut(&mut Local)) {
        self.guard.iter_mut().for_each(|op| op.each_local(visit));
        self.body.iter_mut().for_each(|step| step.each_local(visit));
        self.results.iter_mut().for_each(visit);
    }

    /// How often each local is defined or used.
    pub fn mentions(&mut self) -> Map<Local, usize> {
        let mut mentions = Map::default();
        self.each_local(&mut |local| *mentions.entry(*local).or_default() += 1);
        mentions
    }

    /// Uses each of `new` for the local of `old` that is in the same place.
    pub fn rename(&mut self, old: &[Local], new: &[Local]) {
        self.each_local(&mut |local| {
            *local = old.iter().position(|it| it == local).map_or(*local, |place| new[place])
        });
    }
}

impl Step {
    pub fn as_call(&self) -> Option<&Call> {
        if let Step::Call(call) = self { Some(call) } else { None }
    }

    pub fn commits(&self, procedures: &Procedures) -> bool {
        *self == Step::Commit || self.as_call().is_some_and(|call| call.commits_asker(procedures))
    }

    /// Whether it only makes values, and so cannot fail.
    pub fn only_defines(&self) -> bool {
        matches!(self, Step::Match { ops, .. } if ops.iter().all(|op| op.class() == Class::Definition))
    }

    pub fn inner_mut(&mut self) -> Option<&mut Vec<Step>> {
        match self {
            Step::Not { steps, .. } | Step::Error(steps) => Some(steps),
            _ => None,
        }
    }

    pub fn inner(&self) -> &[Step] {
        match self {
            Step::Not { steps, .. } | Step::Error(steps) => steps,
            _ => &[],
        }
    }

    pub fn each_local(&mut self, visit: &mut dyn FnMut(&mut Local)) {
        match self {
            Step::Match { ops, blame } => {
                ops.iter_mut().for_each(|op| op.each_local(visit));
                blame.iter_mut().flat_map(|blame| &mut blame.values).for_each(visit);
            }
            Step::Call(call) => call.arguments.iter_mut().chain(&mut call.results).for_each(visit),
            Step::Rust { arguments, results, blame, .. } => {
                arguments.iter_mut().chain(results).for_each(&mut *visit);
                blame.iter_mut().flat_map(|blame| &mut blame.values).for_each(visit);
            }
            Step::Barrier(local)
            | Step::Cut(local)
            | Step::WriteMarks(local)
            | Step::ReadMarks(local)
            | Step::Locate(local)
            | Step::ReadClass { mark: local, .. } => visit(local),
            Step::Not { barrier, steps, blame } => {
                std::iter::once(barrier).chain(&mut blame.values).for_each(&mut *visit);
                steps.iter_mut().for_each(|step| step.each_local(visit));
            }
            Step::Error(steps) => steps.iter_mut().for_each(|step| step.each_local(visit)),
            Step::Commit | Step::Claim | Step::Write(_) | Step::Read { .. } | Step::Skip | Step::Fail => {}
        }
    }

    /// Turns the locals that are needed after this step into those that are needed before it.
    pub fn need(&self, live: &mut Locals) {
        match self {
            Step::Match { ops, blame } => {
                live.extend(blame.iter().flat_map(|blame| &blame.values));
                need_for_ops(ops, live);
            }
            Step::Call(call) => {
                live.retain(|local| !call.results.contains(local));
                live.extend(&call.arguments);
            }
            Step::Rust { arguments, results, blame, .. } => {
                live.retain(|local| !results.contains(local));
                live.extend(arguments.iter().chain(blame.iter().flat_map(|blame| &blame.values)));
            }
            Step::Barrier(local) | Step::ReadClass { mark: local, .. } => _ = live.remove(local),
            Step::Cut(local) | Step::Locate(local) | Step::WriteMarks(local) | Step::ReadMarks(local) => {
                _ = live.insert(*local)
            }
            Step::Not { steps, blame, .. } => {
                live.extend(needed(steps, Locals::new()));
                live.extend(&blame.values);
            }
            Step::Fail => live.clear(),
            Step::Error(steps) => *live = needed(steps, Locals::new()),
            Step::Commit | Step::Claim | Step::Write(_) | Step::Read { .. } | Step::Skip => {}
        }
    }
}

/// The locals that are needed before `steps`, given those needed after them.
pub fn needed(steps: &[Step], mut live: Locals) -> Locals {
    steps.iter().rev().for_each(|step| step.need(&mut live));
    live
}

pub fn need_for_ops(ops: &[Op], live: &mut Locals) {
    for op in ops.iter().rev() {
        op.outputs.iter().for_each(|output| _ = live.remove(output));
        live.extend(op.inputs());
    }
}
