//! The file and the place that a request is about.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{TextDocumentPositionParams, Uri};
use wgram_compiler::source;

use crate::paths;
use crate::resolved::{File, Target};
use crate::text::Text;
use crate::unit::Unit;
use crate::workspace::Workspace;

pub struct Cursor {
    pub path: PathBuf,
    pub text: Arc<Text>,
    pub offset: usize,
}

/// A client may ask about a file that it has not opened.
pub fn file(workspace: &Workspace, uri: &Uri) -> Option<File> {
    let path = paths::of_uri(uri);
    let text = match workspace.inputs.documents.get(&path) {
        Some(document) => Arc::clone(&document.text),
        None if path.is_file() => {
            Arc::new(Text::new(source::read(&path).ok()?, workspace.inputs.client.encoding))
        }
        None => return None,
    };
    Some(File { path, text })
}

impl Cursor {
    pub fn new(workspace: &Workspace, place: &TextDocumentPositionParams) -> Option<Self> {
        let File { path, text } = file(workspace, &place.text_document.uri)?;
        Some(Self { offset: text.offset(place.position), path, text })
    }

    /// What it is on, in each grammar that its file is a part of.
    pub fn targets(&self, workspace: &Workspace) -> Vec<(Arc<Unit>, Target)> {
        let mut targets = Vec::new();
        for unit in workspace.units_with(&self.path) {
            let found = unit.resolved.targets(&self.path, self.offset);
            targets.extend(found.into_iter().map(|target| (Arc::clone(&unit), target)));
        }
        targets
    }
}
