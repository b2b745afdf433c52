//! Finding out, during a run, whether a notion is a value of a form.

use super::Machine;
use crate::definition::{Form, FormId};
use crate::hash::Map;
use crate::{Stop, Value, text};

/// The verdicts are forgotten when their texts have this many runs of marks in all.
const MOST_RUNS: usize = 1 << 20;

/// Which texts are values of a nested metanotion that is stored as text. It may be ambiguous, and then
/// finding out takes cubic time, while backtracking asks about the same stretches again and again.
#[derive(Default)]
pub(super) struct Verdicts {
    by_text: Map<(FormId, Vec<(u32, u64)>), bool>,
    runs: usize,
    pub parses: text::Parses,
}

impl Verdicts {
    /// Shows the collector the values that are kept.
    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut [Value])) {
        self.parses.visit(visit);
    }
}

impl Machine<'_> {
    pub(crate) fn forms(&self) -> &'static [Form] {
        self.definition.forms
    }

    /// The value of `form` that a text spells, if there is one.
    pub fn parse(&mut self, form: FormId, text: Value) -> Result<Option<Value>, Stop> {
        if !matches!(self.definition.forms[usize::from(form)], Form::Text { syntax: Some(_), .. }) {
            return self.parse_tree(form, text);
        }
        let key = (form, self.heap.coded_runs(text).collect::<Vec<_>>());
        self.count_rounds(key.1.len())?;
        if let Some(&is_value) = self.verdicts.by_text.get(&key) {
            return Ok(is_value.then_some(text));
        }
        let value = self.parse_afresh(form, text)?;
        if self.verdicts.runs > MOST_RUNS {
            self.verdicts = Verdicts::default();
        }
        self.verdicts.runs += key.1.len();
        self.verdicts.by_text.insert(key, value.is_some());
        Ok(value)
    }

    /// Whether a value of the form `wide` is also one of its subset `narrow`.
    pub fn belongs(&mut self, wide: FormId, narrow: FormId, value: Value) -> Result<bool, Stop> {
        let (verdict, work) = text::belongs(&mut self.heap, self.definition.forms, wide, narrow, value)?;
        self.count_rounds(work)?;
        Ok(verdict)
    }

    fn parse_tree(&mut self, form: FormId, text: Value) -> Result<Option<Value>, Stop> {
        self.count_rounds(text.length())?;
        let key = match self.verdicts.parses.recall(&self.heap, form, text) {
            Ok(known) => return Ok(known),
            Err(key) => key,
        };
        let value = self.parse_afresh(form, text)?;
        self.verdicts.parses.keep(key, text, value);
        Ok(value)
    }

    fn parse_afresh(&mut self, form: FormId, text: Value) -> Result<Option<Value>, Stop> {
        let before = self.heap.size();
        let value = text::parse(&mut self.heap, self.definition.forms, form, text)?.ok();
        // The parser builds each part that it finds, so the heap's growth measures its work.
        self.count_rounds(self.heap.size() - before)?;
        Ok(value)
    }
}
