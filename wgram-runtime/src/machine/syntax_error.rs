//! Why a text cannot be read: what the last attempt notes, and the error made of it.

use super::alleys::Noted;
use super::reading::Reader;
use super::{Label, Machine, label};
use crate::{Error, Stop, Value};

/// What went wrong at the furthest position so far.
#[derive(Default)]
pub(super) struct Diagnosis {
    /// Where the earlier attempt stopped.
    pub from: usize,
    /// Where the text that is skipped just before `from` starts.
    pub skipped_from: usize,
    position: usize,
    message: Option<String>,
    expected: Vec<String>,
    pub predicate: Noted,
}

impl Diagnosis {
    pub fn new(from: usize) -> Self {
        Diagnosis { from, skipped_from: from, position: from, ..Diagnosis::default() }
    }
}

impl Reader<'_> {
    /// The diagnosis, if one is being made and nothing has got further than here.
    fn diagnosis_here(&mut self) -> Option<&mut Diagnosis> {
        let diagnosis = self.diagnosis.as_deref_mut().filter(|it| it.position <= self.position)?;
        if diagnosis.position < self.position {
            *diagnosis = Diagnosis { from: diagnosis.from, ..Diagnosis::new(self.position) };
        }
        Some(diagnosis)
    }

    pub fn note_message(&mut self, message: String) {
        if let Some(diagnosis) = self.diagnosis_here() {
            diagnosis.message.get_or_insert(message);
        }
    }

    #[inline(always)]
    pub fn note_skipped(&mut self, start: usize) {
        if let Some(diagnosis) = self.diagnosis.as_deref_mut().filter(|it| it.from == self.position) {
            diagnosis.skipped_from = diagnosis.skipped_from.min(start);
        }
    }
}

impl Machine<'_> {
    /// Whether to let a rule end although what follows it cannot start here. A diagnosis does, to see what does.
    #[inline(always)]
    pub fn looks_on(&self) -> bool {
        self.reader.diagnosis.as_ref().is_some_and(|diagnosis| self.reader.position >= diagnosis.from)
    }

    /// What fails inside a token is not noted: the token as a whole was expected, at its start.
    #[inline(always)]
    fn is_diagnosing(&self) -> bool {
        self.looks_on() && !self.context.negated && !self.context.in_token
    }

    /// Notes what could be read here.
    #[inline(always)]
    pub fn expect(&mut self, expectation: usize) {
        if self.is_diagnosing() {
            self.note_expected(self.definition.expectations[expectation]);
        }
    }

    pub(super) fn expect_marks(&mut self, terminal: &str) {
        if self.is_diagnosing() {
            self.note_expected(&[&format!("{terminal:?}")]);
        }
    }

    pub(super) fn expect_end(&mut self) {
        if self.is_diagnosing() {
            self.note_expected(&["the end of the text"]);
        }
    }

    #[cold]
    fn note_expected(&mut self, items: &[&str]) {
        let Some(Diagnosis { expected, .. }) = self.reader.diagnosis_here() else { return };
        for &item in items {
            if !expected.iter().any(|known| known == item) {
                expected.push(item.to_owned());
            }
        }
    }

    /// Notes that a predicate between terminals does not hold.
    #[cold]
    pub fn refute(&mut self, alley: u32, asker: u32, values: &[Value]) {
        if self.is_diagnosing()
            && let Some(diagnosis) = self.reader.diagnosis_here().filter(|it| it.predicate.alley.is_none())
        {
            diagnosis.predicate = Noted { alley: Some(alley), asker, values: values.to_vec(), path: 0 };
        }
    }

    /// Arranges to [`refute`](Self::refute) a predicate if the search comes back past it.
    #[inline(always)]
    pub fn suspect(&mut self, alley: u32, asker: u32, values: &[Value]) -> Result<(), Stop> {
        if !self.is_diagnosing() {
            return Ok(());
        }
        let values = self.heap.list_of(values);
        self.choose(label::SUSPECT, &[Value::small(alley.into()), Value::small(asker.into()), values])
    }

    pub(super) fn note_suspect(&mut self) -> Label {
        let [alley, asker, values] = self.restore();
        let values = self.heap.parts(values).to_vec();
        self.refute(alley.number() as u32, asker.number() as u32, &values);
        label::FAIL
    }

    pub(super) fn syntax_error(&mut self, diagnosis: Diagnosis) -> Error {
        let Diagnosis { skipped_from, position, message, expected, predicate, .. } = diagnosis;
        let predicate = if expected.is_empty() { self.describe(&predicate) } else { None };
        // These are about what was just read, and what comes next may be lines away.
        let is_about_last = message.is_some() || predicate.is_some();
        Error::syntax(
            self.reader.text,
            if is_about_last { skipped_from } else { position },
            message,
            expected,
            predicate,
        )
    }
}
