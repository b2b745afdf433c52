//! If all the searches by one index use just one field of what they find, as a variable's value, they give that *item*.
//! An index holds it, and a search along links has just looked beside it, so the element is not looked into again.
//!
//! Needs keyed searches with no implied tests. Leaves the item in the place of each such search's element, so it must
//! come after all that looks at those.

use super::LocalTable;
use crate::hash::Map;
use crate::ir::Program;
use crate::ir::ops::{Action, IndexId, Key, Kind, Local, LocalInfo, Method, Op};
use crate::ir::procedure::{Clause, Step};

/// What is done with the elements that searches find.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Nothing,
    /// Only this field is used, which has this kind.
    Field(usize, Kind),
    Element,
}

impl Need {
    fn and(self, other: Need) -> Need {
        match (self, other) {
            (Need::Nothing, only) | (only, Need::Nothing) => only,
            _ if self == other => self,
            _ => Need::Element,
        }
    }
}

pub fn give_items(program: &mut Program) {
    let Program { procedures, locals, .. } = program;
    let mut needs: Map<IndexId, (Kind, Need)> = Map::default();
    for clause in procedures.values_mut().flat_map(|it| &mut it.clauses) {
        for (key, element) in searches(clause) {
            let kind = locals[element].kind;
            let (usual_kind, so_far) = needs.entry(key.slot).or_insert((kind, Need::Nothing));
            // An index makes the item of every element that has a key, so those must all be nodes of one variant.
            let can_hold_items = key.method != Method::Scan && !key.path.is_empty() && kind == *usual_kind;
            *so_far = so_far.and(if can_hold_items { need(clause, element, locals) } else { Need::Element });
        }
    }
    let mut giver = Giver { needs, locals, items: Map::default() };
    procedures.values_mut().flat_map(|it| &mut it.clauses).for_each(|clause| giver.clause(clause));
}

fn key_of(action: &mut Action) -> Option<&mut Key> {
    match action {
        Action::Places { key: Some(key), .. } | Action::OnlyPlace { key, .. } => Some(key),
        _ => None,
    }
}

/// The key of each search, and the element that it finds.
fn searches(clause: &mut Clause) -> Vec<(Key, Local)> {
    let mut searches = Vec::new();
    let search = |op: &mut Op| Some((key_of(&mut op.action)?.clone(), op.outputs[1]));
    clause.each_match(&mut |ops| searches.extend(ops.iter_mut().filter_map(search)));
    searches
}

fn need(clause: &mut Clause, element: Local, locals: &LocalTable) -> Need {
    let mentions = clause.mentions();
    // One mention is the definition.
    let uses = |local: Local| mentions[&local] - 1;
    let (mut need, mut openings) = (Need::Nothing, 0);
    clause.each_match(&mut |ops| {
        for op in ops.iter().filter(|op| op.action == Action::Fields(element)) {
            openings += 1;
            for (place, &field) in op.outputs.iter().enumerate().filter(|(_, field)| uses(**field) > 0) {
                need = need.and(Need::Field(place, locals[field].kind));
            }
        }
    });
    if uses(element) > openings { Need::Element } else { need }
}

struct Giver<'a> {
    needs: Map<IndexId, (Kind, Need)>,
    locals: &'a mut LocalTable,
    /// For each element. Guards that shared a search must share its item too.
    items: Map<Local, Local>,
}

impl Giver<'_> {
    fn item_field(&self, slot: IndexId) -> Option<(usize, Kind)> {
        if let (_, Need::Field(field, kind)) = *self.needs.get(&slot)? { Some((field, kind)) } else { None }
    }

    fn clause(&mut self, clause: &mut Clause) {
        let mut renamed: Map<Local, Local> = Map::default();
        for (key, element) in searches(clause) {
            let Some((field, kind)) = self.item_field(key.slot) else { continue };
            let item = *self
                .items
                .entry(element)
                .or_insert_with(|| self.locals.push(LocalInfo { name: "item".to_owned(), kind }));
            renamed.insert(element, item);
            clause.each_match(&mut |ops| {
                let openings = ops.extract_if(.., |op| op.action == Action::Fields(element));
                renamed.extend(openings.map(|op| (op.outputs[field], item)));
            });
        }
        clause.each_local(&mut |local| *local = renamed.get(local).copied().unwrap_or(*local));
        clause.each_list(&mut |steps| {
            steps.retain(|step| !matches!(step, Step::Match { ops, .. } if ops.is_empty()))
        });
        self.tell_items(clause);
    }

    /// Says in each search and update what its index holds.
    fn tell_items(&self, clause: &mut Clause) {
        let field = |slot| self.item_field(slot).map(|(field, _)| field);
        let nodes = nodes(clause);
        clause.each_match(&mut |ops| {
            for op in ops {
                if let Action::Replace { element, index: Some(index), .. } = &mut op.action {
                    // An update is known to keep its key only if its clause makes the element.
                    index.given = field(index.slot).map_or(*element, |field| nodes[element][field]);
                } else if let Some(key) = key_of(&mut op.action) {
                    key.item = field(key.slot);
                }
            }
        });
    }
}

/// The fields of each node that a clause makes.
fn nodes(clause: &mut Clause) -> Map<Local, Vec<Local>> {
    let mut nodes = Map::default();
    clause.each_match(&mut |ops| {
        for op in ops {
            if let Action::Node { fields, .. } = &op.action {
                nodes.insert(op.outputs[0], fields.clone());
            }
        }
    });
    nodes
}
