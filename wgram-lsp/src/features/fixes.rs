//! Quick fixes: the mends of the diagnostics in a range.

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, TextEdit, WorkspaceEdit};

use super::{cursor, diagnostics};
use crate::workspace::Workspace;

pub fn fixes(workspace: &Workspace, parameters: CodeActionParams) -> Option<Vec<CodeActionResponse>> {
    let is_wanted = |kind: &CodeActionKind| matches!(kind, CodeActionKind::QuickFix | CodeActionKind::Empty);
    if parameters.context.only.is_some_and(|kinds| !kinds.iter().any(is_wanted)) {
        return Some(Vec::new());
    }
    let file = cursor::file(workspace, &parameters.text_document.uri)?;
    let start = file.text.offset(parameters.range.start);
    let end = file.text.offset(parameters.range.end);
    let mut actions: Vec<CodeAction> = Vec::new();
    for unit in workspace.units_with(&file.path) {
        let resolved = &unit.resolved;
        for fault in &unit.checked().diagnostics {
            let (path, range) = resolved.place(diagnostics::shown_at(resolved, fault));
            if path != file.path || range.end < start || end < range.start {
                continue;
            }
            let mends = fault.mends.iter().filter(|mend| !resolved.is_in_library(mend.span.file));
            for (rank, mend) in mends.enumerate() {
                let place = workspace.location(resolved, mend.span);
                let changes = [(place.uri, vec![TextEdit::new(place.range, mend.replacement.clone())])];
                let edit = Some(WorkspaceEdit { changes: Some(changes.into()), ..Default::default() });
                if actions.iter().all(|action| action.edit != edit) {
                    actions.push(CodeAction {
                        title: mend.title.clone(),
                        kind: Some(CodeActionKind::QuickFix),
                        diagnostics: Some(vec![diagnostics::convert(workspace, resolved, fault)]),
                        is_preferred: Some(rank == 0),
                        edit,
                        ..Default::default()
                    });
                }
            }
        }
    }
    Some(actions.into_iter().map(CodeActionResponse::from).collect())
}
