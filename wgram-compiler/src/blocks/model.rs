//! A program as blocks of statements, with nothing left to decide. It is only data.

use crate::grammar::{RuleId, RustId};
use crate::hash::Map;
use crate::index::{Table, id};
use crate::ir::messages::{AlleyId, AskerId, ExpectationId};
use crate::ir::ops::{Chars, Local, LocalInfo, Op, ProcId, RelinkId};

id! {
    /// A block. Its label is this many after the machine's own.
    BlockId
}
id! {
    /// A function.
    FunctionId
}
id! {
    /// Blocks that share a Rust function.
    GroupId
}
id! {
    /// A scope or a loop, within its block or function.
    ScopeId
}

pub type Body = Vec<Statement>;

pub struct Blocks {
    pub blocks: Table<BlockId, Block>,
    pub functions: Table<FunctionId, Function>,
    /// Each block is in one group, in an order in which most jumps go forward.
    pub groups: Table<GroupId, Vec<BlockId>>,
    /// The first block of each procedure that an entry can reach, unless it is a function.
    pub starts: Map<ProcId, BlockId>,
    /// The first block of what `#![skip = member]` reads.
    pub skip_rule: Option<BlockId>,
    /// The program's locals, and those that were added here.
    pub locals: Table<Local, LocalInfo>,
    /// The most values that pass to one block, or from it.
    pub registers: usize,
}

/// Code that the machine can go to by a label. It needs no locals but its own, and always ends in an [`Exit`].
pub struct Block {
    pub procedure: ProcId,
    pub role: Role,
    /// What it takes from its frame or its choice.
    pub saved: Vec<Local>,
    /// What it is passed.
    pub parameters: Vec<Local>,
    /// Whether it is entered only when no call is pending on the native stack, so that it may push frames and choices.
    pub grounded: bool,
    pub group: GroupId,
    /// Whether it jumps to its own start.
    pub loops: bool,
    /// Whether the machine may have to go to it.
    pub labelled: bool,
    /// Whether it follows a call in its own group. If so only the machine goes to its label, and leaves it to take its
    /// values from the frame.
    pub is_inside: bool,
    /// Whether it is a start that is worth inlining into its askers.
    pub is_small: bool,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The start of a procedure.
    Start,
    /// A search that a choice can come back into. Its last parameters are cursors, of which the first is zero if the
    /// search is new, and otherwise one more than the clause to start at.
    Search,
    /// The rest of a clause, from a step that must be grounded or that a pause comes back to.
    Rest,
    /// The rest of a clause, after a call. Its parameters are the results.
    AfterCall,
    /// Where a choice comes back to.
    AfterChoice,
}

