//! What every pass may assume of the intermediate form, and must leave true.

use super::Program;
use super::ops::{Action, Kind, Local, Method, Op, ProcId, has_loop};
use super::procedure::{Blame, Call, Clause, Locals, Manner, Procedure, Step, Tabling};

/// What is wrong, if anything.
type Verdict = Result<(), String>;

fn require(holds: bool, otherwise: &str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

pub fn validate_procedure(program: &Program, id: ProcId) -> Verdict {
    let procedure = &program.procedures[id];
    let control = &procedure.control;
    let is_watched = control.tabling != Tabling::Never || control.remembers;
    require(
        !(procedure.stateful && is_watched),
        "it reaches the store or an effect, and is tabled or remembered",
    )?;
    require(!(control.function && is_watched), "it is a function, and is tabled or remembered")?;
    require(
        !control.pure || control.function && !procedure.reads(),
        "it is pure, but is no function that writes",
    )?;
    for index in 0..procedure.clauses.len() {
        let mut validator = Validator { program, id, defined: Locals::new(), reads: procedure.reads() };
        validator.clause(index).map_err(|fault| format!("in clause {index}, {fault}"))?;
    }
    Ok(())
}

#[derive(Clone)]
struct Validator<'a> {
    program: &'a Program,
    id: ProcId,
    /// The locals that have values here.
    defined: Locals,
    /// Whether terminals are read here.
    reads: bool,
}

