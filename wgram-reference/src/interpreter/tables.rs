//! Tables of answers, which make left recursion end.
//!
//! An alternative that is asked again while it is being derived gets only the answers found so far. So when
//! the outermost of the alternatives that lean on each other has run out, it is run again, until a round
//! finds nothing new. They are told apart as in Tarjan's search for strongly connected components.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use wgram_compiler::grammar::{Origin, RuleId};
use wgram_compiler::modes::Direction;

use super::events::{Event, Observer, Trail};
use super::marks::Values;
use super::search::{Choice, Next, Run};
use super::state::{Asked, Context, State, Task};
use super::ways::Way;
use super::{Limit, Stop};

pub type TableId = usize;

#[derive(PartialEq, Eq, Hash)]
struct Key {
    alternative: (RuleId, usize),
    given: Values,
    direction: Direction,
    text_and_place: Option<(usize, usize)>,
}

struct Table {
    rule: RuleId,
    /// Where in the text it was asked.
    start: usize,
    status: Status,
    /// The head's values and the place in the text, and how they were first found.
    answers: Vec<(Values, usize, Trail)>,
    seen: HashSet<(Values, usize)>,
    committed: bool,
}

#[derive(Clone, Copy)]
enum Status {
    Due,
    /// It has been run in this round, or is being run, and is at this index of `unfinished`.
    Unfinished(usize),
    Complete,
}

#[derive(Default)]
pub struct Tables {
    ids: HashMap<Key, TableId>,
    tables: Vec<Table>,
    unfinished: Vec<TableId>,
    /// The lowest of `unfinished` whose answers the innermost evaluation has used.
    leans_on: Option<usize>,
    /// In all the tables together.
    answers: usize,
}

/// Someone who takes a table's answers one by one.
pub struct Reader<'a> {
    table: TableId,
    next: usize,
    asked: Rc<Asked>,
    way: Way,
    state: State<'a>,
    context: Context,
}

/// One round of filling a table, for the first who asked.
pub struct Evaluation<'a> {
    reader: Reader<'a>,
    index: usize,
    answers_before: usize,
    outer_leans_on: Option<usize>,
}

impl Tables {
    pub fn unfinished(&self) -> usize {
        self.unfinished.len()
    }

    pub fn is_recursing(&self) -> bool {
        self.leans_on.is_some()
    }

    pub fn commit(&mut self, table: TableId) {
        self.tables[table].committed = true;
    }

    fn lean_on(&mut self, index: usize) {
        self.leans_on = Some(self.leans_on.map_or(index, |lowest| lowest.min(index)));
    }
}

impl<'a, O: Observer> Run<'a, '_, O> {
    pub(super) fn consult(
        &mut self,
        asked: Rc<Asked>,
        way: Way,
        state: State<'a>,
        context: Context,
    ) -> Next<'a> {
        let Tables { ids, tables, .. } = &mut self.tables;
        let key = Key {
            alternative: (way.rule, way.alternative),
            given: state.values.clone(),
            direction: context.direction,
            text_and_place: context.is_tentative.then_some((context.text, state.at)),
        };
        let table = *ids.entry(key).or_insert_with(|| {
            tables.push(Table {
                rule: way.rule,
                start: state.at,
                status: Status::Due,
                answers: Vec::new(),
                seen: HashSet::new(),
                committed: false,
            });
            tables.len() - 1
        });
        let commits = (0..self.interpreter.grammar.rules[way.rule].alternatives.len()).any(|alternative| {
            self.interpreter.commit_point(&Way { alternative, ..way.clone() }, &context).is_some()
        });
        let reader = Reader { table, next: 0, asked, way, state, context };
        match tables[table].status {
            Status::Due => return self.begin_round(reader),
            Status::Unfinished(index) if context.negated.is_some_and(|outside| index < outside) => {
                return Err(Stop::Limit(Limit::Negation));
            }
            Status::Unfinished(index) => {
                self.leeway.results |= commits;
                self.tables.lean_on(index);
            }
            Status::Complete => {}
        }
        self.next_answer(reader)
    }

    fn begin_round(&mut self, reader: Reader<'a>) -> Next<'a> {
        let Reader { table, context, .. } = reader;
        let way = reader.way.clone();
        let start = State { tasks: Default::default(), trail: 0, ..reader.state.clone() };
        let index = self.tables.unfinished();
        self.tables.tables[table].status = Status::Unfinished(index);
        self.tables.unfinished.push(table);
        let answers_before = self.tables.answers;
        let outer_leans_on = self.tables.leans_on.take();
        self.choices.push(Choice::Evaluation(Box::new(Evaluation {
            reader,
            index,
            answers_before,
            outer_leans_on,
        })));
        self.alternative(&way, start.first(Task::Record(table)), context, self.choices.len(), Some(table))
    }

    pub(super) fn record(&mut self, table: TableId, state: State<'a>) -> Next<'a> {
        let table = &mut self.tables.tables[table];
        let rule = &self.interpreter.grammar.rules[table.rule];
        let values = state.values.within(&rule.head.items);
        let end = if rule.origin == Origin::Ahead { table.start } else { state.at };
        if table.seen.insert((values.clone(), end)) {
            table.answers.push((values, end, state.trail));
            self.tables.answers += 1;
        }
        Ok(None)
    }

    pub(super) fn end_round(&mut self, evaluation: Evaluation<'a>) -> Next<'a> {
        let Evaluation { reader, index, answers_before, outer_leans_on } = evaluation;
        let tables = &mut self.tables;
        let leans_on = std::mem::replace(&mut tables.leans_on, outer_leans_on);
        if let Some(outer) = leans_on.filter(|&lowest| lowest < index) {
            tables.lean_on(outer);
            return self.next_answer(reader);
        }
        let again = leans_on.is_some() && tables.answers > answers_before;
        for table in tables.unfinished.drain(index..) {
            tables.tables[table].status = if again { Status::Due } else { Status::Complete };
        }
        if again { self.begin_round(reader) } else { self.next_answer(reader) }
    }

    pub(super) fn next_answer(&mut self, reader: Reader<'a>) -> Next<'a> {
        if reader.next == 0 && self.tables.tables[reader.table].committed {
            self.cut(reader.asked.height);
        }
        let table = &self.tables.tables[reader.table];
        let Some((values, at, trail)) = table.answers.get(reader.next).cloned() else { return Ok(None) };
        let is_last = reader.next + 1 == table.answers.len() && matches!(table.status, Status::Complete);
        let mut state = reader.state.with(values);
        if reader.context.is_reading() {
            state.at = at;
        }
        self.count_step()?;
        self.note(Event::Recalled(&reader.way, trail), &mut state, &reader.context);
        let state = self.answering(&reader.asked, &reader.way, state);
        if !is_last {
            self.choices.push(Choice::Reader(Box::new(Reader { next: reader.next + 1, ..reader })));
        }
        Ok(Some(state))
    }
}
