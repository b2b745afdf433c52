//! From procedures to blocks: the last decisions, so that the emitter and the interpreter make none.
//!
//! Needs optimised procedures. Leaves a decision tree for each, a block wherever the machine may have to come back,
//! and what each frame and choice saves. What no entry reaches is left out.

mod afloat;
mod calls;
mod checkpoints;
mod clauses;
mod hubs;
mod layout;
mod model;
mod ops;
mod relays;
mod steps;
mod walks;

use std::collections::VecDeque;

pub use model::*;

use crate::grammar::{Grammar, Role as EntryRole};
use crate::hash::Map;
use crate::index::Table;
use crate::ir::Program;
use crate::ir::ops::{Action, Kind, Local, LocalInfo, Op, ProcId};
use crate::ir::procedure::{Manner, Procedure, Step, Tabling};
use crate::modes::Direction;
use crate::options::Options;

/// A function with this many ops and steps, and no calls, costs less than a call of it.
const SMALL_FUNCTION: usize = 32;

pub fn blocks(grammar: &Grammar, program: &Program, options: &Options) -> Blocks {
    let skip_entry = grammar.entries.iter().position(|entry| entry.role == EntryRole::Skip);
    let mut builder = Builder {
        program,
        grammar,
        options,
        skips_white_space: grammar.skip.is_none() && skip_entry.is_none(),
        needs_checkpoint: checkpoints::needs_checkpoint(&program.procedures),
        locals: program.locals.clone(),
        blocks: Table::default(),
        functions: Table::default(),
        starts: Map::default(),
        function_of: Map::default(),
        look_ahead_of: Map::default(),
        pending: VecDeque::new(),
        scopes: 0,
    };
    for entry in &program.entries {
        builder.start(entry.procedure);
    }
    while let Some(id) = builder.pending.pop_front() {
        builder.scopes = 0;
        if program.procedures[id].control.function {
            builder.fill_function(id);
        } else {
            builder.fill_start(id);
        }
    }
    let Builder { mut blocks, functions, starts, locals, .. } = builder;
    let groups = layout::lay_out(&mut blocks, options.groups);
    if options.walks {
        walks::find_small_walks(&mut blocks);
    }
    layout::find_labelled(&mut blocks, program.entries.iter().map(|entry| starts[&entry.procedure]));
    let passed = blocks.values().map(|block| block.parameters.len());
    let returned = program.procedures.values().map(|procedure| procedure.results.len());
    // A block always returns a value, even if its procedure has no results.
    let registers = passed.chain(returned).fold(1, usize::max);
    let skip_rule = skip_entry.map(|entry| starts[&program.entries[entry].procedure]);
    Blocks { blocks, functions, groups, starts, skip_rule, locals, registers }
}

struct Builder<'a> {
    program: &'a Program,
    grammar: &'a Grammar,
    options: &'a Options,
    skips_white_space: bool,
    needs_checkpoint: Table<ProcId, bool>,
    locals: Table<Local, LocalInfo>,
    blocks: Table<BlockId, Block>,
    functions: Table<FunctionId, Function>,
    starts: Map<ProcId, BlockId>,
    function_of: Map<ProcId, FunctionId>,
    look_ahead_of: Map<ProcId, FunctionId>,
    /// The procedures that are called, and have no body yet.
    pending: VecDeque<ProcId>,
    scopes: u32,
}

/// Where the statements in hand stand.
#[derive(Clone, Copy)]
struct Site<'a> {
    id: ProcId,
    procedure: &'a Procedure,
    grounded: bool,
    /// The barrier of the clause in hand, from where it may have left a choice afloat until its cut.
    afloat: Option<Local>,
}

impl Site<'_> {
    fn is_in_token(self) -> bool {
        self.procedure.direction == Direction::Token
    }
}

/// Whether a procedure's calls push frames at once. Reading and tables would have to unwind nearly every call.
fn uses_frames(procedure: &Procedure) -> bool {
    let calls_machine = procedure.calls().any(|call| matches!(call.manner, Manner::Memo | Manner::Text(_)));
    let is_watched = procedure.control.tabling != Tabling::Never || procedure.control.remembers;
    procedure.reads() || procedure.gathered || is_watched || calls_machine
}

/// Such a function is as good as its asker's own op, so it counts as a step only when it fails.
fn only_calls_rust(procedure: &Procedure) -> bool {
    let is_rust = |op: &Op| matches!(op.action, Action::Rust { .. });
    let calls_rust = |step: &Step| {
        matches!(step, Step::Rust { .. })
            || matches!(step, Step::Match { ops, .. } if ops.iter().any(is_rust))
    };
    match &procedure.clauses[..] {
        [clause] => {
            clause.callees().is_empty()
                && (clause.guard.iter().any(is_rust) || clause.body.iter().any(calls_rust))
        }
        _ => false,
    }
}

