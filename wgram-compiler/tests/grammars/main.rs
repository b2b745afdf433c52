//! What the front end makes of grammars, sound and faulty.

mod analysis;
mod cases;
mod checks;
mod dead_ends;
mod editors;
mod expansion;
mod files;
mod limits;
mod manual;
mod notation;
mod order;
mod plans;
mod slips;

use wgram_compiler::diagnostic::Diagnostic;
use wgram_compiler::grammar::{Grammar, Member, Owner};
use wgram_compiler::{Loaded, load_text};

fn checked(text: &str) -> Loaded {
    let mut loaded = load_text("test.wg", text);
    loaded.check();
    loaded.render(false);
    loaded
}

/// Asserts that the lines that end in `//~ check` get those diagnostics, and that there are no others.
#[track_caller]
fn assert_marked(text: &str) -> Loaded {
    let loaded = checked(text);
    let marks = text.lines().zip(1..).filter_map(|(text, line)| Some((line, text.split_once("//~")?.1)));
    let expected = marks.flat_map(|(line, checks)| checks.split_whitespace().map(move |check| (line, check)));
    let found = loaded.diagnostics.iter().map(|it| (loaded.sources.place(it.span).line, it.check.name()));
    assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "\n{text}\n{}", loaded.render(false));
    loaded
}

/// Asserts that there is one diagnostic, on the text `at`, and that it says `words` somewhere.
#[track_caller]
fn assert_one(text: &str, at: &str, words: &str) {
    let loaded = checked(text);
    let says = |it: &Diagnostic| {
        [&it.message, &it.label]
            .into_iter()
            .chain(&it.notes)
            .chain(&it.helps)
            .any(|line| line.contains(words))
    };
    let is_right = matches!(&loaded.diagnostics[..], [it] if loaded.sources.text(it.span) == at && says(it));
    assert!(is_right, "expected `{words}` at `{at}` in\n{text:.500}\n{:.2000}", loaded.render(false));
}

/// The hyperrules of a grammar that loads, in a normal form.
#[track_caller]
fn rules(loaded: &Loaded) -> String {
    fn members(grammar: &Grammar, list: &[Member]) -> String {
        let show = |member: &Member| match member {
            Member::Call(call) => grammar.show(&grammar.calls[*call].notion),
            Member::Commit(_) => "!".to_owned(),
            Member::Rust(call) => format!("rust [{}]", grammar.rust_calls[*call].path),
            Member::Terminal(text, _) => format!("{text:?}"),
            Member::Not(inner, _) => format!("not [{}]", members(grammar, inner)),
            Member::Error { members: inner, .. } => format!("error [{}]", members(grammar, inner)),
            Member::Read { member, text } => format!("{} <- {text}", members(grammar, &[*member.clone()])),
        };
        list.iter().map(show).collect::<Vec<_>>().join(", ")
    }
    let grammar = loaded.grammar.as_ref().unwrap_or_else(|| panic!("{}", loaded.render(false)));
    let rules = grammar.rules.values().map(|rule| {
        let alternatives: Vec<String> = rule.alternatives.iter().map(|list| members(grammar, list)).collect();
        format!("{}: {}.", grammar.show(&rule.head), alternatives.join("; "))
    });
    let entries = grammar.entries.iter().enumerate().map(|(index, entry)| {
        format!("fn {}: {}.", entry.name, members(grammar, grammar.members_of(Owner::Entry(index))))
    });
    rules.chain(entries).collect::<Vec<_>>().join(" ")
}
