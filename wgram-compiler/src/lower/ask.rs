//! From a member to a call of its procedure.

use super::question::{Question, Whole};
use super::{Asked, Body, Lowerer};
use crate::grammar::{CallId, Item};
use crate::ir::messages::{Alley, Blank};
use crate::ir::ops::{Kind, Local};
use crate::ir::procedure::{Call, Control, Manner, ProcId, Procedure, Step};
use crate::matching::Atom;
use crate::modes::Use;

impl Lowerer<'_> {
    pub(super) fn ask(&mut self, asked: &Use, body: &mut Body) -> ProcId {
        let member = self.atoms(&self.analysis.grammar.calls[asked.call].notion.items, body);
        let question = self.question(asked, &member);
        let procedure = self.procedure(&question, asked.call);
        let Question { asked: Asked { once, direction, .. }, given, sought, .. } = question;
        let manner = if direction == asked.direction { Manner::Plain } else { Manner::Predicate };
        let arguments = given.into_iter().map(|(atoms, form)| self.matcher.build(&atoms, form)).collect();
        let results: Vec<Local> =
            sought.iter().map(|whole| self.matcher.local("", Kind::Value(whole.1))).collect();
        let asker = Some(self.asker(asked.call));
        let call = Step::Call(Call { procedure, arguments, results: results.clone(), asker, manner });
        self.flush(body);
        if once {
            let barrier = self.matcher.local("choices", Kind::Barrier);
            body.steps.extend([Step::Barrier(barrier), call, Step::Cut(barrier)]);
        } else {
            body.steps.push(call);
        }
        // Each stretch derives from the form of its result, so this has a solution.
        let faces =
            |(result, (range, _)): (Local, Whole)| (vec![Atom::Known(result)], member[range].to_vec());
        self.matcher.solve(results.into_iter().zip(sought).map(faces).collect());
        procedure
    }

    fn procedure(&mut self, question: &Question, call: CallId) -> ProcId {
        let Question { asked, given, shown, .. } = question;
        if let Some(&id) = self.known.get(asked) {
            return id;
        }
        let grammar = self.analysis.grammar;
        let notion = &grammar.calls[call].notion;
        let shown_at =
            |place| shown.iter().find(|it| it.0.start == place).map(|it| (it.0.len(), it.1.clone()));
        let blanks = self.blanks(call, shown_at);
        let parameters = given.iter().enumerate().map(|(index, &(_, form))| {
            let alone = shown.iter().find(|(_, blanks)| blanks[..] == [Blank::Value(index, form)]);
            let name = match alone.map(|(range, _)| &notion.items[range.clone()]) {
                Some([Item::Var(var)]) => &grammar.variables[*var].name,
                _ => "",
            };
            self.matcher.local(name, Kind::Value(form))
        });
        let procedure = Procedure {
            title: grammar.show(notion),
            direction: asked.direction,
            parameters: parameters.collect(),
            results: asked.results.clone(),
            clauses: Vec::new(),
            alley: Some(self.messages.alley(Alley { blanks, misfit: false })),
            once: asked.once,
            gathered: false,
            ahead: false,
            stateful: self.analysis.reaches_state(call),
            control: Control::default(),
        };
        self.enqueue(procedure, asked.clone(), call)
    }

    pub(super) fn enqueue(&mut self, procedure: Procedure, asked: Asked, call: CallId) -> ProcId {
        let id = self.procedures.push(procedure);
        self.known.insert(asked.clone(), id);
        self.pending.push_back((id, asked, call));
        id
    }
}
