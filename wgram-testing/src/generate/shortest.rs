//! How many characters each member writes at the least.

use wgram_compiler::analysis::{Analysis, SYMBOL};
use wgram_compiler::grammar::{CallId, Item, Member, MetaId};
use wgram_compiler::index::Table;

/// The length of what has no sentence. Sums stop there.
pub const NEVER: usize = usize::MAX;

/// Lower bounds, which take every head that a member may match as one that it does.
pub struct Shortest(Table<CallId, usize>);

impl Shortest {
    pub fn new(analysis: &Analysis) -> Self {
        let grammar = analysis.grammar;
        let marks = |values: &Table<MetaId, usize>, items: &[Item]| {
            let length = |item: &Item| match *item {
                Item::Mark(_) => 1,
                Item::Var(var) => values[grammar.meta_of(var)],
            };
            items.iter().map(length).fold(0, usize::saturating_add)
        };
        let mut values: Table<MetaId, usize> =
            grammar.metanotions.values().map(|meta| if meta.class.is_some() { 1 } else { NEVER }).collect();
        let mut shrank = true;
        while std::mem::take(&mut shrank) {
            for (id, meta) in grammar.metanotions.iter() {
                let least = meta.alternatives.iter().map(|it| marks(&values, &it.items)).min();
                shrank |= shrink(&mut values[id], least);
            }
        }

        let as_terminal = |call| {
            let marks = marks(&values, &grammar.calls[call].notion.items);
            if analysis.may_be_terminal(call) { marks.saturating_sub(SYMBOL.len()) } else { NEVER }
        };
        let mut shortest = Shortest(grammar.calls.ids().map(as_terminal).collect());
        let mut shrank = true;
        while std::mem::take(&mut shrank) {
            for call in grammar.calls.ids().rev() {
                let heads = analysis.heads(call);
                let alternatives = heads.iter().flat_map(|&rule| &grammar.rules[rule].alternatives);
                let least = alternatives.map(|members| shortest.members(members)).min();
                shrank |= shrink(&mut shortest.0[call], least);
            }
        }
        shortest
    }

    pub fn call(&self, call: CallId) -> usize {
        self.0[call]
    }

    pub fn members(&self, members: &[Member]) -> usize {
        let length = |member: &Member| match member {
            Member::Call(call) => self.call(*call),
            Member::Terminal(terminal, _) => terminal.chars().count(),
            Member::Not(..) | Member::Commit(_) | Member::Rust(_) => 0,
            Member::Error { .. } | Member::Read { .. } => NEVER,
        };
        members.iter().map(length).fold(0, usize::saturating_add)
    }
}

fn shrink(bound: &mut usize, to: Option<usize>) -> bool {
    to.filter(|to| to < bound).map(|to| *bound = to).is_some()
}
