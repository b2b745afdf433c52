//! Which alternatives of a grammar its runs have used.

mod lcov;
mod trails;

use std::collections::{BTreeMap, BTreeSet};

use wgram_compiler::grammar::{Grammar, Member, Origin, RuleId};
use wgram_compiler::source::{Sources, Span};

pub use trails::Trails;

/// A rule, and the index of one of its alternatives.
pub type Alternative = (RuleId, usize);

/// An alternative as it stands in a file. A module that is used twice has two rules for it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub head: Span,
    pub index: usize,
    /// Its first member, or the head if it is the rule's only alternative or has no member.
    pub start: Span,
    /// Whether the rule has other alternatives.
    pub is_one_of_several: bool,
}

pub struct Coverage<'a> {
    sources: &'a Sources,
    /// For the alternatives of the grammar that runs.
    sites: BTreeMap<Alternative, Site>,
    /// How many runs have used each site, in the order of the text.
    runs: BTreeMap<Site, u64>,
}

impl<'a> Coverage<'a> {
    /// `running` is `written`, as the compiler has put it in order. The library's rules are left out.
    pub fn new(sources: &'a Sources, written: &Grammar, running: &Grammar) -> Self {
        let is_own = |site: &Site| sources[site.head.file].library.is_none();
        let all = alternatives(written).map(|alternative| site(written, alternative));
        let runs = all.filter(is_own).map(|site| (site, 0)).collect();
        let sites = alternatives(running).filter_map(|alternative| {
            let site = site(written, as_written(written, running, alternative)?);
            is_own(&site).then_some((alternative, site))
        });
        Coverage { sources, sites: sites.collect(), runs }
    }

    /// Counts one run.
    pub fn add(&mut self, used: &BTreeSet<Alternative>) {
        let sites: BTreeSet<Site> = used.iter().filter_map(|it| self.sites.get(it)).copied().collect();
        for site in sites {
            *self.runs.entry(site).or_default() += 1;
        }
    }

    pub fn total(&self) -> usize {
        self.runs.len()
    }

    pub fn unused(&self) -> impl Iterator<Item = Site> {
        self.runs.iter().filter(|&(_, &runs)| runs == 0).map(|(&site, _)| site)
    }
}

fn alternatives(grammar: &Grammar) -> impl Iterator<Item = Alternative> {
    grammar.rules.iter().flat_map(|(id, rule)| (0..rule.alternatives.len()).map(move |index| (id, index)))
}

fn site(grammar: &Grammar, (rule, index): Alternative) -> Site {
    let rule = &grammar.rules[rule];
    let is_one_of_several = rule.alternatives.len() > 1;
    let first = rule.alternatives[index].first().filter(|_| is_one_of_several);
    let start = first.map_or(rule.head.span, |member| span(grammar, member));
    Site { head: rule.head.span, index, start, is_one_of_several }
}

/// A copy of a rule may lack some alternatives, so they are told by where their members were written.
fn as_written(written: &Grammar, running: &Grammar, (rule, index): Alternative) -> Option<Alternative> {
    let original = match running.rules[rule].origin {
        Origin::Written => rule,
        Origin::Copy(original) => original,
        _ => return None,
    };
    let candidates = &written.rules[original].alternatives;
    if candidates.len() == running.rules[rule].alternatives.len() {
        return Some((original, index));
    }
    let spans = Vec::from_iter(running.rules[rule].alternatives[index].iter().map(|it| span(running, it)));
    let shares_a_member = |members: &Vec<Member>| members.iter().any(|it| spans.contains(&span(written, it)));
    let index = candidates.iter().position(shares_a_member).or(candidates.iter().position(Vec::is_empty))?;
    Some((original, index))
}

fn span(grammar: &Grammar, member: &Member) -> Span {
    match member {
        Member::Call(call) => grammar.calls[*call].notion.span,
        Member::Rust(call) => grammar.rust_calls[*call].span,
        Member::Read { member, .. } => span(grammar, member),
        Member::Terminal(_, span)
        | Member::Not(_, span)
        | Member::Commit(span)
        | Member::Error { span, .. } => *span,
    }
}
