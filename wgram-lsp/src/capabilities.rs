//! What the client can do, and what the server offers.

use std::path::PathBuf;

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, PositionEncodingKind, RenameOptions,
    SemanticTokensLegend, SemanticTokensOptions, ServerCapabilities, TextDocumentSyncKind,
    TextDocumentSyncOptions, Uri, WorkspaceFoldersServerCapabilities, WorkspaceOptions,
};
use serde_json::Value;

use crate::paths;
use crate::text::Encoding;

#[derive(Clone, Copy, Default)]
pub struct Client {
    pub encoding: Encoding,
    pub shows_markdown: bool,
    pub has_snippets: bool,
    pub has_nested_symbols: bool,
    pub knows_kinds_of_action: bool,
    pub can_prepare_rename: bool,
    pub has_related_places: bool,
    pub can_watch_files: bool,
}

impl Client {
    /// Reads just these parts of `initialize`, so that nothing odd in another part can refuse a client.
    pub fn new(parameters: &Value) -> Self {
        let at = |path: &str| parameters["capabilities"].pointer(path).unwrap_or(&Value::Null);
        let has = |path| at(path) == true;
        let list = |path| at(path).as_array().into_iter().flatten().filter_map(Value::as_str);
        let encoding = list("/general/positionEncodings").find_map(|name| match name {
            "utf-8" => Some(Encoding::Utf8),
            "utf-16" => Some(Encoding::Utf16),
            "utf-32" => Some(Encoding::Utf32),
            _ => None,
        });
        Self {
            encoding: encoding.unwrap_or_default(),
            shows_markdown: list("/textDocument/hover/contentFormat").any(|kind| kind == "markdown"),
            has_snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            has_nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            knows_kinds_of_action: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            can_prepare_rename: has("/textDocument/rename/prepareSupport"),
            has_related_places: has("/textDocument/publishDiagnostics/relatedInformation"),
            can_watch_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }
}

/// The folders that `initialize` names.
pub fn folders(parameters: &Value) -> Vec<PathBuf> {
    let uris = match parameters["workspaceFolders"].as_array() {
        Some(folders) => folders.iter().map(|folder| &folder["uri"]).collect(),
        None => vec![&parameters["rootUri"]],
    };
    uris.into_iter().filter_map(Value::as_str).map(|uri| paths::of_uri(&Uri::from(uri))).collect()
}

pub fn of_server(client: Client, legend: SemanticTokensLegend) -> ServerCapabilities {
    let encoding = match client.encoding {
        Encoding::Utf8 => PositionEncodingKind::UTF8,
        Encoding::Utf16 => PositionEncodingKind::UTF16,
        Encoding::Utf32 => PositionEncodingKind::UTF32,
    };
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        // Grammars are small, and with whole texts one lost message cannot leave the two sides at odds.
        change: Some(TextDocumentSyncKind::Full),
        save: Some(true.into()),
        ..Default::default()
    };
    let rename = match client.can_prepare_rename {
        true => RenameOptions { prepare_provider: Some(true), ..Default::default() }.into(),
        false => true.into(),
    };
    let fixes =
        CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QuickFix]), ..Default::default() };
    let tokens = SemanticTokensOptions { legend, full: Some(true.into()), ..Default::default() };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(true.into()) };
    ServerCapabilities {
        position_encoding: Some(encoding),
        text_document_sync: Some(sync.into()),
        completion_provider: Some(CompletionOptions::default()),
        hover_provider: Some(true.into()),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        document_symbol_provider: Some(true.into()),
        code_action_provider: Some(if client.knows_kinds_of_action { fixes.into() } else { true.into() }),
        document_formatting_provider: Some(true.into()),
        rename_provider: Some(rename),
        semantic_tokens_provider: Some(tokens.into()),
        workspace: Some(WorkspaceOptions { workspace_folders: Some(folders), ..Default::default() }),
        ..Default::default()
    }
}
