//! What the tables hold: their answers, and who waits for them.

use super::MOST_ANSWERS;
use super::index::{self, Index};
use crate::machine::control::Context;
use crate::{Heap, Stop, Value};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TableId(pub u32);

#[derive(Clone, Copy)]
pub(super) struct ConsumerId(pub u32);

/// Which answers a table keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    All,
    Longest,
    /// One, since there is no way for two to differ.
    First,
}

pub(super) struct Table {
    pub key: Value,
    pub results: u32,
    /// A bit for each result that does not make an answer new.
    pub idle_results: u32,
    pub keep: Keep,
    /// Whether its answers take no text.
    pub skims: bool,
    /// Where in the text it began.
    pub start: usize,
    /// Nodes, each of the results and then how much text it takes.
    pub answers: Vec<Value>,
    /// How many answers are in `Tables::seen`. One that is longer than all others is new without looking.
    pub indexed: u32,
    pub longest: usize,
    /// The answers as a list, once there can be no more.
    pub complete: Option<Value>,
    pub can_commit: bool,
    pub committed: bool,
    pub consumers: Vec<ConsumerId>,
    /// How much work was waiting when it began.
    pub work: u32,
}

pub(super) struct Consumer {
    pub table: TableId,
    /// The table that its answers go to.
    pub owner: TableId,
    /// As they stood on the stack, innermost first.
    pub frames: Box<[Value]>,
    pub context: Context,
    pub position: usize,
    pub consumed: u32,
    pub queued: bool,
}

#[derive(Default)]
pub(crate) struct Tables {
    pub(super) tables: Vec<Table>,
    pub(super) by_key: Index<TableId>,
    /// The table and the place in it of each answer that has been indexed.
    seen: Index<(TableId, u32)>,
    /// What counts towards [`MOST_ANSWERS`].
    answers: usize,
    overlooked: bool,
    pub(super) consumers: Vec<Consumer>,
    /// The words in all their frames.
    pub(super) suspended: usize,
    pub(super) unfinished: Vec<TableId>,
    /// The oldest table of each set that must complete together.
    pub(super) leaders: Vec<TableId>,
    /// Consumers that have answers to take.
    pub(super) work: Vec<ConsumerId>,
}

impl TableId {
    pub(super) fn value(self) -> Value {
        Value::small(self.0.into())
    }

    pub(super) fn of(value: Value) -> Self {
        TableId(value.number() as u32)
    }
}

impl std::ops::Index<TableId> for Tables {
    type Output = Table;

    fn index(&self, id: TableId) -> &Table {
        &self.tables[id.0 as usize]
    }
}

impl std::ops::IndexMut<TableId> for Tables {
    fn index_mut(&mut self, id: TableId) -> &mut Table {
        &mut self.tables[id.0 as usize]
    }
}

impl Tables {
    pub fn are_finished(&self) -> bool {
        self.unfinished.is_empty()
    }

    /// Whether two keys or answers were taken for the same although their idle values differ. Then the tables
    /// still tell what can be read, but not its values.
    pub fn have_overlooked(&self) -> bool {
        self.overlooked
    }

    pub fn visit(&mut self, visit: &mut dyn FnMut(&mut [Value])) {
        for table in &mut self.tables {
            visit(std::slice::from_mut(&mut table.key));
            visit(&mut table.answers);
            visit(table.complete.as_mut_slice());
        }
        self.consumers.iter_mut().for_each(|consumer| visit(&mut consumer.frames));
    }

    pub(super) fn consumer(&mut self, id: ConsumerId) -> &mut Consumer {
        &mut self.consumers[id.0 as usize]
    }

    /// Whether two keys or answers are the same, but perhaps for the fields that are `idle`.
    pub(super) fn are_alike(&mut self, heap: &mut Heap, one: Value, other: Value, idle: u64) -> bool {
        let are_alike = index::are_alike(heap, one, other, idle);
        if are_alike && idle != 0 && !self.overlooked {
            self.overlooked = !heap.equal(one, other);
        }
        are_alike
    }

    pub(super) fn is_new(&mut self, heap: &mut Heap, id: TableId, answer: Value, length: usize) -> bool {
        let table = &mut self[id];
        if table.answers.is_empty() || length > table.longest {
            table.longest = length;
            if table.keep == Keep::Longest {
                self.drop_answers(id);
            }
            return true;
        }
        match table.keep {
            Keep::First => false,
            Keep::Longest => {
                length == table.longest && !table.answers.iter().any(|&it| heap.equal(it, answer))
            }
            Keep::All => !self.has_answer(heap, id, answer),
        }
    }

    fn drop_answers(&mut self, id: TableId) {
        self.answers -= self[id].answers.len().saturating_sub(1);
        self[id].answers.clear();
    }

    fn has_answer(&mut self, heap: &mut Heap, id: TableId, answer: Value) -> bool {
        let idle = self[id].idle_results.into();
        let hash = |heap: &mut Heap, answer| index::hash(heap, id.0.into(), answer, idle);
        while let Some(&earlier) = self[id].answers.get(self[id].indexed as usize) {
            self.seen.insert(hash(heap, earlier), (id, self[id].indexed));
            self[id].indexed += 1;
        }
        let mut candidates = self.seen.candidates(hash(heap, answer));
        while let Some((table, place)) = candidates.next(&self.seen) {
            if table == id && self.are_alike(heap, self[id].answers[place as usize], answer, idle) {
                return true;
            }
        }
        false
    }

    pub(super) fn push_answer(&mut self, id: TableId, answer: Value) -> Result<(), Stop> {
        self.answers += usize::from(!self[id].answers.is_empty());
        if self.answers > MOST_ANSWERS {
            return Err(Stop::Memory);
        }
        self[id].answers.push(answer);
        for place in 0..self[id].consumers.len() {
            self.queue(self[id].consumers[place]);
        }
        Ok(())
    }

    pub(super) fn queue(&mut self, consumer: ConsumerId) {
        if !std::mem::replace(&mut self.consumer(consumer).queued, true) {
            self.work.push(consumer);
        }
    }

    /// A consumer that has been queued since `leader` began, and the next answer for it.
    pub(super) fn next_work(&mut self, leader: TableId) -> Option<(ConsumerId, Value)> {
        while let Some(&id) = self.work[self[leader].work as usize..].last() {
            let Consumer { table, owner, consumed, .. } = *self.consumer(id);
            let is_wanted = self[owner].keep != Keep::First || self[owner].answers.is_empty();
            if let Some(&answer) = self[table].answers.get(consumed as usize).filter(|_| is_wanted) {
                self.consumer(id).consumed += 1;
                return Some((id, answer));
            }
            self.consumer(id).queued = false;
            self.work.pop();
        }
        None
    }

    /// Completes the latest leader, and the tables that it leads.
    pub(super) fn finish(&mut self, heap: &mut Heap, leader: TableId) {
        self.leaders.pop();
        while let Some(id) = self.unfinished.pop_if(|&mut id| id >= leader) {
            let answers = std::mem::take(&mut self[id].answers);
            self[id].complete = Some(heap.list_of(&answers));
            // A token's answers go as soon as they have been given.
            if self[id].keep == Keep::Longest {
                self.answers -= answers.len().saturating_sub(1);
            }
            for consumer in std::mem::take(&mut self[id].consumers) {
                self.suspended -= std::mem::take(&mut self.consumer(consumer).frames).len();
            }
        }
    }
}