impl<'a> Validator<'a> {
    fn procedure(&self) -> &'a Procedure {
        &self.program.procedures[self.id]
    }

    fn define(&mut self, locals: &[Local]) -> Verdict {
        require(locals.iter().all(|&local| self.defined.insert(local)), "a local is defined twice")
    }

    fn uses(&self, locals: &[Local]) -> Verdict {
        require(
            locals.iter().all(|local| self.defined.contains(local)),
            "a local is used where it has no value",
        )
    }

    /// Only values pass to a procedure or from it.
    fn passes(&self, locals: &[Local]) -> Verdict {
        self.uses(locals)?;
        let is_value = |&local: &Local| matches!(self.program.locals[local].kind, Kind::Value(_));
        require(locals.iter().all(is_value), "a place, a position or a barrier is passed as a value")
    }

    fn clause(&mut self, index: usize) -> Verdict {
        let procedure = self.procedure();
        let clause @ Clause { guard, body, results, rivals, barrier, .. } = &procedure.clauses[index];
        let are_later = rivals.iter().all(|rival| (index + 1..procedure.clauses.len()).contains(rival));
        require(are_later && rivals.is_sorted(), "its rivals are not later clauses, in order")?;
        require(!(procedure.control.function && clause.chooses()), "a function leaves a choice")?;
        self.define(&procedure.parameters)?;
        self.define(barrier.as_slice())?;
        self.ops(guard)?;
        if self.steps(body)? {
            require(results.len() == procedure.results.len(), "it gives the wrong number of results")?;
            self.passes(results)?;
        }
        Ok(())
    }

    fn ops(&mut self, ops: &[Op]) -> Verdict {
        for op in ops {
            match &op.action {
                Action::Exists { ops, .. } => self.clone().ops(ops)?,
                Action::Relink { inputs, ops, .. } => {
                    Validator { defined: inputs.iter().copied().collect(), ..*self }.ops(ops)?
                }
                Action::Ask { procedure, arguments, .. } => {
                    require(
                        self.program.procedures[*procedure].control.pure,
                        "a match asks what is not pure",
                    )?;
                    self.fits(*procedure, arguments, &op.outputs)?;
                }
                Action::OnlyPlace { .. } => {
                    require(
                        self.procedure().control.general.is_some(),
                        "several places would have nowhere to go",
                    )?;
                }
                Action::Peek { .. } | Action::CanFollow(_) => {
                    require(self.reads, "it looks at a text while writing")?
                }
                _ => {}
            }
            require(
                outputs(&op.action).is_none_or(|count| count == op.outputs.len()),
                "an op has the wrong number of outputs",
            )?;
            self.uses(&op.inputs())?;
            self.define(&op.outputs)?;
        }
        Ok(())
    }

    /// Says whether the end can be reached.
    fn steps(&mut self, steps: &[Step]) -> Result<bool, String> {
        for step in steps {
            self.step(step)?;
            if matches!(step, Step::Fail | Step::Error(_)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn blame(&self, blame: Option<&Blame>) -> Verdict {
        blame.map_or(Ok(()), |blame| self.passes(&blame.values))
    }

    fn step(&mut self, step: &Step) -> Verdict {
        let control = &self.procedure().control;
        let needs_label = match step {
            Step::Match { ops, .. } => has_loop(ops),
            _ => matches!(step, Step::Claim | Step::Not { .. } | Step::Error(_)),
        };
        require(
            !(control.function && needs_label),
            "a function has a step that the machine may come back to",
        )?;
        let changes = matches!(step, Step::Write(_) | Step::WriteMarks(_) | Step::Rust { .. });
        require(!(control.pure && changes), "a pure function has an effect")?;
        match *step {
            Step::Match { ref ops, ref blame } => self.blame(blame.as_ref()).and_then(|()| self.ops(ops)),
            Step::Call(ref call) => self.call(call),
            Step::Rust { ref arguments, ref results, ref blame, .. } => {
                self.blame(blame.as_ref())?;
                self.uses(arguments)?;
                self.define(results)
            }
            Step::Commit | Step::Claim | Step::Fail => Ok(()),
            Step::Barrier(barrier) => self.define(&[barrier]),
            Step::Cut(barrier) => {
                require(self.program.locals[barrier].kind == Kind::Barrier, "a cut is to no barrier")?;
                self.uses(&[barrier])
            }
            Step::Not { barrier, ref steps, ref blame } => {
                self.blame(Some(blame))?;
                let mut inner = self.clone();
                inner.define(&[barrier])?;
                inner.steps(steps).map(drop)
            }
            Step::Error(ref steps) => Validator { reads: false, ..self.clone() }.steps(steps).map(drop),
            Step::Locate(place) => self.passes(&[place]),
            Step::Write(_) => require(!self.reads, "it writes while reading"),
            Step::WriteMarks(text) => {
                require(!self.reads, "it writes while reading").and(self.passes(&[text]))
            }
            Step::Read { .. } | Step::Skip => require(self.reads, "it reads while writing"),
            Step::ReadMarks(text) => require(self.reads, "it reads while writing").and(self.passes(&[text])),
            Step::ReadClass { mark, .. } => {
                require(self.reads, "it reads while writing").and(self.define(&[mark]))
            }
        }
    }

    fn fits(&self, callee: ProcId, arguments: &[Local], results: &[Local]) -> Verdict {
        let callee = &self.program.procedures[callee];
        self.passes(arguments)?;
        require(arguments.len() == callee.parameters.len(), "a call has the wrong number of arguments")?;
        require(results.len() == callee.results.len(), "a call takes the wrong number of results")
    }

    fn call(&mut self, call: &Call) -> Verdict {
        let callee = &self.program.procedures[call.procedure];
        let is_function = self.procedure().control.function;
        require(!is_function || callee.control.function, "a function calls what is not one")?;
        let begins_reading = matches!(call.manner, Manner::Text(_));
        require(
            !callee.reads() || self.reads || begins_reading,
            "it calls a reading procedure while writing",
        )?;
        if let Manner::Shortcut(shortcut) = call.manner {
            require(self.program.procedures[shortcut].control.function, "a shortcut is no function")?;
            self.fits(shortcut, &call.arguments, &call.results)?;
        }
        self.fits(call.procedure, &call.arguments, &call.results)?;
        // A frame saves only words, so no position outlives a call.
        self.defined
            .retain(|&local| callee.control.function || self.program.locals[local].kind != Kind::Position);
        self.define(&call.results)
    }
}

/// How many outputs an op has, unless that is up to its form or its callee.
fn outputs(action: &Action) -> Option<usize> {
    use Action::*;
    Some(match action {
        Fields(_) | Ask { .. } | Rust { .. } => return None,
        Table { rows, .. } => rows.first()?.1.len(),
        IsVariant { .. }
        | Belongs { .. }
        | Equal(..)
        | InClass(..)
        | Room { .. }
        | Within(..)
        | Balance(..) => 0,
        AtEnd { .. } | AcceptsRest { .. } | Peek { .. } | CanFollow(_) | Exists { .. } => 0,
        Places { key: Some(key), .. } | OnlyPlace { key, .. } if key.method == Method::Label => 3,
        Places { key: Some(_), .. } | OnlyPlace { .. } | Pop(_) => 2,
        _ => 1,
    })
}
