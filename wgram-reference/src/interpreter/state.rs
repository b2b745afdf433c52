//! One branch of the search: what it has found, and what it has left to do.

use std::cell::Cell;
use std::rc::Rc;

use wgram_compiler::grammar::{CallId, Member, Owner, RuleId, RustId, VarId};
use wgram_compiler::modes::Direction;

use super::events::Trail;
use super::list::List;
use super::marks::Values;
use super::tables::TableId;
use super::ways::{Question, Way};
use crate::interpreter::library::Store;

#[derive(Clone, Default)]
pub struct State<'a> {
    pub tasks: List<Task<'a>>,
    /// Those of the alternative in hand.
    pub values: Values,
    /// How much of the text has been read.
    pub at: usize,
    /// How much has been written to each [`Sink`].
    pub written: [usize; 2],
    /// It goes along the derivation, so going back to a choice undoes what was stored since.
    pub store: Store,
    pub trail: Trail,
}

#[derive(Clone)]
pub enum Task<'a> {
    Members(&'a [Member], Context),
    /// Gives a metanotion each of its values, unless it has one.
    Try(VarId),
    Ask(CallId, Context),
    Use(Rc<Asked>, Way),
    /// Calls a function whose arguments are known.
    Rust(RustId, Context),
    /// Gives the unknowns of a symbol each set of values that the text goes on with.
    Scan(CallId, Context),
    /// Takes a member's notion as a terminal, if it is one.
    Symbol(CallId, Context),
    /// Drops the choices above a height. In a table, it also marks that as committed.
    Commit(usize, Option<TableId>, Context),
    HandBack(Rc<Asked>, Way),
    /// Goes on with the asker.
    Resume(Rc<Asked>),
    /// The members of a `not` were derived, so it drops the choices above a height and fails.
    Refute(usize, Context),
    /// The members of a `not` were not derived.
    Hold(&'a [Member], Context),
    /// The members of an `error` were derived, and have written its message from `from` on.
    Report {
        height: usize,
        from: usize,
        place: Option<VarId>,
        context: Context,
    },
    EndOfText(Context),
    /// Finds all the answers of a `#[token]` or `#[memo]` rule before any is used.
    Gather(Rc<Asked>, RuleId),
    /// Sets this branch aside in the innermost [`Choice::Gathering`](super::search::Choice::Gathering).
    SetAside,
    /// Adds an answer to a table.
    Record(TableId),
}

/// Where a member stands.
#[derive(Clone, Copy)]
pub struct Context {
    pub owner: Owner,
    /// How many rules lead here.
    pub depth: usize,
    pub direction: Direction,
    /// The parameter that is being read.
    pub text: usize,
    pub sink: Option<Sink>,
    /// Inside a `not`, how many tables were unfinished when it began.
    pub negated: Option<usize>,
    /// Reading, or writing a message while reading. Either way an `error` is only a blind alley.
    pub is_tentative: bool,
}

/// Where terminals are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Sink {
    Output,
    Message,
}

/// A question that is being answered.
pub struct Asked {
    pub question: Question,
    pub context: Context,
    /// How many choices there were before it.
    pub height: usize,
    /// Whether it is known and is a predicate, so that one derivation is enough.
    pub once: bool,
    pub derivations: Cell<u64>,
}

impl<'a> State<'a> {
    /// Puts `task` before those that are there.
    pub fn first(mut self, task: Task<'a>) -> Self {
        if !matches!(task, Task::Members([], _)) {
            self.tasks.push(task);
        }
        self
    }

    /// Puts first that each unknown among `vars` is tried value by value, the leftmost changing slowest.
    pub fn trying(mut self, vars: impl IntoIterator<Item = VarId>) -> Self {
        let unknown: Vec<VarId> = vars.into_iter().filter(|&var| self.values.get(var).is_none()).collect();
        unknown.into_iter().rev().for_each(|var| self.tasks.push(Task::Try(var)));
        self
    }

    pub fn with(&self, values: Values) -> Self {
        State { tasks: self.tasks.clone(), values, store: self.store.clone(), ..*self }
    }
}

impl Context {
    pub fn writing(owner: Owner) -> Self {
        Context {
            owner,
            depth: 0,
            direction: Direction::Write,
            text: 0,
            sink: Some(Sink::Output),
            negated: None,
            is_tentative: false,
        }
    }

    pub fn reading(owner: Owner, direction: Direction, text: usize) -> Self {
        Context { direction, text, is_tentative: true, ..Context::writing(owner) }
    }

    pub fn is_reading(&self) -> bool {
        self.direction != Direction::Write
    }
}
