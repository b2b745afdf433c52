//! The depth-first search: it runs a branch until that fails, and then takes up the latest choice.

use std::collections::HashSet;
use std::iter::Peekable;
use std::rc::Rc;

use super::events::{Event, Observer, Scene, Trail};
use super::failure::Failures;
use super::marks::{Marks, Values, bytes_held};
use super::skipping::Skipping;
use super::state::{Asked, Context, Sink, State};
use super::tables::{Evaluation, Reader, Tables};
use super::{Interpreter, Limit, Limits, MOST_BYTES, Stop};

/// The branch to go on with, or `None` at a blind alley.
pub type Next<'a> = Result<Option<State<'a>>, Stop>;

pub type Branches<'a> = Box<dyn Iterator<Item = State<'a>> + 'a>;

pub enum Choice<'a> {
    Branches(Peekable<Branches<'a>>, Order),
    /// Goes on with the branches that were set aside, or just with those that read furthest.
    Gathering {
        found: Vec<State<'a>>,
        longest: bool,
    },
    Evaluation(Box<Evaluation<'a>>),
    Reader(Box<Reader<'a>>),
    /// Remembers that the notion failed, if `resumes` still has no more than `derivations`.
    Verdict {
        notion: Marks,
        resumes: Rc<Asked>,
        derivations: u64,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Given,
    /// The language leaves it open.
    Open,
}

/// How far an engine that takes the open orders otherwise may differ from this run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leeway {
    /// The results may come in another order.
    pub order: bool,
    /// An `error` may be met sooner, later or never.
    pub errors: bool,
    /// A commit may have kept something else.
    pub results: bool,
}

pub struct Derivation {
    pub values: Values,
    pub text: String,
    /// How much of a text it has read, unless that is all of it.
    pub end: usize,
    pub trail: Trail,
}

/// The derivations of some members. It ends after a [`Stop`], and has one if it has nothing else.
pub struct Run<'a, 'o, O> {
    pub(super) interpreter: &'a Interpreter<'a>,
    pub observer: &'o mut O,
    /// By parameter.
    pub(super) texts: Vec<Rc<str>>,
    pub(super) choices: Vec<Choice<'a>>,
    pub(super) tables: Tables,
    /// Known notions that have no derivation, so that harmless ambiguity is not retried in every order.
    pub(super) failed: HashSet<Marks>,
    pub(super) failures: Failures,
    pub(super) skipping: Skipping,
    /// By [`Sink`]. A branch owns only as much of each as its state says.
    pub(super) written: [String; 2],
    /// The output that the observer has taken, and that is no longer in `written`.
    pub(super) settled: usize,
    pub leeway: Leeway,
    pub steps: u64,
    /// What `steps` was when the search last went back for another branch.
    steps_at_retry: u64,
    /// The parameter and the offset that the `error at` named, if one has ended the run.
    pub error_at: Option<(usize, usize)>,
    pub(super) limits: Limits,
    start: Option<State<'a>>,
    owes_answer: bool,
}

impl<'a, 'o, O: Observer> Run<'a, 'o, O> {
    pub(super) fn new(
        interpreter: &'a Interpreter<'a>,
        start: State<'a>,
        texts: Vec<Rc<str>>,
        limits: Limits,
        observer: &'o mut O,
    ) -> Self {
        Run {
            interpreter,
            observer,
            texts,
            choices: Vec::new(),
            tables: Tables::default(),
            failed: HashSet::new(),
            failures: Failures::default(),
            skipping: Skipping::default(),
            written: Default::default(),
            settled: 0,
            leeway: Leeway::default(),
            steps: 0,
            steps_at_retry: 0,
            error_at: None,
            limits,
            start: Some(start),
            owes_answer: true,
        }
    }

    pub fn first(mut self) -> Result<Derivation, Stop> {
        self.search()?.ok_or_else(|| self.failures.explain(&self.texts))
    }

    /// What the last branch has written, less what the observer has taken.
    pub fn text_so_far(&self) -> &str {
        &self.written[Sink::Output as usize]
    }

    pub(super) fn search(&mut self) -> Result<Option<Derivation>, Stop> {
        let mut branch = self.start.take();
        loop {
            if let Some(stop) = self.skipping.stop.take() {
                return Err(stop);
            } else if self.interpreter.languages.take_given_up() {
                return Err(Stop::Limit(Limit::Memory));
            }
            let Some(mut state) = branch else {
                let Some(choice) = self.choices.pop() else { return Ok(None) };
                branch = self.take_up(choice)?;
                continue;
            };
            self.keep_own_text(&state);
            let Some(task) = state.tasks.pop() else {
                let text = self.text_so_far().to_owned();
                return Ok(Some(Derivation {
                    values: state.values,
                    text,
                    end: state.at,
                    trail: state.trail,
                }));
            };
            if state.tasks.len() + self.choices.len() > self.limits.depth {
                return Err(Stop::Limit(Limit::Depth(self.limits.depth)));
            }
            branch = self.perform(task, state)?;
        }
    }

    fn take_up(&mut self, choice: Choice<'a>) -> Next<'a> {
        match choice {
            Choice::Branches(branches, order) => {
                // A few uses of rules can leave exponentially many branches that use none.
                if self.steps == self.steps_at_retry {
                    self.count_step()?;
                }
                self.steps_at_retry = self.steps;
                Ok(self.next_branch(branches, order))
            }
            Choice::Gathering { mut found, longest } => {
                let furthest = found.iter().map(|state| state.at).max();
                let mut seen = HashSet::new();
                found.retain(|state| !longest || Some(state.at) == furthest);
                found.retain(|state| seen.insert((state.at, state.values.clone())));
                self.leeway.order |= found.len() > 1 && self.tables.unfinished() == 0;
                Ok(self.branch(found, Order::Open))
            }
            Choice::Evaluation(evaluation) => self.end_round(*evaluation),
            Choice::Reader(reader) => self.next_answer(*reader),
            Choice::Verdict { notion, resumes, derivations } => {
                if resumes.derivations.get() == derivations {
                    self.failed.insert(notion);
                }
                Ok(None)
            }
        }
    }

    /// Takes the first of the branches, and leaves a choice if there is another.
    pub(super) fn branch<I>(&mut self, branches: I, order: Order) -> Option<State<'a>>
    where
        I: IntoIterator<Item = State<'a>, IntoIter: 'a>,
    {
        let branches: Branches = Box::new(branches.into_iter());
        self.next_branch(branches.peekable(), order)
    }

    fn next_branch(&mut self, mut branches: Peekable<Branches<'a>>, order: Order) -> Option<State<'a>> {
        let first = branches.next()?;
        if branches.peek().is_some() {
            self.choices.push(Choice::Branches(branches, order));
        }
        Some(first)
    }

    /// Drops the choices above `height`, and says whether the order of any was open. A gathering there is
    /// that of the committing rule itself, which still has to hand on what it finds.
    pub(super) fn cut(&mut self, height: usize) -> bool {
        let mut open = false;
        for choice in self.choices.split_off(height.min(self.choices.len())) {
            match choice {
                Choice::Gathering { .. } => self.choices.push(choice),
                Choice::Branches(_, Order::Open) | Choice::Reader(_) => open = true,
                _ => {}
            }
        }
        open
    }

    /// Takes back what other branches wrote, and passes on what nothing can take back.
    fn keep_own_text(&mut self, state: &State) {
        let [output, message] = &mut self.written;
        output.truncate(state.written[Sink::Output as usize] - self.settled);
        message.truncate(state.written[Sink::Message as usize]);
        if !output.is_empty() && self.choices.is_empty() && self.observer.take_settled(output) {
            self.settled += output.len();
            output.clear();
        }
    }

    pub(super) fn count_step(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps > self.limits.steps {
            Err(Stop::Limit(Limit::Steps(self.limits.steps)))
        } else if bytes_held() + self.written.iter().map(String::len).sum::<usize>() > MOST_BYTES {
            Err(Stop::Limit(Limit::Memory))
        } else if self.observer.carry_on(self.steps) {
            Ok(())
        } else {
            Err(Stop::Interrupted)
        }
    }

    pub(super) fn note(&mut self, event: Event, state: &mut State, context: &Context) {
        let place = context.is_reading().then(|| self.past_skip(state.at, context));
        let place = place.map(|at| (&*self.texts[context.text], at));
        let scene =
            Scene { context, values: &state.values, place, trail: state.trail, error_at: self.error_at };
        self.failures.note(self.interpreter.analysis, event, scene);
        state.trail = self.observer.note(event, scene);
    }

    pub(super) fn blind_alley(&mut self, event: Event, mut state: State, context: &Context) -> Next<'a> {
        self.note(event, &mut state, context);
        Ok(None)
    }
}

impl<O: Observer> Iterator for Run<'_, '_, O> {
    type Item = Result<Derivation, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.search().transpose();
        if matches!(found, Some(Err(_))) {
            self.choices.clear();
        }
        let owed = std::mem::take(&mut self.owes_answer);
        found.or_else(|| owed.then(|| Err(self.failures.explain(&self.texts))))
    }
}
