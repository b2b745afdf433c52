//! Which blocks share a Rust function, and in what order.
//!
//! Blocks that jump to each other in a cycle are a loop of the program being run, so they become one loop in Rust.
//! Any other jump is a last call, which rustc can make a jump by itself, and which keeps functions small.

use super::{Block, BlockId, Command, Exit, GroupId, Role, Route, Statement, each_statement};
use crate::graph::{Components, reverse_postorder};
use crate::hash::Set;
use crate::index::{Id, Table};

/// rustc is slow on huge functions, so a group has about this many statements at most.
const MOST_STATEMENTS: usize = 1200;
/// Each block of a group is nested in the next, and rustc recurses on that.
const MOST_BLOCKS: usize = 40;

/// A block with this many statements takes about as long as a call of it.
const SMALL_BLOCK: usize = 24;

/// Unless blocks may `share`, each is a group of its own.
pub fn lay_out(blocks: &mut Table<BlockId, Block>, share: bool) -> Table<GroupId, Vec<BlockId>> {
    let mut sizes = vec![0; blocks.len()];
    let mut jumps = vec![Vec::new(); blocks.len()];
    for id in blocks.ids() {
        each_statement(&mut blocks[id].body, &mut |statement| {
            sizes[id.index()] += 1;
            if let Statement::Exit(Exit::Jump { block, route: Route::Call, .. }) = statement {
                jumps[id.index()].push(block.index());
            }
        });
    }
    for (block, &size) in blocks.values_mut().zip(&sizes) {
        let has_checkpoint = matches!(block.body.first(), Some(Statement::Do(Command::Checkpoint { .. })));
        block.is_small = block.role == Role::Start && !has_checkpoint && size <= SMALL_BLOCK;
    }
    let component_of = Components::new(&with_searches(blocks, &jumps)).group_of;
    let mut groups: Table<GroupId, Vec<BlockId>> = Table::default();
    // For each component, the group that is being filled, and its size.
    let mut filling: Vec<Option<(GroupId, usize)>> = vec![None; blocks.len()];
    for index in reverse_postorder(&jumps) {
        let has_room = |&(group, size): &(GroupId, usize)| {
            share && size + sizes[index] <= MOST_STATEMENTS && groups[group].len() < MOST_BLOCKS
        };
        let open = filling[component_of[index]].filter(has_room);
        let (group, size) = open.unwrap_or_else(|| (groups.push(Vec::new()), 0));
        filling[component_of[index]] = Some((group, size + sizes[index]));
        groups[group].push(BlockId::new(index));
        blocks[BlockId::new(index)].group = group;
    }
    groups.values().for_each(|group| route_within(blocks, group));
    groups
}

/// A search that follows straight on from its procedure's start is as if in a cycle with it: that saves a call.
fn with_searches(blocks: &Table<BlockId, Block>, jumps: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut edges = jumps.to_vec();
    for (id, _) in blocks.iter().filter(|(_, block)| block.role == Role::Start) {
        for &target in &jumps[id.index()] {
            if blocks[BlockId::new(target)].role == Role::Search {
                edges[target].push(id.index());
            }
        }
    }
    edges
}

fn route_within(blocks: &mut Table<BlockId, Block>, group: &[BlockId]) {
    for (place, &id) in group.iter().enumerate() {
        let mut loops = false;
        each_statement(&mut blocks[id].body, &mut |statement| {
            if let Statement::Exit(Exit::Jump { block, route: route @ Route::Call, .. }) = statement
                && let Some(target) = group.iter().position(|other| other == block)
            {
                *route = match target.cmp(&place) {
                    std::cmp::Ordering::Less => Route::Back,
                    std::cmp::Ordering::Equal => Route::Again,
                    std::cmp::Ordering::Greater => Route::Forward,
                };
                loops |= *route == Route::Again;
            }
        });
        blocks[id].loops = loops;
    }
}

/// Marks the blocks whose labels are ever given to the machine.
pub fn find_labelled(blocks: &mut Table<BlockId, Block>, entries: impl Iterator<Item = BlockId>) {
    let mut labelled = Set::from_iter(entries);
    for block in blocks.values_mut() {
        each_statement(&mut block.body, &mut |statement| match *statement {
            Statement::Do(Command::Checkpoint { block, .. })
            | Statement::Exit(Exit::Pause { block, .. } | Exit::Jump { block, route: Route::Unwind, .. }) => {
                _ = labelled.insert(block)
            }
            _ => {}
        });
    }
    for (id, block) in blocks.ids().zip(blocks.values_mut()) {
        block.labelled = block.grounded || block.role == Role::AfterCall || labelled.contains(&id);
    }
}
