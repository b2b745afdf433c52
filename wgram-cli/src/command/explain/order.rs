//! The part of `wgram explain` that says where the order is not the written one.

use std::collections::BTreeSet;
use std::io::{self, Write};

use anstyle::Style;
use wgram_compiler::grammar::{CallId, Grammar, Member, Origin, Owner, VarId, VarSet};
use wgram_compiler::order::{Purpose, has_gap, passed_by, purpose};
use wgram_compiler::plan::Explanation;
use wgram_compiler::source::Span;
use wgram_reference::interpreter::Values;
use wgram_reference::words::Words;

pub struct Orders<'a> {
    pub written: &'a Grammar,
    /// The grammar that runs.
    pub grammar: &'a Grammar,
    pub words: &'a Words<'a>,
    pub explanations: &'a [Explanation],
    pub heading: Style,
}

impl Orders<'_> {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let Orders { grammar, heading, .. } = self;
        // Copies of a rule often have the same to say.
        let mut sections: BTreeSet<(Span, String)> = BTreeSet::new();
        for entry in &grammar.entries {
            if let Some(steps) = self.steps(&entry.members) {
                sections.insert((
                    entry.span,
                    format!("{heading}fn {}{heading:#}\n  goes in this order:\n{steps}", entry.name),
                ));
            }
        }
        for rule in grammar.rules.values() {
            let Origin::Copy(origin) = rule.origin else { continue };
            let mut notes = String::new();
            if rule.memo && !self.written.rules[origin].memo {
                notes += "  recurses among finitely many notions, so its answers are kept in a table\n";
            }
            for (index, members) in rule.alternatives.iter().enumerate() {
                let Some(steps) = self.steps(members) else { continue };
                let which = if rule.alternatives.len() > 1 {
                    format!("alternative {} ", index + 1)
                } else {
                    String::new()
                };
                notes += &format!("  {which}goes in this order:\n{steps}");
            }
            if !notes.is_empty() {
                let head = grammar.show(&rule.head);
                sections
                    .insert((rule.head.span, format!("{}: {heading}{head}{heading:#}\n{notes}", rule.place)));
            }
        }
        sections.iter().try_for_each(|(_, section)| writeln!(out, "{section}"))
    }

    /// A line for each member in its turn, unless all is as written.
    fn steps(&self, members: &[Member]) -> Option<String> {
        let mut lines = String::new();
        self.add_steps(members, 2, &mut lines).then_some(lines)
    }

    /// Says whether anything departs from what is written.
    fn add_steps(&self, members: &[Member], depth: usize, lines: &mut String) -> bool {
        let grammar = self.grammar;
        let passed: Vec<&Member> =
            (0..members.len()).flat_map(|at| passed_by(grammar, members, at)).collect();
        let mut departs = !passed.is_empty();
        for member in members {
            let has_waited = passed.iter().any(|&other| std::ptr::eq(other, member));
            let waited = if has_waited { "  (has waited)" } else { "" };
            let (text, inner): (String, &[Member]) = match member {
                Member::Call(call) => match self.own_step(*call) {
                    Some(step) => {
                        departs = true;
                        step
                    }
                    None => (grammar.show(&grammar.calls[*call].notion), &[]),
                },
                Member::Not(inner, _) => ("not".to_owned(), inner),
                Member::Error { members, .. } => ("error".to_owned(), members),
                Member::Read { member, .. } => ("reading a text".to_owned(), std::slice::from_ref(member)),
                Member::Terminal(..) | Member::Rust(_) | Member::Commit(_) => {
                    (self.words.member(member, &Values::default(), usize::MAX), &[])
                }
            };
            if !text.is_empty() {
                *lines += &format!("{}{text}{waited}\n", "  ".repeat(depth));
            }
            departs |= self.add_steps(inner, depth + usize::from(!text.is_empty()), lines);
        }
        departs
    }

    /// What a member does that no written one would, and the members that stand for it.
    fn own_step(&self, call: CallId) -> Option<(String, &[Member])> {
        let grammar = self.grammar;
        let member = &grammar.calls[call];
        let name = |var: VarId| grammar.variables[var].name.as_str();
        let text = match purpose(grammar, call) {
            Purpose::Written if has_gap(grammar, &member.notion) => {
                format!("{}  (with a hole)", grammar.show(&member.notion))
            }
            Purpose::Written => return None,
            Purpose::Ahead => {
                let known = self.explanations.iter().find(|it| it.call == call).map(|it| &it.known);
                let sought = &member.notion.variables().collect::<VarSet>() - known.unwrap_or(&VarSet::new());
                format!("(looks ahead for {})", sought.into_iter().map(name).collect::<Vec<_>>().join(", "))
            }
            Purpose::Tries(var) => format!("(tries each {})", name(var)),
            Purpose::Compares { known, found } => {
                format!(
                    "(keeps the answers, found from the bottom up, in which {} is {})",
                    name(found),
                    name(known)
                )
            }
            Purpose::Groups(rule) => {
                return Some((String::new(), grammar.members_of(Owner::Alternative(rule, 0))));
            }
        };
        Some((text, &[]))
    }
}
