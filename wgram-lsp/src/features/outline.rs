//! The outline of a file: its metarules, heads and entries. It needs nothing but the file's tokens.

use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location,
    SymbolInformation, SymbolKind,
};
use wgram_format::concrete::{Atom, Item, ItemKind, Role, spell};

use super::cursor;
use crate::text::Text;
use crate::workspace::Workspace;

#[expect(deprecated, reason = "the protocol's types have no defaults for such fields")]
pub fn outline(workspace: &Workspace, parameters: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let uri = parameters.text_document.uri;
    let text = cursor::file(workspace, &uri)?.text;
    let symbols = text.items().iter().filter_map(|item| symbol(&text, item));
    if workspace.inputs.client.has_nested_symbols {
        return Some(symbols.collect::<Vec<_>>().into());
    }
    let flatten = |DocumentSymbol { name, kind, range, .. }| SymbolInformation {
        deprecated: None,
        location: Location::new(uri.clone(), range),
        base_symbol_information: BaseSymbolInformation::new(name, kind, None, None),
    };
    Some(symbols.map(flatten).collect::<Vec<_>>().into())
}

#[expect(deprecated, reason = "the protocol's types have no defaults for such fields")]
fn symbol(text: &Text, item: &Item) -> Option<DocumentSymbol> {
    let (kind, name): (SymbolKind, Vec<&Atom>) = match item.kind {
        ItemKind::Metarule => (SymbolKind::Class, item.left_side().collect()),
        ItemKind::Hyperrule => {
            (SymbolKind::Method, item.left_side().take_while(|atom| atom.role.is_in_notion()).collect())
        }
        ItemKind::Entry => {
            (SymbolKind::Function, item.left_side().filter(|atom| atom.role == Role::Function).collect())
        }
        ItemKind::Comments | ItemKind::Attribute | ItemKind::Use => return None,
    };
    let selection = name.first()?.range.start..name.last()?.range.end;
    Some(DocumentSymbol {
        name: spell(name, &text.plain),
        detail: (item.kind == ItemKind::Entry).then(|| spell(item.left_side(), &text.plain)),
        kind,
        tags: None,
        deprecated: None,
        range: text.range(item.range()),
        selection_range: text.range(selection),
        children: None,
    })
}
