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
    message: Option<Message>,
    expected: Vec<String>,
    pub predicate: Noted,
    /// The last thing that was expected. While a token is being read, that is the token.
    token: Option<usize>,
    inside: Inside,
}

/// What an `error` wrote, and its place if it is an `error at`.
struct Message {
    text: String,
    place: Option<u64>,
}

/// The furthest that a token got before a terminal was missing.
///
/// It is kept apart, and shown only if it is further than all else. So a token that is not there at all, or
/// that a predicate refuses, is expected by its name.
#[derive(Default)]
struct Inside {
    position: usize,
    token: Option<usize>,
    expected: Vec<String>,
}

impl Diagnosis {
    pub fn new(from: usize) -> Self {
        Diagnosis { from, skipped_from: from, position: from, ..Diagnosis::default() }
    }

    fn advance(&mut self, position: usize) {
        if position > self.position {
            let Diagnosis { from, token, inside, .. } = std::mem::take(self);
            *self = Diagnosis { from, token, inside, ..Diagnosis::new(position) };
        }
    }

    /// Adds what another has noted of the same text.
    pub fn absorb(&mut self, other: Diagnosis) {
        self.advance(other.position);
        if other.position == self.position {
            add_new(&mut self.expected, &Vec::from_iter(other.expected.iter().map(String::as_str)));
            self.message = self.message.take().or(other.message);
            if self.predicate.alley.is_none() {
                self.predicate = other.predicate;
            }
            self.skipped_from = self.skipped_from.min(other.skipped_from);
        }
        if other.inside.position > self.inside.position {
            self.inside = other.inside;
        }
    }

    /// Takes over an `error` that was met while skipping, as in a comment that is never closed.
    pub fn take_message(&mut self, other: Diagnosis) {
        if let Some(message) = other.message.filter(|_| other.position >= self.position) {
            self.advance(other.position);
            self.message.get_or_insert(message);
        }
    }
}

fn add_new(expected: &mut Vec<String>, items: &[&str]) {
    for &item in items {
        if !expected.iter().any(|known| known == item) {
            expected.push(item.to_owned());
        }
    }
}

impl Reader<'_> {
    /// The diagnosis, if one is being made and nothing has got further than here.
    fn diagnosis_here(&mut self) -> Option<&mut Diagnosis> {
        let diagnosis = self.diagnosis.as_deref_mut().filter(|it| it.position <= self.position)?;
        diagnosis.advance(self.position);
        Some(diagnosis)
    }

    pub fn note_message(&mut self, text: String) {
        let place = self.error_place.take();
        if let Some(diagnosis) = self.diagnosis_here() {
            diagnosis.message.get_or_insert(Message { text, place });
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_skipped(&mut self, start: usize) {
        if let Some(diagnosis) = self.diagnosis.as_deref_mut().filter(|it| it.from == self.position) {
            diagnosis.skipped_from = diagnosis.skipped_from.min(start);
        }
    }
}

impl Machine<'_> {
    /// Whether to let a rule end although what follows it cannot start here. A diagnosis does, to see what does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn looks_on(&self) -> bool {
        self.reader.diagnosis.as_ref().is_some_and(|diagnosis| self.reader.position >= diagnosis.from)
    }

    /// Whether a failure here is one between tokens that a diagnosis wants.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_diagnosing(&self) -> bool {
        self.looks_on() && !self.context.negated && !self.context.in_token
    }

    /// Notes what could be read here, outside a token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&mut self, expectation: usize) {
        if self.reader.diagnosis.is_some() {
            self.note_expectation(expectation);
        }
    }

    #[cold]
    fn note_expectation(&mut self, expectation: usize) {
        if let Some(diagnosis) = &mut self.reader.diagnosis {
            diagnosis.token = Some(expectation);
        }
        self.note_expected(self.definition.expectations[expectation]);
    }

    /// Notes what is missing here, inside a token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect_in_token(&mut self, expectation: usize) {
        if self.reader.diagnosis.is_some() {
            self.note_missing(self.definition.expectations[expectation]);
        }
    }

    pub(super) fn expect_marks(&mut self, terminal: &str) {
        if !self.looks_on() {
            return;
        }
        let quoted = format!("{terminal:?}");
        if self.context.in_token { self.note_missing(&[&quoted]) } else { self.note_expected(&[&quoted]) }
    }

    pub(super) fn expect_end(&mut self) {
        self.note_expected(&["the end of the text"]);
    }

    fn note_expected(&mut self, items: &[&str]) {
        if self.is_diagnosing()
            && let Some(diagnosis) = self.reader.diagnosis_here()
        {
            add_new(&mut diagnosis.expected, items);
        }
    }

    #[cold]
    fn note_missing(&mut self, items: &[&str]) {
        let position = self.reader.position;
        let Some(Diagnosis { inside, token, .. }) = self.reader.diagnosis.as_deref_mut() else { return };
        if self.context.negated || position < inside.position {
            return;
        }
        if position > inside.position {
            *inside = Inside { position, token: *token, expected: Vec::new() };
        } else if inside.token != *token {
            inside.token = None;
        }
        add_new(&mut inside.expected, items);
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn suspect(&mut self, alley: u32, asker: u32, values: &[Value]) -> Result<(), Stop> {
        if !self.is_diagnosing() {
            return Ok(());
        }
        let suspicion = [Value::small(alley.into()), Value::small(asker.into()), self.heap.list_of(values)];
        let suspicion = self.heap.node(0, suspicion);
        self.choose(label::SUSPECT, &[suspicion])
    }

    /// Arranges to [`refute`](Self::refute) a predicate if it has no derivation. The frame for what comes after
    /// it has been pushed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn suspect_call(&mut self, alley: u32, asker: u32, values: &[Value]) -> Result<(), Stop> {
        if !self.is_diagnosing() {
            return Ok(());
        }
        let suspicion = [Value::small(alley.into()), Value::small(asker.into()), self.heap.list_of(values)];
        let suspicion = self.heap.node(0, suspicion);
        self.watch(label::SUSPECT, suspicion)
    }

    pub(super) fn note_suspect(&mut self) -> Label {
        if let Some(suspicion) = self.underived() {
            let [alley, asker, values] = self.heap.fields(suspicion);
            let values = self.heap.parts(values).to_vec();
            self.refute(alley.number() as u32, asker.number() as u32, &values);
        }
        label::FAIL
    }

    pub(super) fn syntax_error(&mut self, diagnosis: Diagnosis) -> Error {
        let Diagnosis { skipped_from, position, message, expected, predicate, inside, .. } = diagnosis;
        let excerpt = |reader: &Reader, position| reader.excerpt(reader.place(position));
        // A message or a predicate is about what was just read, and what comes next may be lines away.
        if let Some(Message { text, place }) = message {
            let place = place.unwrap_or(self.reader.place(skipped_from));
            return Error::unreadable(text, expected).at(self.reader.excerpt(place));
        }
        if inside.position > position {
            let token = inside.token.and_then(|token| self.definition.expectations[token].first().copied());
            let rest = &self.reader.text[inside.position..];
            return Error::inside_token(rest, inside.expected, token)
                .at(excerpt(&self.reader, inside.position));
        }
        let predicate = self.describe(&predicate);
        let position = if predicate.is_some() && expected.is_empty() { skipped_from } else { position };
        Error::syntax(&self.reader.text[position..], expected, predicate).at(excerpt(&self.reader, position))
    }
}
