//! Formatting. There is one style, so the client's options are not read.

use lsp_types::{DocumentFormattingParams, TextEdit};

use super::cursor;
use crate::workspace::Workspace;

/// None for a text that does not parse. An error would trouble the user on each save, and say nothing new.
pub fn format(workspace: &Workspace, parameters: DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let text = cursor::file(workspace, &parameters.text_document.uri)?.text;
    let formatted = wgram_format::format("", &text.original).ok()?;
    Some(if formatted == text.original { Vec::new() } else { vec![TextEdit::new(text.whole(), formatted)] })
}