/// Code that leaves no choice and makes few calls, so that the machine need never stop inside it.
pub struct Function {
    pub procedure: ProcId,
    /// Whether it only says if a clause applies, from the one that its first parameter names as a cursor does.
    pub looks_ahead: bool,
    pub parameters: Vec<Local>,
    pub results: usize,
    /// Whether it costs less than a call of it.
    pub is_small: bool,
    /// Whether it may fail rather than do what is rare and slow. Its asker then takes the long way.
    pub may_give_up: bool,
    /// Whether it has an [`Exit::Repeat`].
    pub repeats: bool,
    pub body: Body,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Local(Local),
    /// A cursor.
    Number(u32),
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// An op that cannot fail.
    Define(Op),
    /// Does `body`, which defines `list`, unless the heap still has what that made from the same inputs.
    Relink {
        site: RelinkId,
        inputs: Vec<Local>,
        body: Body,
        list: Local,
    },
    /// Gives its parameters to a procedure that is copied here.
    Bind {
        parameters: Vec<Local>,
        arguments: Vec<Local>,
    },
    Do(Command),
    /// Goes on if the test holds. `otherwise` ends in an exit.
    Test {
        test: Test,
        otherwise: Body,
    },
    When {
        condition: Condition,
        then: Body,
    },
    /// What [`Exit::Break`] leaves. It may be one alternative of one rule.
    Scope {
        id: ScopeId,
        source: Option<(RuleId, usize)>,
        body: Body,
    },
    /// Does the arm for the value's variant or number, if there is one.
    Switch {
        on: Scrutinee,
        arms: Vec<(u16, Body)>,
    },
    /// Does `body` for each value of an op that loops.
    Loop {
        id: ScopeId,
        op: Op,
        cursor: Option<Cursor>,
        body: Body,
    },
    /// Goes on with the `outputs` as they were at the first [`Found`](Self::Found) in `body`.
    Search {
        id: ScopeId,
        body: Body,
        outputs: Vec<Local>,
        if_only: Body,
        if_none: Body,
    },
    /// A match of the search that it is in. A second one does `if_second`, which ends the search.
    Found {
        outputs: Vec<Local>,
        if_second: Body,
    },
    Exit(Exit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scrutinee {
    Variant(Local),
    /// Of a finite value.
    Number(Local),
}

/// How a loop goes on where a choice left it.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    /// The round to start at. It is zero once the loop has begun.
    pub start: Local,
    /// The round in hand.
    pub round: Local,
}

#[derive(Clone, Debug)]
pub enum Test {
    /// An op that can fail, and has no test of its own below.
    Op(Op),
    /// An `OnlyPlace`. `if_several` ends in an exit.
    Only {
        op: Op,
        if_several: Body,
    },
    Function {
        function: FunctionId,
        asker: Option<AskerId>,
        arguments: Vec<Local>,
        results: Vec<Local>,
    },
    Rust {
        call: RustId,
        arguments: Vec<Local>,
        results: Vec<Local>,
    },
    /// Reads a terminal.
    Take(String),
    /// Reads the marks of a text.
    TakeMarks(Local),
    /// Reads one of these characters.
    TakeClass {
        chars: Chars,
        mark: Local,
    },
    /// Commits the table in hand, unless that has been done.
    Claim,
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// The search is new, and so may not be grounded.
    IsNew(Local),
    /// The search is to start after this clause.
    IsPast { cursor: Local, clause: u32 },
    /// The function that looks ahead finds a clause, or reaches a limit that will be met again if that is tried.
    HasRival { function: FunctionId, arguments: Vec<Operand> },
    /// Reading has started again with tables.
    UsesTables,
    /// The notion is remembered to have no derivation.
    HasFailed { start: BlockId, arguments: Vec<Local> },
    /// There is text that no choice can take back.
    HasSettledText,
}

/// What is noted of a notion that has no derivation.
#[derive(Clone, Debug)]
pub struct Note {
    pub alley: AlleyId,
    /// If there is none, it is the member that asked for the procedure in hand.
    pub asker: Option<AskerId>,
    pub values: Vec<Local>,
}

/// A request to the machine.
#[derive(Clone, Debug)]
pub enum Command {
    /// Counts a step, or else leaves for a pause, and comes back to `block`.
    Checkpoint {
        block: BlockId,
        arguments: Vec<Local>,
    },
    /// Counts a step where the run cannot pause.
    Step,
    /// The same, for coming back to a choice, which leads no deeper into a derivation.
    StepAside,
    /// Takes back the step in hand, which is counted elsewhere.
    Unstep,
    /// A clause's guard has held. Only a profile does anything for it.
    Use(RuleId, usize),
    /// Says which member asks for the next procedure.
    Ask(AskerId),

    Write(String),
    WriteMarks(Local),
    /// Reads a byte that a guard has seen.
    Pass,
    SkipWhiteSpace,
    /// Passes what `#![skip]` matches.
    Skip,
    /// Notes where reading is, to rewind to.
    Position(Local),
    Rewind(Local),
    Expect(ExpectationId),
    ExpectInToken(ExpectationId),

    BlindAlley(Note),
    /// A predicate has stopped a reading.
    Refute(Note),
    /// A predicate will stop a reading if the next call fails.
    Suspect(Note),

