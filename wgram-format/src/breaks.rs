//! Moves the author's line breaks to where the style has them.

use crate::concrete::{ItemKind, Role};
use crate::layout::{Layout, Start};

pub fn settle(layout: &mut Layout) {
    end_lines_with_separators(layout);
    open_long_body(layout);
}

/// A separator that begins a line goes to the end of the line before.
fn end_lines_with_separators(layout: &mut Layout) {
    let pieces = &mut layout.pieces;
    for at in 1..pieces.len() {
        let stays = match (pieces[at - 1].role, pieces[at].role) {
            (Role::Colon | Role::DoubleColon, Role::FullStop) => false,
            (Role::Comment, _) => true,
            // After another separator it stands for an empty alternative.
            (before, own) => before.is_separator() || !own.is_separator(),
        };
        if stays {
            continue;
        }
        let start = std::mem::replace(&mut pieces[at].start, Start::SameLine);
        let ends_left_side_of_metarule = pieces[at].role == Role::DoubleColon;
        match pieces.get_mut(at + 1) {
            Some(next) if next.role != Role::Comment && !ends_left_side_of_metarule => {
                next.start = next.start.max(start);
            }
            _ => {}
        }
    }
}

/// Members that take several lines start on a line of their own, unless that parts the head from a comment.
fn open_long_body(layout: &mut Layout) {
    let Some(colon) = layout.colon().filter(|_| layout.kind != ItemKind::Metarule) else { return };
    let body = &mut layout.pieces[colon + 1..];
    let Some(second_line) = body.iter().position(|piece| piece.begins_line()) else { return };
    if second_line > 0 && body[0].role != Role::Comment && body[second_line - 1].role != Role::Comment {
        body[0].start = Start::NextLine;
    }
}
