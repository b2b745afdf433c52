//! A node that only gathers a machine's state, to hand it from rule to rule, is passed and given back as its fields.
//!
//! Needs procedures as they were lowered. Leaves such a node made only where something needs it whole.

use super::LocalTable;
use super::schedule::drop_unused;
use crate::forms::{FormId, Shape, field_forms};
use crate::hash::{Map, Set};
use crate::index::Table;
use crate::ir::Program;
use crate::ir::messages::{Alley, AlleyId, Blank, Messages};
use crate::ir::ops::{Action, Kind, Local, LocalInfo, Op};
use crate::ir::procedure::{Blame, Clause, ProcId, Procedure, Step};

/// With any more, copying them at each call costs more than making the node does.
const MOST_FIELDS: usize = 6;

/// The only variant of a form.
struct State {
    tag: u16,
    fields: Vec<FormId>,
}

/// For each parameter and result of a procedure, the state whose fields are to stand in its place.
struct Signature<'a> {
    parameters: Vec<Option<&'a State>>,
    results: Vec<Option<&'a State>>,
}

pub fn spread_states(program: &mut Program) {
    let states = find_states(program);
    if states.is_empty() {
        return;
    }
    let Program { procedures, locals, messages, .. } = program;
    let signature = |procedure: &Procedure| {
        let state = |form: Option<FormId>| states.get(&form?).filter(|_| procedure.is_plain());
        Signature {
            parameters: procedure.parameters.iter().map(|&local| state(form_of(locals, local))).collect(),
            results: procedure.results.iter().map(|&form| state(Some(form))).collect(),
        }
    };
    let signatures: Table<ProcId, Signature> = procedures.values().map(signature).collect();
    for id in procedures.ids() {
        let mut spreader =
            Spreader { signatures: &signatures, states: &states, locals, messages, known: Known::default() };
        spreader.procedure(&mut procedures[id], &signatures[id]);
    }
}

fn form_of(locals: &LocalTable, local: Local) -> Option<FormId> {
    if let Kind::Value(form) = locals[local].kind { Some(form) } else { None }
}

/// The nodes that rules make while writing, and that no other value can hold.
fn find_states(program: &mut Program) -> Map<FormId, State> {
    let mut held = Set::default();
    for form in program.forms.values() {
        held.extend(form.shape.variants().iter().flat_map(|variant| field_forms(variant)));
        held.extend(form.included.iter().map(|included| included.form));
        if let Shape::List { element, .. } = form.shape {
            held.insert(element);
        }
    }
    let mut states = Map::default();
    let mut note = |op: &Op| {
        if let Action::Node { variant: tag, ref fields } = op.action
            && let Some(form) = form_of(&program.locals, op.outputs[0])
            && let [only] = program.forms[form].shape.variants()
            && (2..=MOST_FIELDS).contains(&fields.len())
            && !held.contains(&form)
        {
            states.insert(form, State { tag, fields: field_forms(only).collect() });
        }
    };
    for clause in program.procedures.values_mut().filter(|it| it.is_plain()).flat_map(|it| &mut it.clauses) {
        clause.each_match(&mut |ops| ops.iter().for_each(&mut note));
    }
    states
}

/// What is known at some point of a clause.
#[derive(Clone, Default)]
struct Known<'a> {
    /// The states whose fields are at hand.
    fields: Map<Local, (&'a State, Vec<Local>)>,
    /// What stands for each output of an op that took such a state apart.
    renamed: Map<Local, Local>,
}

struct Spreader<'a> {
    signatures: &'a Table<ProcId, Signature<'a>>,
    states: &'a Map<FormId, State>,
    locals: &'a mut LocalTable,
    messages: &'a mut Messages,
    known: Known<'a>,
}

impl<'a> Spreader<'a> {
    fn procedure(&mut self, procedure: &mut Procedure, signature: &Signature<'a>) {
        let whole = procedure.parameters.clone();
        let nodes = self.receive(&mut procedure.parameters, &signature.parameters);
        procedure.alley = procedure.alley.map(|alley| self.alley(alley, &whole));
        let results = procedure.results.iter().zip(&signature.results);
        procedure.results =
            results.flat_map(|(&form, state)| state.map_or(vec![form], |it| it.fields.clone())).collect();
        for clause in &mut procedure.clauses {
            self.within(|spreader| spreader.clause(clause, signature));
            clause.guard.splice(..0, nodes.iter().cloned());
            drop_unused(clause);
        }
    }

    /// Forgets afterwards what `work` gets to know.
    fn within(&mut self, work: impl FnOnce(&mut Self)) {
        let known = self.known.clone();
        work(self);
        self.known = known;
    }

    fn clause(&mut self, clause: &mut Clause, signature: &Signature<'a>) {
        self.ops(&mut clause.guard);
        self.steps(&mut clause.body);
        let ops = self.pass(&mut clause.results, &signature.results);
        clause.body.push(Step::Match { ops, blame: None });
    }

