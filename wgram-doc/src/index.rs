//! The index: where each metanotion and entry is defined, and which heads have each word.

use std::collections::{BTreeMap, BTreeSet};

use wgram_format::concrete::{ItemKind, Role};

use crate::html::escape;
use crate::links::links;
use crate::outline::Anchor;
use crate::references::References;

type Terms = BTreeMap<String, BTreeSet<Anchor>>;

pub fn index(references: &References) -> String {
    let mut metanotions = Terms::new();
    for (meta, metanotion) in references.grammar.metanotions.iter() {
        if let Some(metarule) = references.metarule(meta) {
            metanotions.entry(metanotion.name.clone()).or_default().insert(metarule);
        }
    }
    let mut words = Terms::new();
    let mut entries = Terms::new();
    for (at, rule) in references.outline.rules.iter().enumerate() {
        if rule.item.kind == ItemKind::Entry {
            entries.entry(rule.label.letters()).or_default().insert(Anchor(at));
        } else if rule.item.kind == ItemKind::Hyperrule {
            let head = rule.item.left_side().filter(|atom| atom.role == Role::Word);
            let written =
                head.flat_map(|atom| atom.text(references.text(rule.file)).split(char::is_uppercase));
            for word in
                written.map(|word| word.trim_start_matches(char::is_numeric)).filter(|word| is_word(word))
            {
                words.entry(word.to_owned()).or_default().insert(Anchor(at));
            }
        }
    }

    let names = entries.values().map(|entry| links(references.outline, None, entry));
    let places = |terms: &Terms| -> Vec<String> {
        let line = |(term, anchors): (&String, _)| {
            format!("<b>{}</b> {}", escape(term), links(references.outline, None, anchors))
        };
        terms.iter().map(line).collect()
    };
    let lists = [
        ("Entries and examples", names.collect()),
        ("Metanotions", places(&metanotions)),
        ("Words of heads", places(&words)),
    ];
    let mut html = "<h2 id=\"index\">Index</h2>\n".to_owned();
    for (title, lines) in lists.into_iter().filter(|(_, lines)| !lines.is_empty()) {
        html += &format!(
            "<h3>{title}</h3>\n<ul class=\"index\">\n<li>{}</li>\n</ul>\n",
            lines.join("</li>\n<li>")
        );
    }
    html
}

/// One mark, or a tally of it, is nothing that a reader would look up.
fn is_word(word: &str) -> bool {
    word.chars().zip(word.chars().skip(1)).any(|(one, next)| one != next)
}
