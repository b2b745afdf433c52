//! `cyclic_metanotions`: a metanotion that derives just itself, which adds parses and no value.

use super::Context;
use crate::diagnostic::{Check, Diagnostic};
use crate::grammar::{Hypernotion, Item, MetaId, VarId};
use crate::graph::Components;
use crate::index::{Id, Table};
use crate::source::Span;

/// A use of a metanotion that can be all of an alternative.
#[derive(Clone, Copy)]
struct Link {
    var: VarId,
    span: Span,
    /// Whether nothing else is written in the alternative.
    is_alone: bool,
}

/// Returns the metanotions whose ambiguity its reports explain.
pub fn check(context: &Context, found: &mut Vec<Diagnostic>) -> Vec<MetaId> {
    let grammar = context.grammar;
    let links = links(context);
    let target = |link: &Link| grammar.meta_of(link.var).index();
    let edges: Vec<Vec<usize>> = links.values().map(|links| links.iter().map(target).collect()).collect();
    let Components { groups, group_of, cyclic } = Components::new(&edges);
    let mut explained = Vec::new();
    for group in groups.iter().filter(|group| cyclic[group[0]] && !context.doubtful[group[0]]) {
        let is_in_cycle = |link: &&Link| group_of[target(link)] == group_of[group[0]];
        let cycle: Vec<Link> = group
            .iter()
            .flat_map(|&meta| links[MetaId::new(meta)].iter().filter(is_in_cycle))
            .copied()
            .collect();
        found.push(describe(context, MetaId::new(group[0]), &cycle));
        if cycle.iter().all(|link| link.is_alone) {
            explained.extend(group.iter().copied().map(MetaId::new));
        }
    }
    explained
}

fn links(context: &Context) -> Table<MetaId, Vec<Link>> {
    let Context { grammar, analysis, .. } = context;
    let may_be_empty = |item: &Item| match *item {
        Item::Mark(_) => false,
        Item::Var(var) => analysis.is_nullable(grammar.meta_of(var)),
    };
    let has_one_value = |meta| analysis.values(meta).is_some_and(|values| values.len() == 1);
    let mut links: Table<MetaId, Vec<Link>> = grammar.metanotions.ids().map(|_| Vec::new()).collect();
    for (meta, metanotion) in grammar.metanotions.iter() {
        for alternative in &metanotion.alternatives {
            let needed: Vec<&Item> = alternative.items.iter().filter(|item| !may_be_empty(item)).collect();
            for (span, var) in mentions(context, alternative) {
                // Metanotions with one value have been replaced by it, and recurse only in such a cycle.
                if has_one_value(meta) || needed.is_empty() || needed == [&Item::Var(var)] {
                    links[meta].push(Link { var, span, is_alone: span == alternative.span });
                }
            }
        }
    }
    links
}

/// The metanotions that an alternative was written with.
fn mentions(context: &Context, alternative: &Hypernotion) -> impl Iterator<Item = (Span, VarId)> {
    let (all, whole) = (&context.remarks.mentions, alternative.span);
    let first = all.partition_point(|(span, _)| (span.file, span.start) < (whole.file, whole.start));
    all[first..].iter().copied().take_while(move |(span, _)| span.file == whole.file && span.end <= whole.end)
}

fn describe(context: &Context, meta: MetaId, cycle: &[Link]) -> Diagnostic {
    let name = &context.grammar.metanotions[meta].name;
    let mut fault =
        Diagnostic::new(Check::CyclicMetanotions, cycle[0].span, format!("`{name}` derives just itself"));
    if !cycle[0].is_alone {
        fault = fault.label("all else in this alternative can be empty");
    }
    for link in &cycle[1..] {
        fault = fault.related(link.span, "by way of this");
    }
    let glued = cycle.iter().find_map(|link| {
        let written = context.name(link.var);
        let stem = &context.grammar.metanotions[context.grammar.meta_of(link.var)].name;
        let digits = written.strip_prefix(stem).filter(|digits| !digits.is_empty())?;
        link.is_alone.then(|| (link.span, written, format!("{stem} {digits}"), stem))
    });
    match glued {
        Some((span, written, apart, stem)) => fault
            .help(format!("`{written}` is another name for `{stem}`: did you mean `{apart}`?"))
            .mend(format!("Change to `{apart}`"), span, apart),
        None => {
            fault.help("that adds no value, and gives each endlessly many parses: add a mark, or drop it")
        }
    }
}
