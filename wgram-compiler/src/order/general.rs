//! Which metanotions of a rule stand for the words of other rules, as `NOTION` does in `NOTION option`.

use super::survey::{is_open, with_inner};
use crate::analysis::Analysis;
use crate::grammar::{Call, CallId, Item, Member, MetaId, Owner, RuleId, VarId, VarSet};
use crate::hash::Set;
use crate::index::Table;

/// Each value of a selector costs a copy of each rule that starts with it.
const MOST_SELECTOR_VALUES: usize = 4;

pub struct General {
    /// For each rule, the open variables by which one of its members chooses a head.
    pub phrases: Table<RuleId, VarSet>,
    /// The same for each entry.
    pub entry_phrases: Vec<VarSet>,
    /// The metanotions that choose among general rules by their first word, as `WHETHER` does.
    selectors: Set<MetaId>,
}

impl General {
    pub fn new(analysis: &Analysis, may_rewrite: impl Fn(&Call) -> bool) -> Self {
        let grammar = analysis.grammar;
        let mut general = General {
            phrases: grammar.rules.ids().map(|_| VarSet::new()).collect(),
            entry_phrases: vec![VarSet::new(); grammar.entries.len()],
            selectors: Set::default(),
        };
        let open: Table<MetaId, bool> = grammar.metanotions.ids().map(|it| is_open(analysis, it)).collect();
        let open_variables = |call: CallId| {
            let Call { notion, owner, .. } = &grammar.calls[call];
            let is_phrase = |&var: &VarId| open[grammar.meta_of(var)] && !is_for_rust(analysis, *owner, var);
            notion.variables().filter(is_phrase).collect::<Vec<VarId>>()
        };
        let mut candidates: Vec<CallId> = grammar.calls.ids().collect();
        candidates.retain(|&call| may_rewrite(&grammar.calls[call]) && !open_variables(call).is_empty());
        while let Some(at) = candidates.iter().position(|&call| general.chooses_head(analysis, call)) {
            let call = candidates.remove(at);
            match grammar.calls[call].owner {
                Owner::Alternative(rule, _) => general.phrases[rule].extend(open_variables(call)),
                Owner::Entry(entry) => general.entry_phrases[entry].extend(open_variables(call)),
            }
        }
        general.selectors =
            grammar.calls.ids().filter_map(|call| general.selector_of(analysis, call)).collect();
        general
    }

    /// Whether the member is one run of variables, which has to supply words of some head.
    fn chooses_head(&self, analysis: &Analysis, call: CallId) -> bool {
        let is_mark = |item: &&Item| matches!(item, Item::Mark(_));
        let items = &analysis.grammar.calls[call].notion.items;
        let (before, rest) = items.split_at(items.iter().take_while(is_mark).count());
        let (run, after) = rest.split_at(rest.len() - rest.iter().rev().take_while(is_mark).count());
        let has_words = |&rule: &RuleId| {
            let head = &analysis.grammar.rules[rule].head.items;
            let middle = head.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
            middle.unwrap_or_default().iter().any(|item| match item {
                Item::Mark(_) => true,
                Item::Var(var) => self.phrases[rule].contains(var),
            })
        };
        !run.iter().any(|item| is_mark(&item)) && analysis.heads(call).iter().any(has_words)
    }

    fn selector_of(&self, analysis: &Analysis, call: CallId) -> Option<MetaId> {
        let grammar = analysis.grammar;
        let &Item::Var(first) = grammar.calls[call].notion.items.first()? else { return None };
        let meta = grammar.meta_of(first);
        let selects = |&rule: &RuleId| match grammar.rules[rule].head.items[..] {
            _ if self.phrases[rule].is_empty() => false,
            [Item::Var(var), ..] => grammar.meta_of(var) == meta,
            _ => true,
        };
        let is_small = analysis.values(meta)?.len() <= MOST_SELECTOR_VALUES;
        (is_small && analysis.heads(call).iter().any(selects)).then_some(meta)
    }

    /// The variable that starts the rule's head, if it is a selector.
    pub fn selector(&self, analysis: &Analysis, rule: RuleId) -> Option<VarId> {
        let grammar = analysis.grammar;
        let &Item::Var(first) = grammar.rules[rule].head.items.first()? else { return None };
        let mut owners = (0..grammar.rules[rule].alternatives.len()).map(|at| Owner::Alternative(rule, at));
        let selects = self.selectors.contains(&grammar.meta_of(first));
        (selects && !owners.any(|owner| is_for_rust(analysis, owner, first))).then_some(first)
    }

    /// Whether the rule's head has a variable that stands for words.
    pub fn is_general(&self, analysis: &Analysis, rule: RuleId) -> bool {
        analysis.grammar.rules[rule].head.variables().any(|var| self.phrases[rule].contains(&var))
    }
}

/// Whether some alternative of the rule passes the variable to Rust, which takes only variables.
fn is_for_rust(analysis: &Analysis, owner: Owner, var: VarId) -> bool {
    let grammar = analysis.grammar;
    let Owner::Alternative(rule, _) = owner else { return false };
    grammar.rules[rule].alternatives.iter().flatten().flat_map(with_inner).any(|member| match member {
        Member::Rust(call) => {
            let call = &grammar.rust_calls[*call];
            call.arguments.contains(&var) || call.results.contains(&var)
        }
        Member::Error { at, .. } => *at == Some(var),
        _ => false,
    })
}
