//! Tables: deriving a notion once, keeping its answers, and so letting left recursion end.
//!
//! This is SLG resolution with local scheduling. The first asker of a notion derives all its answers before
//! it uses one. Whoever asks while that goes on is suspended: its frames, back to the table that it works
//! for, are copied and later resumed once for each answer. Tables that wait on each other complete together.
//! No table is unfinished when its answers reach a cut outside it, so cuts cannot lose answers.
//!
//! A token is a table too, with no key, since it also gathers before it gives.

use super::control::{Context, Kind, open};
use super::{Label, Machine, label};
use crate::hash::Map;
use crate::heap::MOST_WORDS;
use crate::{Heap, Stop, Value};

const MOST_TABLES: usize = 1 << 23;

/// Which answers a table keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    All,
    Longest,
    /// One, since there is no way for two to differ.
    First,
}

struct Table {
    key: Value,
    /// The table before this one with the same hash.
    same_hash: Option<usize>,
    results: usize,
    keep: Keep,
    /// Where in the text it began.
    start: usize,
    /// Nodes, each of the results and then how much text it takes.
    answers: Vec<Value>,
    /// How many answers are in `Tables::seen`. One that is longer than all others is new without looking.
    hashed: usize,
    longest: usize,
    /// The answers as a list, once there can be no more.
    complete: Option<Value>,
    committed: bool,
    consumers: Vec<usize>,
    /// How much work was waiting when it began.
    work: usize,
}

struct Consumer {
    table: usize,
    /// The table that its answers go to.
    owner: usize,
    /// As they stood on the stack, innermost first.
    frames: Vec<Value>,
    context: Context,
    position: usize,
    consumed: usize,
    queued: bool,
}

#[derive(Default)]
pub(super) struct Tables {
    tables: Vec<Table>,
    by_hash: Map<u64, usize>,
    /// By table and hash, the places of answers.
    seen: Map<(usize, u64), Vec<usize>>,
    consumers: Vec<Consumer>,
    /// The words in all their frames.
    suspended: usize,
    unfinished: Vec<usize>,
    /// The oldest table of each set that must complete together.
    leaders: Vec<usize>,
    /// Consumers that have answers to take.
    work: Vec<usize>,
}

impl Tables {
    pub fn are_finished(&self) -> bool {
        self.unfinished.is_empty()
    }

    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut [Value])) {
        for table in &mut self.tables {
            visit(std::slice::from_mut(&mut table.key));
            visit(&mut table.answers);
            visit(table.complete.as_mut_slice());
        }
        self.consumers.iter_mut().for_each(|consumer| visit(&mut consumer.frames));
    }

    fn is_new(&mut self, heap: &mut Heap, id: usize, answer: Value, length: usize) -> bool {
        let table = &mut self.tables[id];
        if table.answers.is_empty() || length > table.longest {
            if table.keep == Keep::Longest {
                table.answers.clear();
            }
            table.longest = length;
            return true;
        }
        match table.keep {
            Keep::First => return false,
            Keep::Longest => {
                return length == table.longest && !table.answers.iter().any(|&it| heap.equal(it, answer));
            }
            Keep::All => {}
        }
        for place in std::mem::replace(&mut table.hashed, table.answers.len())..table.answers.len() {
            self.seen.entry((id, heap.hash(table.answers[place]))).or_default().push(place);
        }
        let alike = self.seen.get(&(id, heap.hash(answer)));
        !alike.is_some_and(|places| places.iter().any(|&place| heap.equal(table.answers[place], answer)))
    }

    fn queue(&mut self, consumer: usize) {
        if !std::mem::replace(&mut self.consumers[consumer].queued, true) {
            self.work.push(consumer);
        }
    }
}

