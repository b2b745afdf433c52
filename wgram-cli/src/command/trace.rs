//! `wgram trace`.

use std::path::Path;

use anstyle::{AnsiColor, Style};
use wgram_compiler::grammar::{CallId, Grammar, Member, Origin, Owner, Rule, RuleId};
use wgram_compiler::index::Table;
use wgram_compiler::order::{Purpose, passed_by, purpose};
use wgram_compiler::source::Place;
use wgram_reference::interpreter::{Event, Observer, Question, Scene, Trail, Way};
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
    /// While looking ahead, the depth of the alternative that does.
    skim_depth: Option<usize>,
}

pub fn trace(options: &Arguments, console: &mut Console) -> Result<(), Failure> {
    with_entry(&options.invocation, |ready| {
        let grammar = ready.interpreter.grammar;
        let words = ready.words;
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
            skim_depth: None,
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

    /// Whether the event is part of looking ahead, of which only the outcome is shown.
    fn is_skimming(&mut self, event: Event, depth: usize) -> bool {
        self.skim_depth = self.skim_depth.filter(|&asker| depth > asker);
        let is_inside = self.skim_depth.is_some();
        if !is_inside && matches!(event, Event::Asked(call) if purpose(self.grammar, call) == Purpose::Ahead)
        {
            self.skim_depth = Some(depth);
        }
        is_inside
    }

    /// The members that are written before the one in hand, but have to wait for it.
    fn waiting(&self, call: CallId, scene: Scene) -> Vec<String> {
        let members = self.grammar.members_of(scene.context.owner);
        let place = members.iter().position(|member| match member {
            Member::Read { member, .. } => matches!(**member, Member::Call(it) if it == call),
            member => matches!(*member, Member::Call(it) if it == call),
        });
        let passed = place.map_or(Vec::new(), |place| passed_by(self.grammar, members, place));
        let show = |member| format!("waits: {}", self.words.member(member, scene.values, self.options.width));
        passed.into_iter().map(show).collect()
    }

    fn describe(&self, event: Event, scene: Scene) -> Option<(Style, String)> {
        let good = AnsiColor::Green.on_default();
        let bad = AnsiColor::Red.on_default();
        let width = self.options.width;
        let call = |call| self.words.call(call, scene.values, width);
        let quoted = |text: &str| format!("{:?}", shorten(text, width));
        let verb = if scene.context.is_reading() { "reads" } else { "writes" };
        Some(match event {
            Event::Used(way) if self.grammar.rules[way.rule].origin == Origin::Helper => return None,
            Event::Used(way) => (Style::new(), self.usage(way, scene)),
            Event::Derived(it) if it.notion.is_some() => return None,
            Event::Derived(it) => match purpose(self.grammar, it.call) {
                Purpose::Written => (good, format!("gives {}", call(it.call))),
                Purpose::Ahead => (good, format!("looks ahead: {}", self.found(it, scene))),
                Purpose::Tries(_) => (good, format!("tries {}", self.found(it, scene))),
                Purpose::Compares { .. } | Purpose::Groups(_) => return None,
            },
            Event::Terminal(terminal) => (good, format!("{verb} {}", quoted(terminal))),
            Event::Held(members) => {
                (good, format!("holds: {}", self.words.bracketed("not", members, scene.values, width)))
            }
            Event::Committed => (Style::new().dimmed(), "commits".to_owned()),
            Event::BlindAlley(it) | Event::Misfit(it) if purpose(self.grammar, it) != Purpose::Written => {
                (bad, "blind alley: that is not the answer that was asked for".to_owned())
            }
            Event::BlindAlley(it) => (bad, format!("blind alley: {}", call(it))),
            Event::Misfit(it) => (bad, format!("blind alley: the answer is no {}", call(it))),
            Event::Expected(Some(terminal)) => (bad, format!("blind alley: no {}", quoted(terminal))),
            Event::Expected(None) => (bad, "blind alley: the text goes on".to_owned()),
            Event::Refuted => (bad, "blind alley: a `not` does not hold".to_owned()),
            Event::Error(message) => (bad, format!("error: {}", quoted(message))),
            Event::Asked(_) | Event::Recalled(..) => return None,
        })
    }

    /// As in `N = ii`, for each unknown of a member that has been derived.
    fn found(&self, question: &Question, scene: Scene) -> String {
        let variables = self.grammar.calls[question.call].notion.variables();
        let show = |var| {
            let value = self.words.value(scene.values.get(var)?, self.options.width);
            Some(format!("{} = {value}", self.grammar.variables[var].name))
        };
        variables
            .filter(|&var| question.values.get(var).is_none())
            .filter_map(show)
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn print(&mut self, place: &str, depth: usize, style: Style, mut line: String, scene: Scene) {
        if let Some((text, at)) = scene.place {
            let (row, column) = line_and_column(text, at);
            line += &format!("  @{row}:{column}");
        }
        let style = if self.colour { style } else { Style::new() };
        let indent = "  ".repeat((depth - 1) % MOST_INDENTS);
        let width = self.place_width;
        self.console.print(&format!("{place:width$} {depth:3} {indent}{style}{line}{style:#}\n"));
    }
}

impl Observer for Tracer<'_> {
    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        let is_shown = match scene.context.owner {
            Owner::Alternative(rule, _) => self.shown[rule],
            Owner::Entry(_) => self.options.rules.is_empty(),
        };
        let is_skimming = self.is_skimming(event, scene.context.depth);
        // What a rule's members do is one level below the rule.
        let depth = scene.context.depth + usize::from(!matches!(event, Event::Used(_)));
        if is_skimming || !is_shown || self.options.depth.is_some_and(|most| depth > most) {
            return scene.trail;
        }
        if let Event::Asked(call) = event {
            for line in self.waiting(call, scene) {
                self.print("", depth, Style::new().dimmed(), line, scene);
            }
        }
        if let Some((style, line)) = self.describe(event, scene) {
            let place = match event {
                Event::Used(way) => brief(&self.grammar.rules[way.rule].place),
                _ => String::new(),
            };
            self.print(&place, depth, style, line, scene);
        }
        scene.trail
    }

    fn carry_on(&mut self, steps: u64) -> bool {
        self.console.carry_on(steps)
    }
}
