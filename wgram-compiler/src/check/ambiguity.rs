//! `ambiguous_metanotions`: a value with two parses.
//!
//! Only parses that differ at the top are sought, so the blame falls on the metarule that causes them and
//! not on all that use it. Regular approximations clear most metarules. The rest are searched for a while:
//! ambiguity is undecidable, so silence proves nothing.

use super::twice::{Parse, Searcher, Twice};
use super::{Context, quote};
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{Hypernotion, Item, MetaId, Metanotion};
use crate::hash::Map;
use crate::index::Id;

/// The most pairs of alternatives, in the whole grammar, that are compared.
const MOST_PAIRS: usize = 20_000;

/// The ambiguity of the `cyclic` metanotions has been reported already.
pub fn check(context: &Context, cyclic: &[MetaId], found: &mut Vec<Diagnostic>) {
    let mut searcher = Searcher::new(context.grammar);
    let mut pairs_left = MOST_PAIRS;
    for (meta, metanotion) in context.grammar.metanotions.iter() {
        if context.doubtful[meta.index()]
            || cyclic.contains(&meta) && !context.allows(Check::CyclicMetanotions, metanotion.span)
            || context.remarks.redefined.contains(&meta)
            || context.allows(Check::AmbiguousMetanotions, metanotion.span)
        {
            continue;
        }
        let suspects = suspects(context, &searcher, &metanotion.alternatives, &mut pairs_left);
        found.extend(searcher.shortest(meta, &suspects).map(|twice| describe(context, metanotion, &twice)));
    }
}

/// Pairs of alternatives that may share a value. One that may be cut in two ways is paired with itself.
fn suspects(
    context: &Context,
    searcher: &Searcher,
    alternatives: &[Hypernotion],
    left: &mut usize,
) -> Vec<[usize; 2]> {
    let analysis = context.analysis;
    let is_constant = |at: usize| alternatives[at].variables().next().is_none();
    let mut constants: Map<&[Item], usize> = Map::default();
    let mut suspects = Vec::new();
    for (at, Hypernotion { items, .. }) in alternatives.iter().enumerate() {
        if is_constant(at) {
            suspects.extend(constants.insert(items, at).map(|twin| [twin, at]));
            continue;
        }
        for other in (0..alternatives.len()).filter(|&other| other < at || is_constant(other)) {
            let theirs = &alternatives[other].items;
            if *left > 0 && searcher.can_start_alike(items, theirs) {
                *left -= 1;
                suspects.extend(analysis.overlap(items, theirs).then_some([at.min(other), at.max(other)]));
            }
        }
        if alternatives[at].variables().count() > 1 {
            let pieces = analysis.pieces(items);
            let cuts = analysis.languages.stretches(&pieces, &pieces);
            if cuts.unwrap_or_default().iter().any(|(left, right)| left.len() != 1 || left != right) {
                suspects.push([at, at]);
            }
        }
    }
    suspects
}

fn describe(context: &Context, metanotion: &Metanotion, twice: &Twice) -> Diagnostic {
    let Metanotion { name, span, alternatives, .. } = metanotion;
    let show = |marks: &[(char, bool)]| {
        let (items, starts_word) =
            marks.iter().map(|&(mark, starts_word)| (Item::Mark(mark), starts_word)).unzip();
        context.grammar.show(&Hypernotion { items, starts_word, span: *span })
    };
    let explain = |parse: &Parse| {
        let alternative = &alternatives[parse.alternative];
        let starts = [0].into_iter().chain(parse.ends.iter().copied());
        let values = (alternative.items.iter().zip(starts.zip(&parse.ends)))
            .filter(|(item, _)| matches!(item, Item::Var(_)))
            .map(|(_, (start, &end))| quote(&show(&parse.marks[start..end])));
        let values: Vec<String> = values.collect();
        let with =
            if values.is_empty() { String::new() } else { format!(", with {}", values.join(" and then ")) };
        format!(
            "it is alternative {}, {}{with}",
            parse.alternative + 1,
            quote(&context.grammar.show(alternative))
        )
    };
    let message = format!("`{name}` is ambiguous: {} has two parses", quote(&show(&twice[0].marks)));
    Diagnostic::new(Check::AmbiguousMetanotions, *span, message)
        .note(explain(&twice[0]))
        .note(explain(&twice[1]))
        .help("results are still exact, but its values may have to be matched as text, which is slow")
}
