//! Whether a grammar deals with line ends itself. If not, each is read as `"\n"`.

use regex_syntax::ast::{self, Ast, ClassSetItem, Visitor};

use crate::grammar::{Grammar, Hypernotion, Item, MarkClass, Member, Metanotion};
use crate::source::Place;

const RETURN: char = '\r';
const BEFORE_RETURN: char = '\x0c';
const AFTER_RETURN: char = '\x0e';

impl Grammar {
    /// Whether `"\r"` is in a terminal, in `#![skip]` or a mark. What only the library says does not count.
    pub fn mentions_return(&self) -> bool {
        let is_own = |place: &Place| !place.file.starts_with("std::");
        let mut rules = self.rules.values().filter(|rule| is_own(&rule.place));
        self.skip_pattern.as_ref().is_some_and(|(pattern, _)| is_in_pattern(pattern))
            || self.metanotions.values().any(is_in_metarule)
            || self.calls.values().any(|call| is_own(&call.place) && has_mark(&call.notion, RETURN))
            || rules.any(|rule| {
                has_mark(&rule.head, RETURN) || rule.alternatives.iter().any(|it| is_in_terminal(it))
            })
            || self.entries.iter().any(|entry| is_in_terminal(&entry.members))
    }
}

fn has_mark(notion: &Hypernotion, mark: char) -> bool {
    notion.items.contains(&Item::Mark(mark))
}

/// A range that merely passes over the character does not mention it, and neither does `\s`.
fn is_in_metarule(metanotion: &Metanotion) -> bool {
    let has = |mark| match &metanotion.class {
        Some(MarkClass::Chars(ranges)) => ranges.iter().any(|range| range.contains(&mark)),
        _ => metanotion.alternatives.iter().any(|alternative| has_mark(alternative, mark)),
    };
    has(RETURN) != has(BEFORE_RETURN) && has(RETURN) != has(AFTER_RETURN)
}

fn is_in_terminal(members: &[Member]) -> bool {
    members.iter().any(|member| match member {
        Member::Terminal(text, _) => text.contains(RETURN),
        Member::Not(members, _) | Member::Error { members, .. } => is_in_terminal(members),
        Member::Read { member, .. } => is_in_terminal(std::slice::from_ref(member)),
        _ => false,
    })
}

fn is_in_pattern(pattern: &str) -> bool {
    let whole = ast::parse::Parser::new().parse(pattern);
    whole.is_ok_and(|whole| ast::visit(&whole, ReturnFinder).is_err())
}

/// Fails at the first that it finds.
struct ReturnFinder;

impl Visitor for ReturnFinder {
    type Output = ();
    type Err = ();

    fn finish(self) -> Result<(), ()> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ()> {
        if matches!(ast, Ast::Literal(literal) if literal.c == RETURN) { Err(()) } else { Ok(()) }
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        match item {
            ClassSetItem::Literal(literal) if literal.c == RETURN => Err(()),
            ClassSetItem::Range(range) if [range.start.c, range.end.c].contains(&RETURN) => Err(()),
            _ => Ok(()),
        }
    }
}
