//! `wgram trace`.

use std::path::Path;

use anstyle::{AnsiColor, Style};
use wgram_compiler::grammar::{Grammar, Owner, Rule, RuleId};
use wgram_compiler::index::Table;
use wgram_compiler::source::Place;
use wgram_reference::interpreter::{Event, Observer, Scene, Trail, Way};
use wgram_reference::words::{Words, shorten};

use super::console::{Console, wants_colour};
use super::entry::with_entry;
use super::options::Invocation;
use super::report::{Failure, Status, line_and_column};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub invocation: Invocation,
    /// Go on after the first derivation
    #[arg(long)]
    pub all: bool,
    /// Leave out what is more than so many rules deep
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Show only the rules whose head has these words, or that begin on this LINE or FILE:LINE
    #[arg(long = "rule", value_name = "RULE")]
    pub rules: Vec<String>,
    /// Shorten notions to so many characters
    #[arg(long, value_name = "N", default_value_t = 60)]
    pub width: usize,
}

/// Indentation starts again at this depth, so that a long loop stays on the screen.
const MOST_INDENTS: usize = 16;

struct Tracer<'a> {
    console: &'a mut Console,
    grammar: &'a Grammar,
    words: &'a Words<'a>,
    options: &'a Arguments,
    shown: Table<RuleId, bool>,
    colour: bool,
    place_width: usize,
}

pub fn trace(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    with_entry(&options.invocation, |ready| {
        let (grammar, words) = (ready.interpreter.grammar, ready.words);
        let rules = || grammar.rules.values();
        if let Some(name) =
            options.rules.iter().find(|name| !rules().any(|rule| is_named(grammar, rule, name)))
        {
            return Err(Failure::new(Status::Usage, format!("no rule has the words or the line `{name}`")));
        }
        let is_shown =
            |rule| options.rules.is_empty() || options.rules.iter().any(|it| is_named(grammar, rule, it));
        let mut tracer = Tracer {
            console,
            grammar,
            words,
            options,
            shown: rules().map(is_shown).collect(),
            colour: wants_colour(&std::io::stdout()),
            place_width: rules().map(|rule| brief(&rule.place).chars().count()).max().unwrap_or(0),
        };
        let mut run = ready.start(&mut tracer)?;
        while let Some(found) = run.next() {
            let result = ready.interpreter.result(ready.entry, &found.map_err(|stop| ready.failure(stop))?);
            let show = |part: &String| {
                if ready.returns_text() { format!("{part:?}") } else { words.value(part, usize::MAX) }
            };
            let result = if result.is_empty() {
                "()".to_owned()
            } else {
                Vec::from_iter(result.iter().map(show)).join(", ")
            };
            run.observer.console.print(&format!("result: {result}\n"));
            if !options.all {
                break;
            }
        }
        Ok(())
    })
}

fn is_named(grammar: &Grammar, rule: &Rule, name: &str) -> bool {
    let squeeze = |text: &str| text.replace([' ', '-'], "");
    let place = &rule.place;
    match name.parse::<u32>() {
        Ok(line) => line == place.line,
        Err(_) if name == brief(place) || name == format!("{}:{}", place.file, place.line) => true,
        Err(_) => squeeze(&grammar.show(&rule.head)).contains(&squeeze(name)),
    }
}

fn brief(place: &Place) -> String {
    format!("{}:{}", Path::new(&place.file).file_name().unwrap_or_default().display(), place.line)
}

impl Tracer<'_> {
    fn usage(&self, way: &Way, scene: Scene) -> String {
        let rule = &self.grammar.rules[way.rule];
        let mut line = self.grammar.show(&rule.head);
        if rule.alternatives.len() > 1 {
            line += &format!(" #{}", way.alternative + 1);
        }
        line + &self.words.values(scene.values, self.options.width)
    }
}

impl Observer for Tracer<'_> {
    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        let is_shown = match scene.context.owner {
            Owner::Alternative(rule, _) => self.shown[rule],
            Owner::Entry(_) => self.options.rules.is_empty(),
        };
        // What a rule's members do is one level below the rule.
        let depth = scene.context.depth + usize::from(!matches!(event, Event::Used(_)));
        if !is_shown || self.options.depth.is_some_and(|most| depth > most) {
            return scene.trail;
        }
        let (good, bad, width) =
            (AnsiColor::Green.on_default(), AnsiColor::Red.on_default(), self.options.width);
        let call = |call| self.words.call(call, scene.values, width);
        let quoted = |text: &str| format!("{:?}", shorten(text, width));
        let verb = if scene.context.is_reading() { "reads" } else { "writes" };
        let (style, mut line) = match event {
            Event::Used(way) => (Style::new(), self.usage(way, scene)),
            Event::Derived(it) if it.notion.is_none() => (good, format!("gives {}", call(it.call))),
            Event::Terminal(terminal) => (good, format!("{verb} {}", quoted(terminal))),
            Event::Held(members) => {
                (good, format!("holds: {}", self.words.bracketed("not", members, scene.values, width)))
            }
            Event::Committed => (Style::new().dimmed(), "commits".to_owned()),
            Event::BlindAlley(it) => (bad, format!("blind alley: {}", call(it))),
            Event::Misfit(it) => (bad, format!("blind alley: the answer is no {}", call(it))),
            Event::Expected(Some(terminal)) => (bad, format!("blind alley: no {}", quoted(terminal))),
            Event::Expected(None) => (bad, "blind alley: the text goes on".to_owned()),
            Event::Refuted => (bad, "blind alley: a `not` does not hold".to_owned()),
            Event::Error(message) => (bad, format!("error: {}", quoted(message))),
            Event::Asked(_) | Event::Derived(_) | Event::Recalled(..) => return scene.trail,
        };
        if let Some((text, at)) = scene.place {
            let (row, column) = line_and_column(text, at);
            line += &format!("  @{row}:{column}");
        }
        let place = if let Event::Used(way) = event {
            brief(&self.grammar.rules[way.rule].place)
        } else {
            String::new()
        };
        let (style, indent) =
            (if self.colour { style } else { Style::new() }, (depth - 1) % MOST_INDENTS * 2);
        self.console.print(&format!(
            "{place:0$} {depth:3} {1:indent$}{style}{line}{style:#}\n",
            self.place_width, ""
        ));
        scene.trail
    }

    fn carry_on(&mut self, steps: u64) -> bool {
        self.console.carry_on(steps)
    }
}
