//! Lists of links to rules, in the Report's short form.

use std::collections::BTreeSet;

use crate::html::{escape, link};
use crate::outline::{Anchor, Label, Outline, SectionId};

/// So many rules in a row are folded into a range, as in `c–k`, which opens on a click.
const FOLDED_RUN: usize = 5;

/// As in `a, b, 2.1c, d`. A section is named before the first of its rules, unless it is that of the link.
pub fn links(outline: &Outline, from: Option<SectionId>, anchors: &BTreeSet<Anchor>) -> String {
    let label = |anchor: &Anchor| &outline.rules[anchor.0].label;
    let mut anchors: Vec<Anchor> = anchors.iter().copied().collect();
    // Those of this section come first, as a bare letter belongs to the section that was named last.
    anchors.sort_by_key(|anchor| (label(anchor).section().is_none(), label(anchor).section() != from));
    let mut named = from;
    let mut parts = Vec::new();
    for run in anchors.chunk_by(|one, next| follows(label(one), label(next))) {
        let mut names: Vec<String> = run.iter().map(|anchor| escape(&label(anchor).letters())).collect();
        if let Some(section) = label(&run[0]).section()
            && named.replace(section) != Some(section)
        {
            names[0].insert_str(0, &outline.sections[section.0].number());
        }
        let each: Vec<String> =
            run.iter().zip(&names).map(|(&anchor, name)| link(&outline.id(anchor), name)).collect();
        let each = each.join(", ");
        parts.push(match &names[..] {
            [first, .., last] if run.len() >= FOLDED_RUN => {
                format!("<details><summary>{first}–{last}</summary>{each}</details>")
            }
            _ => each,
        });
    }
    parts.join(", ")
}

fn follows(one: &Label, next: &Label) -> bool {
    let place = |label: &Label| match *label {
        Label::Lettered { section, rank, is_metarule } => Some((section, is_metarule, rank)),
        Label::Named(_) => None,
    };
    place(one)
        .is_some_and(|(section, is_metarule, rank)| place(next) == Some((section, is_metarule, rank + 1)))
}
