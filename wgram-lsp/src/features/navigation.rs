//! Go to definition, and references.

use std::collections::HashSet;

use lsp_types::{Definition, DefinitionParams, DefinitionResponse, Location, ReferenceParams};
use wgram_compiler::source::Span;

use super::cursor::Cursor;
use crate::resolved::{Resolved, Target};
use crate::workspace::Workspace;

pub fn definition(workspace: &Workspace, parameters: DefinitionParams) -> Option<DefinitionResponse> {
    let cursor = Cursor::new(workspace, &parameters.text_document_position_params)?;
    let mut places = Vec::new();
    for (unit, target) in cursor.targets(workspace) {
        let spans = definitions(&unit.resolved, target);
        places.extend(spans.into_iter().map(|span| workspace.location(&unit.resolved, span)));
    }
    Some(Definition::LocationList(distinct(places)).into())
}

/// Those of a member are all the members that can match one of its heads.
pub fn references(workspace: &Workspace, parameters: ReferenceParams) -> Option<Vec<Location>> {
    let cursor = Cursor::new(workspace, &parameters.text_document_position_params)?;
    let mut places = Vec::new();
    for (unit, target) in cursor.targets(workspace) {
        let definitions = definitions(&unit.resolved, target);
        let mut spans = uses(&unit.resolved, target);
        spans.retain(|span| !definitions.contains(span));
        spans.extend(definitions.into_iter().filter(|_| parameters.context.include_declaration));
        spans.sort();
        places.extend(spans.into_iter().map(|span| workspace.location(&unit.resolved, span)));
    }
    Some(distinct(places))
}

fn definitions(resolved: &Resolved, target: Target) -> Vec<Span> {
    let head = |rule| resolved.grammar().rules[rule].head.span;
    match target {
        Target::Metanotion(mention) => resolved.metarule(mention.meta).into_iter().collect(),
        Target::Member(call) => resolved.heads(call).iter().map(|&rule| head(rule)).collect(),
        Target::Head(rule) => vec![head(rule)],
        Target::Inclusion(file) => vec![Span::new(file, 0..0)],
    }
}

fn uses(resolved: &Resolved, target: Target) -> Vec<Span> {
    let member = |call| resolved.grammar().calls[call].notion.span;
    match target {
        Target::Metanotion(mention) => resolved
            .mentions
            .iter()
            .filter(|other| other.meta == mention.meta)
            .map(|other| other.span)
            .collect(),
        Target::Member(call) => {
            resolved.heads(call).iter().flat_map(|&rule| resolved.askers(rule)).map(member).collect()
        }
        Target::Head(rule) => resolved.askers(rule).map(member).collect(),
        Target::Inclusion(file) => {
            let includes = resolved.loaded.tree.includes.iter();
            includes.filter(|include| include.file == file).map(|include| include.span).collect()
        }
    }
}

fn distinct(mut places: Vec<Location>) -> Vec<Location> {
    let mut seen = HashSet::new();
    places.retain(|place| seen.insert(place.clone()));
    places
}