    Push {
        then: BlockId,
        saved: Vec<Local>,
    },
    /// A choice that is `afloat` is left while native calls may be pending.
    Choose {
        then: BlockId,
        saved: Vec<Operand>,
        afloat: bool,
    },
    /// The clause fails before its cut to this barrier, so a choice that it left afloat needs its frames.
    Pin(Local),
    Barrier(Local),
    Cut(Local),
    /// Begins a `not`, whose members having no derivation leads to `then`.
    Negate {
        then: BlockId,
        saved: Vec<Local>,
    },
    EndNot(Local),
    BeginError,
    Locate(Local),
    EndError,
    /// Begins a token. A commit in it cuts back to `barrier`, or cuts nothing.
    Longest {
        results: usize,
        barrier: Option<Local>,
    },
    /// Leaves if the notion has a table, and otherwise begins one. If it looks `ahead`, its answers take no text.
    Table {
        start: BlockId,
        reads: bool,
        ahead: bool,
        arguments: Vec<Local>,
        results: usize,
        barrier: Option<Local>,
    },
}

#[derive(Clone, Debug)]
pub enum Exit {
    /// Leaves a scope, or a round of a loop.
    Break(ScopeId),
    Return(Vec<Local>),
    /// A block backtracks, and a function says that it has no derivation.
    Fail,
    /// A function starts again.
    Repeat(Vec<Local>),
    Jump {
        block: BlockId,
        arguments: Vec<Operand>,
        route: Route,
    },
    /// Derives `callee`, unless its `shortcut` does, and goes on at `then`. A frame is made only if it must be.
    Call {
        callee: BlockId,
        /// As for [`Command::Ask`], if it is needed.
        asker: Option<AskerId>,
        arguments: Vec<Local>,
        shortcut: Option<FunctionId>,
        then: BlockId,
        saved: Vec<Local>,
        route: Route,
        /// The barrier to [pin](Command::Pin) if the callee does not come back.
        afloat: Option<Local>,
    },
    /// Pauses, and comes back to `block`.
    Pause {
        block: BlockId,
        arguments: Vec<Local>,
    },
    /// Gives each reading of one of the entry's parameters to the frame in hand.
    Read {
        parameter: usize,
        start: BlockId,
        arguments: Vec<Local>,
        results: usize,
    },
}

/// How a jump gets to its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// By a last call of another group.
    Call,
    /// By unwinding to the machine, so that the block is grounded.
    Unwind,
    /// To the start of the block in hand.
    Again,
    /// To a later block of this group.
    Forward,
    /// To an earlier block of this group.
    Back,
}

impl Block {
    /// How many it starts with.
    pub fn values(&self) -> usize {
        self.saved.len() + self.parameters.len()
    }

    /// Whether it starts with one.
    pub fn has_checkpoint(&self) -> bool {
        matches!(self.body.first(), Some(Statement::Do(Command::Checkpoint { .. })))
    }
}

impl Command {
    /// Shows `visit` every local that it defines or uses.
    pub fn each_local(&mut self, visit: &mut dyn FnMut(&mut Local)) {
        use Command::*;
        match self {
            Step | StepAside | Unstep | Use(..) | Ask(_) | Write(_) | Pass | SkipWhiteSpace | Skip => {}
            Expect(_) | ExpectInToken(_) | BeginError | EndError => {}
            WriteMarks(only) | Position(only) | Rewind(only) | Locate(only) => visit(only),
            Barrier(only) | Cut(only) | Pin(only) | EndNot(only) => visit(only),
            BlindAlley(note) | Refute(note) | Suspect(note) => note.values.iter_mut().for_each(visit),
            Checkpoint { arguments: all, .. } | Push { saved: all, .. } | Negate { saved: all, .. } => {
                all.iter_mut().for_each(visit)
            }
            Choose { saved, .. } => {
                for operand in saved {
                    if let Operand::Local(local) = operand {
                        visit(local);
                    }
                }
            }
            Longest { barrier, .. } => barrier.iter_mut().for_each(visit),
            Table { arguments, barrier, .. } => arguments.iter_mut().chain(barrier).for_each(visit),
        }
    }
}

impl Statement {
    /// The bodies directly inside it.
    pub fn bodies_mut(&mut self) -> Vec<&mut Body> {
        match self {
            Statement::Define(_) | Statement::Bind { .. } | Statement::Do(_) | Statement::Exit(_) => {
                Vec::new()
            }
            Statement::Test { test: Test::Only { if_several, .. }, otherwise } => vec![if_several, otherwise],
            Statement::Test { otherwise: body, .. }
            | Statement::When { then: body, .. }
            | Statement::Relink { body, .. }
            | Statement::Scope { body, .. }
            | Statement::Loop { body, .. }
            | Statement::Found { if_second: body, .. } => vec![body],
            Statement::Switch { arms, .. } => arms.iter_mut().map(|(_, body)| body).collect(),
            Statement::Search { body, if_only, if_none, .. } => vec![body, if_only, if_none],
        }
    }
}

/// Shows `visit` every statement of a body, those inside others too.
pub fn each_statement(body: &mut Body, visit: &mut dyn FnMut(&mut Statement)) {
    for statement in body {
        visit(statement);
        for inner in statement.bodies_mut() {
            each_statement(inner, visit);
        }
    }
}

pub fn operands(locals: &[Local]) -> Vec<Operand> {
    locals.iter().copied().map(Operand::Local).collect()
}
