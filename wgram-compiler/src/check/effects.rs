//! `misplaced_effects`: Rust that reaches beyond its arguments, where the search cannot keep that in step,
//! and `#[reading]` rules that are asked to write.

use super::Context;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{Member, Reach, Role, RuleId, RustCall};
use crate::hash::Set;
use crate::source::Span;

/// What a member can stand in that rules some calls out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Setting {
    Reading,
    Writing,
    Negation,
    Memo,
}

/// How a member is come to.
#[derive(Clone, Copy)]
struct Path {
    setting: Setting,
    /// Where the setting begins.
    start: Span,
    /// In the library, the last member on the way that the user wrote.
    asker: Option<Span>,
}

struct Search<'a, 'c> {
    context: &'c Context<'a>,
    seen: Set<(RuleId, Setting, Option<Span>)>,
    pending: Vec<(RuleId, Path)>,
    found: &'c mut Vec<Diagnostic>,
}

pub fn check(context: &Context, found: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    let is_pure = grammar.rust_calls.values().all(|call| call.reach == Reach::Pure);
    if is_pure && context.remarks.reading_only.is_empty() {
        return;
    }
    let mut search = Search { context, seen: Set::default(), pending: Vec::new(), found };
    for entry in &grammar.entries {
        let setting = if entry.role == Role::Skip { Setting::Reading } else { Setting::Writing };
        search.walk(&entry.members, Path::new(setting, entry.span));
        search.enter_brackets(&entry.members);
    }
    for rule in grammar.rules.values() {
        for members in &rule.alternatives {
            if rule.memo {
                search.walk(members, Path::new(Setting::Memo, rule.head.span));
            }
            search.enter_brackets(members);
        }
    }
    while let Some((rule, path)) = search.pending.pop() {
        grammar.rules[rule].alternatives.iter().for_each(|members| search.walk(members, path));
    }
}

impl Path {
    fn new(setting: Setting, start: Span) -> Self {
        Path { setting, start, asker: None }
    }
}

impl Setting {
    fn refuses(self, reach: Reach) -> bool {
        match self {
            Setting::Reading | Setting::Memo => reach.is_stateful(),
            Setting::Writing => reach == Reach::Place,
            Setting::Negation => reach == Reach::Effect,
        }
    }
}

impl Search<'_, '_> {
    /// Starts the settings that `not` and `error` bring.
    fn enter_brackets(&mut self, members: &[Member]) {
        for member in members {
            let (setting, inner, span) = match member {
                Member::Not(inner, span) => (Setting::Negation, inner, span),
                Member::Error { members, span, .. } => (Setting::Writing, members, span),
                Member::Read { member, .. } => {
                    self.enter_brackets(std::slice::from_ref(member));
                    continue;
                }
                Member::Call(_) | Member::Terminal(..) | Member::Rust(_) | Member::Commit(_) => continue,
            };
            self.walk(inner, Path::new(setting, *span));
            self.enter_brackets(inner);
        }
    }

    fn walk(&mut self, members: &[Member], path: Path) {
        let Context { grammar, analysis, sources, remarks, .. } = self.context;
        let is_in_library = |span: Span| sources[span.file].library.is_some();
        for member in members {
            match member {
                Member::Call(call) => {
                    let span = grammar.calls[*call].notion.span;
                    let asker = if is_in_library(span) { path.asker } else { Some(span) };
                    for &rule in analysis.heads(*call).iter() {
                        let head = grammar.rules[rule].head.span;
                        if path.setting == Setting::Writing && remarks.reading_only.contains(&head) {
                            self.found.push(only_reads(self.context, asker.unwrap_or(span), head, path));
                            continue;
                        }
                        let asker = asker.filter(|_| is_in_library(head));
                        if self.seen.insert((rule, path.setting, asker)) {
                            self.pending.push((rule, Path { asker, ..path }));
                        }
                    }
                }
                Member::Not(inner, _) | Member::Error { members: inner, .. } => self.walk(inner, path),
                Member::Read { member, .. } => {
                    self.walk(std::slice::from_ref(member), Path::new(Setting::Reading, path.start));
                }
                Member::Rust(call) if path.setting.refuses(grammar.rust_calls[*call].reach) => {
                    self.found.push(misplaced(self.context, &grammar.rust_calls[*call], path));
                }
                Member::Rust(_) | Member::Terminal(..) | Member::Commit(_) => {}
            }
        }
    }
}

fn quote(context: &Context, span: Span) -> String {
    super::quote(&Vec::from_iter(context.sources.text(span).split_whitespace()).join(" "))
}

fn only_reads(context: &Context, member: Span, head: Span, path: Path) -> Diagnostic {
    let message = format!("{} can only be read, but is reached when no text is read", quote(context, member));
    Diagnostic::new(Check::MisplacedEffects, member, message)
        .related(head, "this rule is `#[reading]`")
        .related(path.start, "the way there starts here")
        .help("a Rust value, such as a `REAL` or a `TEXT`, is written by a symbol: `REAL symbol`")
}

fn misplaced(context: &Context, call: &RustCall, path: Path) -> Diagnostic {
    let span = path.asker.unwrap_or(call.span);
    let subject = quote(context, span);
    let deed = match call.reach {
        Reach::Effect => "has an effect",
        Reach::Look | Reach::Store => "uses the store",
        Reach::Place => "asks where reading is",
        Reach::Pure => unreachable!("no setting refuses a pure function"),
    };
    let (place, start, why, help) = match path.setting {
        Setting::Reading => (
            "while a text is read",
            "the text is read here",
            "reading may try a rule any number of times, in any order",
            "read the text into a notion, and do this in a later member",
        ),
        Setting::Writing => (
            "when no text is read",
            "the way there starts here",
            "only a member with `<-` reads, and the members of an `error` write",
            "find the place while reading, and keep it in the notion",
        ),
        Setting::Negation => (
            "inside a `not`",
            "in this `not`",
            "a `not` takes back all that its members do, and an effect cannot be taken back",
            "have the effect first, and test its result in the `not`",
        ),
        Setting::Memo => (
            "under `#[memo]`",
            "this rule is `#[memo]`",
            "such a rule is derived once for each notion, and then only its answers are used",
            "remove `#[memo]`, or move this member out of the rule's reach",
        ),
    };
    Diagnostic::new(Check::MisplacedEffects, span, format!("{subject} {deed}, but is reached {place}"))
        .related(path.start, start)
        .note(why)
        .help(help)
}
