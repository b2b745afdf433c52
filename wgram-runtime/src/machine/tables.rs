//! Tables: deriving a notion once, keeping its answers, and so letting left recursion end.
//!
//! This is SLG resolution with local scheduling. The first asker of a notion derives all its answers before
//! it uses one. Whoever asks while that goes on is suspended: its frames, back to the table that it works
//! for, are copied and later resumed once for each answer. Tables that wait on each other complete together.
//! No table is unfinished when its answers reach a cut outside it, so cuts cannot lose answers.
//!
//! A token is a table too, with no key, since it also gathers before it gives.

pub(super) mod index;
mod records;

use super::control::{HUGE, Kind, open};
use super::{Label, Machine, label};
use crate::heap::MOST_WORDS;
use crate::{Stop, Value};
pub(super) use records::Tables;
use records::{Consumer, ConsumerId, Keep, Table, TableId};

const MOST_TABLES: usize = 1 << 23;
/// In all tables together, besides the first of each.
pub(super) const MOST_ANSWERS: usize = 12_000_000;
/// A key is a slice: what is asked and where, and then the arguments. Those may be too many for a node.
const KEY_HEADER: usize = 2;

impl Machine<'_> {
    /// Asks for a notion through its table. `Some` is where to go instead of deriving it.
    ///
    /// The notion is `procedure` with `arguments`. If its rule can commit, that cuts back to `barrier`.
    pub fn table(
        &mut self,
        (procedure, reads): (Label, bool),
        arguments: &[Value],
        results: usize,
        barrier: Option<Value>,
    ) -> Result<Option<Label>, Stop> {
        let can_commit = barrier.is_some();
        let barrier = barrier.unwrap_or(self.barrier());
        let position = if reads { self.reader.position as u64 } else { self.reader.setting() };
        let idle = self.reader.idle(procedure);
        let idle_fields = u64::from(idle.parameters) << KEY_HEADER;
        let key = self.key(procedure, position, arguments);
        let hash = index::hash(&mut self.heap, 0, key, idle_fields);
        let mut candidates = self.tables.by_key.candidates(hash);
        while let Some(id) = candidates.next(&self.tables.by_key) {
            if self.tables.are_alike(&mut self.heap, self.tables[id].key, key, idle_fields) {
                return self.consume(id, barrier).map(Some);
            }
        }
        let keep = if reads || results > 0 { Keep::All } else { Keep::First };
        let id = self.open_table(keep, results, barrier)?;
        self.tables[id].key = key;
        self.tables[id].can_commit = can_commit;
        self.tables[id].idle_results = idle.results;
        self.tables.by_key.insert(hash, id);
        if !reads {
            // The rule's own procedure is about to count a step for the same notion, so that leads no deeper.
            self.aside += 1;
        }
        Ok(None)
    }

    /// Like [`table`](Self::table), but the answers take no text.
    pub fn look_ahead(
        &mut self,
        asked: (Label, bool),
        arguments: &[Value],
        results: usize,
        barrier: Option<Value>,
    ) -> Result<Option<Label>, Stop> {
        let instead = self.table(asked, arguments, results, barrier)?;
        if instead.is_none() {
            self.tables.tables.last_mut().expect("the table has just been opened").skims = true;
            self.reader.begin_skim();
        }
        Ok(instead)
    }

    /// An `error` acts differently while reading, so that is part of what is asked.
    pub(super) fn key(&mut self, procedure: Label, position: u64, arguments: &[Value]) -> Value {
        let asked = Value::small(u64::from(procedure) << 2 | self.context.activity as u64);
        let header: [Value; KEY_HEADER] = [asked, Value::small(position)];
        let key = self.heap.list(header);
        self.heap.list_of(arguments);
        key.lengthened(arguments.len())
    }

    /// Begins a `#[token]` rule, of whose answers only the longest count.
    pub fn longest(&mut self, results: usize, barrier: Option<Value>) -> Result<(), Stop> {
        self.open_table(Keep::Longest, results, barrier.unwrap_or(self.barrier()))?;
        self.context.in_token = true;
        Ok(())
    }

    /// Commits the table that the alternative in hand answers to, unless another has got there first.
    pub fn claim(&mut self) -> bool {
        let id = TableId::of(self.frames[self.top - 2]);
        !std::mem::replace(&mut self.tables[id].committed, true)
    }

    fn open_table(&mut self, keep: Keep, results: usize, barrier: Value) -> Result<TableId, Stop> {
        if self.tables.tables.len() >= MOST_TABLES {
            return Err(Stop::Memory);
        }
        let id = TableId(self.tables.tables.len() as u32);
        self.tables.tables.push(Table {
            key: Value::ZERO,
            results: results as u32,
            idle_results: 0,
            keep,
            skims: false,
            start: self.reader.position,
            answers: Vec::new(),
            indexed: 0,
            longest: 0,
            complete: None,
            can_commit: false,
            committed: false,
            consumers: Vec::new(),
            work: self.tables.work.len() as u32,
        });
        self.tables.unfinished.push(id);
        self.tables.leaders.push(id);
        self.push_choice(label::COMPLETE, Kind::Table, &[id.value(), barrier])?;
        self.push(label::ANSWER, [id.value()])?;
        Ok(id)
    }

    /// A slice of the results in the registers, and then how much text they took.
    pub(super) fn answer(&mut self, results: usize, length: usize) -> Value {
        let answer = self.heap.list_of(&self.registers[..results]);
        self.heap.list([Value::from_index(length)]);
        answer.lengthened(1)
    }

    pub(super) fn add_answer(&mut self) -> Result<Label, Stop> {
        let [id] = self.pop().map(TableId::of);
        let Table { results, keep, skims, start, longest, .. } = self.tables[id];
        let length = if skims { 0 } else { self.reader.position - start };
        let answer = self.answer(results as usize, length);
        let found = self.tables[id].answers.len();
        if self.tables.is_new(&mut self.heap, id, answer, length) {
            if found >= self.limits.depth {
                return Err(Stop::Depth);
            }
            self.tables.push_answer(id, answer)?;
        }
        // A later alternative adds no answer, but its commit would still drop the asker's other rules.
        let may_yet_commit = self.tables[id].can_commit && !self.tables[id].committed;
        if keep == Keep::First && !may_yet_commit {
            self.cut(Value::ZERO);
        }
        // Left recursion can find exponentially many answers without asking a rule, and so without a pause.
        if found > 0 && length <= longest && self.context.is_reading() {
            self.reader.asks += 1;
            if let Some((first, _)) = self.review_reading()? {
                return Ok(first);
            }
        }
        Ok(label::FAIL)
    }

    /// All the alternatives of a table have been tried.
    pub(super) fn complete(&mut self) -> Result<Label, Stop> {
        let saved @ [id, barrier] = self.restore();
        let id = TableId::of(id);
        if self.tables.leaders.last() != Some(&id) {
            self.end_if_skim(id);
            return self.consume(id, barrier);
        }
        if let Some((consumer, answer)) = self.tables.next_work(id) {
            self.push_choice(label::COMPLETE, Kind::Table, &saved)?;
            return self.resume_consumer(consumer, answer);
        }
        self.end_if_skim(id);
        self.tables.finish(&mut self.heap, id);
        let next = self.consume(id, barrier);
        self.tables.tables.pop_if(|last| last.keep == Keep::Longest && last.complete.is_some());
        next
    }

    fn end_if_skim(&mut self, id: TableId) {
        if self.tables[id].skims {
            self.reader.end_skim(!self.tables[id].answers.is_empty());
        }
    }

    fn resume_consumer(&mut self, id: ConsumerId, answer: Value) -> Result<Label, Stop> {
        let frames = std::mem::take(&mut self.tables.consumer(id).frames);
        self.step();
        self.count_rounds(frames.len())?;
        let mut rest = &frames[..];
        while let Some((&header, before)) = rest.split_last() {
            let (label, size, _) = open(header);
            let (inner, values) = before.split_at(before.len() - size);
            self.push_frame(label, values)?;
            rest = inner;
        }
        let consumer = self.tables.consumer(id);
        consumer.frames = frames;
        self.context = consumer.context;
        self.reader.position = consumer.position;
        Ok(self.give(answer))
    }

    /// Gives a table's answers to the frames in hand: now if it is complete, and otherwise as they come.
    fn consume(&mut self, id: TableId, barrier: Value) -> Result<Label, Stop> {
        let Table { complete, committed, .. } = self.tables[id];
        if committed {
            self.cut(barrier);
        }
        if let Some(answers) = complete {
            return self.give_each(answers);
        }
        let mut inner = self.choices.iter().rev().take_while(|choice| choice.kind != Kind::Table);
        if inner.any(|choice| choice.kind == Kind::Bracket) {
            return Err(Stop::Negation);
        }
        self.suspend(id)
    }

    /// Keeps the frames in hand for the answers of an unfinished table.
    fn suspend(&mut self, table: TableId) -> Result<Label, Stop> {
        let mut frames = Vec::new();
        let mut end = self.top;
        let owner = loop {
            let (label, size, parent) = open(self.frames[end - 1]);
            if size == HUGE {
                return Err(Stop::Memory);
            }
            frames.extend_from_slice(&self.frames[end - 1 - size..end]);
            if label == label::ANSWER {
                break TableId::of(self.frames[end - 2]);
            }
            end = parent;
        };
        self.count_rounds(frames.len())?;
        self.tables.suspended += frames.len();
        if self.tables.suspended > MOST_WORDS || self.tables.consumers.len() >= MOST_TABLES {
            return Err(Stop::Memory);
        }
        let consumer = ConsumerId(self.tables.consumers.len() as u32);
        self.tables.consumers.push(Consumer {
            table,
            owner,
            frames: frames.into(),
            context: self.context,
            position: self.reader.position,
            consumed: 0,
            queued: false,
        });
        self.tables[table].consumers.push(consumer);
        self.tables.queue(consumer);
        while self.tables.leaders.pop_if(|&mut leader| leader > table).is_some() {}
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
