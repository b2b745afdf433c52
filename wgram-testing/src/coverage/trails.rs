//! Following the reference interpreter, to tell the alternatives of a derivation from those that were only tried.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::rc::Rc;

use wgram_compiler::grammar::{CallId, Grammar, Member, Owner};
use wgram_reference::interpreter::library::Io;
use wgram_reference::interpreter::{Derivation, Event, Observer, Scene, Stop, Trail};

use super::Alternative;

/// What a trail stands for.
#[derive(Default, PartialEq, Eq, Hash)]
struct History {
    used: BTreeSet<Alternative>,
    /// Where the `not` is, if the branch is inside one. `used` then begins there.
    negation: Option<Owner>,
}

/// Each history is kept once, so a long loop takes no more memory than a short one.
pub struct Trails {
    /// The first call in each `not`.
    openers: BTreeSet<CallId>,
    histories: Vec<Rc<History>>,
    trails: HashMap<Rc<History>, Trail>,
    unions: HashMap<(Trail, Trail), Trail>,
    /// What the derivations inside a `not` have used. No branch goes on from them.
    refutations: Trail,
    /// Each `error` that was met while reading, and the last one otherwise.
    errors: HashMap<Option<(usize, String)>, Trail>,
}

impl Trails {
    pub fn new(grammar: &Grammar) -> Self {
        let alternatives = grammar.rules.values().flat_map(|rule| &rule.alternatives);
        let mut pending =
            Vec::from_iter(alternatives.chain(grammar.entries.iter().map(|it| &it.members)).flatten());
        let mut openers = BTreeSet::new();
        while let Some(member) = pending.pop() {
            match member {
                Member::Not(members, _) => {
                    openers.extend(
                        members
                            .iter()
                            .find_map(|it| if let Member::Call(call) = it { Some(call) } else { None }),
                    );
                    pending.extend(members);
                }
                Member::Error { members, .. } => pending.extend(members),
                Member::Read { member, .. } => pending.push(member),
                _ => {}
            }
        }
        let empty = Rc::new(History::default());
        Trails {
            openers,
            histories: vec![empty.clone()],
            trails: HashMap::from([(empty, 0)]),
            unions: HashMap::new(),
            refutations: 0,
            errors: HashMap::new(),
        }
    }

    /// The alternatives that led to a result, or to the `error` that a run ended with.
    pub fn used(mut self, outcome: &Result<Derivation, Stop>) -> BTreeSet<Alternative> {
        let trail = match outcome {
            Ok(derivation) => Some(derivation.trail),
            Err(Stop::Reported(..)) => self.errors.remove(&None),
            Err(Stop::Unreadable(it)) => {
                it.message.clone().and_then(|text| self.errors.remove(&Some((it.at, text))))
            }
            Err(_) => None,
        };
        let Some(trail) = trail else { return BTreeSet::new() };
        let all = self.union(trail, self.refutations);
        self.histories[all].used.clone()
    }

    fn trail(&mut self, history: History) -> Trail {
        *self.trails.entry(Rc::new(history)).or_insert_with_key(|history| {
            self.histories.push(history.clone());
            self.histories.len() - 1
        })
    }

    fn union(&mut self, one: Trail, other: Trail) -> Trail {
        if let Some(&both) = self.unions.get(&(one, other)) {
            return both;
        }
        let used = &self.histories[one].used | &self.histories[other].used;
        let both = self.trail(History { used, negation: self.histories[one].negation });
        self.unions.insert((one, other), both);
        both
    }
}

/// As for a [`Runner`](crate::runner::Runner), there is no input and the clock stands at 0.
impl Io for Trails {
    fn read_line(&mut self) -> io::Result<Option<String>> {
        Ok(None)
    }

    fn write_error(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn clock(&mut self) -> f64 {
        0.0
    }
}

impl Observer for Trails {
    fn io(&mut self) -> Option<&mut dyn Io> {
        Some(self)
    }

    fn note(&mut self, event: Event, scene: Scene) -> Trail {
        match event {
            Event::Used(way) => {
                let alone =
                    self.trail(History { used: [(way.rule, way.alternative)].into(), negation: None });
                return self.union(scene.trail, alone);
            }
            Event::Recalled(_, answer) => return self.union(scene.trail, answer),
            Event::Asked(call) if self.openers.contains(&call) => {
                return self.trail(History { used: BTreeSet::new(), negation: Some(scene.context.owner) });
            }
            Event::Refuted if self.histories[scene.trail].negation == Some(scene.context.owner) => {
                self.refutations = self.union(self.refutations, scene.trail);
            }
            Event::Error(message) => {
                self.errors.insert(scene.place.map(|(_, at)| (at, message.to_owned())), scene.trail);
            }
            _ => {}
        }
        scene.trail
    }
}
