//! The intermediate form: a grammar as procedures over values. It is only data.

pub mod messages;
pub mod ops;
pub mod print;
pub mod procedure;
pub mod reading;
pub mod validate;

use std::rc::Rc;

use crate::analysis::{Automaton, LanguageId};
use crate::forms::{Form, FormId, Room};
use crate::grammar::MetaId;
use crate::index::Table;
use messages::Messages;
use ops::{Local, LocalInfo, ProcId};
use procedure::Procedures;

pub struct Program {
    pub forms: Table<FormId, Form>,
    /// For each form, the longest run of each tally's mark that can follow it in a larger value.
    pub rooms: Table<FormId, Room>,
    /// The form of each metanotion.
    pub metanotions: Table<MetaId, FormId>,
    pub automata: Table<LanguageId, Rc<Automaton>>,
    pub locals: Table<Local, LocalInfo>,
    pub procedures: Procedures,
    /// One for each entry of the grammar.
    pub entries: Vec<EntryPoint>,
    pub messages: Messages,
    pub reading: reading::Reading,
}

pub struct EntryPoint {
    pub procedure: ProcId,
    /// The form of each, unless it is a text.
    pub parameters: Vec<Option<FormId>>,
}
