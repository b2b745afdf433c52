//! `dead_ends`: members that can never be derived, although `blind_alleys` passes them.
//!
//! A slip can also hide in a member that is alive: `nmae option` is derived by leaving the option out. So a
//! member with a *stranger*, a word that no head or metarule has, must have a derivation that puts it to use.

mod search;

use std::collections::BTreeSet;
use std::ops::Range;

use super::blind_alleys::suggest;
use super::likeness::Heads;
use super::{Context, quote};
use crate::analysis::Piece;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{CallId, Hypernotion, Item, Member, RuleId};
use search::{Cause, Goal, Part, Searcher, parts};

/// How many of the words nearest to a stranger are tried in its place.
const MOST_RESPELLINGS: usize = 4;

/// Returns the heads that it suggests.
pub fn check(context: &Context, found: &mut Vec<Diagnostic>) -> Vec<RuleId> {
    let Context { grammar, analysis, .. } = context;
    if context.gaps.heads || context.gaps.members {
        return Vec::new();
    }
    let mut checker = Checker { context, searcher: Searcher::new(analysis), vocabulary: vocabulary(context) };
    let heads = std::cell::LazyCell::new(|| Heads::new(analysis));
    let mut meant = Vec::new();
    for (call, member) in grammar.calls.iter() {
        let span = member.notion.span;
        let is_exempt = context.allows(Check::DeadEnds, span) || context.is_in_library(span);
        if is_exempt || context.is_doubtful(&member.notion) || analysis.may_be_terminal(call) {
            continue;
        }
        let Some((mut fault, cause)) = checker.examine(call) else { continue };
        if fault.mends.is_empty()
            && let Some(nearest) = heads.nearest(&notion_of(&cause.goal, &member.notion))
        {
            fault = suggest(context, fault, &nearest);
            meant.push(nearest.rule);
        } else if cause.member.is_none() {
            meant.extend(heads.nearest(&member.notion).map(|nearest| nearest.rule));
        }
        found.push(fault);
    }
    meant
}

/// A word of a hypernotion, and its items.
struct Word {
    text: String,
    items: Range<usize>,
}

impl Word {
    fn is_tally(&self) -> bool {
        self.text.len() > 1 && self.text.bytes().all(|mark| mark == self.text.as_bytes()[0])
    }
}

fn words(notion: &Hypernotion) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    for (place, &item) in notion.items.iter().enumerate() {
        let Item::Mark(mark @ ('a'..='z' | '0'..='9')) = item else { continue };
        match words.last_mut() {
            Some(word) if word.items.end == place && !notion.starts_word[place] => {
                word.text.push(mark);
                word.items.end += 1;
            }
            _ => words.push(Word { text: mark.to_string(), items: place..place + 1 }),
        }
    }
    words
}

/// The words of the heads and the metarules.
fn vocabulary(context: &Context) -> BTreeSet<String> {
    let alternatives = context.grammar.metanotions.values().flat_map(|it| &it.alternatives);
    let notions = alternatives.chain(context.grammar.rules.values().map(|rule| &rule.head));
    notions.flat_map(words).map(|word| word.text).collect()
}

fn notion_of(goal: &[Part], member: &Hypernotion) -> Hypernotion {
    let (items, starts_word) = goal.iter().map(|part| (part.item, part.starts_word)).unzip();
    Hypernotion { items, starts_word, span: member.span }
}

struct Checker<'a> {
    context: &'a Context<'a>,
    searcher: Searcher<'a>,
    vocabulary: BTreeSet<String>,
}

