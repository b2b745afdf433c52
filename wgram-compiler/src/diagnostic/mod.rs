//! Faults in a grammar, as data. They become text only at the edge, in [`Diagnostic::render`].

mod levels;
mod render;

pub use levels::{Check, Level};
pub(crate) use levels::{Levels, Setting};

use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub check: Check,
    pub level: Level,
    /// One line that makes sense alone.
    pub message: String,
    pub span: Span,
    /// What to say at the underline, if anything.
    pub label: String,
    /// Other places that bear on it.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    /// Likely fixes.
    pub helps: Vec<String>,
    /// Those fixes that an editor can make, the likeliest first.
    pub mends: Vec<Mend>,
}

/// A change to the text that is likely to put a fault right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mend {
    /// What it does, as a menu would say it.
    pub title: String,
    /// Empty for an insertion.
    pub span: Span,
    pub replacement: String,
}

impl Diagnostic {
    /// It is an error until its file's levels are applied.
    pub(crate) fn new(check: Check, span: Span, message: impl Into<String>) -> Self {
        Self {
            check,
            level: Level::Error,
            message: message.into(),
            span,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            helps: Vec::new(),
            mends: Vec::new(),
        }
    }

    pub(crate) fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self::new(Check::Syntax, span, message)
    }

    /// `whole` has more than `limit` of its `parts`.
    pub(crate) fn too_large(span: Span, whole: &str, limit: usize, parts: &str) -> Self {
        Self::new(Check::TooLarge, span, format!("{whole} has more than {limit} {parts}"))
    }

    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    pub(crate) fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.helps.push(help.into());
        self
    }

    /// Offers to put `replacement` in the place of `span`. Only editors show that, so say it in a help too.
    pub(crate) fn mend(
        mut self,
        title: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Self {
        self.mends.push(Mend { title: title.into(), span, replacement: replacement.into() });
        self
    }

    pub fn is_error(&self) -> bool {
        self.level == Level::Error
    }
}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let limit = name.len().div_ceil(3).min(name.len().saturating_sub(1));
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= limit)
        .map(|candidate| (strsim::osa_distance(name, candidate), candidate))
        .filter(|&(distance, _)| distance <= limit)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
