//! Regular supersets of the metanotions' languages.
//!
//! Metanotions that use each other share one automaton, in which a use jumps to the start of the metanotion
//! and its end jumps back to after any use. That is exact if the uses are all at the left or all at the
//! right, and otherwise it is the regular superset of Mohri and Nederhof.
//!
//! Each use of any other metanotion gets a copy of its automaton. Copies of nested metanotions multiply the
//! states, so for a real language this *copying* approximation gives up, and says "any string". Such a *large*
//! metanotion, and all that use it, get the *sharing* approximation as well, in which every nested metanotion
//! below has just one copy. That keeps their first and last words, and which words can follow which.

use super::automaton::{Automaton, State};
use super::beginnings::by_beginnings;
use super::brackets::balanced_metanotions;
use super::classes;
use super::languages::{LanguageId, Languages};
use super::minimise::intersection;
use super::nfa::Nfa;
use crate::grammar::{Grammar, Item, MetaId, RustType};
use crate::graph::Components;
use crate::hash::Map;
use crate::index::{Id, Table};

/// The states that sharing approximations may take, for one metanotion and for the grammar. Past them, it is
/// described by its beginning.
const MOST_SHARED_STATES: usize = 20_000;
const MOST_SHARED_STATES_IN_ALL: usize = 120_000;

#[derive(Clone, Copy)]
pub struct Approximation {
    /// The copying approximation.
    pub rough: LanguageId,
    /// What lining up goes by. It is never more than `rough`, and the same if no metanotion is large.
    pub sharp: LanguageId,
    /// `sharp`, with its brackets balanced if the metarules show that they are.
    pub sharpest: LanguageId,
    /// Whether `sharp` has nothing but the metanotion's values.
    pub regular: bool,
    /// Whether it, or one that it uses, takes too many states to copy.
    pub large: bool,
}

/// `groups` are the components of the metarules' graph, each after those that it uses.
pub fn approximate(
    grammar: &Grammar,
    groups: &Components,
    rust_types: &[RustType],
    languages: &Languages,
) -> Table<MetaId, Approximation> {
    let done = grammar.metanotions.ids().map(|_| None).collect();
    let states_left = MOST_SHARED_STATES_IN_ALL;
    let mut builder = Builder { grammar, rust_types, languages, done, states_left };
    let mut too_large = Vec::new();
    for group in &groups.groups {
        let group: Vec<MetaId> = group.iter().copied().map(MetaId::new).collect();
        builder.copy(&group);
        if builder.done[group[0]].is_some_and(|it| it.large) && !builder.share(&group) {
            too_large.extend(group);
        }
    }
    builder.describe_beginnings(&too_large);
    let mut all: Table<MetaId, Approximation> = builder.done.values().flatten().copied().collect();
    // A head that lines up can commit, so a grammar that copying can describe is lined up by that alone.
    let any_is_large = all.values().any(|it| it.large);
    for (it, &is_balanced) in all.values_mut().zip(balanced_metanotions(grammar).values()) {
        it.sharpest = if is_balanced { languages.balanced(it.sharp) } else { it.sharp };
        if any_is_large {
            it.sharp = it.sharpest;
        }
    }
    all
}

struct Builder<'a> {
    grammar: &'a Grammar,
    rust_types: &'a [RustType],
    languages: &'a Languages,
    done: Table<MetaId, Option<Approximation>>,
    states_left: usize,
}

/// Some metarules as one automaton.
struct Network {
    nfa: Nfa,
    /// Where each of them starts and ends.
    ends: Map<MetaId, (State, State)>,
    /// Whether their uses of each other are all at the left, or all at the right.
    is_linear: bool,
}

impl Network {
    fn ends_of(&self, metas: &[MetaId]) -> Vec<(State, State)> {
        metas.iter().map(|meta| self.ends[meta]).collect()
    }
}

