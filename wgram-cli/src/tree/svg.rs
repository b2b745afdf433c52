//! A derivation tree as a picture: the root on top, and each subtree as close to its neighbour as it fits.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;
use wgram_reference::tree::{Kind, Node, Tree};

/// The size of the font, which is monospaced so that a label's width can be worked out.
const FONT: f32 = 13.0;
const COLUMN: f32 = FONT * 0.61;
const LINE: f32 = FONT * 1.25;
/// Labels are wrapped at this many columns.
const WRAP: usize = 20;
const GAP_ACROSS: f32 = 22.0;
const GAP_DOWN: f32 = 28.0;
const PADDING: f32 = 4.0;
const MARGIN: f32 = 16.0;

/// How far a subtree reaches to the left and the right of its root, for each level from the lowest up.
type Contour = Vec<(f32, f32)>;

pub fn write(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let labels: Vec<Vec<String>> = tree.0.iter().map(lines).collect();
    let widths: Vec<f32> = labels
        .iter()
        .map(|it| it.iter().map(|line| line.width()).max().unwrap_or(0) as f32 * COLUMN)
        .collect();
    let (centres, width) = centres(tree, &widths);
    let tops = tops(tree, &labels);
    let (width, height) = (width + 2.0 * MARGIN, tops[tops.len() - 1] - GAP_DOWN + MARGIN);

    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}">"#
    )?;
    writeln!(out, r##"<rect width="100%" height="100%" fill="#fff"/>"##)?;
    writeln!(out, r##"<g fill="none" stroke="#8c959f">"##)?;
    for (index, node) in tree.0.iter().enumerate() {
        // A short label's edges fan out only below the row, where they cross no neighbour.
        let bottom = tops[node.depth] + labels[index].len() as f32 * LINE + PADDING;
        let (below_row, next_row) =
            (tops[node.depth + 1] - GAP_DOWN + PADDING, tops[node.depth + 1] - PADDING);
        for &child in &node.children {
            let (from, to) = (centres[index], centres[child]);
            writeln!(out, r#"<path d="M{from:.1} {bottom:.1}V{below_row:.1}L{to:.1} {next_row:.1}"/>"#)?;
        }
    }
    writeln!(out, "</g>")?;
    writeln!(
        out,
        r#"<g font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="{FONT}" text-anchor="middle">"#
    )?;
    for (index, node) in tree.0.iter().enumerate() {
        let (x, top) = (centres[index], tops[node.depth]);
        let style = match node.kind {
            Kind::Notion => r##"fill="#1f2328""##,
            Kind::Predicate | Kind::Elided => r##"fill="#0550ae" font-style="italic""##,
            Kind::Terminal => r##"fill="#116329" font-weight="bold" xml:space="preserve""##,
        };
        if node.kind == Kind::Terminal {
            let width = widths[index] + 2.0 * PADDING;
            let (left, top, height) = (x - width / 2.0, top - PADDING / 2.0, LINE + PADDING);
            writeln!(
                out,
                r##"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="4" fill="#dafbe1"/>"##
            )?;
        }
        for (row, line) in labels[index].iter().enumerate() {
            let text = line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            writeln!(
                out,
                r#"<text x="{x:.1}" y="{:.1}" {style}>{text}</text>"#,
                top + row as f32 * LINE + FONT * 0.95
            )?;
        }
    }
    writeln!(out, "</g>\n</svg>")
}

fn lines(node: &Node) -> Vec<String> {
    if node.kind == Kind::Terminal {
        return vec![node.label.clone()];
    }
    let mut lines: Vec<String> = Vec::new();
    for word in node.label.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= WRAP => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// The top of each row, and of the one that would come next.
fn tops(tree: &Tree, labels: &[Vec<String>]) -> Vec<f32> {
    let mut rows = vec![0; tree.0.iter().map(|node| node.depth + 1).max().unwrap_or(0)];
    for (node, lines) in tree.0.iter().zip(labels) {
        rows[node.depth] = rows[node.depth].max(lines.len());
    }
    rows.into_iter().fold(vec![MARGIN], |mut tops, lines| {
        tops.push(tops[tops.len() - 1] + lines as f32 * LINE + GAP_DOWN);
        tops
    })
}

/// The centre of each node, and the width of them all.
fn centres(tree: &Tree, widths: &[f32]) -> (Vec<f32>, f32) {
    let mut contours = vec![Contour::new(); tree.0.len()];
    // At first each is relative to the parent's.
    let mut centres = vec![0.0; tree.0.len()];
    for (index, node) in tree.0.iter().enumerate().rev() {
        let mut contour = Contour::new();
        for &child in &node.children {
            centres[child] = place_beside(&mut contour, &std::mem::take(&mut contours[child]));
        }
        let middle = node.children.last().map_or(0.0, |&last| centres[last] / 2.0);
        node.children.iter().for_each(|&child| centres[child] -= middle);
        contour.iter_mut().for_each(|(left, right)| (*left, *right) = (*left - middle, *right - middle));
        contour.push((-widths[index] / 2.0, widths[index] / 2.0));
        contours[index] = contour;
    }
    let (left, right) =
        contours[0].iter().fold((0f32, 0f32), |all, level| (all.0.min(level.0), all.1.max(level.1)));
    centres[0] = MARGIN - left;
    for (index, node) in tree.0.iter().enumerate() {
        node.children.iter().for_each(|&child| centres[child] += centres[index]);
    }
    (centres, right - left)
}

/// Adds `next` on the right of `contour`, and returns how far it had to be moved.
fn place_beside(contour: &mut Contour, next: &Contour) -> f32 {
    let levels = contour.iter().rev().zip(next.iter().rev());
    let shift = levels.map(|(ours, theirs)| ours.1 + GAP_ACROSS - theirs.0).fold(0.0, f32::max);
    for (ours, theirs) in contour.iter_mut().rev().zip(next.iter().rev()) {
        ours.1 = theirs.1 + shift;
    }
    let deeper = &next[..next.len().saturating_sub(contour.len())];
    contour.splice(..0, deeper.iter().map(|&(left, right)| (left + shift, right + shift)));
    shift
}
