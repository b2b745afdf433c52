//! Diagnostics as text, in rustc's style.

use annotate_snippets::{AnnotationKind, Group, Renderer, Snippet};

use super::{Diagnostic, Level};
use crate::source::{FileId, Sources};

impl Diagnostic {
    /// The message, an underlined excerpt and the notes, with no final line feed.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.level {
            Level::Warning => annotate_snippets::Level::WARNING,
            Level::Error => annotate_snippets::Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(&self.message).id(self.check.name()));
        for file in self.files().into_iter().filter(|&file| !sources[file].inline) {
            let source = &sources[file];
            let primary = (file == self.span.file).then(|| {
                let label = Some(self.label.as_str()).filter(|label| !label.is_empty());
                AnnotationKind::Primary.span(self.span.range()).label(label)
            });
            let related = self.related.iter().filter(|(span, _)| span.file == file);
            let related =
                related.map(|(span, label)| AnnotationKind::Context.span(span.range()).label(label));
            let snippet = Snippet::source(&source.text).path(&source.name);
            group = group.element(snippet.annotations(primary).annotations(related));
        }
        for (span, label) in self.related.iter().filter(|(span, _)| sources[span.file].inline) {
            let note = format!("{}: {label}", sources.place(*span));
            group = group.element(annotate_snippets::Level::NOTE.message(note));
        }
        group = group.elements(self.notes.iter().map(|note| annotate_snippets::Level::NOTE.message(note)));
        group = group.elements(self.helps.iter().map(|help| annotate_snippets::Level::HELP.message(help)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }

    /// The files that it points into, its own first.
    fn files(&self) -> Vec<FileId> {
        let mut files = vec![self.span.file];
        for (span, _) in &self.related {
            if !files.contains(&span.file) {
                files.push(span.file);
            }
        }
        files
    }
}
