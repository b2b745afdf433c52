//! Breaks lines that are too long: after the colon, then between alternatives, then between members.
//!
//! A notion is never broken, as only its author knows where it pauses.

use std::cmp::Reverse;
use std::ops::Range;

use crate::concrete::{ItemKind, Role};
use crate::layout::{Layout, Piece, Start};

const WIDTH: usize = 120;

pub fn wrap(layout: &mut Layout) {
    layout.indent();
    if layout.kind != ItemKind::Metarule {
        break_after_all(layout, Role::Colon);
        break_after_all(layout, Role::Semicolon);
    }
    let separator = if layout.kind == ItemKind::Metarule { Role::Semicolon } else { Role::Comma };
    for line in long_lines(layout) {
        fill(&mut layout.pieces[line], separator);
    }
}

/// Not a line that ends in a comment, which is about all of that line, nor one with a piece of several lines.
fn long_lines(layout: &Layout) -> Vec<Range<usize>> {
    let is_long = |line: &[Piece]| {
        let is_commented = line[line.len() - 1].role == Role::Comment;
        let is_one_line = line.iter().all(|piece| !piece.text.contains('\n'));
        !is_commented && is_one_line && line.iter().fold(0, |column, piece| piece.advance(column)) > WIDTH
    };
    layout.lines().into_iter().filter(|line| is_long(&layout.pieces[line.clone()])).collect()
}

fn break_after_all(layout: &mut Layout, separator: Role) {
    for line in long_lines(layout) {
        let line = &mut layout.pieces[line];
        for at in 1..line.len() {
            if can_break(line, at, separator) {
                line[at].start = Start::NextLine;
            }
        }
    }
}

/// Whether a new line can begin with the piece at `at`.
fn can_break(line: &[Piece], at: usize, separator: Role) -> bool {
    let is_dots = |piece: &Piece| piece.role == Role::Operator;
    let is_in_range =
        separator == Role::Semicolon && (is_dots(&line[at]) || at >= 2 && is_dots(&line[at - 2]));
    line[at - 1].role == separator && !matches!(line[at].role, Role::FullStop | Role::Comment) && !is_in_range
}

/// Puts as much on each line as fits, but breaks outside brackets where it can.
fn fill(mut line: &mut [Piece], separator: Role) {
    while let Some(at) = best_break(line, separator) {
        line = &mut line[at..];
        line[0].start = Start::NextLine;
    }
}

/// None if the line fits, or cannot be broken.
fn best_break(line: &[Piece], separator: Role) -> Option<usize> {
    let mut column = line[0].advance(0);
    let mut best = None;
    for at in 1..line.len() {
        if can_break(line, at, separator) {
            best = best.max(Some((Reverse(line[at].depth), at)));
        }
        column = line[at].advance(column);
        if let Some((_, at)) = best.filter(|_| column > WIDTH) {
            return Some(at);
        }
    }
    None
}
