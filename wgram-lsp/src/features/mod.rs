//! What the server can say about a workspace: one module for each kind of request.

mod completion;
mod cursor;
mod diagnostics;
mod fixes;
mod formatting;
mod hover;
mod navigation;
mod outline;
mod refusal;
mod rename;
mod tokens;

use lsp_server::ErrorCode;
use lsp_types::{
    CodeActionRequest, CompletionRequest, DefinitionRequest, DocumentFormattingRequest,
    DocumentSymbolRequest, HoverRequest, LspRequestMethod, PrepareRenameRequest, ReferencesRequest,
    RenameRequest, Request, SemanticTokensRequest,
};
use serde_json::Value;

pub use diagnostics::diagnose;
pub use refusal::Refusal;
pub use tokens::legend;

use crate::workspace::Workspace;

pub fn answer(workspace: &Workspace, method: &str, parameters: Value) -> Result<Value, Refusal> {
    let asked = Asked { workspace, parameters };
    match LspRequestMethod::from(method) {
        CodeActionRequest::METHOD => asked.by::<CodeActionRequest>(fixes::fixes),
        CompletionRequest::METHOD => asked.by::<CompletionRequest>(completion::complete),
        DefinitionRequest::METHOD => asked.by::<DefinitionRequest>(navigation::definition),
        DocumentFormattingRequest::METHOD => asked.by::<DocumentFormattingRequest>(formatting::format),
        DocumentSymbolRequest::METHOD => asked.by::<DocumentSymbolRequest>(outline::outline),
        HoverRequest::METHOD => asked.by::<HoverRequest>(hover::hover),
        PrepareRenameRequest::METHOD => asked.or_refused_by::<PrepareRenameRequest>(rename::prepare),
        ReferencesRequest::METHOD => asked.by::<ReferencesRequest>(navigation::references),
        RenameRequest::METHOD => asked.or_refused_by::<RenameRequest>(rename::rename),
        SemanticTokensRequest::METHOD => asked.by::<SemanticTokensRequest>(tokens::tokens),
        _ => Err(Refusal::new(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
    }
}

struct Asked<'a> {
    workspace: &'a Workspace,
    parameters: Value,
}

impl Asked<'_> {
    fn by<R: Request>(self, feature: fn(&Workspace, R::Params) -> R::Result) -> Result<Value, Refusal> {
        self.or_refused_by::<R>(|workspace, parameters| Ok(feature(workspace, parameters)))
    }

    fn or_refused_by<R: Request>(
        self,
        feature: impl FnOnce(&Workspace, R::Params) -> Result<R::Result, Refusal>,
    ) -> Result<Value, Refusal> {
        let parameters = serde_json::from_value(self.parameters)
            .map_err(|error| Refusal::new(ErrorCode::InvalidParams, error))?;
        let result = feature(self.workspace, parameters)?;
        serde_json::to_value(result).map_err(|error| Refusal::new(ErrorCode::InternalError, error))
    }
}
