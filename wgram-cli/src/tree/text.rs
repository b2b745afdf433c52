//! A derivation tree as indented lines.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use wgram_reference::tree::{Kind, Tree};

pub fn write(tree: &Tree, colour: bool, out: &mut impl Write) -> io::Result<()> {
    // For each ancestor of the node in hand, how many children it has yet to show.
    let mut left: Vec<usize> = Vec::new();
    for node in &tree.0 {
        left.truncate(node.depth);
        if let Some((siblings, above)) = left.split_last_mut() {
            *siblings -= 1;
            let rails: String = above.iter().map(|&more| if more > 0 { "│ " } else { "  " }).collect();
            write!(out, "{rails}{}", if *siblings > 0 { "├ " } else { "└ " })?;
        }
        let style = match node.kind {
            _ if !colour => Style::new(),
            Kind::Notion => Style::new(),
            Kind::Predicate | Kind::Elided => Style::new().dimmed(),
            Kind::Terminal => AnsiColor::Green.on_default(),
        };
        writeln!(out, "{style}{}{style:#}", node.label)?;
        left.push(node.children.len());
    }
    Ok(())
}