impl Checker<'_> {
    fn examine(&mut self, call: CallId) -> Option<(Diagnostic, Cause)> {
        let context = self.context;
        let notion = context.notion(call);
        let mut strangers = words(notion);
        strangers.retain(|word| !self.vocabulary.contains(&word.text) && !word.is_tally());
        let written: Goal = parts(context.analysis, notion).into();
        let mut traced = written.to_vec();
        for word in &strangers {
            traced[word.items.clone()].iter_mut().for_each(|part| part.is_traced = true);
        }
        let cause = self.searcher.cause_of_death(call, traced[..].into())?;
        if context.analysis.is_blind_alley(call) {
            return None;
        }
        let respelling = strangers.iter().find_map(|word| Some((word, self.respell(call, &traced, word)?)));
        let is_slip = respelling.as_ref().is_some_and(|(word, known)| is_one_slip(&word.text, known));
        let is_dead = strangers.is_empty() || self.searcher.cause_of_death(call, written).is_some();
        let may_be_meant = if is_dead {
            // `not [iii even]` is meant to have no derivation.
            self.is_negated(call) && !context.analysis.heads(call).is_empty()
        } else {
            // A symbol needs no head, and a word that is compared with others may be mere data.
            cause.is_symbol || cause.is_comparison
        };
        if may_be_meant && !is_slip {
            return None;
        }
        let mut fault = self.describe(call, &cause, is_dead);
        if let Some(member) = cause.member {
            fault = fault.related(context.notion(member).span, "by way of this");
        }
        if let Some((word, known)) = respelling {
            fault = context.respell(fault, &word.text, &known);
        }
        Some((fault, cause))
    }

    fn describe(&self, call: CallId, cause: &Cause, is_dead: bool) -> Diagnostic {
        let notion = self.context.notion(call);
        let member = self.context.quote(notion);
        if cause.member.is_none() {
            return Diagnostic::new(Check::DeadEnds, notion.span, format!("no head can match {member}"));
        }
        let goal = quote(&self.context.grammar.show(&notion_of(&cause.goal, notion)));
        if cause.is_symbol && !is_dead {
            let message =
                format!("this comes to {goal}, which matches no head, and so stands for its own marks");
            return Diagnostic::new(Check::MisspeltSymbols, notion.span, message);
        }
        let subject = if is_dead { member } else { format!("a part of {member}") };
        Diagnostic::new(Check::DeadEnds, notion.span, format!("{subject} can never be derived"))
            .note(format!("it comes to {goal}, which no head can match"))
    }

    /// A word near to a stranger, with which the member would be alive.
    fn respell(&mut self, call: CallId, goal: &[Part], stranger: &Word) -> Option<String> {
        let length = stranger.text.len();
        let near = self.vocabulary.iter().filter(|word| word.len().abs_diff(length) <= 2);
        let mut near: Vec<_> = near.map(|word| (strsim::osa_distance(word, &stranger.text), word)).collect();
        near.retain(|&(distance, _)| distance <= length.div_ceil(3));
        near.sort_by_key(|&(distance, word)| (distance, word.len() == 1, word.len().abs_diff(length)));
        let mends = |word: &&String| {
            let marks = word.chars().enumerate().map(|(place, mark)| Part {
                piece: Piece::Mark(mark),
                item: Item::Mark(mark),
                starts_word: place == 0,
                ..goal[stranger.items.start]
            });
            let mut respelt = goal.to_vec();
            respelt.splice(stranger.items.clone(), marks);
            self.searcher.cause_of_death(call, respelt.into()).is_none()
        };
        near.into_iter().take(MOST_RESPELLINGS).map(|(_, word)| word).find(mends).cloned()
    }

    fn is_negated(&self, call: CallId) -> bool {
        let members = self.context.grammar.members_of(self.context.grammar.calls[call].owner);
        let mut nots = members.iter().filter_map(|member| match member {
            Member::Not(_, span) => Some(span),
            _ => None,
        });
        let span = self.context.notion(call).span;
        nots.any(|not| not.start <= span.start && span.end <= not.end)
    }
}

/// Whether a word is a slip for a known one. Words of one mark are too like each other to tell.
fn is_one_slip(word: &str, other: &str) -> bool {
    other.len() > 1 && strsim::osa_distance(word, other) == 1
}