impl Machine<'_> {
    /// Asks for a notion through its table. `Some` is where to go instead of deriving it.
    ///
    /// The notion is `procedure` with `arguments`. If its rule commits, choices are cut back to `barrier`.
    pub fn table(
        &mut self,
        (procedure, reads): (Label, bool),
        arguments: &[Value],
        results: usize,
        barrier: Value,
    ) -> Result<Option<Label>, Stop> {
        let position = if reads { self.reader.position } else { 0 };
        let key = self.key(procedure, position, arguments);
        let hash = self.heap.hash(key);
        let mut candidate = self.tables.by_hash.get(&hash).copied();
        while let Some(id) = candidate {
            if self.heap.equal(self.tables.tables[id].key, key) {
                return self.consume(id, barrier).map(Some);
            }
            candidate = self.tables.tables[id].same_hash;
        }
        let id =
            self.open_table(if reads || results > 0 { Keep::All } else { Keep::First }, results, barrier)?;
        self.tables.tables[id].key = key;
        self.tables.tables[id].same_hash = self.tables.by_hash.insert(hash, id);
        Ok(None)
    }

    /// An `error` acts differently while reading, so that is part of what is asked.
    pub(super) fn key(&mut self, procedure: Label, position: usize, arguments: &[Value]) -> Value {
        let asked = Value::small(u64::from(procedure) << 1 | u64::from(self.context.reading));
        let key = self.heap.node(0, [asked, Value::from_index(position)]);
        self.heap.node_of(0, arguments);
        Value::node(0, key.start(), 2 + arguments.len())
    }

    /// Begins a `#[token]` rule, of whose answers only the longest count.
    pub fn longest(&mut self, results: usize, barrier: Value) -> Result<(), Stop> {
        self.open_table(Keep::Longest, results, barrier)?;
        self.context.in_token = true;
        Ok(())
    }

    /// Commits the table that the alternative in hand answers to, unless another has got there first.
    pub fn claim(&mut self) -> bool {
        let id = self.frames[self.top - 2].index();
        !std::mem::replace(&mut self.tables.tables[id].committed, true)
    }

    fn open_table(&mut self, keep: Keep, results: usize, barrier: Value) -> Result<usize, Stop> {
        let (id, work) = (self.tables.tables.len(), self.tables.work.len());
        if id >= MOST_TABLES {
            return Err(Stop::Memory);
        }
        let (same_hash, answers, hashed, longest, complete, committed, consumers) = Default::default();
        let (key, start) = (Value::ZERO, self.reader.position);
        let table = Table {
            key,
            same_hash,
            results,
            keep,
            start,
            answers,
            hashed,
            longest,
            complete,
            committed,
            consumers,
            work,
        };
        self.tables.tables.push(table);
        self.tables.unfinished.push(id);
        self.tables.leaders.push(id);
        self.push_choice(label::COMPLETE, Kind::Table, &[Value::from_index(id), barrier])?;
        self.push(label::ANSWER, [Value::from_index(id)])?;
        Ok(id)
    }

    /// A node of the results in the registers, and then how much text they took.
    pub(super) fn answer(&mut self, results: usize, length: usize) -> Value {
        let start = self.heap.size();
        self.heap.node_of(0, &self.registers[..results]);
        self.heap.node(0, [Value::from_index(length)]);
        Value::node(0, start, results + 1)
    }

    pub(super) fn add_answer(&mut self) -> Result<Label, Stop> {
        let id = self.pop::<1>()[0].index();
        let Table { results, keep, start, .. } = self.tables.tables[id];
        let length = self.reader.position - start;
        let answer = self.answer(results, length);
        if self.tables.is_new(&mut self.heap, id, answer, length) {
            if self.tables.tables[id].answers.len() >= self.limits.depth {
                return Err(Stop::Depth);
            }
            self.tables.tables[id].answers.push(answer);
            for place in 0..self.tables.tables[id].consumers.len() {
                self.tables.queue(self.tables.tables[id].consumers[place]);
            }
        }
        if keep == Keep::First {
            self.cut(Value::ZERO);
        }
        Ok(label::FAIL)
    }

    /// All the alternatives of a table have been tried.
    pub(super) fn complete(&mut self) -> Result<Label, Stop> {
        let saved @ [id, barrier] = self.restore();
        let id = id.index();
        if self.tables.leaders.last() != Some(&id) {
            return self.consume(id, barrier);
        }
        while let Some(&next) = self.tables.work[self.tables.tables[id].work..].last() {
            let consumer = &mut self.tables.consumers[next];
            let owner = &self.tables.tables[consumer.owner];
            let wanted = owner.keep != Keep::First || owner.answers.is_empty();
            match self.tables.tables[consumer.table].answers.get(consumer.consumed) {
                Some(&answer) if wanted => {
                    consumer.consumed += 1;
                    self.push_choice(label::COMPLETE, Kind::Table, &saved)?;
                    return self.resume_consumer(next, answer);
                }
                _ => (consumer.queued, _) = (false, self.tables.work.pop()),
            }
        }
        self.tables.leaders.pop();
        while let Some(done) = self.tables.unfinished.pop_if(|&mut done| done >= id) {
            let table = &mut self.tables.tables[done];
            table.complete = Some(self.heap.list_of(&std::mem::take(&mut table.answers)));
            for consumer in std::mem::take(&mut table.consumers) {
                self.tables.suspended -= std::mem::take(&mut self.tables.consumers[consumer].frames).len();
            }
        }
        let next = self.consume(id, barrier);
        self.tables.tables.pop_if(|last| last.keep == Keep::Longest && last.complete.is_some());
        next
    }

    fn resume_consumer(&mut self, consumer: usize, answer: Value) -> Result<Label, Stop> {
        let frames = std::mem::take(&mut self.tables.consumers[consumer].frames);
        self.step();
        self.count_rounds(frames.len())?;
        let mut rest = &frames[..];
        while let Some((&header, before)) = rest.split_last() {
            let (label, size, _) = open(header);
            let (inner, values) = before.split_at(before.len() - size);
            self.push_frame(label, values)?;
            rest = inner;
        }
        self.tables.consumers[consumer].frames = frames;
        self.context = self.tables.consumers[consumer].context;
        self.reader.position = self.tables.consumers[consumer].position;
        Ok(self.give(answer))
    }

    /// Gives a table's answers to the frames in hand: now if it is complete, and otherwise as they come.
    fn consume(&mut self, id: usize, barrier: Value) -> Result<Label, Stop> {
        let Table { complete, committed, .. } = self.tables.tables[id];
        if let Some(answers) = complete {
            if committed {
                self.cut(barrier);
            }
            return self.give_each(answers);
        }
        let mut inner = self.choices.iter().rev().take_while(|choice| choice.kind != Kind::Table);
        if inner.any(|choice| choice.kind == Kind::Bracket) {
            return Err(Stop::Negation);
        }
        self.suspend(id)
    }

    /// Keeps the frames in hand for the answers of an unfinished table.
    fn suspend(&mut self, id: usize) -> Result<Label, Stop> {
        let (mut frames, mut end) = (Vec::new(), self.top);
        let owner = loop {
            let (label, size, parent) = open(self.frames[end - 1]);
            frames.extend_from_slice(&self.frames[end - 1 - size..end]);
            if label == label::ANSWER {
                break self.frames[end - 2].index();
            }
            end = parent;
        };
        self.count_rounds(frames.len())?;
        frames.shrink_to_fit();
        self.tables.suspended += frames.len();
        if self.tables.suspended > MOST_WORDS || self.tables.consumers.len() >= MOST_TABLES {
            return Err(Stop::Memory);
        }
        let consumer = self.tables.consumers.len();
        let (context, position) = (self.context, self.reader.position);
        self.tables.consumers.push(Consumer {
            table: id,
            owner,
            frames,
            context,
            position,
            consumed: 0,
            queued: false,
        });
        self.tables.tables[id].consumers.push(consumer);
        self.tables.queue(consumer);
        while self.tables.leaders.pop_if(|&mut leader| leader > id).is_some() {}
        Ok(label::FAIL)
    }

    pub(super) fn next_answer(&mut self) -> Result<Label, Stop> {
        let [answers] = self.restore();
        self.give_each(answers)
    }

    pub(super) fn give_each(&mut self, answers: Value) -> Result<Label, Stop> {
        let Some(&first) = self.heap.parts(answers).first() else { return Ok(label::FAIL) };
        if answers.length() > 1 {
            let rest = self.heap.slice(answers, 1, answers.length());
            self.choose(label::NEXT_ANSWER, &[rest])?;
        }
        Ok(self.give(first))
    }

    fn give(&mut self, answer: Value) -> Label {
        if let [results @ .., length] = self.heap.parts(answer) {
            self.registers[..results.len()].copy_from_slice(results);
            self.reader.position += length.index();
        }
        self.caller()
    }
}