    fn ops(&mut self, ops: &mut Vec<Op>) {
        ops.retain_mut(|op| {
            match &mut op.action {
                Action::Exists { ops, .. } => self.within(|spreader| spreader.ops(ops)),
                action => action.each_input(&mut |local| self.rename(local)),
            }
            if let Action::Fields(node) = op.action
                && let Some((_, fields)) = self.known.fields.get(&node)
            {
                self.known.renamed.extend(op.outputs.iter().copied().zip(fields.iter().copied()));
                return false;
            }
            if let Action::Node { fields, .. } = &op.action
                && let Some(state) = form_of(self.locals, op.outputs[0]).and_then(|it| self.states.get(&it))
            {
                self.known.fields.insert(op.outputs[0], (state, fields.clone()));
            }
            true
        });
    }

    fn steps(&mut self, steps: &mut Vec<Step>) {
        for mut step in std::mem::take(steps) {
            let (mut before, mut after) = (Vec::new(), Vec::new());
            match &mut step {
                Step::Call(call) => {
                    let signature = &self.signatures[call.procedure];
                    before = self.pass(&mut call.arguments, &signature.parameters);
                    after = self.receive(&mut call.results, &signature.results);
                }
                Step::Match { ops, blame } => {
                    blame.iter_mut().for_each(|blame| self.blame(blame));
                    self.ops(ops);
                }
                Step::Not { steps, blame, .. } => {
                    self.blame(blame);
                    self.within(|spreader| spreader.steps(steps));
                }
                Step::Error(steps) => self.within(|spreader| spreader.steps(steps)),
                other => other.each_local(&mut |local| self.rename(local)),
            }
            let [before, after] = [before, after].map(|ops| Step::Match { ops, blame: None });
            steps.extend([before, step, after]);
        }
    }

    fn rename(&self, local: &mut Local) {
        *local = self.known.renamed.get(local).copied().unwrap_or(*local);
    }

    fn fresh_fields(&mut self, state: &State) -> Vec<Local> {
        let fresh = |&form| self.locals.push(LocalInfo { name: String::new(), kind: Kind::Value(form) });
        state.fields.iter().map(fresh).collect()
    }

    /// Puts new locals in the place of each state that comes in, and gives the ops that make those states again.
    fn receive(&mut self, values: &mut Vec<Local>, states: &[Option<&'a State>]) -> Vec<Op> {
        let mut nodes = Vec::new();
        for (value, state) in std::mem::take(values).into_iter().zip(states) {
            let Some(state) = *state else {
                values.push(value);
                continue;
            };
            let fields = self.fresh_fields(state);
            values.extend(&fields);
            self.known.fields.insert(value, (state, fields.clone()));
            nodes.push(Op { outputs: vec![value], action: Action::Node { variant: state.tag, fields } });
        }
        nodes
    }

    /// Puts its fields in the place of each state that goes out, and gives the ops that get those not at hand.
    fn pass(&mut self, values: &mut Vec<Local>, states: &[Option<&'a State>]) -> Vec<Op> {
        let mut ops = Vec::new();
        for (mut value, state) in std::mem::take(values).into_iter().zip(states) {
            self.rename(&mut value);
            match (state, self.known.fields.get(&value)) {
                (None, _) => values.push(value),
                (Some(_), Some((_, fields))) => values.extend(fields),
                (Some(state), None) => {
                    let outputs = self.fresh_fields(state);
                    values.extend(&outputs);
                    ops.push(Op { outputs, action: Action::Fields(value) });
                }
            }
        }
        ops
    }

    /// The fields of a value if they are at hand, or else the value.
    fn spread(&self, value: Local) -> Vec<Local> {
        self.known.fields.get(&value).map_or(vec![value], |(_, fields)| fields.clone())
    }

    fn blame(&mut self, blame: &mut Blame) {
        blame.values.iter_mut().for_each(|local| self.rename(local));
        blame.alley = self.alley(blame.alley, &blame.values);
        blame.values = blame.values.iter().flat_map(|&value| self.spread(value)).collect();
    }

    /// The alley for when `values` are noted [spread](Self::spread).
    fn alley(&mut self, id: AlleyId, values: &[Local]) -> AlleyId {
        let spread = |blank: &Blank| {
            let Blank::Value(index, form) = *blank else { return blank.clone() };
            let start = values[..index].iter().map(|&value| self.spread(value).len()).sum();
            match self.known.fields.get(&values[index]) {
                Some((state, fields)) => {
                    Blank::Node { start, end: start + fields.len(), tag: state.tag, form }
                }
                None => Blank::Value(start, form),
            }
        };
        let alley = &self.messages.alleys.all[id];
        let alley = Alley { blanks: alley.blanks.iter().map(spread).collect(), ..alley.clone() };
        self.messages.alley(alley)
    }
}
