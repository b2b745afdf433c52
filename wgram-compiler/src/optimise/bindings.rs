//! If all that is put in an environment is pairs, such as a name with its meaning, its links hold their fields, and are
//! *bindings*. A call then makes no nodes for them, and a search has none to look into.
//!
//! Needs links and keyed searches, and must come after all that looks at the nodes that a clause makes. Leaves bindings
//! in the place of all the links of such a list, and its searches expecting them.

use super::list_uses::ListUses;
use super::schedule::drop_unused;
use crate::hash::{Map, Set};
use crate::ir::Program;
use crate::ir::ops::{Action, Local, Method};
use crate::ir::procedure::Clause;

pub fn bind_in_links(program: &mut Program) {
    let uses = ListUses::new(program);
    let mut clauses = Vec::from_iter(program.procedures.values_mut().flat_map(|it| &mut it.clauses));
    // A search expects one kind of link, and is slow at any other.
    let mut needs_links = Set::default();
    for clause in &mut clauses {
        let pairs = pairs(clause);
        clause.each_op(&mut |op| match op.action {
            Action::Link { element, list } if !pairs.contains_key(&element) => {
                needs_links.insert(uses.element_form(list));
            }
            _ => {}
        });
    }
    let has_bindings = |list| uses.is_environment(list) && !needs_links.contains(&uses.element_form(list));
    for clause in clauses {
        let (pairs, mut has_spare_nodes) = (pairs(clause), false);
        clause.each_op(&mut |op| match op.action {
            Action::Link { element, list } if has_bindings(list) => {
                op.action = Action::Binding { fields: pairs[&element], list };
                has_spare_nodes = true;
            }
            Action::Places { list, key: Some(ref mut key), .. }
            | Action::OnlyPlace { list, ref mut key, .. }
                if key.method == Method::Links && has_bindings(list) =>
            {
                key.method = Method::Bindings
            }
            _ => {}
        });
        if has_spare_nodes {
            drop_unused(clause);
        }
    }
}

/// The fields of each node that a clause makes, and that a binding could hold.
fn pairs(clause: &mut Clause) -> Map<Local, [Local; 2]> {
    let mut pairs = Map::default();
    clause.each_op(&mut |op| {
        if let Action::Node { variant: 0, fields } = &op.action
            && let [one, other] = fields[..]
        {
            pairs.insert(op.outputs[0], [one, other]);
        }
    });
    pairs
}
