//! Typesets one rule, with its cross-references.

use std::ops::Range;

use wgram_compiler::grammar::{MetaId, Role as EntryRole};
use wgram_compiler::source::Span;
use wgram_format::concrete::{Atom, ItemKind, Role, spell};

use crate::blocks::remark_text;
use crate::html::{escape, link};
use crate::links::links;
use crate::outline::{Anchor, Label, Shown};
use crate::references::References;

/// A rule that is no longer than this stays on one line, whatever alternatives it has.
const SHORT: usize = 64;

struct Setter<'a> {
    references: &'a References<'a>,
    anchor: Anchor,
    rule: &'a Shown,
    text: &'a str,
}

pub fn rule(references: &References, anchor: Anchor) -> String {
    let rule = &references.outline.rules[anchor.0];
    let setter = Setter { references, anchor, rule, text: references.text(rule.file) };
    let id = references.outline.id(anchor);
    let test = setter.test();
    let (class, margin) = match rule.label {
        Label::Lettered { .. } => ("rule", link(&id, &format!("{})", rule.label.letters()))),
        Label::Named(_) if test.is_some() => ("rule example", String::new()),
        Label::Named(_) if rule.item.kind == ItemKind::Entry => ("rule", link(&id, "fn")),
        Label::Named(_) => ("rule setting", String::new()),
    };
    let body = match test {
        Some(expected) => setter.example(expected),
        None => setter.lines() + &setter.notes(),
    };
    format!(
        "<div class=\"{class}\" id=\"{}\"><div class=\"number\">{margin}</div><div>{body}</div></div>\n",
        escape(&id)
    )
}

