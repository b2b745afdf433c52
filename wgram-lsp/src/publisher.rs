//! Remembers which diagnostics the client shows, as it keeps a file's until it is sent others.

use std::collections::HashMap;

use lsp_types::{PublishDiagnosticsParams, Uri};

#[derive(Default)]
pub struct Publisher {
    shown: HashMap<Uri, PublishDiagnosticsParams>,
}

impl Publisher {
    /// What to send, so that the client shows these files' diagnostics and no others.
    pub fn update(&mut self, files: Vec<PublishDiagnosticsParams>) -> Vec<PublishDiagnosticsParams> {
        let mut old = std::mem::take(&mut self.shown);
        let mut changed = Vec::new();
        for file in files {
            if old.remove(&file.uri).as_ref() != Some(&file) {
                changed.push(file.clone());
            }
            self.shown.insert(file.uri.clone(), file);
        }
        let cleared = old.into_keys().map(|uri| PublishDiagnosticsParams::new(uri, None, Vec::new()));
        // Two spellings may name one file, so what is cleared goes first.
        cleared.chain(changed).collect()
    }

    /// A document that was just opened gets its diagnostics even if they, and its version, are as before.
    pub fn resend(&mut self, uri: &Uri) {
        if let Some(file) = self.shown.get_mut(uri) {
            file.version = None;
        }
    }
}
