//! From members to procedures, starting at the entries.

mod ask;
mod blame;
mod clause;
mod members;
mod question;
mod rust;
mod specialise;
mod symbols;
mod wide_symbols;

use std::collections::VecDeque;

use crate::analysis::{Analysis, LineUp};
use crate::forms::{FormId, Forms};
use crate::grammar::{CallId, Entry, Item, MetaId, Outcome, Owner, Parameter, Role, RuleId, VarId, VarSet};
use crate::hash::Map;
use crate::index::Table;
use crate::ir::messages::Messages;
use crate::ir::ops::{Kind, Local};
use crate::ir::procedure::{Clause, Control, ProcId, Procedure, Step};
use crate::ir::{EntryPoint, Program};
use crate::matching::{AsText, Atom, Matcher, SlotId};
use crate::modes::{Direction, MOST_USES, Modes, Use};
use crate::options::Options;
use crate::source::Span;

/// Past this many clauses, the generated code would take too long to compile.
const MOST_CLAUSES: usize = 20_000;

/// A grammar whose specialisation would explode.
#[derive(Clone, Debug)]
pub struct TooLarge {
    pub span: Span,
    pub message: String,
}

/// What a procedure derives. Members that ask for the same share one.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Asked {
    parts: Vec<Part>,
    parameters: Vec<FormId>,
    results: Vec<FormId>,
    /// With the member's side given as ranges of `parts`.
    ways: Vec<(RuleId, LineUp)>,
    direction: Direction,
    /// If it may be a symbol that stands for itself: the metanotion of each result.
    symbol: Option<Vec<MetaId>>,
    once: bool,
    /// Whether it is one `#[token]` or `#[memo]` rule, whose answers are gathered by its asker.
    gathered: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Mark(char),
    Parameter(usize),
    Result(usize),
}

/// What became of one use of a member, for `wgram explain`.
pub(crate) struct Lowered {
    pub asked: Use,
    /// `None` if it was inlined, or is a terminal.
    pub procedure: Option<ProcId>,
    /// Why its own values pass through text.
    pub as_text: Option<AsText>,
    pub leaves_choice: bool,
}

/// What `wgram explain` needs to know that the procedures no longer show.
#[derive(Default)]
pub(crate) struct Notes {
    pub uses: Vec<Lowered>,
    /// Why a procedure matches a rule as text.
    pub as_text: Map<(ProcId, RuleId), AsText>,
}

/// Lowers the entries, and all that they reach.
pub(crate) fn lower(
    analysis: &Analysis,
    modes: &Modes,
    options: &Options,
) -> Result<(Program, Notes), TooLarge> {
    if let Some(last) = modes.uses.get(MOST_USES) {
        let message = format!("its members are asked in more than {MOST_USES} ways");
        return Err(TooLarge { span: analysis.grammar.calls[last.call].notion.span, message });
    }
    let mut lowerer = Lowerer {
        analysis,
        modes,
        options,
        matcher: Matcher::new(Forms::new(analysis, options.assume_exact), options),
        procedures: Table::default(),
        messages: Messages::default(),
        notes: Notes::default(),
        known: Map::default(),
        spelt_whole: Map::default(),
        pending: VecDeque::new(),
    };
    let entries = lowerer.run()?;
    let Lowerer { matcher: Matcher { forms, locals, .. }, procedures, messages, notes, .. } = lowerer;
    let program = Program {
        rooms: forms.rooms(),
        metanotions: forms.named().collect(),
        automata: analysis.languages.all(),
        forms: forms.all,
        locals,
        procedures,
        entries,
        messages,
        reading: Default::default(),
    };
    Ok((program, notes))
}

struct Lowerer<'a> {
    analysis: &'a Analysis<'a>,
    modes: &'a Modes,
    options: &'a Options,
    matcher: Matcher<'a>,
    procedures: Table<ProcId, Procedure>,
    messages: Messages,
    notes: Notes,
    known: Map<Asked, ProcId>,
    /// What members that are spelt out whole ask, by direction and by whether derived once.
    spelt_whole: Map<(Direction, bool), Asked>,
    pending: VecDeque<(ProcId, Asked, CallId)>,
}

/// The alternative in hand.
struct Body {
    owner: Owner,
    slots: Map<VarId, SlotId>,
    direction: Direction,
    steps: Vec<Step>,
}

