//! The sentences of a notion, short ones first.
//!
//! Forms are sorted by the least length of their sentences. Those of one length are finished before the
//! next begins, unless they go on for long with nothing to show: then longer ones get their turn, and these
//! come round again later. No form waits for ever, so every sentence comes even if some branches never end.

mod forms;
mod shortest;

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::rc::Rc;

use wgram_compiler::grammar::Owner;

use forms::{Form, Producer};
use wgram_reference::interpreter::{Interpreter, Limit, Limits, MOST_BYTES, Observer, Stop, bytes_held};

/// The work that one length may do without a new sentence, on its first turn.
const PATIENCE: u64 = 50_000;
/// The work that one stack may do before the next has a turn.
const SLICE: u64 = 200;

/// Forms that are searched depth first, from the back.
type Stack<'a> = VecDeque<Form<'a>>;

pub struct Sentences<'a, 'o, O> {
    producer: Producer<'a>,
    pub observer: &'o mut O,
    limits: Limits,
    by_length: BTreeMap<usize, VecDeque<Stack<'a>>>,
    forms: usize,
    seen: HashSet<Rc<str>>,
    /// The length whose turn it is, and the work at which that ends.
    turn: (usize, u64),
    /// The greatest length that has had a turn.
    longest: usize,
    /// Whether this is the first turn of that length.
    is_new: bool,
}

impl<'a, 'o, O: Observer> Sentences<'a, 'o, O> {
    /// Those of an entry's members.
    pub fn new(interpreter: &'a Interpreter<'a>, entry: usize, limits: Limits, observer: &'o mut O) -> Self {
        let producer = Producer::new(interpreter);
        let start = producer.start(Owner::Entry(entry));
        let length = start.least_length();
        let by_length = length.map(|length| (length, [[start].into()].into())).into_iter().collect();
        let longest = length.unwrap_or(0);
        Sentences {
            producer,
            observer,
            limits,
            by_length,
            forms: 1,
            seen: HashSet::new(),
            turn: (longest, PATIENCE),
            longest,
            is_new: true,
        }
    }

    fn search(&mut self) -> Result<Option<Rc<str>>, Stop> {
        while !self.by_length.is_empty() {
            let (length, until) = self.turn;
            let stacks = self.by_length.get_mut(&length).filter(|_| self.producer.work < until);
            let Some(mut stack) = stacks.and_then(VecDeque::pop_front) else {
                self.next_turn();
                continue;
            };
            let sentence = self.work_on(&mut stack, length)?;
            let stacks = self.by_length.entry(length).or_default();
            if sentence.is_some() {
                stacks.push_front(stack);
                self.turn.1 = self.producer.work + PATIENCE;
                return Ok(sentence);
            }
            // The oldest form leaves the stack, so that an endless branch above it cannot keep it waiting.
            stacks.extend(stack.pop_front().map(|oldest| [oldest].into()));
            stacks.extend(Some(stack).filter(|stack| !stack.is_empty()));
        }
        Ok(None)
    }

    /// After each new length, all that are left up to it have a short turn.
    fn next_turn(&mut self) {
        self.by_length.retain(|_, stacks| !stacks.is_empty());
        let from = if self.is_new { 0 } else { self.turn.0 + 1 };
        let Some((&length, _)) = self.by_length.range(from..).chain(&self.by_length).next() else { return };
        self.is_new = length > self.longest;
        self.longest = self.longest.max(length);
        self.turn = (length, self.producer.work + if self.is_new { PATIENCE } else { PATIENCE / 20 });
    }

    fn work_on(&mut self, stack: &mut Stack<'a>, length: usize) -> Result<Option<Rc<str>>, Stop> {
        let until = self.producer.work + SLICE;
        while let Some(form) = stack.pop_back() {
            self.forms -= 1;
            if form.is_sentence() && self.seen.insert(form.text.clone()) {
                return Ok(Some(form.text));
            }
            let mut here = Vec::new();
            for next in self.producer.successors(form)? {
                let Some(least) = next.least_length() else { continue };
                self.forms += 1;
                if least <= length {
                    here.push(next);
                } else {
                    self.by_length.entry(least).or_default().push_back([next].into());
                }
            }
            stack.extend(here.into_iter().rev());
            self.check_limits()?;
            if self.producer.work >= until {
                break;
            }
        }
        Ok(None)
    }

    fn check_limits(&mut self) -> Result<(), Stop> {
        if self.producer.work > self.limits.steps {
            Err(Stop::Limit(Limit::Steps(self.limits.steps)))
        } else if self.forms > self.limits.depth {
            Err(Stop::Limit(Limit::Depth(self.limits.depth)))
        } else if bytes_held() > MOST_BYTES {
            Err(Stop::Limit(Limit::Memory))
        } else if self.observer.carry_on(self.producer.work) {
            Ok(())
        } else {
            Err(Stop::Interrupted)
        }
    }
}

impl<O: Observer> Iterator for Sentences<'_, '_, O> {
    type Item = Result<Rc<str>, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        self.search().inspect_err(|_| self.by_length.clear()).transpose()
    }
}
