//! Why a text cannot be read: what the last attempt notes, and the error made of it.

use super::alleys::Noted;
use super::reading::Reader;
use super::{Label, Machine, label};
use crate::hash::Map;
use crate::{Error, Stop, Value};

/// What went wrong at the furthest position so far.
#[derive(Default)]
pub(super) struct Diagnosis {
    /// Where the earlier attempt stopped.
    pub from: usize,
    /// Where each stretch that was skipped starts, by its end, unless that is before `from`.
    skipped: Map<usize, usize>,
    position: usize,
    message: Option<Message>,
    expected: Vec<String>,
    pub predicate: Noted,
    /// Whether that is a `not` that reads. It is a matter of syntax, and is named only if nothing is expected.
    is_look_ahead: bool,
    /// Whether the next to be refuted is such a `not`.
    has_looked_ahead: bool,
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
        Diagnosis { from, position: from, ..Diagnosis::default() }
    }

    fn advance(&mut self, position: usize) {
        if position > self.position {
            self.position = position;
            self.message = None;
            self.expected.clear();
            self.predicate = Noted::default();
        }
    }

    /// Keeps the first predicate, but a look-ahead only for want of another.
    fn blame(&mut self, predicate: Noted, is_look_ahead: bool) {
        if self.predicate.alley.is_none() || self.is_look_ahead && !is_look_ahead {
            self.predicate = predicate;
            self.is_look_ahead = is_look_ahead;
        }
    }

    /// Adds what another has noted of the same text.
    pub fn absorb(&mut self, other: Diagnosis) {
        self.advance(other.position);
        if other.position == self.position {
            add_new(&mut self.expected, &Vec::from_iter(other.expected.iter().map(String::as_str)));
            self.message = self.message.take().or(other.message);
            if other.predicate.alley.is_some() {
                self.blame(other.predicate, other.is_look_ahead);
            }
        }
        self.skipped.extend(other.skipped);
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
        if self.diagnosis.is_some() {
            self.keep_skipped(start);
        }
    }

    #[cold]
    fn keep_skipped(&mut self, start: usize) {
        if let Some(diagnosis) = self.diagnosis.as_deref_mut().filter(|it| it.from <= self.position) {
            let known = diagnosis.skipped.entry(self.position).or_insert(start);
            *known = start.min(*known);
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

    /// The members of a `not` have read some text, and it is about to be [refuted](Self::refute).
    pub(super) fn note_look_ahead(&mut self) {
        let is_diagnosing = self.is_diagnosing();
        if let Some(diagnosis) = &mut self.reader.diagnosis {
            diagnosis.has_looked_ahead = is_diagnosing;
        }
    }

    /// Notes that a predicate between terminals does not hold.
    #[cold]
    pub fn refute(&mut self, alley: u32, asker: u32, values: &[Value]) {
        let is_look_ahead =
            self.reader.diagnosis.as_mut().is_some_and(|it| std::mem::take(&mut it.has_looked_ahead));
        if self.is_diagnosing()
            && let Some(diagnosis) = self.reader.diagnosis_here()
        {
            diagnosis.blame(
                Noted { alley: Some(alley), asker, values: values.to_vec(), progress: 0 },
                is_look_ahead,
            );
        }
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
        let Diagnosis { skipped, position, message, expected, predicate, is_look_ahead, inside, .. } =
            diagnosis;
        let skipped_from = skipped.get(&position).copied().unwrap_or(position);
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
        let predicate = self.describe(&predicate).filter(|_| expected.is_empty() || !is_look_ahead);
        let position = if predicate.is_some() && expected.is_empty() { skipped_from } else { position };
        Error::syntax(&self.reader.text[position..], expected, predicate).at(excerpt(&self.reader, position))
    }
}
