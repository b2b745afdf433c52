//! How each kind of list is used while writing, which is where a language's programs run. It only guides heuristics.

use super::keys::find_key;
use crate::forms::{FormId, Shape, is_packed, is_wrapper, only_field};
use crate::hash::Set;
use crate::index::Table;
use crate::ir::Program;
use crate::ir::ops::{Action, Base, Kind, Local, Offset, Op};

/// A head that takes more elements than this from a list's front is not using it as a stack.
const MOST_POPPED: isize = 3;

/// Lists are of one kind if their elements have one form.
pub struct ListUses {
    /// For each local that is a list, but no name.
    elements: Table<Local, Option<FormId>>,
    uses: Set<(FormId, Use)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    /// Elements are added at its front.
    Pushed,
    /// It is taken apart at its front.
    Popped,
    /// It is changed in any other way.
    Changed,
    /// It is searched by key.
    Searched,
    /// It is looked at beyond its front in any other way.
    Entered,
}

/// How many elements come before a place at a list's front.
pub fn popped(at: Offset) -> Option<isize> {
    (at.base == Base::Start && at.plus <= MOST_POPPED).then_some(at.plus)
}

impl ListUses {
    pub fn new(program: &mut Program) -> Self {
        let of_form: Table<FormId, _> = program.forms.ids().map(|form| element_form(program, form)).collect();
        let of_local = |kind| if let Kind::Value(form) = kind { of_form[form] } else { None };
        let elements: Table<Local, _> = program.locals.values().map(|local| of_local(local.kind)).collect();
        let mut uses = Set::default();
        for procedure in program.procedures.values_mut().filter(|it| !it.reads()) {
            for clause in &mut procedure.clauses {
                clause.each_match(&mut |ops| {
                    uses.extend(
                        uses_in(ops).into_iter().filter_map(|(list, how)| Some((elements[list]?, how))),
                    )
                });
            }
        }
        ListUses { elements, uses }
    }

    fn is(&self, list: Local, how: Use) -> bool {
        self.elements[list].is_some_and(|form| self.uses.contains(&(form, how)))
    }

    pub fn element_form(&self, list: Local) -> Option<FormId> {
        self.elements[list]
    }

    /// Whether such a list may have elements added or replaced.
    pub fn changes(&self, list: Local) -> bool {
        self.elements[list].is_none() || self.is(list, Use::Pushed) || self.is(list, Use::Changed)
    }

    /// Whether such a list grows, and is only ever looked at from its front.
    pub fn is_stack(&self, list: Local) -> bool {
        let is = |how| self.is(list, how);
        let grows = is(Use::Pushed) || is(Use::Changed);
        // A search starts at the front, but any change other than a push leaves more than links for it to go through.
        let is_slow_to_search = is(Use::Searched) && is(Use::Changed);
        grows && !is(Use::Entered) && !is_slow_to_search
    }

    /// Whether such a list is a stack that is searched, and never taken apart.
    pub fn is_environment(&self, list: Local) -> bool {
        self.is_stack(list) && self.is(list, Use::Searched) && !self.is(list, Use::Popped)
    }
}

/// What a match does with each list.
fn uses_in(ops: &[Op]) -> Vec<(Local, Use)> {
    let mut uses = Vec::new();
    // What takes the element that a search has found, until the search gives that itself.
    let mut found = Vec::new();
    for (index, op) in ops.iter().enumerate() {
        uses.push(match op.action {
            Action::Extend { list, at_front: true, .. } | Action::Link { list, .. } => (list, Use::Pushed),
            Action::Join(_, list) | Action::LinkAll(_, list) => (list, Use::Changed),
            Action::Extend { list, .. } | Action::Replace { list, .. } => (list, Use::Changed),
            Action::Element { .. } if found.contains(&op.action) => continue,
            Action::Element { list, at } | Action::Slice { list, from: at, to: Offset::END }
                if popped(at).is_some() =>
            {
                (list, Use::Popped)
            }
            Action::Pop(list) => (list, Use::Popped),
            Action::Element { list, .. } | Action::Slice { list, .. } => (list, Use::Entered),
            Action::Places { list, key: Some(_), .. } | Action::OnlyPlace { list, .. } => {
                (list, Use::Searched)
            }
            Action::Places { list, .. } => match find_key(list, op.outputs[0], &ops[index + 1..]) {
                Some(comparison) => {
                    found.push(comparison.element);
                    (list, Use::Searched)
                }
                None => (list, Use::Entered),
            },
            _ => continue,
        });
    }
    uses
}

fn element_form(program: &Program, form: FormId) -> Option<FormId> {
    let inside = |&form: &FormId| match program.forms[form].shape.variants() {
        variants if is_wrapper(variants) => only_field(&variants[0]),
        _ => None,
    };
    let list = std::iter::successors(Some(form), inside).take(program.forms.len()).last()?;
    match program.forms[list].shape {
        Shape::List { element, .. } if !is_packed(&program.forms, list) => Some(element),
        _ => None,
    }
}
