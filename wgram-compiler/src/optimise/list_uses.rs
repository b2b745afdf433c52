//! How each kind of list is used while writing, which is where a language's programs run. It only guides heuristics.

use crate::forms::{FormId, Shape, is_packed, is_wrapper, only_field};
use crate::hash::Set;
use crate::index::Table;
use crate::ir::Program;
use crate::ir::ops::{Action, Base, Kind, Local, Offset};

/// A head that takes more elements than this from a list's front is not using it as a stack.
const MOST_POPPED: isize = 3;

/// Lists are of one kind if their elements have one form.
pub struct ListUses {
    /// For each local that is a list, but no name.
    elements: Table<Local, Option<FormId>>,
    changed: Set<FormId>,
    /// Those that are looked at beyond their front.
    entered: Set<FormId>,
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
        let (mut changed, mut entered) = (Set::default(), Set::default());
        let mut note = |action: &Action| match *action {
            Action::Join(_, list) | Action::Extend { list, .. } | Action::Replace { list, .. } => {
                changed.extend(elements[list])
            }
            Action::Link { list, .. } | Action::LinkAll(_, list) => changed.extend(elements[list]),
            Action::Element { at, .. } | Action::Slice { from: at, to: Offset::END, .. }
                if popped(at).is_some() => {}
            Action::Element { list, .. }
            | Action::Slice { list, .. }
            | Action::Places { list, .. }
            | Action::OnlyPlace { list, .. } => entered.extend(elements[list]),
            _ => {}
        };
        for procedure in program.procedures.values_mut().filter(|it| !it.reads()) {
            for clause in &mut procedure.clauses {
                clause.each_match(&mut |ops| ops.iter().for_each(|op| note(&op.action)));
            }
        }
        ListUses { elements, changed, entered }
    }

    pub fn element_form(&self, list: Local) -> Option<FormId> {
        self.elements[list]
    }

    /// Whether such a list may have elements added or replaced.
    pub fn changes(&self, list: Local) -> bool {
        self.elements[list].is_none_or(|form| self.changed.contains(&form))
    }

    /// Whether such a list grows, and is only ever looked at from its front.
    pub fn is_stack(&self, list: Local) -> bool {
        self.elements[list].is_some_and(|form| self.changed.contains(&form) && !self.entered.contains(&form))
    }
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
