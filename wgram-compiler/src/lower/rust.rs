//! Members that are written in Rust.

use super::{Body, Lowerer};
use crate::forms::Constant;
use crate::grammar::{Reach, RustCall, RustId, VarId};
use crate::ir::messages::{Alley, Blank};
use crate::ir::ops::{Action, Kind, Local, Op};
use crate::ir::procedure::{Blame, Step};
use crate::matching::Atom;

impl Lowerer<'_> {
    /// Says whether the member can have a derivation.
    pub(super) fn rust(&mut self, id: RustId, body: &mut Body) -> bool {
        let call = &self.analysis.grammar.rust_calls[id];
        self.try_values(&call.arguments, body);
        let mut arguments: Vec<Local> = call.arguments.iter().map(|&var| self.value(var, body)).collect();
        let blame = Some(self.blame_rust(call, &arguments));
        arguments.extend(self.form_argument(call));
        let results: Vec<Local> = call.results.iter().map(|&var| self.fresh(var)).collect();
        let step = match call.reach {
            Reach::Pure | Reach::Place | Reach::Look => {
                let op = Op { outputs: results.clone(), action: Action::Rust { call: id, arguments } };
                Step::Match { ops: vec![op], blame }
            }
            Reach::Store | Reach::Effect => {
                Step::Rust { call: id, arguments, results: results.clone(), blame }
            }
        };
        self.add(step, body);
        // A result that is already known is compared.
        let faces = results
            .iter()
            .zip(&call.results)
            .map(|(&result, &var)| (vec![Atom::Known(result)], vec![Atom::Slot(self.slot(var, body))]));
        let faces = faces.collect();
        let can_match = self.matcher.solve(faces);
        if !can_match {
            self.add(Step::Fail, body);
        }
        can_match
    }

    fn fresh(&mut self, var: VarId) -> Local {
        let form = self.matcher.forms.of_variable(var);
        self.matcher.local("", Kind::Value(form))
    }

    /// A primitive that has to spell values out is told the form of its first result.
    fn form_argument(&mut self, call: &RustCall) -> Option<Local> {
        let needs_form = call.in_library && crate::library::needs_form(&call.path);
        let form = self.matcher.forms.of_variable(*call.results.first().filter(|_| needs_form)?);
        Some(self.matcher.define(Kind::Cursor, Action::Constant(Constant::Small(form.0.into()))))
    }

    fn blame_rust(&mut self, call: &RustCall, arguments: &[Local]) -> Blame {
        let mut blanks = vec![Blank::Words(call.path.clone())];
        for (index, &var) in call.arguments.iter().enumerate() {
            blanks.push(Blank::Words(if index == 0 { "of" } else { "and" }.to_owned()));
            blanks.push(Blank::Value(index, self.matcher.forms.of_variable(var)));
        }
        Blame {
            alley: self.messages.alley(Alley { blanks, misfit: false }),
            asker: self.asker_at(call.owner, call.place.clone()),
            values: arguments.to_vec(),
        }
    }
}
