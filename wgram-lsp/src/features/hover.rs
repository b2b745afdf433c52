//! Hover: a metanotion's metarule, what `wgram explain` says of a member, and who asks for a head.

use lsp_types::{Hover, HoverParams, MarkupContent, MarkupKind};
use wgram_compiler::explain::Explanation;
use wgram_compiler::grammar::{CallId, Grammar, RuleId, VarId};
use wgram_compiler::modes::Direction;
use wgram_compiler::source::Span;
use wgram_format::concrete::spell;

use super::cursor::Cursor;
use crate::resolved::{Mention, Resolved, Target};
use crate::unit::Unit;
use crate::workspace::Workspace;

/// How many heads, and how many ways of asking, fit in a window that floats.
const MOST_SHOWN: usize = 8;

enum Block {
    Code(String),
    /// Markdown that also reads well as it is.
    Prose(String),
}

pub fn hover(workspace: &Workspace, parameters: HoverParams) -> Option<Hover> {
    let cursor = Cursor::new(workspace, &parameters.text_document_position_params)?;
    let (unit, target) = cursor.targets(workspace).into_iter().next()?;
    let resolved = &unit.resolved;
    let (span, blocks) = match target {
        Target::Metanotion(mention) => {
            let mut blocks = metanotion(resolved, mention);
            // A member with no word of its own has no other place to hover over.
            if let Some(Target::Member(call)) = resolved.notion_at(mention.span.file, mention.span.start)
                && !resolved.text(resolved.grammar().calls[call].notion.span).contains(char::is_lowercase)
            {
                blocks.extend(member(&unit, call));
            }
            (mention.span, blocks)
        }
        Target::Member(call) => (resolved.grammar().calls[call].notion.span, member(&unit, call)),
        Target::Head(rule) => (resolved.grammar().rules[rule].head.span, head(resolved, rule)),
        Target::Inclusion(_) => return None,
    };
    let contents = markup(blocks, workspace.inputs.client.shows_markdown);
    Some(Hover::new(contents.into(), Some(resolved.files[span.file].text.range(span.range()))))
}

fn markup(blocks: Vec<Block>, is_markdown: bool) -> MarkupContent {
    let texts = blocks.into_iter().map(|block| match block {
        Block::Code(code) if is_markdown => {
            let longest_run = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest_run.max(2) + 1);
            format!("{fence}wgram\n{code}\n{fence}")
        }
        Block::Code(text) | Block::Prose(text) => text,
    });
    let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent::new(kind, texts.collect::<Vec<_>>().join("\n\n"))
}

fn docs(lines: &[String]) -> Option<Block> {
    let lines: Vec<&str> = lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    (!lines.is_empty()).then(|| Block::Prose(lines.join("\n")))
}

fn metanotion(resolved: &Resolved, mention: Mention) -> Vec<Block> {
    let metanotion = &resolved.grammar().metanotions[mention.meta];
    let name = &metanotion.name;
    let Some((span, item)) =
        resolved.metarule(mention.meta).and_then(|span| Some((span, resolved.item(span)?)))
    else {
        let reason = if name == "EMPTY" {
            "is predefined: its one value is the empty notion"
        } else {
            "has no metarule"
        };
        return vec![Block::Prose(format!("`{name}` {reason}."))];
    };
    let mut blocks = vec![Block::Code(resolved.text(Span::new(span.file, item.range())).to_owned())];
    if resolved.text(span) != name {
        blocks.push(Block::Prose(format!("A `use` calls it `{name}`.")));
    }
    blocks.extend(docs(&metanotion.docs));
    blocks
}

fn head(resolved: &Resolved, rule: RuleId) -> Vec<Block> {
    let askers = match resolved.askers(rule).count() {
        0 => "No member can match this head.".to_owned(),
        1 => "One member can match this head.".to_owned(),
        count => format!("{count} members can match this head."),
    };
    docs(&resolved.grammar().rules[rule].docs).into_iter().chain([Block::Prose(askers)]).collect()
}