impl<'a> Setter<'a> {
    /// If it is a test, the text that it must write, if any.
    fn test(&self) -> Option<Option<&'a str>> {
        let mut entries = self.references.grammar.entries.iter();
        match &entries.find(|entry| self.references.outline.anchor(entry.span) == Some(self.anchor))?.role {
            EntryRole::Test { expected } => Some(expected.as_deref()),
            _ => None,
        }
    }

    fn example(&self, expected: Option<&str>) -> String {
        let atoms = &self.rule.item.atoms;
        let body = atoms.iter().position(|atom| atom.role == Role::Colon).map_or(0, |colon| colon + 1);
        let name = escape(&self.rule.label.letters().replace('_', " "));
        let members = self.phrases(String::new(), &atoms[body..]);
        let outcome = match expected {
            Some(text) => format!("<div class=\"note\">writes</div><pre>\n{}</pre>", escape(text)),
            None => "<div class=\"note\">has a derivation</div>".to_owned(),
        };
        format!("<div class=\"caption\">Example: {name}</div><div class=\"line\">{members}</div>{outcome}")
    }

    fn lines(&self) -> String {
        let attributes = self.rule.attributes.iter().map(|attribute| self.atoms(&attribute.atoms) + " ");
        let mut start: String = attributes.collect();
        let atoms = &self.rule.item.atoms;
        let is_short = spell(self.rule.item.tokens(), self.text).chars().count() <= SHORT;
        let flows = is_short || self.rule.item.kind == ItemKind::Metarule;
        let mut lines = String::new();
        let mut class = "line";
        for line in atoms.chunk_by(|one, next| flows || !self.breaks_between(one, next)) {
            lines +=
                &format!("<div class=\"{class}\">{}</div>", self.phrases(std::mem::take(&mut start), line));
            let ends_alternative = line.iter().any(|atom| atom.role == Role::Semicolon);
            class = if ends_alternative { "line members alternative" } else { "line members" };
        }
        lines
    }

    /// After the colon and each alternative, and where the author ended a line with a member or a comment.
    fn breaks_between(&self, one: &Atom, next: &Atom) -> bool {
        let was_broken = self.text[one.range.end..next.range.start].contains('\n');
        match (one.role, next.role) {
            (_, Role::FullStop) => false,
            (Role::Comma | Role::Comment, _) | (Role::Colon | Role::Semicolon, Role::Comment) => was_broken,
            (role, _) => matches!(role, Role::Colon | Role::Semicolon),
        }
    }

    /// Where a line is too long for the page, it breaks between members rather than in one. `start` is HTML to
    /// put first.
    fn phrases(&self, mut start: String, atoms: &[Atom]) -> String {
        let phrases = atoms.chunk_by(|one, next| !one.role.is_separator() || next.role.is_separator());
        let phrases = phrases.map(|phrase| {
            format!("<div class=\"phrase\">{}</div>", std::mem::take(&mut start) + &self.atoms(phrase))
        });
        phrases.collect::<Vec<_>>().join(" ")
    }

    fn atoms(&self, atoms: &[Atom]) -> String {
        let mut html = String::new();
        for (at, atom) in atoms.iter().enumerate() {
            if at > 0 && atom.follows_blank(&atoms[at - 1]) {
                html.push(' ');
            }
            html += &self.atom(atom);
            let heads = self.references.heads.get(&(self.rule.file, atom.range.end));
            if let Some(heads) = heads.filter(|heads| !heads.is_empty()) {
                let links = links(self.references.outline, self.rule.label.section(), heads);
                html += &format!("<div class=\"heads\">&nbsp;{{{links}}}</div>");
            }
        }
        html
    }

    fn atom(&self, atom: &Atom) -> String {
        let text = atom.text(self.text);
        let span = |class: &str, text: &str| format!("<span class=\"{class}\">{}</span>", escape(text));
        match atom.role {
            Role::Word => self.word(atom.range.clone()),
            Role::Comment => span("remark", &format!("{{{}}}", remark_text(text).trim())),
            Role::Label => span("remark", text),
            Role::Text | Role::Module if self.rule.item.kind == ItemKind::Use => self.inclusion(atom),
            Role::Text | Role::Quoted => span("terminal", text),
            Role::Keyword => span("keyword", text),
            Role::Rust => span("rust", text),
            _ if self.is_in_attribute(atom) => span("attribute", text),
            _ => escape(text),
        }
    }

    fn is_in_attribute(&self, atom: &Atom) -> bool {
        self.rule.item.kind == ItemKind::Attribute || atom.range.end <= self.rule.item.atoms[0].range.start
    }

    /// A word, with a link for each metanotion in it.
    fn word(&self, range: Range<usize>) -> String {
        let mut html = String::new();
        let mut at = range.start;
        for (name, meta) in self.mentions(range.clone()) {
            // The names in a word with a ligature are all said to be the whole word.
            if name.start >= at {
                html += &escape(&self.text[at..name.start]);
                html += &self.metanotion(meta, &self.text[name.clone()]);
                at = name.end;
            }
        }
        html + &escape(&self.text[at..range.end])
    }

    fn mentions(&self, within: Range<usize>) -> impl Iterator<Item = (Range<usize>, MetaId)> {
        let place = |offset: usize| Span::new(self.rule.file, offset..offset);
        let mentions = self.references.mentions.range(place(within.start)..place(within.end));
        mentions.map(|(span, &meta)| (span.range(), meta)).filter(move |(name, _)| name.end <= within.end)
    }

    fn metanotion(&self, meta: MetaId, name: &str) -> String {
        let Some(metarule) = self.references.metarule(meta) else {
            return format!("<span class=\"metanotion\">{}</span>", escape(name));
        };
        let id = self.references.outline.id(metarule);
        let samples = &self.references.samples[meta];
        let values = samples.values.join("; ") + if samples.is_all { "" } else { "; …" };
        format!("<a class=\"metanotion\" href=\"#{id}\" title=\"{}\">{}</a>", escape(&values), escape(name))
    }

    /// A part of the path in a `use`, which links to the section of that file.
    fn inclusion(&self, atom: &Atom) -> String {
        let outline = self.references.outline;
        let mut includes = self.references.loaded.tree.includes.iter();
        let file =
            includes.find(|include| outline.anchor(include.span) == Some(self.anchor)).map(|it| it.file);
        let section = outline.sections.iter().find(|section| section.file.is_some() && section.file == file);
        let text = escape(atom.text(self.text));
        section.map_or_else(|| text.clone(), |section| link(&section.number(), &text))
    }

    fn notes(&self) -> String {
        let note = |html: String| format!("<div class=\"note\">{html}</div>");
        let users = self.references.users.get(&self.anchor).filter(|users| !users.is_empty());
        let users = users.map(|users| links(self.references.outline, self.rule.label.section(), users));
        match self.rule.item.kind {
            ItemKind::Hyperrule => {
                note(users.map_or("No member asks for it.".to_owned(), |it| format!("Asked for by {it}.")))
            }
            ItemKind::Metarule => {
                let values = self.values().map(note);
                values.into_iter().chain(users.map(|users| note(format!("Used in {users}.")))).collect()
            }
            _ => String::new(),
        }
    }

    fn values(&self) -> Option<String> {
        let (_, meta) = self.mentions(self.rule.item.left_side().next()?.range.clone()).next()?;
        let samples = &self.references.samples[meta];
        let values: Vec<String> =
            samples.values.iter().map(|value| format!("<q>{}</q>", escape(value))).collect();
        Some(format!("{} {}.", if samples.is_all { "Values:" } else { "Some values:" }, values.join(", ")))
    }
}
