//! Markdown to HTML, such that a grammar's text stays text and no link is dead.
//!
//! HTML is shown as it was written. A link is kept only if it leads to the web, to a mail address, or to something
//! on the page. An image becomes a link, as the page loads nothing.

use pulldown_cmark::{BrokenLink, CowStr, Event, LinkType, Parser, Tag, TagEnd, html::push_html};

use crate::html::{escape, link};
use crate::outline::{MARKDOWN, Section, SectionId};
use crate::references::References;

const SCHEMES: [&str; 3] = ["https://", "http://", "mailto:"];

/// `sections` has one for each heading, but none for a title, which is shown elsewhere.
pub fn prose(references: &References, markdown: &str, sections: &[Option<SectionId>]) -> String {
    // As in rustdoc, [`NAME`] needs no address.
    let by_name = |broken: BrokenLink| {
        let name = broken.reference.trim_matches('`');
        named(references, name).map(|_| (CowStr::from(name.to_owned()), CowStr::from("")))
    };
    let mut events = Parser::new_with_broken_link_callback(markdown, MARKDOWN, Some(by_name));
    let mut sections = sections.iter();
    // For each heading, link and image that is open, the HTML that closes it.
    let mut open: Vec<String> = Vec::new();
    let mut safe = Vec::new();
    while let Some(event) = events.next() {
        safe.push(match event {
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            Event::Start(Tag::Heading { .. }) => {
                let Some(section) = sections.next().copied().flatten() else {
                    events.find(|event| matches!(event, Event::End(TagEnd::Heading(_))));
                    continue;
                };
                let (start, end) = heading(&references.outline.sections[section.0]);
                open.push(end);
                Event::Html(start.into())
            }
            Event::Start(Tag::Link { link_type, dest_url, .. } | Tag::Image { link_type, dest_url, .. }) => {
                let is_in_link = open.iter().any(|end| end == "</a>");
                let address = address(references, link_type, &dest_url).filter(|_| !is_in_link);
                open.push(if address.is_some() { "</a>" } else { "" }.to_owned());
                Event::InlineHtml(
                    address.map_or(String::new(), |it| format!("<a href=\"{}\">", escape(&it))).into(),
                )
            }
            Event::End(TagEnd::Heading(_) | TagEnd::Link | TagEnd::Image) => {
                Event::InlineHtml(open.pop().expect("tags are balanced").into())
            }
            event => event,
        });
    }
    let mut html = String::new();
    push_html(&mut html, safe.into_iter());
    html
}

/// What stands before a section's title, and what after.
pub fn heading(section: &Section) -> (String, String) {
    let level = (section.path.len() + 1).min(6);
    let number = section.number();
    (format!("<h{level} id=\"{number}\">{} ", link(&number, &number)), format!("</h{level}>\n"))
}

fn address(references: &References, kind: LinkType, written: &str) -> Option<String> {
    if kind == LinkType::Email {
        return Some(format!("mailto:{written}"));
    }
    if SCHEMES.iter().any(|scheme| written.to_ascii_lowercase().starts_with(scheme)) {
        return Some(written.to_owned());
    }
    let id = match written.strip_prefix('#') {
        Some(fragment) => {
            let mut sections = references.outline.sections.iter();
            sections
                .find(|section| slug(&section.title) == fragment || section.number() == fragment)?
                .number()
        }
        None => named(references, written.trim_matches('`'))?,
    };
    Some(format!("#{id}"))
}

/// The id of the metarule or the entry that has a name.
fn named(references: &References, name: &str) -> Option<String> {
    let References { grammar, outline, .. } = references;
    let metarule = grammar
        .metanotions
        .iter()
        .find(|(_, it)| it.name == name)
        .and_then(|(meta, _)| references.metarule(meta));
    let entry = || outline.anchor(grammar.entries.iter().find(|entry| entry.name == name)?.span);
    metarule.or_else(entry).map(|anchor| outline.id(anchor))
}

/// A heading as GitHub and rustdoc spell it in a link.
fn slug(title: &str) -> String {
    let kept = title.chars().filter(|&character| character.is_alphanumeric() || " -_".contains(character));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}
