//! What the runtime is told about forms and automata.

use std::collections::BTreeSet;

use super::typed::user_type;
use super::writer::slice;
use crate::analysis::{Automaton, LanguageId};
use crate::forms::{
    FormId, Landmark, Room, Series, Shape, Symbol, Word, code, is_packed, is_wrapper, rust_code, series,
};
use crate::index::Id;
use crate::ir::Program;

pub fn automaton_name(language: LanguageId) -> String {
    format!("AUTOMATON_{}", language.index())
}

/// What can come next in a text.
pub fn room(room: &Room) -> String {
    let Some(Word { first_run, rarest, last, followers }) = room.word else {
        let range = |(first, last, run)| match run {
            u64::MAX => format!("({first}, {last}, u64::MAX)"),
            _ => format!("({first}, {last}, {run})"),
        };
        return format!("rt::Room::Runs({})", slice(room.ranges().into_iter().map(range)));
    };
    let landmark = |Landmark { mark, count, runs_before }| {
        format!("rt::Landmark::new({mark:?}, {count}, {runs_before})")
    };
    let (rarest, last) = (rarest.map(landmark).join(", "), landmark(last));
    let landmarks = format!("rt::Landmarks {{ rarest: [{rarest}], last: {last} }}");
    let word =
        format!("rt::Word {{ first_run: {first_run}, landmarks: {landmarks}, followers: {followers:#x} }}");
    format!("rt::Room::Word(const {{ &{word} }})")
}

pub fn automaton(automaton: &Automaton) -> String {
    slice(automaton.states().map(|state| {
        let edges = automaton.transitions(state).iter();
        let edges = edges.map(|step| format!("({}, {}, {})", code(step.first), code(step.last), step.to));
        format!("rt::State::new({}, {})", automaton.accepts(state), slice(edges))
    }))
}

fn symbols(symbols: &[Symbol]) -> String {
    slice(symbols.iter().map(|symbol| match symbol {
        Symbol::Word(word) => format!("rt::Symbol::Word({word:?})"),
        Symbol::Field(form) => format!("rt::Symbol::Field({})", form.index()),
    }))
}

pub fn form(program: &Program, id: FormId, automata: &mut BTreeSet<LanguageId>) -> String {
    let form = &program.forms[id];
    let room = || room(&program.rooms[id]);
    let mut automaton = || {
        automata.insert(form.language);
        automaton_name(form.language)
    };
    match &form.shape {
        Shape::Tally(tally) => {
            format!(
                "rt::Form::Tally {{ mark: {:?}, automaton: {}, room: {} }}",
                tally.mark,
                automaton(),
                room()
            )
        }
        Shape::Finite(values) => {
            let all = series(values).into_iter().map(|Series { first, count, stem, endings }| {
                format!(
                    "rt::Series {{ first: {first}, count: {count}, stem: &{stem:?}, endings: {endings:?} }}"
                )
            });
            format!("rt::Form::Finite(rt::Finite({}))", slice(all))
        }
        Shape::Chars(_) => format!("rt::Form::Chars({})", automaton()),
        Shape::Rust(rust_type, index) => {
            let (code, kind) = (rust_code(*index), rust_type.kind());
            let user_type =
                if rust_type.in_library { "None".to_owned() } else { format!("Some({})", user_type(*index)) };
            format!("rt::Form::Rust {{ code: {code}, kind: rt::MarkKind::{kind}, user_type: {user_type} }}")
        }
        Shape::List { element, nullable } => {
            let (element, packed) = (element.index(), is_packed(&program.forms, id));
            format!("rt::Form::List {{ element: {element}, nullable: {nullable}, packed: {packed} }}")
        }
        Shape::Tree(variants) if is_wrapper(variants) => {
            format!("rt::Form::Wrapper({})", symbols(&variants[0]))
        }
        Shape::Tree(variants) => {
            let variants = form.tags.iter().zip(variants.iter());
            let variants = variants
                .map(|(tag, variant)| format!("rt::Variant {{ tag: {tag}, symbols: {} }}", symbols(variant)));
            format!("rt::Form::Tree({})", slice(variants))
        }
        // It is never parsed: its usual form is.
        Shape::Text { spelt: true, .. } => {
            "rt::Form::Text { automaton: &[], syntax: None, room: rt::Room::NONE }".to_owned()
        }
        Shape::Text { syntax, .. } => {
            let syntax = syntax.map(FormId::index);
            format!("rt::Form::Text {{ automaton: {}, syntax: {syntax:?}, room: {} }}", automaton(), room())
        }
    }
}
