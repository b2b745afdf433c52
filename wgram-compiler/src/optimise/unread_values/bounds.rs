//! Which tests of a size can fail. This is an analysis.
//!
//! A tally or a list is passed without its metanotion's bounds, so a head tests them again. Where every caller
//! keeps within them, that test does not really look at the value.

use crate::forms::{Constant, FormId, Shape};
use crate::hash::{Map, Set};
use crate::index::Table;
use crate::ir::Program;
use crate::ir::ops::{Action, Base, Kind, Local, Offset, Op, Sum};
use crate::ir::procedure::{Call, ProcId, Step};

/// A count or a length that is `least` and some multiple of `step`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Size {
    least: u64,
    step: u64,
}

type Sizes = Map<Local, Size>;

fn gcd(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { gcd(other, one % other) }
}

impl Size {
    const ANY: Size = Size { least: 0, step: 1 };

    fn exactly(least: u64) -> Size {
        Size { least, step: 0 }
    }

    fn or(self, other: Size) -> Size {
        let step = gcd(gcd(self.step, other.step), self.least.abs_diff(other.least));
        Size { least: self.least.min(other.least), step }
    }

    fn plus(self, times: u64, other: Size) -> Size {
        let least = times.checked_mul(other.least).and_then(|more| self.least.checked_add(more));
        let step = times.checked_mul(other.step).map(|step| gcd(self.step, step));
        least.zip(step).map_or(Size::ANY, |(least, step)| Size { least, step })
    }

    fn is_within(self, bounds: Size) -> bool {
        bounds.or(self) == bounds
    }
}

/// The local that an op tests, and the size that it must have, if that is all that the op does.
fn size_test(op: &Op) -> Option<(Local, Size)> {
    match op.action {
        Action::Within(local, tally) if tally.most.is_none() => {
            Some((local, Size { least: tally.least, step: tally.step }))
        }
        Action::Room {
            list,
            from: Offset { base: Base::Start, plus: before },
            to: Offset { base: Base::End, plus: back },
            exact: false,
        } => Some((list, Size { least: u64::try_from(before - back).ok()?, step: 1 })),
        _ => None,
    }
}

pub struct Bounds {
    /// The tests of a size that may fail somewhere in a procedure.
    doubtful: Set<(ProcId, Action)>,
}

impl Bounds {
    pub fn new(program: &Program) -> Self {
        let parameters = program.procedures.ids().map(|_| None).collect();
        let mut walk = Walk { program, parameters, pending: Vec::new(), doubtful: Set::default() };
        for entry in &program.entries {
            let sizes = entry.parameters.iter().flatten().map(|&form| walk.of_form(form)).collect();
            walk.enter(entry.procedure, sizes);
        }
        while let Some(id) = walk.pending.pop() {
            walk.procedure(id);
        }
        Bounds { doubtful: walk.doubtful }
    }

    /// Whether an op of a procedure is a test that always holds.
    pub fn is_sure(&self, id: ProcId, op: &Op) -> bool {
        size_test(op).is_some() && !self.doubtful.contains(&(id, op.action.clone()))
    }
}

struct Walk<'a> {
    program: &'a Program,
    /// What the callers so far pass. It only ever widens, so a test that was doubtful stays so.
    parameters: Table<ProcId, Option<Vec<Size>>>,
    pending: Vec<ProcId>,
    doubtful: Set<(ProcId, Action)>,
}

impl Walk<'_> {
    fn of_form(&self, form: FormId) -> Size {
        match self.program.forms[form].shape {
            Shape::Tally(tally) => Size { least: tally.least, step: tally.step },
            Shape::List { nullable: false, .. } => Size { least: 1, step: 1 },
            _ => Size::ANY,
        }
    }

    fn enter(&mut self, id: ProcId, mut sizes: Vec<Size>) {
        for (size, &earlier) in sizes.iter_mut().zip(self.parameters[id].iter().flatten()) {
            *size = size.or(earlier);
        }
        if self.parameters[id].as_ref() != Some(&sizes) {
            self.parameters[id] = Some(sizes);
            self.pending.push(id);
        }
    }

    fn procedure(&mut self, id: ProcId) {
        let procedure = &self.program.procedures[id];
        let given = self.parameters[id].iter().flatten().copied();
        let given: Sizes = procedure.parameters.iter().copied().zip(given).collect();
        for clause in &procedure.clauses {
            let mut sizes = given.clone();
            self.ops(id, &clause.guard, &mut sizes);
            self.steps(id, &clause.body, &mut sizes);
        }
    }

    fn steps(&mut self, id: ProcId, steps: &[Step], sizes: &mut Sizes) {
        for step in steps {
            match step {
                Step::Match { ops, .. } => self.ops(id, ops, sizes),
                Step::Call(call) => self.call(call, sizes),
                Step::Not { steps, .. } | Step::Error(steps) => self.steps(id, steps, &mut sizes.clone()),
                _ => {}
            }
        }
    }

    fn call(&mut self, call: &Call, sizes: &mut Sizes) {
        self.enter(call.procedure, call.arguments.iter().map(|&local| size_of(local, sizes)).collect());
        let forms = &self.program.procedures[call.procedure].results;
        sizes.extend(call.results.iter().zip(forms).map(|(&local, &form)| (local, self.of_form(form))));
    }

    fn ops(&mut self, id: ProcId, ops: &[Op], sizes: &mut Sizes) {
        for op in ops {
            if let Some((local, bounds)) = size_test(op) {
                if !size_of(local, sizes).is_within(bounds) {
                    self.doubtful.insert((id, op.action.clone()));
                    sizes.insert(local, bounds);
                }
                continue;
            }
            for &output in &op.outputs {
                sizes.insert(output, self.of_output(output, &op.action, sizes));
            }
        }
    }

    fn of_output(&self, output: Local, action: &Action, sizes: &Sizes) -> Size {
        match action {
            &Action::Constant(Constant::Small(count)) if self.is_tally(output) => Size::exactly(count),
            Action::Count(Sum { constant, terms }) => (terms.iter())
                .fold(Size::exactly(*constant), |sum, &(times, local)| {
                    sum.plus(times, size_of(local, sizes))
                }),
            Action::List(elements) => Size::exactly(elements.len() as u64),
            Action::Join(one, other) => size_of(*one, sizes).plus(1, size_of(*other, sizes)),
            Action::Extend { list, elements, .. } => {
                Size::exactly(elements.len() as u64).plus(1, size_of(*list, sizes))
            }
            Action::Fields(_) | Action::Element { .. } => {
                self.form_of(output).map_or(Size::ANY, |it| self.of_form(it))
            }
            _ => Size::ANY,
        }
    }

    fn form_of(&self, local: Local) -> Option<FormId> {
        if let Kind::Value(form) = self.program.locals[local].kind { Some(form) } else { None }
    }

    fn is_tally(&self, local: Local) -> bool {
        self.form_of(local).is_some_and(|form| matches!(self.program.forms[form].shape, Shape::Tally(_)))
    }
}

fn size_of(local: Local, sizes: &Sizes) -> Size {
    sizes.get(&local).copied().unwrap_or(Size::ANY)
}
