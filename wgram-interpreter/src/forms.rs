//! What the runtime is told about forms and automata.

use wgram_compiler::analysis::Automaton;
use wgram_compiler::forms::{FormId, Shape, Symbol, is_wrapper};
use wgram_compiler::ir::Program;
use wgram_runtime as rt;

use crate::lasting;

pub fn form_id(form: FormId) -> rt::FormId {
    form.0 as rt::FormId
}

/// The longest run of each mark that can come next. Others can have `otherwise`.
pub fn room(runs: &[(char, u64)], otherwise: u64) -> rt::Room {
    let others = (otherwise > 0).then_some(('\0', char::MAX, otherwise));
    lasting::slice(runs.iter().map(|&(mark, run)| (mark, mark, run)).chain(others))
}

pub fn automaton(automaton: &Automaton) -> rt::Automaton {
    lasting::slice(automaton.states().map(|state| {
        let edges = automaton.edges(state).iter().map(|edge| (edge.first, edge.last, edge.to as u16));
        (automaton.accepts(state), lasting::slice(edges))
    }))
}

fn symbols(symbols: &[Symbol]) -> &'static [rt::Symbol] {
    lasting::slice(symbols.iter().map(|symbol| match symbol {
        Symbol::Word(word) => rt::Symbol::Word(lasting::text(word)),
        Symbol::Field(form) => rt::Symbol::Field(form_id(*form)),
    }))
}

pub fn form(program: &Program, id: FormId) -> rt::Form {
    let form = &program.forms[id];
    let automaton = || automaton(&program.automata[form.language]);
    let room = || room(&program.rooms[id], u64::MAX);
    match &form.shape {
        Shape::Tally(tally) => rt::Form::Tally { mark: tally.mark, automaton: automaton(), room: room() },
        Shape::Finite(values) => {
            let mut values: Vec<_> = values.iter().collect();
            values.sort_by_key(|value| value.number);
            let words = |words: &[String]| lasting::slice(words.iter().map(|word| lasting::text(word)));
            rt::Form::Finite(lasting::slice(values.iter().map(|value| (value.number, words(&value.words)))))
        }
        &Shape::List { element, nullable } => {
            let packed = matches!(program.forms[element].shape, Shape::Finite(_));
            rt::Form::List { element: form_id(element), nullable, packed }
        }
        Shape::Tree(variants) if is_wrapper(variants) => rt::Form::Wrapper(symbols(&variants[0])),
        Shape::Tree(variants) => rt::Form::Tree(lasting::slice(variants.iter().map(|it| symbols(it)))),
        // It is never parsed: its usual form is.
        Shape::Text { spelt: true, .. } => rt::Form::Text { automaton: &[], syntax: None, room: &[] },
        Shape::Text { syntax, .. } => {
            rt::Form::Text { automaton: automaton(), syntax: syntax.map(form_id), room: room() }
        }
    }
}
