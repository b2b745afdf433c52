//! Checks what the engines and the checks take from the analysis, by trying every short value.

use std::collections::BTreeSet;
use std::ops::Range;

use wgram_compiler::analysis::{Analysis, LineUp};
use wgram_compiler::diagnostic::Check;
use wgram_compiler::grammar::{
    CallId, Grammar, Item, MarkClass, MetaId, Metanotion, Parameter, RuleId, VarSet, variables,
};
use wgram_compiler::index::Table;
use wgram_compiler::modes::Use;
use wgram_reference::interpreter::{Event, Interpreter, Limits, Matches, Observer, Scene, Trail, Values};

use crate::random::grammars_from;

const LONGEST: usize = 4;
const MOST_NOTIONS: usize = 200;

/// The values of at most [`LONGEST`] marks, straight from the metarules. Of a class, only `a`, `b` and `i`.
fn short_values(grammar: &Grammar) -> Table<MetaId, BTreeSet<String>> {
    let of_class = |metanotion: &Metanotion| {
        let Some(MarkClass::Chars(ranges)) = &metanotion.class else { return BTreeSet::new() };
        let is_in_class = |mark: &char| ranges.iter().any(|range| range.contains(mark));
        ['a', 'b', 'i'].into_iter().filter(is_in_class).map(String::from).collect()
    };
    let mut values: Table<MetaId, BTreeSet<String>> = grammar.metanotions.values().map(of_class).collect();
    loop {
        let before: usize = values.values().map(BTreeSet::len).sum();
        for (id, meta) in grammar.metanotions.iter() {
            for alternative in &meta.alternatives {
                let spelt =
                    alternative.items.iter().fold(BTreeSet::from([String::new()]), |starts, &item| {
                        let ends = match item {
                            Item::Mark(mark) => &[mark.to_string()].into(),
                            Item::Var(var) => &values[grammar.meta_of(var)],
                        };
                        let fitting = |start: String| {
                            let room = LONGEST - start.len();
                            ends.iter()
                                .filter(move |end| end.len() <= room)
                                .map(move |end| format!("{start}{end}"))
                        };
                        starts.into_iter().flat_map(fitting).collect()
                    });
                values[id].extend(spelt);
            }
        }
        if before == values.values().map(BTreeSet::len).sum::<usize>() {
            return values;
        }
    }
}

#[test]
fn languages_have_just_the_values_of_their_metarules() {
    let longer = |words: &Vec<String>| {
        Some(words.iter().flat_map(|it| ["a", "b", "i"].map(|mark| it.clone() + mark)).collect())
    };
    let words: Vec<String> =
        std::iter::successors(Some(vec![String::new()]), longer).take(LONGEST + 1).flatten().collect();
    for (source, grammar) in grammars_from(1).take(50) {
        let analysis = Analysis::new(&grammar);
        let interpreter = Interpreter::new(&analysis);
        for (meta, values) in short_values(&grammar).iter() {
            for word in &words {
                let (is_value, accepted) =
                    (values.contains(word), analysis.automaton(meta).matches(&Vec::from_iter(word.chars())));
                let context = || format!("{word:?} as {}\n{source}", grammar.metanotions[meta].name);
                assert_eq!(
                    interpreter.languages.contains(meta, &word.clone().into()),
                    is_value,
                    "{}",
                    context()
                );
                assert!(accepted == is_value || accepted && !analysis.is_regular(meta), "{}", context());
            }
        }
    }
}

/// All the ways to give the variables values, of the greatest length that leaves them few.
fn assignments(grammar: &Grammar, values: &Table<MetaId, BTreeSet<String>>, vars: &VarSet) -> Vec<Values> {
    let up_to = |length, var| values[grammar.meta_of(var)].iter().filter(move |it| it.len() <= length);
    let count = |length| vars.iter().map(|&var| up_to(length, var).count()).fold(1, usize::saturating_mul);
    let length = (0..=LONGEST).rev().find(|&length| count(length) <= MOST_NOTIONS).unwrap_or(0);
    vars.iter().fold(vec![Values::default()], |all, &var| {
        all.iter()
            .flat_map(|some| up_to(length, var).map(move |it| some.clone().with(var, it.clone().into())))
            .collect()
    })
}

/// A hypernotion with values, and so a place in the notion for each item.
#[derive(Clone, Copy)]
struct Side<'a>(&'a [Item], &'a Values);

impl Side<'_> {
    fn marks_of(self, items: &Range<usize>) -> Range<usize> {
        self.1.length(&self.0[..items.start])..self.1.length(&self.0[..items.end])
    }
}

fn respects(line_up: &LineUp, member: Side, head: Side) -> bool {
    line_up.stretches.iter().all(|it| member.marks_of(&it.member) == head.marks_of(&it.head))
}

/// The one kind of match that is not sought: both sides were cut at a word, and the match has it elsewhere.
fn moves_a_word(line_up: &LineUp, member: Side, head: Side) -> bool {
    let is_word = |items: &[Item]| !items.is_empty() && variables(items).next().is_none();
    let mut words = line_up
        .stretches
        .iter()
        .filter(|it| is_word(&member.0[it.member.clone()]) && is_word(&head.0[it.head.clone()]));
    words.any(|it| member.marks_of(&it.member) != head.marks_of(&it.head))
}

