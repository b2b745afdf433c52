//! `wgram test`.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Entry, Member, Role, RustCall};
use wgram_testing::runner;

use super::coverage::{self, cover};
use super::definition::Definition;
use super::text::{count, difference};
use crate::command::console::Console;
use crate::command::options::LimitOptions;
use crate::command::report::{Failure, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Run only the tests whose names contain one of these
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    #[command(flatten)]
    coverage: coverage::Arguments,
    #[command(flatten)]
    limits: LimitOptions,
}

enum Verdict {
    Passed,
    Skipped(String),
    Failed(Status, String),
}

pub fn test(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let definition = Definition::load(&options.file)?;
    let analysis = Analysis::new(definition.running());
    let is_wanted = |entry: &Entry| {
        let is_named = options.names.is_empty() || options.names.iter().any(|it| entry.name.contains(it));
        is_named && matches!(entry.role, Role::Test { .. })
    };
    let tests =
        Vec::from_iter(definition.written().entries.iter().enumerate().filter(|(_, it)| is_wanted(it)));
    if tests.is_empty() && !options.names.is_empty() {
        let names = options.names.join("` or `");
        return Err(Failure::new(Status::Usage, format!("no test's name contains `{names}`")));
    }

    let mut passed = Vec::new();
    let mut failures = Vec::new();
    for &(index, entry) in &tests {
        write!(console, "test {} ... ", entry.name)?;
        console.flush()?;
        match judge(options, &definition, &analysis, (index, entry)) {
            Verdict::Passed => {
                passed.push(index);
                writeln!(console, "ok")?;
            }
            Verdict::Skipped(why) => writeln!(console, "skipped: {why}")?,
            Verdict::Failed(status, why) => {
                failures.push(status);
                writeln!(console, "FAILED at {}", definition.loaded.sources.place(entry.span))?;
                why.lines().try_for_each(|line| writeln!(console, "  {line}"))?;
            }
        }
    }
    if !tests.is_empty() || !options.coverage.is_wanted() {
        let all = count(tests.len(), "test");
        write!(console, "{all}: {} passed, {} failed", passed.len(), failures.len())?;
        match tests.len() - passed.len() - failures.len() {
            0 => writeln!(console)?,
            skipped => writeln!(console, ", {skipped} skipped")?,
        }
    }
    if options.coverage.is_wanted() {
        cover(&options.coverage, &definition, &analysis, &passed, (&options.limits).into(), console)?;
    }
    match failures.into_iter().min_by_key(|&status| status as u8) {
        Some(status) => Err(Failure::quiet(status)),
        None => Ok(()),
    }
}

fn judge(
    options: &Arguments,
    definition: &Definition,
    analysis: &Analysis,
    test: (usize, &Entry),
) -> Verdict {
    let (index, entry) = test;
    if let Some(call) = users_function(analysis, &analysis.grammar.entries[index]) {
        return Verdict::Skipped(format!("it can reach `{}`, so only `cargo test` runs it", call.path));
    }
    match (
        runner::run(&definition.interpreter, test, &entry.arguments, (&options.limits).into()),
        &entry.role,
    ) {
        ((_, Some(error)), _) => {
            Verdict::Failed(if error.is_limit() { Status::Limit } else { Status::Failed }, error.to_string())
        }
        ((written, None), Role::Test { expected: Some(expected) }) if written != *expected => {
            Verdict::Failed(Status::Failed, difference(expected, &written))
        }
        _ => Verdict::Passed,
    }
}

/// A function of the user's crate that an entry may call.
fn users_function<'g>(analysis: &Analysis<'g>, entry: &'g Entry) -> Option<&'g RustCall> {
    let grammar = analysis.grammar;
    let mut seen = BTreeSet::new();
    let mut pending = Vec::from_iter(&entry.members);
    while let Some(member) = pending.pop() {
        match member {
            Member::Rust(call) if !grammar.rust_calls[*call].in_library => {
                return Some(&grammar.rust_calls[*call]);
            }
            Member::Call(call) => {
                for &rule in analysis.heads(*call).iter().filter(|&&rule| seen.insert(rule)) {
                    pending.extend(grammar.rules[rule].alternatives.iter().flatten());
                }
            }
            Member::Not(members, _) | Member::Error { members, .. } => pending.extend(members),
            Member::Read { member, .. } => pending.push(member),
            Member::Rust(_) | Member::Terminal(..) | Member::Commit(_) => {}
        }
    }
    None
}
