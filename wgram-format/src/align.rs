//! Columns that run through neighbouring lines.

use std::collections::BTreeSet;

use crate::concrete::{ItemKind, Role};
use crate::layout::{Layout, Piece, Start};

/// Lines up the `::` of metarules that only comments part.
pub fn metarules(layouts: &mut [Layout]) {
    let belongs = |layout: &Layout| matches!(layout.kind, ItemKind::Metarule | ItemKind::Comments);
    for group in layouts.chunk_by_mut(|one, next| belongs(one) && belongs(next) && is_close(next)) {
        let widest = group.iter().filter_map(left_side).map(|(_, width)| width).max().unwrap_or(0);
        for layout in group {
            if let Some((colon, width)) = left_side(layout) {
                layout.pieces[colon].blanks += widest - width;
            }
        }
    }
}

/// The index of a metarule's `::` and the width of what is before it, if that is on one line.
fn left_side(layout: &Layout) -> Option<(usize, usize)> {
    let colon = layout.colon().filter(|&colon| is_one_line(&layout.pieces[..=colon]))?;
    Some((colon, layout.column_after(colon)))
}

fn is_close(layout: &Layout) -> bool {
    layout.pieces[0].start != Start::NextParagraph
}

fn is_one_line(pieces: &[Piece]) -> bool {
    !pieces[1..].iter().any(Piece::begins_line) && pieces.iter().all(|piece| !piece.text.contains('\n'))
}

/// Keeps the blanks with which the author made a table of one-line rules.
///
/// A run of blanks is part of a table if it leads to a column that neighbouring rows share, and that is no
/// further right than one of them needs.
pub fn tables(layouts: &mut [Layout]) {
    let is_row = |layout: &Layout| {
        matches!(layout.kind, ItemKind::Hyperrule | ItemKind::Use) && is_one_line(&layout.pieces)
    };
    for table in layouts.chunk_by_mut(|one, next| is_row(one) && is_row(next) && is_close(next)) {
        if table.len() == 1 {
            continue;
        }
        for piece in table.iter_mut().flat_map(|row| &mut row.pieces).filter(|piece| is_cell(piece)) {
            piece.blanks = piece.written_blanks.max(1);
        }
        // To close one run moves the cells after it, which may have held other runs open.
        while close_stray_runs(table) {}
    }
}

fn is_cell(piece: &Piece) -> bool {
    piece.blanks > 0 && piece.role != Role::Comment
}

/// Whether there were any.
fn close_stray_runs(table: &mut [Layout]) -> bool {
    let from_above = needed_columns(table.iter());
    let from_below = needed_columns(table.iter().rev());
    let mut has_closed = false;
    for ((row, above), below) in table.iter_mut().zip(from_above).zip(from_below.into_iter().rev()) {
        for (at, column) in cells(row) {
            if !above.contains(&column) && !below.contains(&column) {
                row.pieces[at].blanks = 1;
                has_closed = true;
            }
        }
    }
    has_closed
}

/// For each row, the columns of its cells that it needs, or that it shares with the rows back to one that does.
fn needed_columns<'a>(rows: impl Iterator<Item = &'a Layout<'a>>) -> Vec<BTreeSet<usize>> {
    let mut needed: Vec<BTreeSet<usize>> = Vec::new();
    for row in rows {
        let is_shared = |column| needed.last().is_some_and(|before| before.contains(&column));
        let own =
            cells(row).into_iter().filter(|&(at, column)| row.pieces[at].blanks == 1 || is_shared(column));
        needed.push(own.map(|(_, column)| column).collect());
    }
    needed
}

/// The index and the column of each piece that follows a blank.
fn cells(row: &Layout) -> Vec<(usize, usize)> {
    let mut cells = Vec::new();
    let mut column = 0;
    for (at, piece) in row.pieces.iter().enumerate() {
        if is_cell(piece) {
            cells.push((at, piece.column(column)));
        }
        column = piece.advance(column);
    }
    cells
}

/// Lines up the `//` comments at the ends of neighbouring lines.
pub fn comments(layouts: &mut [Layout]) {
    let mut run: Vec<(&mut Piece, usize)> = Vec::new();
    let mut column = 0;
    let mut follows_comment = false;
    for piece in layouts.iter_mut().flat_map(|layout| &mut layout.pieces) {
        let ends_run = match piece.start {
            Start::SameLine => piece.text.contains('\n'),
            Start::NextLine => !follows_comment || piece.text.contains('\n'),
            Start::NextParagraph => true,
        };
        if ends_run {
            line_up(std::mem::take(&mut run));
        }
        let before = column;
        column = piece.advance(column);
        follows_comment = piece.is_line_comment() && !piece.begins_line();
        if follows_comment {
            run.push((piece, before));
        }
    }
    line_up(run);
}

/// Each comment comes with the column where the text before it ends.
fn line_up(run: Vec<(&mut Piece, usize)>) {
    let widest = run.iter().map(|&(_, width)| width).max().unwrap_or(0);
    for (comment, width) in run {
        comment.blanks += widest - width;
    }
}
