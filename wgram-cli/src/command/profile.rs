//! `wgram profile`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::json;
use wgram_compiler::grammar::{Grammar, Origin, RuleId};
use wgram_compiler::plan::Options;
use wgram_interpreter::{Interpreter, Profile, Tally};

use super::console::Console;
use super::options::{Format, Invocation};
use super::planned::Planned;
use super::report::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub invocation: Invocation,
    /// Go on after the first derivation
    #[arg(long)]
    pub all: bool,
    /// List only so many rules
    #[arg(long, value_name = "N")]
    pub top: Option<usize>,
    /// How to print each rule
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

pub fn profile(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let planned = Planned::new(&options.invocation, &Options::rule_by_rule())??;
    let grammar = planned.grammar();
    let interpreter = Interpreter::counting(grammar, &planned.plan);
    let run = planned.start(&interpreter, interpreter.code())?;
    let outcome =
        if options.all { run.all().try_for_each(|found| found.map(drop)) } else { run.write_to(io::sink()) };

    // A run that fails, or never ends, is often the one to look into. So the list comes first in any case.
    let rules = by_rule(grammar, &interpreter.take_profile());
    let all_work = rules.iter().map(|(_, tally)| tally.work).sum::<u64>().max(1);
    if options.format == Format::Text {
        writeln!(console, "  work        uses  blind alleys     as text  rule")?;
    }
    for &(rule, Tally { work, uses, blind_alleys, as_text }) in
        rules.iter().take(options.top.unwrap_or(usize::MAX))
    {
        let rule = &grammar.rules[rule];
        let head = grammar.show(&rule.head);
        let (file, line) = (&rule.place.file, rule.place.line);
        let share = work as f64 / all_work as f64;
        match options.format {
            Format::Text => writeln!(
                console,
                "{:5.1}% {uses:11} {blind_alleys:13} {as_text:11}  {file}:{line} {head}",
                100.0 * share
            )?,
            Format::Json => {
                let object = json!({
                    "rule": head, "file": file, "line": line, "share": share,
                    "uses": uses, "blind_alleys": blind_alleys, "as_text": as_text,
                });
                writeln!(console, "{object}")?;
            }
        }
    }
    Ok(outcome?)
}

/// The rules as they are written, with the most work first.
fn by_rule(grammar: &Grammar, profile: &Profile) -> Vec<(RuleId, Tally)> {
    let mut rules: BTreeMap<RuleId, Tally> = BTreeMap::new();
    for (&(rule, _), tally) in profile {
        let written = if let Origin::Copy(written) = grammar.rules[rule].origin { written } else { rule };
        let sum = rules.entry(written).or_default();
        sum.work += tally.work;
        sum.uses += tally.uses;
        sum.blind_alleys += tally.blind_alleys;
        sum.as_text += tally.as_text;
    }
    let mut rules = Vec::from_iter(rules);
    rules.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.work));
    rules
}
