//! An automaton without its empty match, which would otherwise hide all matches of lower priority.

use regex_automata::nfa::thompson::{Builder, NFA, State, Transition};
use regex_automata::util::primitives::StateID;

/// Each state is there twice: as it was, and then for while nothing has been read, when it cannot match.
pub fn without_empty_match(nfa: &NFA) -> Option<NFA> {
    let count = nfa.states().len();
    let mut builder = Builder::new();
    builder.set_utf8(nfa.is_utf8());
    builder.start_pattern().ok()?;
    for offset in [0, count] {
        for state in nfa.states() {
            copy(state, offset, &mut builder)?;
        }
    }
    let start = StateID::must(nfa.start_anchored().as_usize() + count);
    builder.finish_pattern(start).ok()?;
    builder.build(start, start).ok()
}

/// Moves that read nothing stay in the copy that begins at `offset`, and the others lead to the first.
fn copy(state: &State, offset: usize, builder: &mut Builder) -> Option<StateID> {
    let within = |state: StateID| StateID::must(state.as_usize() + offset);
    let added = match *state {
        State::ByteRange { trans } => builder.add_range(trans),
        State::Sparse(ref sparse) => builder.add_sparse(sparse.transitions.to_vec()),
        State::Dense(ref dense) => {
            let on = |byte| Some(Transition { start: byte, end: byte, next: dense.matches_byte(byte)? });
            builder.add_sparse((0..=u8::MAX).filter_map(on).collect())
        }
        State::Look { look, next } => builder.add_look(within(next), look),
        State::Union { ref alternates } => {
            builder.add_union(alternates.iter().copied().map(within).collect())
        }
        State::BinaryUnion { alt1, alt2 } => builder.add_union(vec![within(alt1), within(alt2)]),
        State::Capture { next, .. } => builder.add_union(vec![within(next)]),
        State::Match { .. } if offset == 0 => builder.add_match(),
        State::Match { .. } | State::Fail => builder.add_fail(),
    };
    added.ok()
}
