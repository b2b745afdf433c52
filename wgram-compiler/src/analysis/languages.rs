//! The regular languages of a grammar, each stored once, and what is known about pairs of them.

use std::cell::RefCell;
use std::rc::Rc;

use super::automaton::{Automaton, State};
use super::nfa::Nfa;
use crate::hash::{Map, Set};
use crate::index::{Table, id};

id! {
    /// A regular language. Equal languages have equal ids.
    LanguageId
}

/// An item of a hypernotion, as far as its marks go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    Mark(char),
    Any(LanguageId),
}

/// An automaton that is partly through a notion.
type Progress = (LanguageId, State);

#[derive(Default)]
pub struct Languages {
    automata: RefCell<Table<LanguageId, Rc<Automaton>>>,
    ids: RefCell<Map<Rc<Automaton>, LanguageId>>,
    together: RefCell<Map<(Progress, Progress), Rc<Together>>>,
}

/// What two automata can do on the same marks.
pub struct Together {
    /// The pairs of states, one or more marks on, at which either may stop.
    pub stops: Vec<(State, State)>,
    /// Whether the second can take every mark that the first can.
    pub covered: bool,
}

impl Languages {
    pub fn add(&self, automaton: Automaton) -> LanguageId {
        let mut ids = self.ids.borrow_mut();
        *ids.entry(Rc::new(automaton)).or_insert_with_key(|new| self.automata.borrow_mut().push(new.clone()))
    }

    pub fn get(&self, language: LanguageId) -> Rc<Automaton> {
        self.automata.borrow()[language].clone()
    }

    /// The state of `nfa` after `pieces`.
    pub fn thread(&self, nfa: &mut Nfa, from: State, pieces: &[Piece]) -> State {
        pieces.iter().fold(from, |state, &piece| match piece {
            Piece::Mark(mark) => nfa.mark(state, mark),
            Piece::Any(language) => nfa.embed(state, &self.get(language)),
        })
    }

    /// The notions that any of the alternatives can spell, unless that takes too many states.
    pub fn union(&self, alternatives: &[Vec<Piece>]) -> Option<LanguageId> {
        let mut nfa = Nfa::default();
        let (start, end) = (nfa.state(), nfa.state());
        for pieces in alternatives {
            let last = self.thread(&mut nfa, start, pieces);
            nfa.link(last, end);
        }
        Some(self.add(nfa.automaton(start, end)?))
    }

    pub fn together(&self, first: Progress, second: Progress) -> Rc<Together> {
        if let Some(known) = self.together.borrow().get(&(first, second)) {
            return known.clone();
        }
        let (ours, theirs) = (self.get(first.0), self.get(second.0));
        let mut found = Together { stops: Vec::new(), covered: true };
        let (mut seen, mut pending) = (Set::default(), vec![(first.1, second.1)]);
        while let Some((here, there)) = pending.pop() {
            let mut marks = ours.edges(here).iter().flat_map(|edge| edge.first..=edge.last);
            found.covered = found.covered && marks.all(|mark| theirs.step(there, mark).is_some());
            for pair in ours.steps_with(here, &theirs, there) {
                if seen.insert(pair) {
                    pending.push(pair);
                    if ours.accepts(pair.0) || theirs.accepts(pair.1) {
                        found.stops.push(pair);
                    }
                }
            }
        }
        self.together.borrow_mut().entry((first, second)).or_insert(Rc::new(found)).clone()
    }

    /// Whether `language` has every notion that `pieces` can spell.
    pub fn includes(&self, language: LanguageId, pieces: &[Piece]) -> bool {
        let automaton = self.get(language);
        let mut states = vec![Automaton::START];
        for &piece in pieces {
            let mut next = Vec::new();
            for &state in &states {
                match piece {
                    Piece::Mark(mark) => match automaton.step(state, mark) {
                        Some(state) => next.push(state),
                        None => return false,
                    },
                    Piece::Any(inner) => {
                        let (together, inner) =
                            (self.together((inner, 0), (language, state)), self.get(inner));
                        if !together.covered {
                            return false;
                        }
                        next.extend(inner.is_nullable().then_some(state));
                        next.extend(together.stops.iter().filter(|s| inner.accepts(s.0)).map(|s| s.1));
                    }
                }
            }
            next.sort_unstable();
            next.dedup();
            states = next;
        }
        states.into_iter().all(|state| automaton.accepts(state))
    }

    pub fn is_nullable(&self, piece: Piece) -> bool {
        matches!(piece, Piece::Any(language) if self.get(language).is_nullable())
    }
}
