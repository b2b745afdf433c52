//! Texts that have been spelt and may be wanted again. They are known by handles, so go when those may move.

use super::{Heap, Scope};
use crate::definition::FormId;
use crate::hash::Map;
use crate::{Part, Value};

/// The runs of old nodes take at most 2 MiB.
const MOST_RUNS: usize = 1 << 18;

#[derive(Default)]
pub(super) struct Spellings {
    of_old_nodes: Map<(FormId, Value), Spelling>,
    runs: Vec<Value>,
    /// A procedure that looks for a second match spells its notion again.
    last: Option<Value>,
    parts_of_last: Vec<Part>,
}

/// Where the runs of a node are kept.
#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    start: usize,
    end: usize,
    /// What it counted towards the limit on spelling.
    pub cost: usize,
}

impl Spellings {
    pub fn forget(&mut self, scope: Scope) {
        self.last = None;
        if scope == Scope::All {
            self.forget_nodes();
        }
    }

    fn forget_nodes(&mut self) {
        self.of_old_nodes = Map::default();
        self.runs.clear();
    }
}

impl Heap {
    /// Whether a node has fields, and stays where it is until the next collection of all.
    #[inline]
    pub(crate) fn is_old_node(&self, node: Value) -> bool {
        !node.words().is_empty() && self.old.has(node)
    }

    #[inline]
    pub(crate) fn spelling_of(&self, form: FormId, node: Value) -> Option<Spelling> {
        self.spellings.of_old_nodes.get(&(form, node)).copied()
    }

    #[inline]
    pub(crate) fn runs_of(&self, spelling: Spelling) -> &[Value] {
        &self.spellings.runs[spelling.start..spelling.end]
    }

    /// Keeps the text of an old node, unless that is too long or refers to the heap.
    pub(crate) fn keep_spelling(&mut self, form: FormId, node: Value, text: Value, cost: usize) {
        let runs = &self.words[text.words()];
        let spellings = &mut self.spellings;
        if runs.len() > MOST_RUNS || !runs.iter().all(|run| run.is_small()) {
            return;
        } else if spellings.runs.len() + runs.len() > MOST_RUNS {
            spellings.forget_nodes();
        }
        let start = spellings.runs.len();
        spellings.runs.extend_from_slice(runs);
        spellings.of_old_nodes.insert((form, node), Spelling { start, end: start + runs.len(), cost });
    }

    #[inline]
    pub(crate) fn last_spelt_from(&self, parts: &[Part]) -> Option<Value> {
        self.spellings.last.filter(|_| self.spellings.parts_of_last == parts)
    }

    #[inline]
    pub(crate) fn keep_last_spelt(&mut self, parts: &[Part], text: Value) {
        self.spellings.last = Some(text);
        parts.clone_into(&mut self.spellings.parts_of_last);
    }

    /// A slice of `words` with some slices among them, each after so many of those.
    pub(crate) fn interleave(&mut self, words: &[Value], slices: &[(usize, Value)]) -> Value {
        let start = self.size();
        let mut done = 0;
        for &(before, slice) in slices {
            self.words.add(&words[done..before]);
            self.words.add_copy(slice.words());
            done = before;
        }
        self.words.add(&words[done..]);
        Value::slice(start, self.size() - start)
    }
}
