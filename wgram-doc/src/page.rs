//! Puts the page together.

use crate::html::{escape, link};
use crate::index::index;
use crate::outline::{Outline, Part};
use crate::prose::{heading, prose};
use crate::references::References;
use crate::rules::rule;

const STYLE: &str = include_str!("page.css");
/// Should any text ever get past escaping, the browser still runs nothing and loads nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
/// How many levels of sections the contents list.
const CONTENTS_DEPTH: usize = 3;

pub fn write(references: &References) -> String {
    let outline = references.outline;
    let title = escape(&outline.title);
    let contents = contents(outline);
    let body: String = outline.parts.iter().map(|it| part(references, it)).collect();
    let index = index(references);
    format!(
        r#"<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="wgram">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<header><h1>{title}</h1></header>
<nav aria-label="Contents">
{contents}</nav>
<main>
{body}{index}</main>
</body>
</html>
"#
    )
}

fn contents(outline: &Outline) -> String {
    let mut html = "<h2>Contents</h2>\n<ul>\n".to_owned();
    for section in outline.sections.iter().filter(|section| section.path.len() <= CONTENTS_DEPTH) {
        let number = section.number();
        let entry = link(&number, &format!("<span>{number}</span> {}", escape(&section.title)));
        html += &format!("<li class=\"depth-{}\">{entry}</li>\n", section.path.len());
    }
    html + &format!("<li class=\"depth-1\">{}</li>\n</ul>\n", link("index", "<span></span> Index"))
}

fn part(references: &References, part: &Part) -> String {
    match part {
        Part::Heading(section) => {
            let section = &references.outline.sections[section.0];
            let (start, end) = heading(section);
            [start, escape(&section.title), end].concat()
        }
        Part::Prose(markdown, sections) => prose(references, markdown, sections),
        Part::Remark(text) => remark(text),
        Part::Rule(anchor) => rule(references, *anchor),
    }
}

/// Plain text in paragraphs. One with an indented line is laid out by hand, and stays so.
fn remark(text: &str) -> String {
    let paragraphs =
        text.split("\n\n").map(|paragraph| paragraph.trim_matches('\n')).filter(|it| !it.trim().is_empty());
    let set = |paragraph: &str| {
        let tag = if paragraph.lines().any(|line| line.starts_with("  ")) { "pre" } else { "p" };
        format!("<{tag} class=\"remark\">{}</{tag}>\n", with_code(paragraph))
    };
    paragraphs.map(set).collect()
}

/// Even in a plain comment, backticks in pairs mean code.
fn with_code(text: &str) -> String {
    if text.matches('`').count() % 2 == 1 {
        return escape(text);
    }
    let set = |(at, part): (usize, &str)| {
        if at % 2 == 1 { format!("<code>{}</code>", escape(part)) } else { escape(part) }
    };
    text.split('`').enumerate().map(set).collect()
}