fn member(unit: &Unit, call: CallId) -> Vec<Block> {
    let resolved = &unit.resolved;
    let span = resolved.grammar().calls[call].notion.span;
    let mut blocks = match resolved.heads(call) {
        [] => vec![Block::Prose("It matches no head.".to_owned())],
        heads => matched_heads(resolved, span, heads),
    };
    // The checked grammar may have its members in another order, so they are told by where they are written.
    let Some(checked) = unit.checked().accepted() else { return blocks };
    let ways = unit.explanations().iter().filter(|way| checked.calls[way.call].notion.span == span);
    let mut ways: Vec<String> = ways.map(|way| explain(resolved, checked, way)).collect();
    ways.dedup();
    if ways.is_empty() {
        ways.push("No entry reaches it.".to_owned());
    }
    blocks.extend(ways.into_iter().take(MOST_SHOWN).map(Block::Prose));
    blocks
}

fn matched_heads(resolved: &Resolved, member: Span, heads: &[RuleId]) -> Vec<Block> {
    let rules = &resolved.grammar().rules;
    let line = |&rule: &RuleId| {
        let span = rules[rule].head.span;
        let written =
            resolved.item(span).map(|item| spell(item.left_side(), &resolved.files[span.file].text.plain));
        format!("{}: // {}", written.unwrap_or_default(), place(resolved, member, span))
    };
    let mut lines: Vec<String> = heads.iter().take(MOST_SHOWN).map(line).collect();
    if heads.len() > MOST_SHOWN {
        lines.push(format!("// and {} more", heads.len() - MOST_SHOWN));
    }
    let mut blocks = vec![Block::Code(lines.join("\n"))];
    if let &[only] = heads {
        blocks.extend(docs(&rules[only].docs));
    }
    blocks
}

/// The file is named only if it is not the member's.
fn place(resolved: &Resolved, member: Span, head: Span) -> String {
    let place = resolved.loaded.sources.place(head);
    match place.file.rsplit(['/', '\\']).next() {
        Some(name) if head.file != member.file => format!("{name}:{}", place.line),
        _ => format!("line {}", place.line),
    }
}

/// One way in which a member is asked, in the words of `wgram explain`.
fn explain(resolved: &Resolved, grammar: &Grammar, way: &Explanation) -> String {
    let notion = &grammar.calls[way.call].notion;
    let mut heading = match way.direction {
        Direction::Write => "not reading",
        Direction::Read => "reading",
        Direction::Token => "reading a token",
    }
    .to_owned();
    let mut variables: Vec<VarId> = notion.variables().collect();
    variables.sort();
    variables.dedup();
    for (label, is_known) in [("known", true), ("unknown", false)] {
        let chosen = variables.iter().filter(|var| way.known.contains(var) == is_known);
        let names: Vec<String> = chosen.map(|&var| format!("`{}`", grammar.variables[var].name)).collect();
        if !names.is_empty() {
            heading += &format!("; {label}: {}", names.join(", "));
        }
    }

    let mut lines = vec![heading];
    if way.rules.iter().any(|reached| reached.as_text.is_none()) {
        lines.push(if way.inlined { "as a tree, in place" } else { "as a tree" }.to_owned());
    }
    for reached in &way.rules {
        let head = grammar.rules[reached.rule].head.span;
        lines.extend(
            reached
                .as_text
                .iter()
                .map(|why| format!("as text: {}: {why}", place(resolved, notion.span, head))),
        );
    }
    lines.extend(way.as_text.iter().map(|why| format!("its own values go through text: {why}")));
    if way.tabled {
        lines.push("left-recursive, so its answers are kept in a table".to_owned());
    }
    lines.push(
        way.choice.as_ref().map_or("leaves no choice".to_owned(), |why| format!("may leave a choice: {why}")),
    );
    lines.join("\n- ")
}
