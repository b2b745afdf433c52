//! What the runtime is told about forms and automata.

use wgram_compiler::analysis::Automaton;
use wgram_compiler::forms::{
    FormId, Landmark, Room, Series, Shape, Symbol, Word, code, is_packed, is_wrapper, rust_code, series,
};
use wgram_compiler::ir::Program;
use wgram_runtime::{self as rt, MarkKind};

use crate::lasting;

pub fn form_id(form: FormId) -> rt::FormId {
    form.0 as rt::FormId
}

/// What can come next in a text.
pub fn room(room: &Room) -> rt::Room {
    let Some(Word { first_run, rarest, last, followers }) = room.word else {
        return rt::Room::Runs(lasting::slice(room.ranges()));
    };
    let landmark = |Landmark { mark, count, runs_before }| rt::Landmark::new(mark, count, runs_before);
    let landmarks = rt::Landmarks { rarest: rarest.map(landmark), last: landmark(last) };
    rt::Room::Word(lasting::item(rt::Word { first_run, landmarks, followers }))
}

pub fn automaton(automaton: &Automaton) -> rt::Automaton {
    lasting::slice(automaton.states().map(|state| {
        let edges = automaton
            .transitions(state)
            .iter()
            .map(|step| (code(step.first), code(step.last), step.to as u16));
        rt::State::new(automaton.accepts(state), lasting::slice(edges))
    }))
}

fn symbols(symbols: &[Symbol]) -> &'static [rt::Symbol] {
    lasting::slice(symbols.iter().map(|symbol| match symbol {
        Symbol::Word(word) => rt::Symbol::Word(lasting::text(word)),
        Symbol::Field(form) => rt::Symbol::Field(form_id(*form)),
    }))
}

fn kind(name: &str) -> MarkKind {
    match name {
        "Real" => MarkKind::Real,
        "Integer" => MarkKind::Integer,
        "Text" => MarkKind::Text,
        "Place" => MarkKind::Place,
        "Map" => MarkKind::Map,
        "Cell" => MarkKind::Cell,
        "Array" => MarkKind::Array,
        _ => MarkKind::User,
    }
}

pub fn form(program: &Program, id: FormId) -> rt::Form {
    let form = &program.forms[id];
    let automaton = || automaton(&program.automata[form.language]);
    let room = || room(&program.rooms[id]);
    match &form.shape {
        Shape::Tally(tally) => rt::Form::Tally { mark: tally.mark, automaton: automaton(), room: room() },
        Shape::Finite(values) => {
            let all = series(values).into_iter().map(|Series { first, count, stem, endings }| rt::Series {
                first,
                count,
                stem: lasting::slice(stem.iter().map(|word| lasting::text(word))),
                endings: lasting::text(&endings),
            });
            rt::Form::Finite(rt::Finite(lasting::slice(all)))
        }
        Shape::Chars(_) => rt::Form::Chars(automaton()),
        Shape::Rust(rust_type, index) => {
            rt::Form::Rust { code: rust_code(*index), kind: kind(rust_type.kind()), user_type: None }
        }
        &Shape::List { element, nullable } => {
            rt::Form::List { element: form_id(element), nullable, packed: is_packed(&program.forms, id) }
        }
        Shape::Tree(variants) if is_wrapper(variants) => rt::Form::Wrapper(symbols(&variants[0])),
        Shape::Tree(variants) => {
            let variants = form.tags.iter().zip(variants.iter());
            rt::Form::Tree(lasting::slice(
                variants.map(|(&tag, it)| rt::Variant { tag, symbols: symbols(it) }),
            ))
        }
        // It is never parsed: its usual form is.
        Shape::Text { spelt: true, .. } => {
            rt::Form::Text { automaton: &[], syntax: None, room: rt::Room::NONE }
        }
        Shape::Text { syntax, .. } => {
            rt::Form::Text { automaton: automaton(), syntax: syntax.map(form_id), room: room() }
        }
    }
}
