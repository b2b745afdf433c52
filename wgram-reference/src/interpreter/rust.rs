//! Members that are written in Rust.

use wgram_compiler::analysis::Analysis;
use wgram_compiler::grammar::{MarkClass, Reach, RustCall, VarId};

use super::Stop;
use super::events::{Event, Observer};
use super::marks::{Marks, Values};
use super::rust_marks;
use super::search::{Next, Run};
use super::state::{Context, State, Task};
use crate::interpreter::library::{self, Io, Store};

/// A call of a primitive, and all that it may reach.
pub struct Primitive<'c> {
    pub arguments: Vec<Marks>,
    pub store: &'c mut Store,
    pub io: Option<&'c mut dyn Io>,
    /// While reading: the parameter, its text, and the offset at which the next terminal would begin.
    pub place: Option<(usize, &'c str, usize)>,
    analysis: &'c Analysis<'c>,
    results: &'c [VarId],
}

/// The notions that a call gives, or None at a blind alley.
pub type Answer = Result<Option<Vec<String>>, Stop>;

impl Primitive<'_> {
    /// The payload of an argument that is a Rust mark.
    pub fn payload(&self, argument: usize) -> &str {
        rust_marks::first(&self.arguments[argument]).expect("the argument is a Rust mark").payload
    }

    /// A Rust mark of the type that a result has.
    pub fn mark(&self, result: usize, payload: &str) -> String {
        let grammar = self.analysis.grammar;
        let Some(MarkClass::Rust(wanted)) = &grammar.metanotions[grammar.meta_of(self.results[result])].class
        else {
            panic!("the result is not a Rust mark");
        };
        let index = self.analysis.rust_types().iter().position(|known| known == wanted);
        rust_marks::spell(index.expect("the analysis lists every Rust type"), wanted, payload)
    }
}

impl<'a, O: Observer> Run<'a, '_, O> {
    /// Calls a function whose arguments are known.
    pub(super) fn call_rust(
        &mut self,
        call: &'a RustCall,
        mut state: State<'a>,
        context: Context,
    ) -> Next<'a> {
        self.count_step()?;
        let is_placed = call.reach == Reach::Place && context.is_reading();
        let offset = is_placed.then(|| self.past_skip(state.at, &context));
        let mut primitive = Primitive {
            arguments: call.arguments.iter().filter_map(|&var| state.values.get(var).cloned()).collect(),
            store: &mut state.store,
            io: None,
            place: offset.map(|offset| (context.text, &*self.texts[context.text], offset)),
            analysis: self.interpreter.analysis,
            results: &call.results,
        };
        let results = if call.in_library {
            primitive.io = self.observer.io();
            library::call(&call.path, &mut primitive)?
        } else {
            self.observer.call_rust(call, &primitive)?
        };
        match results.and_then(|results| take(&call.results, results, state.values.clone())) {
            Some(values) => Ok(Some(State { values, ..state })),
            None => self.blame_asker(state),
        }
    }

    /// A Rust member is no notion, so the blind alley is that of the member which led to it.
    fn blame_asker(&mut self, state: State<'a>) -> Next<'a> {
        let asker = state.tasks.iter().find_map(|task| match task {
            Task::Resume(asked) => Some(asked.clone()),
            _ => None,
        });
        let Some(asked) = asker else { return Ok(None) };
        let state = state.with(asked.question.values.clone());
        self.blind_alley(Event::BlindAlley(asked.question.call), state, &asked.context)
    }
}

/// Gives each unknown its result, and compares the others.
fn take(variables: &[VarId], results: Vec<String>, mut values: Values) -> Option<Values> {
    assert_eq!(variables.len(), results.len(), "a function gives a notion for each result");
    for (&var, result) in variables.iter().zip(results) {
        match values.get(var) {
            Some(known) if **known == result => {}
            Some(_) => return None,
            None => values = values.with(var, result.into()),
        }
    }
    Some(values)
}

/// The parameter and the offset that a mark of `std::place` holds.
pub fn place_of(mark: &str) -> Option<(usize, usize)> {
    let mut numbers = rust_marks::first(mark)?.payload.split(':').map(|number| number.parse().ok());
    Some((numbers.next()??, numbers.next()??))
}