#[test]
fn lining_up_loses_only_the_matches_that_it_may() {
    let (mut kept, mut given_up) = (0, 0);
    for (source, grammar) in grammars_from(2).take(100) {
        let analysis = Analysis::new(&grammar);
        let (interpreter, values) = (Interpreter::new(&analysis), short_values(&grammar));
        for Use { call, known, .. } in &interpreter.modes.uses {
            let member = &grammar.calls[*call].notion;
            let is_known = |items: &[Item]| variables(items).all(|var| known.contains(&var));
            for ours in assignments(&grammar, &values, &member.variables().collect()) {
                let notion = ours.spell(&member.items);
                let route = grammar.calls[*call].route.as_ref();
                for (id, rule) in
                    grammar.rules.iter().filter(|(id, _)| route.is_none_or(|it| it.contains(id)))
                {
                    let context = || {
                        format!(
                            "{:?} as `{}` and `{}`\n{source}",
                            &*notion,
                            grammar.show(member),
                            grammar.show(&rule.head)
                        )
                    };
                    for theirs in Matches::new(
                        &interpreter,
                        vec![(&rule.head.items, notion.clone())],
                        Values::default(),
                    ) {
                        assert!(analysis.heads(*call).contains(&id), "no overlap for {}", context());
                        let line_ups = analysis.line_ups(*call, id, known);
                        for stretch in line_ups.iter().flat_map(|it| &it.stretches) {
                            assert_eq!(
                                stretch.known,
                                is_known(&member.items[stretch.member.clone()]),
                                "{}",
                                context()
                            );
                        }
                        let (ours, theirs) = (Side(&member.items, &ours), Side(&rule.head.items, &theirs));
                        if line_ups.iter().any(|it| respects(it, ours, theirs)) {
                            kept += 1;
                        } else {
                            let is_excused = !is_known(&member.items)
                                && line_ups.iter().any(|it| moves_a_word(it, ours, theirs));
                            assert!(is_excused, "no line-up for {}", context());
                            given_up += 1;
                        }
                    }
                }
            }
        }
    }
    assert!(kept > 1000 && given_up < kept / 10, "{kept} matches were kept, and {given_up} given up");
}

/// The rules that runs have used, and the members that they have derived.
#[derive(Default)]
struct Seen {
    used: BTreeSet<RuleId>,
    derived: BTreeSet<CallId>,
    longest: usize,
}

impl Observer for Seen {
    fn follows_derivations(&self) -> bool {
        true
    }

    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        match event {
            Event::Used(way) => self.used.extend([way.rule]),
            Event::Derived(question) => self.derived.extend([question.call]),
            _ => {}
        }
        self.longest = scene.values.0.iter().map(|(_, value)| value.len()).max().unwrap_or(0);
        scene.trail
    }

    fn carry_on(&mut self, _: u64) -> bool {
        self.longest < 50
    }
}

/// Runs each entry on some short arguments.
fn run_entries(grammar: &Grammar) -> Seen {
    const TEXTS: [&str; 6] = ["", "a", "b", "ab", "ba", "aa"];
    let analysis = Analysis::new(grammar);
    let interpreter = Interpreter::new(&analysis);
    let values = short_values(grammar);
    let mut seen = Seen::default();
    for (index, entry) in grammar.entries.iter().enumerate() {
        let notions = entry
            .parameters
            .iter()
            .filter_map(|it| if let Parameter::Notion(var) = it { Some(*var) } else { None });
        let given = assignments(grammar, &values, &notions.collect());
        for (given, text) in given.iter().cycle().step_by(7).zip(TEXTS) {
            let argument = |parameter: &Parameter| match *parameter {
                Parameter::Notion(var) => given.spell(&[Item::Var(var)]).to_string(),
                Parameter::Text(_) => text.to_owned(),
            };
            let arguments: Vec<String> = entry.parameters.iter().map(argument).collect();
            seen.longest = 0;
            if let Ok(run) =
                interpreter.run(index, &arguments, Limits { steps: 100, ..Limits::default() }, &mut seen)
            {
                run.take(20).for_each(drop);
            }
        }
    }
    seen
}

#[test]
fn no_run_does_what_a_warning_says_cannot_be_done() {
    let (mut dead_ends, mut unreachable) = (0, 0);
    for (source, _) in grammars_from(3).take(80) {
        let mut loaded = wgram_compiler::load_text("random.wg", &source);
        loaded.check();
        let Some(grammar) = loaded.accepted().filter(|_| loaded.arranged.is_none()) else { continue };
        let seen = std::cell::LazyCell::new(|| run_entries(grammar));
        for warning in &loaded.diagnostics {
            let is_refuted = match warning.check {
                Check::DeadEnds if !warning.message.starts_with("a part") => {
                    dead_ends += 1;
                    seen.derived.iter().any(|&call| grammar.calls[call].notion.span == warning.span)
                }
                Check::UnreachableRules => {
                    unreachable += 1;
                    seen.used.iter().any(|&rule| grammar.rules[rule].head.span == warning.span)
                }
                _ => false,
            };
            assert!(!is_refuted, "{}\n{source}", warning.render(&loaded.sources, false));
        }
    }
    assert!(dead_ends > 0 && unreachable > 0, "{dead_ends} dead ends, and {unreachable} unreachable rules");
}