impl Builder<'_> {
    fn uses(&self, meta: MetaId) -> impl Iterator<Item = MetaId> {
        let alternatives = self.grammar.metanotions[meta].alternatives.iter();
        alternatives.flat_map(|it| it.variables()).map(|var| self.grammar.meta_of(var))
    }

    fn copy(&mut self, group: &[MetaId]) {
        let network = self.network(group);
        let below: Vec<Approximation> =
            group.iter().flat_map(|&meta| self.uses(meta)).filter_map(|used| self.done[used]).collect();
        let mut exact = Vec::new();
        for meta in group {
            let (start, end) = network.ends[meta];
            // They all have the same states, so one that is too large speaks for the rest.
            let Some(automaton) = network.nfa.automaton(start, end) else { break };
            exact.push(self.languages.add(automaton));
        }
        let fits = exact.len() == group.len();
        if !fits {
            exact.resize(group.len(), self.languages.add(network.nfa.roughly()));
        }
        let regular = fits && network.is_linear && below.iter().all(|it| it.regular);
        let large = !fits || below.iter().any(|it| it.large);
        for (&meta, rough) in group.iter().zip(exact) {
            self.done[meta] = Some(Approximation { rough, sharp: rough, sharpest: rough, regular, large });
        }
    }

    /// Returns whether there were states enough.
    fn share(&mut self, group: &[MetaId]) -> bool {
        let most_states = MOST_SHARED_STATES.min(self.states_left / group.len());
        let below = self.nested_below(group);
        let alternatives = below.iter().flat_map(|&meta| &self.grammar.metanotions[meta].alternatives);
        if alternatives.map(|alternative| alternative.items.len()).sum::<usize>() > most_states {
            return false;
        }
        let network = self.network(&below);
        let shared = network.nfa.automata(&network.ends_of(group), most_states);
        let spent = shared.as_ref().map_or(most_states, |_| network.nfa.size() * group.len());
        self.states_left = self.states_left.saturating_sub(spent);
        shared.map(|automata| self.sharpen(group, automata)).is_some()
    }

    fn describe_beginnings(&mut self, metas: &[MetaId]) {
        let network = self.network(&self.nested_below(metas));
        self.sharpen(metas, by_beginnings(&network.nfa, &network.ends_of(metas)));
    }

    /// Keeps of each metanotion's rough language only what its automaton accepts as well.
    fn sharpen(&mut self, metas: &[MetaId], automata: Vec<Automaton>) {
        for (&meta, automaton) in metas.iter().zip(automata) {
            if let Some(done) = &mut self.done[meta] {
                let both = intersection(&automaton, &self.languages.get(done.rough), MOST_SHARED_STATES);
                done.sharp = both.map_or(done.rough, |both| self.languages.add(both));
            }
        }
    }

    /// The group, and the metanotions below it that are not regular.
    fn nested_below(&self, group: &[MetaId]) -> Vec<MetaId> {
        let mut found = group.to_vec();
        let mut is_found: Table<MetaId, bool> = self.done.ids().map(|meta| group.contains(&meta)).collect();
        let mut next = 0;
        while let Some(&meta) = found.get(next) {
            next += 1;
            for used in self.uses(meta) {
                let is_nested = self.done[used].is_some_and(|it| !it.regular);
                if is_nested && !std::mem::replace(&mut is_found[used], true) {
                    found.push(used);
                }
            }
        }
        found
    }

    /// One copy of each of these metarules, with a copy of its automaton for each use of any other.
    fn network(&self, metas: &[MetaId]) -> Network {
        let mut nfa = Nfa::default();
        let ends: Map<MetaId, _> = metas.iter().map(|&meta| (meta, (nfa.state(), nfa.state()))).collect();
        let mut all_leftmost = true;
        let mut all_rightmost = true;
        for meta in metas {
            let (start, end) = ends[meta];
            let metanotion = &self.grammar.metanotions[*meta];
            if let Some(class) = &metanotion.class {
                let after = nfa.letters(start, &classes::letters(class, self.rust_types));
                nfa.link(after, end);
            }
            for alternative in &metanotion.alternatives {
                let mut state = start;
                for (place, &item) in alternative.items.iter().enumerate() {
                    let used = match item {
                        Item::Mark(mark) => {
                            state = nfa.mark(state, mark);
                            continue;
                        }
                        Item::Var(var) => self.grammar.meta_of(var),
                    };
                    if let Some(&(inner_start, inner_end)) = ends.get(&used) {
                        all_leftmost &= place == 0;
                        all_rightmost &= place + 1 == alternative.items.len();
                        nfa.link(state, inner_start);
                        state = nfa.state();
                        nfa.link(inner_end, state);
                    } else if let Some(inner) = self.done[used] {
                        state = nfa.embed(state, &self.languages.get(inner.rough));
                    }
                }
                nfa.link(state, end);
            }
        }
        Network { nfa, ends, is_linear: all_leftmost || all_rightmost }
    }
}