impl<'a> Builder<'a> {
    fn site(&self, id: ProcId) -> Site<'a> {
        let procedure = &self.program.procedures[id];
        Site { id, procedure, grounded: uses_frames(procedure), afloat: None }
    }

    fn local(&mut self, name: &str, kind: Kind) -> Local {
        self.locals.push(LocalInfo { name: name.to_owned(), kind })
    }

    fn scope(&mut self) -> ScopeId {
        self.scopes += 1;
        ScopeId(self.scopes)
    }

    /// A block whose body is yet to be filled in.
    fn block(&mut self, site: Site, role: Role, saved: Vec<Local>, parameters: Vec<Local>) -> BlockId {
        let Site { id: procedure, grounded, .. } = site;
        self.blocks.push(Block {
            procedure,
            role,
            saved,
            parameters,
            grounded,
            group: GroupId(0),
            loops: false,
            labelled: false,
            is_inside: false,
            is_small: false,
            body: Vec::new(),
        })
    }

    fn start(&mut self, id: ProcId) -> BlockId {
        if let Some(&block) = self.starts.get(&id) {
            return block;
        }
        let site = self.site(id);
        assert!(!site.procedure.control.function, "a function has no label");
        let block = self.block(site, Role::Start, Vec::new(), site.procedure.parameters.clone());
        self.starts.insert(id, block);
        self.pending.push_back(id);
        block
    }

    fn function(&mut self, id: ProcId) -> FunctionId {
        if let Some(&function) = self.function_of.get(&id) {
            return function;
        }
        let procedure = &self.program.procedures[id];
        assert!(procedure.control.function, "only a function is called as one");
        let is_leaf = procedure.clauses.iter().all(|clause| clause.callees().is_empty());
        let function = self.functions.push(Function {
            procedure: id,
            looks_ahead: false,
            parameters: procedure.parameters.clone(),
            results: procedure.results.len(),
            is_small: procedure.control.is_shortcut || is_leaf && procedure.size() <= SMALL_FUNCTION,
            may_give_up: procedure.control.is_shortcut && self.options.glances,
            repeats: procedure.calls().any(|call| call.procedure == id),
            body: Vec::new(),
        });
        self.function_of.insert(id, function);
        self.pending.push_back(id);
        function
    }

    fn fill_function(&mut self, id: ProcId) {
        let site = self.site(id);
        let mut body = Vec::new();
        if !site.procedure.reads() && !site.procedure.control.is_shortcut && !only_calls_rust(site.procedure)
        {
            body.push(Statement::Do(Command::Step));
        }
        body.extend(expect_at_start(site));
        body.extend(self.clauses(site, None));
        self.functions[self.function_of[&id]].body = body;
    }

    fn fill_start(&mut self, id: ProcId) {
        let site = self.site(id);
        let start = self.starts[&id];
        let arguments = site.procedure.parameters.clone();
        let count = if self.needs_checkpoint[id] {
            Command::Checkpoint { block: start, arguments }
        } else {
            Command::Step
        };
        let mut body = vec![Statement::Do(count)];
        body.extend(recall(site.procedure, start));
        body.extend(expect_at_start(site));
        body.extend(self.clauses_or_search(site));
        self.blocks[start].body = body;
    }
}

/// Looks for the notion in the tables, or among the failures that are remembered.
fn recall(procedure: &Procedure, start: BlockId) -> Option<Statement> {
    let arguments = procedure.parameters.clone();
    let results = procedure.results.len();
    let table = |arguments| {
        Statement::Do(Command::Table { start, reads: true, ahead: false, arguments, results, barrier: None })
    };
    match procedure.control.tabling {
        Tabling::Always => Some(table(arguments)),
        Tabling::IfSlow => {
            Some(Statement::When { condition: Condition::UsesTables, then: vec![table(arguments)] })
        }
        Tabling::Never if procedure.control.remembers => {
            let condition = Condition::HasFailed { start, arguments };
            Some(Statement::When { condition, then: vec![Statement::Exit(Exit::Fail)] })
        }
        Tabling::Never => None,
    }
}

fn expect_at_start(site: Site) -> Option<Statement> {
    let expectation = site.procedure.control.expectation.filter(|_| !site.is_in_token())?;
    Some(Statement::Do(Command::Expect(expectation)))
}
