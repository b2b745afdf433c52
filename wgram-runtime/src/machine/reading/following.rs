//! Looking far ahead at the end of a right-recursive rule.
//!
//! If the next byte may either go on with a list or follow it, the list is also ended after each item. Each
//! time, all its frames are unwound and its value is built, only to fail a terminal later, so reading takes
//! quadratic time. Once that is seen to happen, the skeleton is tried first on what lies ahead. It needs no
//! frames and no values, and the list is not ended where even the skeleton cannot go on.

use super::aids::Bone;
use crate::Machine;
use crate::hash::{Map, Set};

/// How many frames may be unwound in vain for each byte passed, and to begin with, before looking further.
const WASTE_PER_BYTE: usize = 16;
const FREE_WASTE: usize = 4096;
/// How many states a look ahead may visit. Where a list does end it visits them all, so this starts low.
const NEAREST: usize = 1 << 9;
const FURTHEST: usize = 1 << 14;
const MOST_VERDICTS: usize = 1 << 16;

#[derive(Default)]
pub struct Following {
    /// How many states a look ahead may visit, or 0 while there is no need for any.
    horizon: usize,
    /// The frames that backtracking has put back since the horizon last grew.
    pub waste: usize,
    /// By state and position.
    verdicts: Map<(u32, usize), bool>,
}

impl Following {
    /// With tables the waste comes only after all the ends have been tried, so they look ahead from the start.
    pub fn new(has_tables: bool) -> Self {
        Following { horizon: if has_tables { 2 * NEAREST } else { 0 }, ..Following::default() }
    }
}

/// A way of reading on with the skeleton.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    state: u32,
    position: usize,
    /// The index of the call that it is in, unless that was under way before the look ahead began.
    call: Option<usize>,
}

/// One procedure at one position, shared by all that call it there, so that left recursion ends.
#[derive(Default)]
struct Call {
    callers: Vec<Thread>,
    ends: Vec<usize>,
}

#[derive(Default)]
struct Threads {
    pending: Vec<Thread>,
    calls: Vec<Call>,
    by_start: Map<(u32, usize), usize>,
    returned: Set<Thread>,
}

impl Threads {
    /// `caller` is what goes on afterwards.
    fn call(&mut self, state: u32, caller: Thread) {
        let index = *self.by_start.entry((state, caller.position)).or_insert_with(|| {
            self.pending.push(Thread { state, position: caller.position, call: Some(self.calls.len()) });
            self.calls.push(Call::default());
            self.calls.len() - 1
        });
        let call = &mut self.calls[index];
        call.callers.push(caller);
        self.pending.extend(call.ends.iter().map(|&position| Thread { position, ..caller }));
    }

    fn go_back(&mut self, thread: Thread, to_any_caller: u32) {
        if !self.returned.insert(Thread { state: to_any_caller, ..thread }) {
            return;
        }
        let Some(index) = thread.call else {
            return self.pending.push(Thread { state: to_any_caller, ..thread });
        };
        let call = &mut self.calls[index];
        call.ends.push(thread.position);
        self.pending
            .extend(call.callers.iter().map(|&caller| Thread { position: thread.position, ..caller }));
    }
}

impl Machine<'_> {
    /// False only if the text cannot go on from this state of the skeleton.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn can_follow(&mut self, state: u32) -> bool {
        let following = &self.reader.following;
        let is_cheap = following.horizon == 0 && following.waste <= FREE_WASTE;
        is_cheap || self.look_far_ahead(state)
    }

    fn look_far_ahead(&mut self, state: u32) -> bool {
        let allowed = FREE_WASTE + WASTE_PER_BYTE * self.reader.passed();
        let key = (state, self.reader.position);
        let following = &mut self.reader.following;
        if following.waste > allowed && following.horizon < FURTHEST {
            *following = Following { horizon: NEAREST.max(2 * following.horizon), ..Following::default() };
        }
        if following.horizon == 0 {
            return true;
        }
        if let Some(&verdict) = following.verdicts.get(&key) {
            return verdict;
        }
        let verdict = self.skeleton_goes_on(state);
        let verdicts = &mut self.reader.following.verdicts;
        if verdicts.len() >= MOST_VERDICTS {
            verdicts.clear();
        }
        verdicts.insert(key, verdict);
        verdict
    }

    fn skeleton_goes_on(&mut self, state: u32) -> bool {
        // A diagnosis must see whatever gets as far as the slip.
        let far_enough = self.reader.diagnosis.as_ref().map_or(usize::MAX, |diagnosis| diagnosis.from);
        let mut threads = Threads::default();
        threads.pending.push(Thread { state, position: self.reader.position, call: None });
        for _ in 0..self.reader.following.horizon {
            let Some(thread) = threads.pending.pop() else { return false };
            if thread.position >= far_enough || self.advance(thread, &mut threads) {
                return true;
            }
        }
        true
    }

    /// Takes a thread one state on, and says whether that settles that the text can go on.
    fn advance(&mut self, thread: Thread, threads: &mut Threads) -> bool {
        let next = Thread { state: thread.state + 1, ..thread };
        let past = |length: usize| Thread { position: thread.position + length, ..next };
        let rest = &self.reader.text[thread.position..];
        match self.reader.aids.skeleton[thread.state as usize] {
            Bone::Terminal(terminal) => {
                threads.pending.extend(rest.starts_with(terminal).then(|| past(terminal.len())));
            }
            Bone::Class(ranges) => {
                let first = rest.chars().next().filter(|&first| super::is_within(first, ranges));
                threads.pending.extend(first.map(|first| past(first.len_utf8())));
            }
            Bone::Skip => {
                threads.pending.push(Thread { position: self.past_skipped(thread.position), ..next });
            }
            Bone::Call(state) => threads.call(state, next),
            Bone::Fork(state) => threads.pending.extend([next, Thread { state, ..thread }]),
            Bone::Return(to_any_caller) => threads.go_back(thread, to_any_caller),
            Bone::Commit if thread.call.is_some() => threads.pending.push(next),
            Bone::Commit | Bone::Accept => return true,
            Bone::End => return rest.is_empty(),
            Bone::Fail => {}
        }
        false
    }
}
