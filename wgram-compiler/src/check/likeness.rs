//! Which head a member most resembles, judged word by word as a reader would.

use crate::analysis::Analysis;
use crate::grammar::{Hypernotion, Item, MetaId, RuleId};

/// How many heads are compared closely, after a glance at all.
const SHORT_LIST: usize = 12;
/// How many parts of a hypernotion are compared.
const MOST_PARTS: usize = 60;

enum Part {
    Word(String),
    Meta { meta: MetaId, may_be_empty: bool },
}

/// A hypernotion as words and metanotions.
pub struct Wording {
    parts: Vec<Part>,
    /// A bit for each pair of neighbouring items, by its hash.
    pairs: u128,
}

impl Wording {
    pub fn new(analysis: &Analysis, notion: &Hypernotion) -> Self {
        let (mut parts, mut pairs, mut previous) = (Vec::new(), 0, 0);
        for (&item, &starts_word) in notion.items.iter().zip(&notion.starts_word) {
            match (item, parts.last_mut()) {
                (Item::Mark(mark), Some(Part::Word(word))) if !starts_word => word.push(mark),
                (Item::Mark(mark), _) => parts.push(Part::Word(mark.into())),
                (Item::Var(var), _) => {
                    let meta = analysis.grammar.meta_of(var);
                    parts.push(Part::Meta { meta, may_be_empty: analysis.automaton(meta).is_nullable() });
                }
            }
            let code = if let Item::Mark(mark) = item { mark as u32 } else { 0 };
            pairs |= 1 << ((previous * 31 + code) % 127);
            previous = code;
        }
        parts.truncate(MOST_PARTS);
        Self { parts, pairs }
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter_map(|part| match part {
            Part::Word(word) => Some(word.as_str()),
            Part::Meta { .. } => None,
        })
    }

    /// The words that this has more often than the other.
    pub fn words_beyond(&self, other: &Self) -> Vec<&str> {
        let mut theirs: Vec<&str> = other.words().collect();
        let is_extra =
            |word: &&str| theirs.iter().position(|it| it == word).map(|at| theirs.remove(at)).is_none();
        self.words().filter(is_extra).collect()
    }

    fn weight(&self) -> usize {
        self.parts.iter().map(Part::weight).sum()
    }

    /// An edit distance over parts, in which a metanotion may take in its neighbours cheaply.
    fn distance(&self, other: &Self) -> usize {
        let skip = |part: &Part, facing: Option<&Part>| match facing {
            Some(Part::Meta { .. }) => part.weight().min(2),
            _ => part.weight(),
        };
        let mut row = vec![0];
        other.parts.iter().for_each(|theirs| row.push(row[row.len() - 1] + theirs.weight()));
        for ours in &self.parts {
            let mut diagonal = row[0];
            row[0] += ours.weight();
            for (at, theirs) in other.parts.iter().enumerate() {
                let best = (diagonal + ours.distance(theirs))
                    .min(row[at + 1] + skip(ours, Some(theirs)))
                    .min(row[at] + skip(theirs, Some(ours)));
                diagonal = std::mem::replace(&mut row[at + 1], best);
            }
        }
        row[other.parts.len()]
    }
}

impl Part {
    /// The cost of leaving it out.
    fn weight(&self) -> usize {
        match self {
            Self::Word(word) => 2 + word.len().min(6),
            Self::Meta { may_be_empty: true, .. } => 1,
            Self::Meta { .. } => 3,
        }
    }

    fn distance(&self, other: &Self) -> usize {
        match (self, other) {
            (Self::Word(ours), Self::Word(theirs)) if ours == theirs => 0,
            (Self::Word(ours), Self::Word(theirs)) => 2 * strsim::osa_distance(ours, theirs),
            (Self::Meta { meta: ours, .. }, Self::Meta { meta: theirs, .. }) => usize::from(ours != theirs),
            _ => 3,
        }
    }
}

pub struct Heads(Vec<(RuleId, Wording)>);

impl Heads {
    pub fn new(analysis: &Analysis) -> Self {
        Self(
            analysis
                .grammar
                .rules
                .iter()
                .map(|(id, rule)| (id, Wording::new(analysis, &rule.head)))
                .collect(),
        )
    }

    /// None if no head is near enough to be worth showing.
    pub fn nearest(&self, member: &Wording) -> Option<(RuleId, &Wording)> {
        let mut heads: Vec<&(RuleId, Wording)> = self.0.iter().collect();
        heads.sort_by_cached_key(|(_, head)| (head.pairs ^ member.pairs).count_ones());
        let shares_a_word = |head: &Wording| {
            member
                .words()
                .any(|ours| head.words().any(|theirs| 2 * strsim::osa_distance(ours, theirs) <= ours.len()))
        };
        let near = heads.into_iter().take(SHORT_LIST).filter_map(|(rule, head)| {
            let distance = member.distance(head);
            let is_near = 2 * distance <= member.weight().max(head.weight()) && shares_a_word(head);
            is_near.then_some((distance, *rule, head))
        });
        near.min_by_key(|&(distance, rule, _)| (distance, rule)).map(|(_, rule, head)| (rule, head))
    }
}
