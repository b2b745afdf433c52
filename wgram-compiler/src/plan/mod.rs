//! The planner: every decision about a grammar, as data for the emitter and for `wgram explain`.

mod explain;
pub(crate) mod forms;
mod lower;
mod matching;
pub(crate) mod messages;
pub(crate) mod ops;
mod optimise;
pub(crate) mod procedure;

use std::rc::Rc;

pub use explain::{Explanation, Reached};
use forms::{Form, FormId};
use lower::Lowerer;
use messages::Messages;
use ops::{Local, LocalInfo};
use procedure::{ProcId, Procedures};

use crate::analysis::{Analysis, Automaton, LanguageId};
use crate::index::Table;
use crate::modes::{MOST_USES, Modes};
use crate::source::Span;

/// Which optimisations to make. None changes a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// Members that differ only in a stretch that no head cuts share a procedure.
    pub share: bool,
    /// A member that only one fact can match is matched in its asker.
    pub inline_facts: bool,
    /// A pattern that is put together again is the value that it matched.
    pub reuse: bool,
    /// Leading predicates become part of the guard, where failing them costs no choice.
    pub guards: bool,
    /// `P, ...; not [P], ...` is an if and else.
    pub if_else: bool,
    /// Clauses whose guards exclude each other leave no choice.
    pub exclusion: bool,
    /// A procedure that leaves no choice and does not recurse is an ordinary function.
    pub functions: bool,
    /// A search by key uses an index.
    pub index: bool,
    /// A search by key leaves no choice unless it finds several elements.
    pub unique: bool,
    /// A node that is made only to be passed on is passed as its fields.
    pub unpack: bool,
    /// The base cases of a recursive procedure are tried without a frame.
    pub shortcuts: bool,
    /// Blocks are ordered so that most calls are direct jumps.
    pub stages: bool,
    /// Direct left recursion is a loop.
    pub loops: bool,
    /// Alternatives that start alike read that start once.
    pub factor: bool,
    /// Reading looks at the next byte before it tries a clause.
    pub look_ahead: bool,
    /// A token that can only get longer does not keep its shorter matches.
    pub greedy: bool,
    /// Not an optimisation: makes the test for ambiguity always pass, to show that tests would notice.
    pub assume_exact: bool,
}

impl Options {
    /// With every optimisation on, or every one off.
    pub fn all(on: bool) -> Self {
        Options {
            share: on,
            inline_facts: on,
            reuse: on,
            guards: on,
            if_else: on,
            exclusion: on,
            functions: on,
            index: on,
            unique: on,
            unpack: on,
            shortcuts: on,
            stages: on,
            loops: on,
            factor: on,
            look_ahead: on,
            greedy: on,
            assume_exact: false,
        }
    }

    /// Each optimisation's name and switch.
    pub fn switches(&mut self) -> [(&'static str, &mut bool); 16] {
        [
            ("share", &mut self.share),
            ("inline-facts", &mut self.inline_facts),
            ("reuse", &mut self.reuse),
            ("guards", &mut self.guards),
            ("if-else", &mut self.if_else),
            ("exclusion", &mut self.exclusion),
            ("functions", &mut self.functions),
            ("index", &mut self.index),
            ("unique", &mut self.unique),
            ("unpack", &mut self.unpack),
            ("shortcuts", &mut self.shortcuts),
            ("stages", &mut self.stages),
            ("loops", &mut self.loops),
            ("factor", &mut self.factor),
            ("look-ahead", &mut self.look_ahead),
            ("greedy", &mut self.greedy),
        ]
    }
}

impl Default for Options {
    fn default() -> Self {
        Options::all(true)
    }
}

/// A grammar whose specialisation would explode.
#[derive(Clone, Debug)]
pub struct TooLarge {
    pub span: Span,
    pub message: String,
}

pub struct Plan {
    pub(crate) forms: Table<FormId, Form>,
    /// For each form, the longest run of each tally's mark that can follow it in a larger value.
    pub(crate) rooms: Table<FormId, Vec<(char, u64)>>,
    pub(crate) automata: Table<LanguageId, Rc<Automaton>>,
    pub(crate) locals: Table<Local, LocalInfo>,
    pub(crate) procedures: Procedures,
    pub(crate) entries: Vec<EntryPlan>,
    pub(crate) messages: Messages,
    pub explanations: Vec<Explanation>,
}

pub(crate) struct EntryPlan {
    pub procedure: ProcId,
    /// The form of each, unless it is a text.
    pub parameters: Vec<Option<FormId>>,
}

/// Plans a grammar in which nothing is undetermined.
pub fn plan(analysis: &Analysis, modes: &Modes, options: &Options) -> Result<Plan, TooLarge> {
    if let Some(last) = modes.uses.get(MOST_USES) {
        let message = format!("its members are asked in more than {MOST_USES} ways");
        return Err(TooLarge { span: analysis.grammar.calls[last.call].notion.span, message });
    }
    let mut lowerer = Lowerer::new(analysis, modes, options);
    let entries = lowerer.run()?;
    let Lowerer { matcher, mut procedures, mut messages, uses, as_text, .. } = lowerer;
    let (forms, mut locals) = (matcher.forms, matcher.locals);
    optimise::optimise(&mut procedures, &mut locals, &mut messages, options);
    let explanations = explain::explain(analysis, &procedures, uses, &as_text);
    let (rooms, automata) = (forms.rooms(), analysis.languages.all());
    Ok(Plan { forms: forms.all, rooms, automata, locals, procedures, entries, messages, explanations })
}
