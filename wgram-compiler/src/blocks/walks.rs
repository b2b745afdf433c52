//! A *walk* is a procedure that only goes down a stack, as the lookup of a name does. It mostly ends within a few
//! elements, so calling it costs as much as its work, and it is inlined into its askers.

use super::{Block, BlockId, Exit, Role, Route, Statement, each_statement};
use crate::hash::Map;
use crate::index::Table;
use crate::ir::ops::Action;

/// The copies of a walk have at most this many statements between them, so the code stays linear in the grammar.
const MOST_STATEMENTS: usize = 600;

/// Marks each walk as small, if its askers are few enough.
pub fn find_small_walks(blocks: &mut Table<BlockId, Block>) {
    let mut askers: Map<BlockId, usize> = Map::default();
    for block in blocks.values_mut() {
        each_statement(&mut block.body, &mut |statement| {
            if let Some(callee) = callee(statement) {
                *askers.entry(callee).or_default() += 1;
            }
        });
    }
    for (id, block) in blocks.ids().zip(blocks.values_mut()) {
        let copies = askers.get(&id).copied().unwrap_or(0);
        block.is_small |= size_as_walk(block).is_some_and(|size| size * copies <= MOST_STATEMENTS);
    }
}

/// The block that a statement goes to, unless it is going round again.
fn callee(statement: &Statement) -> Option<BlockId> {
    match *statement {
        Statement::Exit(Exit::Jump { route: Route::Again, .. }) => None,
        Statement::Exit(Exit::Jump { block, .. } | Exit::Call { callee: block, .. }) => Some(block),
        _ => None,
    }
}

fn size_as_walk(block: &mut Block) -> Option<usize> {
    let (mut size, mut pops, mut leaves) = (0, false, false);
    each_statement(&mut block.body, &mut |statement| {
        size += 1;
        pops |= matches!(statement, Statement::Define(op) if matches!(op.action, Action::Pop(_)));
        leaves |= callee(statement).is_some();
    });
    let is_loop = block.role == Role::Start && block.loops && !block.grounded;
    (is_loop && pops && !leaves).then_some(size)
}
