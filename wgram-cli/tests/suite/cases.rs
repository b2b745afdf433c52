//! Runs the cases in `tests/cases/` through all three engines. The README there says how one is written.

use std::fs;
use std::path::Path;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::Grammar;
use wgram_compiler::modes::Modes;
use wgram_compiler::plan::Options;
use wgram_reference::interpreter::Interpreter;

use crate::engines::reference::{Budget, interpret};
use crate::engines::{self, Engine, Job};
use crate::trial::{Invocation, Outcome, load};

const BUDGET: Budget = Budget { steps: 20_000, marks_in_a_value: 50_000 };
/// Enough for an engine to start remembering failures.
const MOST_STEPS: u64 = 60_000;

struct File {
    name: String,
    grammar: Grammar,
    cases: Vec<Case>,
}

struct Case {
    line: usize,
    invocation: Invocation,
    expected: Outcome,
    in_any_order: bool,
}

fn files() -> Vec<File> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "wg"));
    paths.sort();
    let read = |path: &std::path::PathBuf| {
        let name = path.file_name().unwrap().display().to_string();
        let source = fs::read_to_string(path).unwrap();
        let lines =
            source.lines().zip(1..).filter_map(|(text, line)| Some((text.strip_prefix("//= ")?, line)));
        let parse = |(text, line)| parse(text, line).unwrap_or_else(|| panic!("{name}:{line} is no case"));
        let cases: Vec<Case> = lines.map(parse).collect();
        assert!(!cases.is_empty(), "{name} has no cases");
        let grammar = load(&source).unwrap_or_else(|faults| panic!("{name}:\n{faults}"));
        File { name, grammar, cases }
    };
    assert!(!paths.is_empty());
    paths.iter().map(read).collect()
}

fn parse(text: &str, line: usize) -> Option<Case> {
    let (call, outcome) = text.split_once(") => ")?;
    let (entry, arguments) = call.split_once('(')?;
    let arguments = serde_json::from_str(&format!("[{arguments}]")).ok()?;
    let mut json = serde_json::Deserializer::from_str(outcome).into_iter::<Vec<String>>();
    let results = json.next()?.ok()?;
    let end = outcome[json.byte_offset()..].trim();
    let in_any_order = end == "in any order";
    let expected = Outcome::new(results, if in_any_order { "" } else { end });
    Some(Case { line, invocation: Invocation { entry: entry.to_owned(), arguments }, expected, in_any_order })
}

fn judge(file: &File, outcomes: impl IntoIterator<Item = Outcome>, faults: &mut String) {
    for (case, got) in file.cases.iter().zip(outcomes) {
        if got != case.expected
            && !(case.in_any_order && got.clone().sorted() == case.expected.clone().sorted())
        {
            *faults += &format!(
                "\n{}:{}: {} gave {got}, not {}",
                file.name, case.line, case.invocation, case.expected
            );
        }
    }
}

#[test]
fn in_the_reference() {
    let mut faults = String::new();
    for file in files() {
        let analysis = Analysis::new(&file.grammar);
        let interpreter = Interpreter::new(&analysis);
        let outcomes =
            file.cases.iter().map(|case| interpret(&interpreter, &case.invocation, BUDGET).outcome);
        judge(&file, outcomes, &mut faults);
    }
    assert!(faults.is_empty(), "{faults}");
}

fn planned(engine: Engine, options: &Options) {
    let files = files();
    let plan = |file: &File| {
        let analysis = Analysis::new(&file.grammar);
        engines::plan(&analysis, &Modes::new(&analysis), options)
    };
    let plans = Vec::from_iter(files.iter().map(plan));
    let jobs = files.iter().zip(&plans).map(|(file, plan)| Job {
        grammar: &file.grammar,
        plan,
        runs: file.cases.iter().map(|case| (&case.invocation, MOST_STEPS)).collect(),
    });
    let mut faults = String::new();
    for (file, outcomes) in files.iter().zip(engine.run(&Vec::from_iter(jobs))) {
        judge(file, outcomes, &mut faults);
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn interpreted() {
    planned(Engine::Ir, &Options::default());
}

#[test]
fn interpreted_without_optimisations() {
    planned(Engine::Ir, &Options::all(false));
}

#[test]
fn compiled() {
    planned(Engine::Compiled, &Options::default());
}

#[test]
fn compiled_without_optimisations() {
    planned(Engine::Compiled, &Options::all(false));
}
