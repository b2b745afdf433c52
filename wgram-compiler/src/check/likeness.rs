//! Which head a member most resembles, judged word by word as a reader would.

use std::cell::RefCell;

use crate::analysis::Analysis;
use crate::grammar::{Hypernotion, Item, MetaId, RuleId};
use crate::hash::Map;

/// How many heads are compared closely, after a glance at all.
const SHORT_LIST: usize = 16;
/// How many parts of a hypernotion are compared, and how many marks of a word.
const MOST: usize = 40;

pub struct Nearest {
    pub rule: RuleId,
    /// The member's words that the head has no room for.
    pub extra: Vec<String>,
    /// The head's words that the member has no room for.
    pub missing: Vec<String>,
}

#[derive(PartialEq)]
enum Part {
    Word(String),
    Meta(MetaId),
}

/// A hypernotion as words and metanotions.
struct Wording {
    parts: Vec<Part>,
    /// A bit for each pair of neighbouring marks, by its hash.
    pairs: u128,
}

pub struct Heads<'a> {
    analysis: &'a Analysis<'a>,
    heads: Vec<(RuleId, Wording)>,
    holds: RefCell<Map<(MetaId, String), bool>>,
}

impl<'a> Heads<'a> {
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        let heads = analysis.grammar.rules.iter().map(|(id, rule)| (id, Wording::new(analysis, &rule.head)));
        Self { analysis, heads: heads.collect(), holds: RefCell::default() }
    }

    /// None if no head is near enough to be worth showing.
    pub fn nearest(&self, member: &Hypernotion) -> Option<Nearest> {
        let member = &Wording::new(self.analysis, member);
        let mut heads: Vec<&(RuleId, Wording)> = self.heads.iter().collect();
        heads.sort_by_cached_key(|(_, head)| (head.pairs ^ member.pairs).count_ones());
        let shares_a_word = |head: &Wording| {
            let is_like = |ours: &str, theirs| 2 * strsim::osa_distance(ours, theirs) <= ours.len();
            member.words().any(|ours| head.words().any(|theirs| is_like(ours, theirs)))
        };
        let near = heads.into_iter().take(SHORT_LIST).filter_map(|(rule, head)| {
            let distance = self.distance(member, head);
            let is_near = 3 * distance <= member.weight() + head.weight() && shares_a_word(head);
            is_near.then_some((distance, *rule, head))
        });
        let (_, rule, head) = near.min_by_key(|&(distance, rule, _)| (distance, rule))?;
        Some(Nearest { rule, extra: self.left_over(member, head), missing: self.left_over(head, member) })
    }

    /// An edit distance over parts, in which a metanotion takes in cheaply what its values can hold.
    fn distance(&self, one: &Wording, other: &Wording) -> usize {
        let skip = |part: &Part, facing: &Part| {
            if self.takes_in(facing, part) { part.weight().div_ceil(3) } else { part.weight() }
        };
        let mut row = vec![0];
        other.parts.iter().for_each(|theirs| row.push(row[row.len() - 1] + theirs.weight()));
        for ours in &one.parts {
            let mut diagonal = row[0];
            row[0] += ours.weight();
            for (at, theirs) in other.parts.iter().enumerate() {
                let (drop_ours, drop_theirs) = (skip(ours, theirs), skip(theirs, ours));
                let change = match (ours, theirs) {
                    _ if ours == theirs => 0,
                    (Part::Word(ours), Part::Word(theirs)) => 2 * strsim::osa_distance(ours, theirs),
                    (Part::Word(_), Part::Meta(_)) => drop_ours,
                    (Part::Meta(_), _) => drop_theirs,
                };
                let best = (diagonal + change).min(row[at + 1] + drop_ours).min(row[at] + drop_theirs);
                diagonal = std::mem::replace(&mut row[at + 1], best);
            }
        }
        row[other.parts.len()]
    }

    /// Whether `outer` is a metanotion, and a value of it may have `inner` inside.
    fn takes_in(&self, outer: &Part, inner: &Part) -> bool {
        let (&Part::Meta(meta), Part::Word(word)) = (outer, inner) else {
            return matches!(outer, Part::Meta(_));
        };
        *self.holds.borrow_mut().entry((meta, word.clone())).or_insert_with(|| {
            let automaton = self.analysis.automaton(meta);
            automaton
                .states()
                .any(|from| word.chars().try_fold(from, |at, mark| automaton.step(at, mark)).is_some())
        })
    }

    /// The words of `one` that `other` neither has nor takes in.
    fn left_over(&self, one: &Wording, other: &Wording) -> Vec<String> {
        let mut theirs: Vec<&Part> = other.parts.iter().collect();
        let mut words = Vec::new();
        for part in &one.parts {
            let Part::Word(word) = part else { continue };
            if let Some(at) = theirs.iter().position(|&it| it == part) {
                theirs.remove(at);
            } else if !theirs.iter().any(|outer| self.takes_in(outer, part)) {
                words.push(word.clone());
            }
        }
        words
    }
}

impl Wording {
    fn new(analysis: &Analysis, notion: &Hypernotion) -> Self {
        let (mut parts, mut pairs, mut previous) = (Vec::new(), 0, 0);
        for (&item, &starts_word) in notion.items.iter().zip(&notion.starts_word) {
            match (item, parts.last_mut()) {
                (Item::Mark(mark), Some(Part::Word(word))) if !starts_word && word.len() < MOST => {
                    word.push(mark)
                }
                (Item::Mark(mark), _) => parts.push(Part::Word(mark.into())),
                (Item::Var(var), _) => parts.push(Part::Meta(analysis.grammar.meta_of(var))),
            }
            let code = if let Item::Mark(mark) = item { mark as u32 } else { 0 };
            pairs |= 1 << ((previous * 31 + code) % 127);
            previous = code;
        }
        parts.truncate(MOST);
        Self { parts, pairs }
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter_map(|part| match part {
            Part::Word(word) => Some(word.as_str()),
            Part::Meta(_) => None,
        })
    }

    fn weight(&self) -> usize {
        self.parts.iter().map(Part::weight).sum()
    }
}

impl Part {
    /// The cost of leaving it out.
    fn weight(&self) -> usize {
        match self {
            Self::Word(word) => 2 + word.len().min(8),
            Self::Meta(_) => 2,
        }
    }
}