impl Lowerer<'_> {
    fn run(&mut self) -> Result<Vec<EntryPoint>, TooLarge> {
        let grammar = self.analysis.grammar;
        let entries =
            grammar.entries.iter().enumerate().map(|(index, entry)| self.entry(index, entry)).collect();
        let mut clauses = 0;
        while let Some((id, asked, call)) = self.pending.pop_front() {
            self.procedures[id].clauses = self.clauses(id, &asked, call);
            clauses += self.procedures[id].clauses.len();
            if clauses > MOST_CLAUSES {
                let message =
                    format!("specialising the rules to their members takes more than {MOST_CLAUSES} cases");
                return Err(TooLarge { span: grammar.calls[call].notion.span, message });
            }
        }
        Ok(entries)
    }

    fn entry(&mut self, index: usize, entry: &Entry) -> EntryPoint {
        let notion =
            |parameter: &Parameter| if let Parameter::Notion(var) = *parameter { Some(var) } else { None };
        let given: Vec<VarId> = entry.parameters.iter().filter_map(notion).collect();
        let results =
            if let Outcome::Notions(results) = &entry.result { results.clone() } else { Vec::new() };
        let title = format!("fn {}", entry.name);
        let is_left_out = matches!(entry.role, Role::Test { .. }) && !self.options.tests;
        let members = if is_left_out { &[] } else { &entry.members[..] };
        let direction = if entry.role == Role::Skip { Direction::Token } else { Direction::Write };
        let procedure = self.enclose(title, Owner::Entry(index), direction, &given, |lowerer, body| {
            lowerer.members(members, body).then_some(results.clone())
        });
        let form = |var| self.matcher.forms.of_variable(var);
        self.procedures[procedure].results = results.iter().map(|&var| form(var)).collect();
        EntryPoint { procedure, parameters: entry.parameters.iter().map(|it| notion(it).map(form)).collect() }
    }

    /// A procedure of one clause, with `given` as parameters. `lower` gives its results if it can reach them.
    fn enclose(
        &mut self,
        title: String,
        owner: Owner,
        direction: Direction,
        given: &[VarId],
        lower: impl FnOnce(&mut Self, &mut Body) -> Option<Vec<VarId>>,
    ) -> ProcId {
        let outer = std::mem::take(&mut self.matcher.scope);
        let mut body = Body { owner, slots: Map::default(), direction, steps: Vec::new() };
        let parameters = given.iter().map(|&var| self.receive(var, &mut body)).collect();
        let wanted = lower(self, &mut body).unwrap_or_default();
        self.try_values(&wanted, &mut body);
        let forms: Vec<FormId> = wanted.iter().map(|&var| self.matcher.forms.of_variable(var)).collect();
        let results = wanted.iter().map(|&var| self.value(var, &mut body)).collect();
        self.flush(&mut body);
        self.matcher.scope = outer;
        let clauses = vec![Clause { body: body.steps, results, ..Clause::default() }];
        let (alley, once, gathered, control) = (None, false, true, Control::default());
        self.procedures.push(Procedure {
            title,
            direction,
            parameters,
            results: forms,
            clauses,
            alley,
            once,
            gathered,
            stateful: false,
            ahead: false,
            control,
        })
    }

    fn slot(&mut self, var: VarId, body: &mut Body) -> SlotId {
        let (name, form) = (&self.analysis.grammar.variables[var].name, self.matcher.forms.of_variable(var));
        *body.slots.entry(var).or_insert_with(|| self.matcher.slot(name, form, false))
    }

    fn atoms(&mut self, items: &[Item], body: &mut Body) -> Vec<Atom> {
        let atom = |&item: &Item| match item {
            Item::Mark(mark) => Atom::Mark(mark),
            Item::Var(var) => Atom::Slot(self.slot(var, body)),
        };
        items.iter().map(atom).collect()
    }

    /// A new local that gives a variable its value.
    fn receive(&mut self, var: VarId, body: &mut Body) -> Local {
        let (slot, form) = (self.slot(var, body), self.matcher.forms.of_variable(var));
        let local = self.matcher.local("", Kind::Value(form));
        self.matcher.bind(slot, vec![Atom::Known(local)]);
        local
    }

    fn value(&mut self, var: VarId, body: &mut Body) -> Local {
        let slot = self.slot(var, body);
        self.matcher.build(&[Atom::Slot(slot)], self.matcher.forms.of_variable(var))
    }

    fn known(&self, body: &Body) -> VarSet {
        body.slots.iter().filter(|&(_, &slot)| self.matcher.is_bound(slot)).map(|(&var, _)| var).collect()
    }

    /// Ends the match in hand.
    fn flush(&mut self, body: &mut Body) {
        let ops = self.matcher.take_ops();
        if !ops.is_empty() {
            body.steps.push(Step::Match { ops, blame: None });
        }
    }

    fn add(&mut self, step: Step, body: &mut Body) {
        self.flush(body);
        body.steps.push(step);
    }
}
