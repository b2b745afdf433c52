//! `wgram explain`.

mod order;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;

use anstyle::{AnsiColor, Style};
use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{CallId, Grammar, RuleId, VarSet};
use wgram_compiler::modes::Direction;
use wgram_compiler::order::{Purpose, is_sketch, purpose};
use wgram_compiler::plan::{Explanation, Options, plan};
use wgram_reference::interpreter::Interpreter;
use wgram_reference::witness::{TwoReadings, Witnesses};
use wgram_reference::words::Words;

use super::check::{errors, read};
use super::console::{Console, wants_colour};
use super::report::{Failure, Status};
use order::Orders;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar
    pub file: PathBuf,
    /// Show only the members that are matched as text or may leave a choice
    #[arg(long)]
    pub slow: bool,
}

const WIDTH: usize = 100;

struct Explainer<'a> {
    grammar: &'a Grammar,
    words: Words<'a>,
    witnesses: Witnesses<'a>,
    heading: Style,
    slow: Style,
}

pub fn explain(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    let mut loaded = read(&options.file)?;
    loaded.check();
    let (Some(written), Some(grammar)) = (&loaded.grammar, loaded.accepted()) else {
        return Err(errors(&loaded, |_| false));
    };
    let analysis = Analysis::new(grammar);
    let interpreter = Interpreter::new(&analysis);
    let plan = plan(&analysis, &interpreter.modes, &Options::default()).map_err(|fault| {
        Failure::new(Status::Failed, format!("the grammar is too large: {}", fault.message))
    })?;
    let style = |style| if wants_colour(&io::stdout()) { style } else { Style::new() };
    let explainer = Explainer {
        grammar,
        words: Words::new(grammar),
        witnesses: Witnesses::new(&interpreter),
        heading: style(Style::new().bold()),
        slow: style(AnsiColor::Yellow.on_default()),
    };
    if loaded.arranged.is_some() && !options.slow {
        let Explainer { words, heading, .. } = &explainer;
        Orders { written, grammar, words, explanations: &plan.explanations, heading: *heading }
            .write(console)?;
    }

    let span = |explanation: &Explanation| grammar.calls[explanation.call].notion.span;
    let mut all: Vec<&Explanation> =
        plan.explanations.iter().filter(|it| is_written(grammar, it.call)).collect();
    all.sort_by_key(|it| span(it));
    // Copies of a member often have the same to say.
    let mut said = BTreeSet::new();
    for explanation in all.iter().filter(|it| !options.slow || is_text(it) || it.choice.is_some()) {
        let mut text = Vec::new();
        explainer.write(explanation, &mut text)?;
        if !said.contains(&text) {
            console.write_all(&text)?;
            said.insert(text);
        }
    }
    let count = |test: fn(&Explanation) -> bool| {
        all.chunk_by(|a, b| span(a) == span(b)).filter(|ways| ways.iter().any(|it| test(it))).count()
    };
    let reached = count(|_| true);
    let as_text = count(is_text);
    let choosing = count(|it| it.choice.is_some());
    Ok(writeln!(
        console,
        "members that entries reach: {reached}; matched as text: {as_text}; may leave a choice: {choosing}"
    )?)
}

fn is_written(grammar: &Grammar, call: CallId) -> bool {
    purpose(grammar, call) == Purpose::Written && !is_sketch(grammar, grammar.calls[call].owner)
}

fn is_text(explanation: &Explanation) -> bool {
    explanation.as_text.is_some() || explanation.rules.iter().any(|it| it.as_text.is_some())
}

impl Explainer<'_> {
    fn write(&self, explanation: &Explanation, out: &mut impl Write) -> io::Result<()> {
        let Explanation { call, known, direction, rules, inlined, as_text, choice, tabled } = explanation;
        let Explainer { grammar, heading, slow, .. } = self;
        let member = &grammar.calls[*call];
        writeln!(out, "{}: {heading}{}{heading:#}", member.place, grammar.show(&member.notion))?;

        let unknown: VarSet = member.notion.variables().filter(|var| !known.contains(var)).collect();
        let list = |label: &str, vars: &VarSet| {
            let names: Vec<&str> = vars.iter().map(|&var| grammar.variables[var].name.as_str()).collect();
            if names.is_empty() { String::new() } else { format!("; {label}: {}", names.join(", ")) }
        };
        let doing = match direction {
            Direction::Write => "not reading",
            Direction::Read => "reading",
            Direction::Token => "reading a token",
        };
        writeln!(out, "  {doing}{}{}", list("known", known), list("unknown", &unknown))?;

        let trees: Vec<RuleId> = rules.iter().filter(|it| it.as_text.is_none()).map(|it| it.rule).collect();
        if rules.is_empty() {
            writeln!(out, "  reaches no rule")?;
        } else if !trees.is_empty() {
            writeln!(
                out,
                "  as a tree{}: {}",
                if *inlined { ", in place" } else { "" },
                self.places(*call, &trees)
            )?;
        }
        let mut shown = false;
        for reached in rules {
            let Some(why) = &reached.as_text else { continue };
            writeln!(out, "  {slow}as text{slow:#}: {}: {why}", self.places(*call, &[reached.rule]))?;
            shown = shown || self.show_readings(*call, &[reached.rule], out)?;
        }
        if let Some(why) = as_text {
            writeln!(out, "  {slow}its own values go through text{slow:#}: {why}")?;
        }
        if *tabled {
            writeln!(out, "  left-recursive, so its answers are kept in a table")?;
        }
        match choice {
            Some(why) => writeln!(out, "  {slow}may leave a choice{slow:#}: {why}")?,
            None => writeln!(out, "  leaves no choice")?,
        }
        // With an unknown, to match several heads is the member's very purpose.
        if !shown && choice.is_some() && unknown.is_empty() {
            self.show_readings(*call, &Vec::from_iter(rules.iter().map(|it| it.rule)), out)?;
        }
        writeln!(out)
    }

    /// As in `lines 4, 7, text.wg:12`, where the file is named only if it is not the member's.
    fn places(&self, call: CallId, rules: &[RuleId]) -> String {
        let places = rules.iter().map(|&rule| match &self.grammar.rules[rule].place {
            place if place.file == self.grammar.calls[call].place.file => place.line.to_string(),
            place => format!("{}:{}", place.file, place.line),
        });
        let mut places: Vec<String> = places.collect();
        places.dedup();
        format!("{} {}", if places.len() == 1 { "line" } else { "lines" }, places.join(", "))
    }

    fn show_readings(&self, call: CallId, rules: &[RuleId], out: &mut impl Write) -> io::Result<bool> {
        let Some(TwoReadings { notion, readings }) = self.witnesses.two_readings(call, rules) else {
            return Ok(false);
        };
        writeln!(out, "    `{}` has two readings:", self.words.value(&notion, WIDTH))?;
        for (rule, values) in readings {
            let side = rule.map_or("the member".to_owned(), |rule| self.places(call, &[rule]));
            writeln!(out, "      {side}{}", self.words.values(&values, WIDTH))?;
        }
        Ok(true)
    }
}
