//! What refers to what: the cross-references that the Report's editors kept by hand.

use std::collections::{BTreeMap, BTreeSet};

use wgram_compiler::Loaded;
use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{Grammar, MetaId};
use wgram_compiler::index::Table;
use wgram_compiler::source::{FileId, Span};

use crate::outline::{Anchor, Outline};
use crate::values::{Samples, samples};

pub struct References<'a> {
    pub loaded: &'a Loaded,
    pub grammar: &'a Grammar,
    pub outline: &'a Outline,
    /// The rules whose heads each member can match, by the member's file and where it ends.
    pub heads: BTreeMap<(FileId, usize), BTreeSet<Anchor>>,
    /// For a hyperrule its askers, and for a metarule the other rules that name its metanotion.
    pub users: BTreeMap<Anchor, BTreeSet<Anchor>>,
    pub mentions: BTreeMap<Span, MetaId>,
    pub samples: Table<MetaId, Samples>,
}

impl<'a> References<'a> {
    pub fn new(loaded: &'a Loaded, grammar: &'a Grammar, outline: &'a Outline) -> Self {
        let analysis = Analysis::new(grammar);
        let mut references = Self {
            loaded,
            grammar,
            outline,
            heads: BTreeMap::new(),
            users: BTreeMap::new(),
            mentions: loaded.mentions().iter().map(|&(span, var)| (span, grammar.meta_of(var))).collect(),
            samples: samples(&analysis),
        };
        for (id, call) in grammar.calls.iter() {
            let member = call.notion.span;
            let heads = analysis.heads(id);
            let heads: BTreeSet<Anchor> =
                heads.iter().filter_map(|&rule| outline.anchor(grammar.rules[rule].head.span)).collect();
            heads
                .iter()
                .for_each(|&head| references.users.entry(head).or_default().extend(outline.anchor(member)));
            references.heads.insert((member.file, member.end as usize), heads);
        }
        for &(span, var) in loaded.mentions() {
            let Some(metarule) = references.metarule(grammar.meta_of(var)) else { continue };
            references
                .users
                .entry(metarule)
                .or_default()
                .extend(outline.anchor(span).filter(|&user| user != metarule));
        }
        references
    }

    /// `EMPTY` has none, and nor has a range that the compiler made a metanotion of.
    pub fn metarule(&self, meta: MetaId) -> Option<Anchor> {
        let name = self.grammar.metanotions[meta].span;
        let anchor = self.outline.anchor(name)?;
        self.outline.rules[anchor.0].item.left_side().any(|atom| atom.range == name.range()).then_some(anchor)
    }

    pub fn text(&self, file: FileId) -> &'a str {
        &self.loaded.sources[file].text
    }
}
