//! What the checks find, in the protocol's terms.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, PublishDiagnosticsParams};
use wgram_compiler::diagnostic::{Check, Diagnostic};
use wgram_compiler::source::Span;

use crate::resolved::Resolved;
use crate::workspace::Workspace;

/// The diagnostics of each open document, and of each other file of their grammars that has any. None if a
/// newer workspace came meanwhile.
pub fn diagnose(workspace: &Workspace) -> Option<Vec<PublishDiagnosticsParams>> {
    let go_on = || (!workspace.is_outdated()).then_some(());
    let documents = &workspace.inputs.documents;
    let mut files: BTreeMap<PathBuf, Vec<_>> =
        documents.keys().map(|path| (path.clone(), Vec::new())).collect();
    go_on()?;
    for unit in workspace.open_units() {
        go_on()?;
        for fault in &unit.checked().diagnostics {
            let (path, _) = unit.resolved.place(shown_at(&unit.resolved, fault));
            let shown = files.entry(path.to_owned()).or_default();
            let diagnostic = convert(workspace, &unit.resolved, fault);
            // A file that is in several grammars has most of its faults in each.
            if !shown.iter().any(|other| is_same(other, &diagnostic)) {
                shown.push(diagnostic);
            }
        }
    }
    let publish = |(path, diagnostics): (PathBuf, _)| {
        let version = documents.get(&path).map(|document| document.version);
        PublishDiagnosticsParams::new(workspace.uri(&path), version, diagnostics)
    };
    Some(files.into_iter().map(publish).collect())
}

pub fn is_same(one: &lsp_types::Diagnostic, other: &lsp_types::Diagnostic) -> bool {
    one.range == other.range && one.code == other.code && one.severity == other.severity
}

/// A fault in the library is the doing of the `use` that brought it in.
pub fn shown_at(resolved: &Resolved, fault: &Diagnostic) -> Span {
    let mut span = fault.span;
    while let Some(inclusion) = resolved.loaded.sources[span.file].included_at
        && resolved.is_in_library(span.file)
    {
        span = inclusion;
    }
    span
}

pub fn convert(workspace: &Workspace, resolved: &Resolved, fault: &Diagnostic) -> lsp_types::Diagnostic {
    let span = shown_at(resolved, fault);
    let mut lines = vec![fault.message.clone()];
    lines.extend(Some(fault.label.clone()).filter(|label| !label.is_empty()));
    lines.extend(fault.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(fault.helps.iter().map(|help| format!("help: {help}")));

    let mut related = fault.related.clone();
    related.extend((span != fault.span).then(|| (fault.span, "here in the library".to_owned())));
    let has_related_places = workspace.inputs.client.has_related_places;
    if !has_related_places {
        lines.extend(
            related.iter().map(|(span, label)| format!("{}: {label}", resolved.loaded.sources.place(*span))),
        );
    }
    let relate = |(span, label)| DiagnosticRelatedInformation::new(workspace.location(resolved, span), label);
    let is_idle =
        matches!(fault.check, Check::UnusedRules | Check::UnusedMetanotions | Check::UnreachableRules);
    lsp_types::Diagnostic {
        range: resolved.files[span.file].text.range(span.range()),
        severity: Some(if fault.is_error() {
            DiagnosticSeverity::Error
        } else {
            DiagnosticSeverity::Warning
        }),
        code: Some(fault.check.name().to_owned().into()),
        source: Some("wgram".to_owned()),
        message: lines.join("\n").into(),
        tags: is_idle.then(|| vec![DiagnosticTag::Unnecessary]),
        related_information: (has_related_places && !related.is_empty())
            .then(|| related.into_iter().map(relate).collect()),
        ..Default::default()
    }
}
