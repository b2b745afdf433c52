//! `misspelt_symbols`: a symbol with no rule is a terminal, so a slip in one is no blind alley.

use std::rc::Rc;

use super::Context;
use crate::analysis::{Automaton, SYMBOL, State};
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{CallId, Item, RuleId};
use crate::hash::Map;

/// The most notions of one member that are looked at.
const MOST_NOTIONS: usize = 256;

/// Returns the heads that it suggests.
pub fn check(context: &Context, found: &mut Vec<Diagnostic>) -> Vec<RuleId> {
    let grammar = context.grammar;
    let rules = grammar.rules.iter().filter(|(_, rule)| !context.is_doubtful(&rule.head));
    let heads: Vec<(RuleId, Head)> = rules.map(|(id, _)| (id, Head::new(context, id))).collect();
    let mut near: Map<Vec<char>, Option<RuleId>> = Map::default();
    let mut meant = Vec::new();
    for call in grammar.calls.ids().filter(|_| !context.gaps.heads) {
        let span = context.notion(call).span;
        if !context.analysis.may_be_terminal(call) || context.allows(Check::MisspeltSymbols, span) {
            continue;
        }
        let slip = terminals(context, call).into_iter().find_map(|notion| {
            let text: String = notion[..notion.len() - SYMBOL.len()].iter().collect();
            let find =
                |notion: &Vec<char>| heads.iter().find(|(_, head)| head.is_near(notion)).map(|it| it.0);
            near.entry(notion).or_insert_with_key(find).map(|rule| (text, rule))
        });
        if let Some((text, rule)) = slip {
            let head = &grammar.rules[rule].head;
            let message = format!("this symbol matches no head, so it stands for {text:?}");
            let help = format!("did you mean {}? If not, write the terminal {text:?}", context.quote(head));
            let fault = Diagnostic::new(Check::MisspeltSymbols, span, message);
            let mut fault = fault.related(head.span, "this head is one slip away").help(help);
            if context.notion(call).variables().chain(head.variables()).next().is_none() {
                let meant = grammar.show(head);
                fault = fault.mend(format!("Change to `{meant}`"), span, meant);
                fault = fault.mend(format!("Write the terminal {text:?}"), span, format!("{text:?}"));
            }
            found.push(fault);
            meant.push(rule);
        }
    }
    meant
}

/// The notions of a symbolic member that surely stand for their own marks. None if there are too many to list.
pub fn terminals(context: &Context, call: CallId) -> Vec<Vec<char>> {
    let items = &context.notion(call).items;
    let mut notions = vec![Vec::new()];
    for (at, &item) in items.iter().enumerate() {
        let values = match item {
            Item::Mark(mark) => Some([vec![mark]].into()),
            Item::Var(_) if items[..at].contains(&item) => None,
            Item::Var(var) => context.analysis.values(context.grammar.meta_of(var)),
        };
        let Some(values) = values.filter(|values| values.len() * notions.len() <= MOST_NOTIONS) else {
            return Vec::new();
        };
        notions =
            notions.iter().flat_map(|start| values.iter().map(|end| [&start[..], end].concat())).collect();
    }
    let symbol: Vec<char> = SYMBOL.chars().collect();
    let heads: Vec<Head> =
        context.analysis.heads(call).iter().map(|&rule| Head::new(context, rule)).collect();
    notions.retain(|notion| {
        notion.ends_with(&symbol) && !heads.iter().any(|head| head.ends(head.start(), notion))
    });
    notions
}

enum Step {
    Mark(char),
    Any(Rc<Automaton>),
}

/// A head as a nondeterministic automaton.
struct Head {
    steps: Vec<Step>,
    is_constant: bool,
}

/// The items that a match may be in, each with the state of its automaton.
type Positions = Vec<(usize, State)>;

impl Head {
    fn new(context: &Context, rule: RuleId) -> Self {
        let head = &context.grammar.rules[rule].head;
        let steps = head.items.iter().map(|&item| match item {
            Item::Mark(mark) => Step::Mark(mark),
            Item::Var(var) => Step::Any(context.analysis.automaton(context.grammar.meta_of(var))),
        });
        Self { steps: steps.collect(), is_constant: head.variables().next().is_none() }
    }

    /// Whether it would match with one mark dropped, added or changed, or two swapped.
    fn is_near(&self, notion: &[char]) -> bool {
        // Very short words are all one slip from each other, and from the values of many a metanotion.
        let shortest = if self.is_constant { 2 } else { 4 };
        if notion.len() < SYMBOL.len() + shortest
            || self.is_constant && self.steps.len().abs_diff(notion.len()) > 1
        {
            return false;
        }
        let mut here = self.start();
        for (at, &mark) in notion.iter().enumerate() {
            let rest = &notion[at + 1..];
            let any = self.advance(&here, None);
            let is_swapped = |&next: &char| {
                self.ends(self.advance(&self.advance(&here, Some(next)), Some(mark)), &rest[1..])
            };
            if self.ends(here.clone(), rest)
                || self.ends(any.clone(), rest)
                || self.ends(any, &notion[at..])
                || rest.first().is_some_and(is_swapped)
            {
                return true;
            }
            here = self.advance(&here, Some(mark));
            if here.is_empty() {
                return false;
            }
        }
        self.ends(self.advance(&here, None), &[])
    }

    fn start(&self) -> Positions {
        self.close(vec![(0, Automaton::START)])
    }

    fn ends(&self, mut here: Positions, marks: &[char]) -> bool {
        for &mark in marks {
            if here.is_empty() {
                return false;
            }
            here = self.advance(&here, Some(mark));
        }
        here.contains(&(self.steps.len(), Automaton::START))
    }

    /// Passes a mark, or any mark.
    fn advance(&self, here: &Positions, mark: Option<char>) -> Positions {
        let mut next = Vec::new();
        for &(at, state) in here {
            match (self.steps.get(at), mark) {
                (Some(&Step::Mark(own)), _) if mark.is_none_or(|mark| mark == own) => next.push((at + 1, 0)),
                (Some(Step::Any(it)), Some(mark)) => next.extend(it.step(state, mark).map(|to| (at, to))),
                (Some(Step::Any(it)), None) => next.extend(it.edges(state).iter().map(|edge| (at, edge.to))),
                _ => {}
            }
        }
        self.close(next)
    }

    /// Adds the positions past metanotions that may end here.
    fn close(&self, mut pending: Positions) -> Positions {
        let mut closed = Vec::new();
        while let Some(position @ (at, state)) = pending.pop() {
            if !closed.contains(&position) {
                closed.push(position);
                if matches!(self.steps.get(at), Some(Step::Any(automaton)) if automaton.accepts(state)) {
                    pending.push((at + 1, Automaton::START));
                }
            }
        }
        closed
    }
}
