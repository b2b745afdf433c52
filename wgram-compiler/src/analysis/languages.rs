//! The regular languages of a grammar, each stored once, and what is known about pairs of them.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::automaton::{Automaton, State};
use super::brackets::{self, Depth};
use super::facing::{Faces, Facing};
use super::letter::Letter;
use super::nfa::Nfa;
use super::numbering::Numbering;
use super::outline::Neighbours;
use crate::hash::Map;
use crate::index::{Table, id};

id! {
    /// A regular language. Equal languages have equal ids, unless just one is balanced.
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

/// A language, the states to start from, and those to end in.
type Slice = (LanguageId, Vec<State>, Option<Vec<State>>);

type Cuts = Rc<[Faces]>;

/// Whether all the notions of a language have balanced brackets.
#[derive(Clone, Copy, PartialEq)]
enum Balance {
    No,
    /// Its automaton sees to that.
    Shown,
    /// Its automaton accepts others too, which are not meant.
    Promised,
}

#[derive(Default)]
pub struct Languages {
    automata: RefCell<Table<LanguageId, Rc<Automaton>>>,
    ids: RefCell<Map<Rc<Automaton>, LanguageId>>,
    /// For a language, the one that has only its balanced notions.
    balanced: RefCell<Map<LanguageId, LanguageId>>,
    balances: RefCell<Map<LanguageId, Balance>>,
    neighbours: RefCell<Map<LanguageId, Neighbours>>,
    stretches: RefCell<Map<[Vec<Piece>; 2], Option<Cuts>>>,
    slices: RefCell<Map<Slice, Option<LanguageId>>>,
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

    /// Those notions of a language whose brackets are balanced. It has the same automaton, and only
    /// [`stretches`](Self::stretches) and lining up can tell the two apart.
    pub(super) fn balanced(&self, language: LanguageId) -> LanguageId {
        if self.balance(language) != Balance::No {
            return language;
        }
        *self.balanced.borrow_mut().entry(language).or_insert_with(|| {
            let automaton = self.get(language);
            let twin = self.automata.borrow_mut().push(automaton);
            self.balances.borrow_mut().insert(twin, Balance::Promised);
            twin
        })
    }

    fn balance(&self, language: LanguageId) -> Balance {
        let find = || if brackets::is_balanced(&self.get(language)) { Balance::Shown } else { Balance::No };
        *self.balances.borrow_mut().entry(language).or_insert_with(find)
    }

    /// How many brackets are open before each piece of two sides and at their ends, if that is the same for all
    /// their notions, and their automata do not show it.
    pub(super) fn depths(&self, left: &[Piece], right: &[Piece]) -> Option<[Vec<Depth>; 2]> {
        let mut is_news = false;
        for piece in left.iter().chain(right) {
            if let Piece::Any(language) = *piece {
                match self.balance(language) {
                    Balance::No => return None,
                    Balance::Shown => {}
                    Balance::Promised => is_news = true,
                }
            }
        }
        let depths = |pieces: &[Piece]| {
            let mut depths = vec![0];
            for (place, piece) in pieces.iter().enumerate() {
                let nesting = if let Piece::Mark(mark) = *piece { brackets::nesting(mark) } else { 0 };
                depths.push(depths[place] + nesting);
            }
            depths
        };
        is_news.then(|| [left, right].map(depths))
    }

    pub fn get(&self, language: LanguageId) -> Rc<Automaton> {
        self.automata.borrow()[language].clone()
    }

    pub fn all(&self) -> Table<LanguageId, Rc<Automaton>> {
        self.automata.borrow().clone()
    }

    pub(super) fn neighbours(&self, language: LanguageId) -> Neighbours {
        *self.neighbours.borrow_mut().entry(language).or_insert_with(|| Neighbours::of(&self.get(language)))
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

    /// The marks that lead from any of some states to any of others, or else to one that accepts.
    /// `None` if that takes too many states.
    pub(super) fn slice(
        &self,
        language: LanguageId,
        from: &[State],
        to: Option<&[State]>,
    ) -> Option<LanguageId> {
        let key = (language, from.to_vec(), to.map(<[State]>::to_vec));
        *self.slices.borrow_mut().entry(key).or_insert_with(|| {
            let automaton = self.get(language);
            let mut nfa = Nfa::default();
            let (start, end) = (nfa.state(), nfa.state());
            let base = nfa.copy(&automaton);
            from.iter().for_each(|&state| nfa.link(start, base + state));
            let is_end = |state: &State| to.map_or(automaton.accepts(*state), |to| to.contains(state));
            automaton.states().filter(is_end).for_each(|state| nfa.link(base + state, end));
            let slice = nfa.automaton(start, end)?;
            Some(if slice == *automaton { language } else { self.add(slice) })
        })
    }

    /// The finest stretches that every match of the two respects, or `None` if they have no notion in common.
    pub fn stretches(&self, left: &[Piece], right: &[Piece]) -> Option<Cuts> {
        let same = left.iter().zip(right).take_while(|(a, b)| matches!(a, Piece::Mark(_)) && a == b).count();
        let mut known = self.stretches.borrow_mut();
        let rest = known.entry([left[same..].to_vec(), right[same..].to_vec()]);
        let rest =
            rest.or_insert_with_key(|[left, right]| Some(Facing::new(self, left, right)?.stretches().into()));
        let shifted =
            rest.as_ref()?.iter().map(|(a, b)| (a.start + same..a.end + same, b.start + same..b.end + same));
        Some((0..same).map(|place| (place..place + 1, place..place + 1)).chain(shifted).collect())
    }

    pub fn together(&self, first: Progress, second: Progress) -> Rc<Together> {
        if let Some(known) = self.together.borrow().get(&(first, second)) {
            return known.clone();
        }
        let (ours, theirs) = (self.get(first.0), self.get(second.0));
        let mut found = Together { stops: Vec::new(), covered: true };
        let mut seen = Numbering::default();
        let mut pending = vec![(first.1, second.1)];
        while let Some((here, there)) = pending.pop() {
            let covered = ours.step_with(here, &theirs, there, |here, there| {
                let (_, is_new) = seen.number((here as u64) << 32 | there as u64);
                if is_new {
                    pending.push((here, there));
                    if ours.accepts(here) || theirs.accepts(there) {
                        found.stops.push((here, there));
                    }
                }
            });
            found.covered &= covered;
        }
        self.together.borrow_mut().entry((first, second)).or_insert(Rc::new(found)).clone()
    }

    /// Whether `language` has every notion that `pieces` can spell.
    pub fn includes(&self, language: LanguageId, pieces: &[Piece]) -> bool {
        self.included_prefixes(language, pieces).last() == Some(&pieces.len())
    }

    /// The lengths of the prefixes of `pieces` that `language` [includes](Self::includes), shortest first.
    pub fn included_prefixes(&self, language: LanguageId, pieces: &[Piece]) -> Vec<usize> {
        let automaton = self.get(language);
        let mut states = vec![Automaton::START];
        let mut lengths = Vec::from_iter(automaton.is_nullable().then_some(0));
        for (place, &piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Mark(mark) => {
                    for state in &mut states {
                        let Some(next) = automaton.step(*state, mark) else { return lengths };
                        *state = next;
                    }
                }
                Piece::Any(inner) => {
                    let after = states.iter().map(|&state| self.states_after((language, state), inner));
                    let Some(after) = after.collect::<Option<Vec<_>>>() else { return lengths };
                    states = after.concat();
                    states.sort_unstable();
                    states.dedup();
                }
            }
            if states.iter().all(|&state| automaton.accepts(state)) {
                lengths.push(place + 1);
            }
        }
        lengths
    }

    /// `None` if the automaton cannot take some notion of `inner`.
    fn states_after(&self, from: Progress, inner: LanguageId) -> Option<Vec<State>> {
        let together = self.together((inner, Automaton::START), from);
        let inner = self.get(inner);
        let stops = together.stops.iter().filter(|stop| inner.accepts(stop.0)).map(|stop| stop.1);
        together.covered.then(|| stops.chain(inner.is_nullable().then_some(from.1)).collect())
    }

    /// For each range of marks that `pieces` can start with, the longest run of one that they can start with.
    pub fn leading_run_ranges(&self, pieces: &[Piece]) -> Vec<(RangeInclusive<char>, u64)> {
        // Between two bounds, every piece treats all marks alike.
        let mut bounds = Vec::new();
        for &piece in pieces {
            match piece {
                Piece::Mark(mark) => bounds.extend([Letter::of(mark), Letter::of(mark).next()]),
                Piece::Any(language) => {
                    let automaton = self.get(language);
                    let steps = automaton.states().flat_map(|state| automaton.transitions(state));
                    bounds.extend(steps.flat_map(|step| [step.first, step.last.next()]));
                }
            }
        }
        bounds.sort_unstable();
        bounds.dedup();
        let run = |pair: &[Letter]| {
            let first = pair[0].as_char()?;
            let last = Letter(pair[1].0 - 1).as_char().unwrap_or(char::MAX);
            let (longest, _) = self.leading_run(pieces, first);
            (longest > 0).then_some((first..=last, longest))
        };
        bounds.windows(2).filter_map(run).collect()
    }

    /// The longest run of `mark` that `pieces` can start with, and whether they can be only such a run.
    pub fn leading_run(&self, pieces: &[Piece], mark: char) -> (u64, bool) {
        let (mut longest, mut whole) = (0u64, 0u64);
        for &piece in pieces {
            let (start, all) = match piece {
                Piece::Mark(other) => (u64::from(other == mark), (other == mark).then_some(1)),
                Piece::Any(language) => self.get(language).runs_of(mark),
            };
            longest = longest.max(whole.saturating_add(start));
            let Some(all) = all else { return (longest, false) };
            whole = whole.saturating_add(all);
        }
        (longest, true)
    }
}
