//! Which beginnings of a notion are values of a metanotion.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use wgram_compiler::analysis::{Analysis, Automaton, Tally};
use wgram_compiler::grammar::{Item, MetaId};
use wgram_compiler::index::Table;

use super::marks::Marks;
use super::rust_marks;

/// Parses are forgotten once their notions add up to this many bytes.
const MOST_REMEMBERED: usize = 32 << 20;
/// A parse is given up when it has made this many moves, which take about 1 GiB.
const MOST_MOVES: usize = 14 << 20;

/// Lengths in bytes, shortest first.
pub type Lengths<'a> = Box<dyn Iterator<Item = usize> + 'a>;

type Parses = HashMap<(MetaId, Marks), Rc<[usize]>>;

pub struct Languages<'a> {
    analysis: &'a Analysis<'a>,
    automata: Table<MetaId, Rc<Automaton>>,
    longest: Table<MetaId, Option<usize>>,
    tallies: Table<MetaId, Option<Tally>>,
    parses: RefCell<Parses>,
    remembered: Cell<usize>,
    work: Cell<u64>,
    has_given_up: Cell<bool>,
}

/// An alternative of a metarule, parsed from `from` up to `at`, where item `dot` comes next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Progress {
    meta: MetaId,
    alternative: usize,
    dot: usize,
    from: usize,
    at: usize,
}

impl<'a> Languages<'a> {
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        let metas = || analysis.grammar.metanotions.ids();
        let bytes = |value: &Vec<char>| value.iter().map(|mark| mark.len_utf8()).sum();
        Languages {
            analysis,
            automata: metas().map(|meta| analysis.automaton(meta)).collect(),
            longest: metas().map(|meta| analysis.values(meta)?.iter().map(bytes).max()).collect(),
            tallies: metas()
                .map(|meta| analysis.automaton(meta).tally().filter(|_| analysis.is_regular(meta)))
                .collect(),
            parses: RefCell::default(),
            remembered: Cell::new(0),
            work: Cell::new(0),
            has_given_up: Cell::new(false),
        }
    }

    /// How many marks have been scanned and moves made in parsing, which a count of steps does not show.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Whether a parse has been given up since this was last asked. Its answer, and all since, mean nothing.
    pub(super) fn take_given_up(&self) -> bool {
        self.has_given_up.take()
    }

    /// The length of the longest value, if the values are few.
    pub fn longest(&self, meta: MetaId) -> Option<usize> {
        self.longest[meta]
    }

    pub fn tally(&self, meta: MetaId) -> Option<Tally> {
        self.tallies[meta]
    }

    /// A notion that is too hard to parse passes, so that the run that it is for ends at its limit.
    pub fn contains(&self, meta: MetaId, notion: &Marks) -> bool {
        self.beginnings(meta, notion.clone()).any(|length| length == notion.len()) || self.has_given_up.get()
    }

    /// The values that `notion` begins with.
    pub fn beginnings(&self, meta: MetaId, notion: Marks) -> Lengths<'_> {
        if self.analysis.is_regular(meta) {
            return Box::new(self.scan(meta, notion));
        }
        // The automaton accepts too much, but it does tell how far a value could reach.
        let reach = self.scan(meta, notion.clone()).last().unwrap_or(0);
        let lengths = self.remember(meta, notion.slice(0..reach));
        Box::new((0..lengths.len()).map(move |index| lengths[index]))
    }

    fn scan(&self, meta: MetaId, notion: Marks) -> impl Iterator<Item = usize> + '_ {
        let automaton = &*self.automata[meta];
        let mut place = Some((Automaton::START, 0));
        std::iter::from_fn(move || {
            loop {
                let (state, at) = place?;
                self.work.update(|work| work + 1);
                place = rust_marks::first_letter(&notion[at..])
                    .and_then(|(letter, length)| Some((automaton.step_on(state, letter)?, at + length)));
                if automaton.accepts(state) {
                    return Some(at);
                }
            }
        })
    }

    fn remember(&self, meta: MetaId, notion: Marks) -> Rc<[usize]> {
        let mut parses = self.parses.borrow_mut();
        if let Some(lengths) = parses.get(&(meta, notion.clone())) {
            return lengths.clone();
        }
        if self.remembered.get() > MOST_REMEMBERED {
            parses.clear();
            self.remembered.set(0);
        }
        self.remembered.set(self.remembered.get() + notion.len());
        let lengths: Rc<[usize]> = self.parse(meta, &notion).into();
        if !self.has_given_up.get() {
            parses.insert((meta, notion.to_string().into()), lengths.clone());
        }
        lengths
    }

    /// Earley's parser, with a regular metanotion taken in one move.
    fn parse(&self, goal: MetaId, notion: &Marks) -> Vec<usize> {
        let grammar = self.analysis.grammar;
        let starts = |meta: MetaId, at| {
            let alternatives = 0..grammar.metanotions[meta].alternatives.len();
            alternatives.map(move |alternative| Progress { meta, alternative, dot: 0, from: at, at })
        };
        // For each metanotion and place: who waits for a value there, and where its values end.
        let mut chart: HashMap<(MetaId, usize), (Vec<Progress>, Vec<usize>)> = HashMap::new();
        chart.insert((goal, 0), Default::default());
        let mut pending = Vec::from_iter(starts(goal, 0));
        let mut seen = HashSet::new();
        while let Some(here) = pending.pop() {
            self.work.update(|work| work + 1);
            if seen.len() + pending.len() > MOST_MOVES || self.has_given_up.get() {
                self.has_given_up.set(true);
                return Vec::new();
            }
            let past = |it: Progress, at| Progress { dot: it.dot + 1, at, ..it };
            match grammar.metanotions[here.meta].alternatives[here.alternative].items.get(here.dot) {
                Some(&Item::Mark(mark)) if notion[here.at..].starts_with(mark) => {
                    pending.push(past(here, here.at + mark.len_utf8()));
                }
                Some(Item::Mark(_)) => {}
                _ if !seen.insert(here) => {}
                Some(&Item::Var(var)) if self.analysis.is_regular(grammar.meta_of(var)) => {
                    let lengths = self.scan(grammar.meta_of(var), notion.slice(here.at..notion.len()));
                    pending.extend(lengths.map(|length| past(here, here.at + length)));
                }
                Some(&Item::Var(var)) => {
                    let (waiting, ends) = chart.entry((grammar.meta_of(var), here.at)).or_insert_with(|| {
                        pending.extend(starts(grammar.meta_of(var), here.at));
                        Default::default()
                    });
                    waiting.push(here);
                    pending.extend(ends.iter().map(|&end| past(here, end)));
                }
                None => {
                    let (waiting, ends) = chart.entry((here.meta, here.from)).or_default();
                    ends.push(here.at);
                    pending.extend(waiting.iter().map(|&waiter| past(waiter, here.at)));
                }
            }
        }
        let mut ends = chart.remove(&(goal, 0)).unwrap_or_default().1;
        ends.sort_unstable();
        ends.dedup();
        ends
    }
}
