//! Which blocks share a Rust function, and in what order.
//!
//! What follows a call stays with that call, and the machine comes back into the middle of their function, so that no
//! block is compiled twice. Procedures that jump to each other in a cycle are a loop of the program being run, so they
//! become one loop in Rust. Any other jump is a last call, which keeps functions small.

use std::cmp::Ordering;

use super::{Block, BlockId, Command, Exit, GroupId, Role, Route, Statement, each_statement, hubs};
use crate::graph::{Components, reverse_postorder};
use crate::hash::Set;
use crate::index::{Id, Table};

/// rustc is slow on huge functions, so a group takes in no more procedures beyond this many statements.
const MOST_STATEMENTS: usize = 1200;
/// Each block of a group is nested in the next, and rustc recurses on that.
const MOST_BLOCKS: usize = 64;

/// A group with this many statements takes about as long as a call of it.
const SMALL_GROUP: usize = 24;

type BlockTable = Table<BlockId, Block>;

/// What a block's statements come to.
#[derive(Default)]
struct Outline {
    size: usize,
    /// Where it goes on, if that may be within its group.
    targets: Vec<BlockId>,
    /// The starts that it calls on the native stack.
    callees: Vec<BlockId>,
}

/// Unless blocks may `share`, each is a group of its own.
pub fn lay_out(blocks: &mut BlockTable, share: bool) -> Table<GroupId, Vec<BlockId>> {
    let outlines: Table<BlockId, Outline> = blocks.values_mut().map(outline).collect();
    let size = |ids: &[BlockId]| ids.iter().map(|&id| outlines[id].size).sum::<usize>();
    let (families, family_of) = families(blocks, &outlines, share);
    // A cycle through a call is most often a walk over a tree, whose functions are entered far more than they loop.
    let jumps = Vec::from_iter(families.iter().map(|family| {
        let before_calls = family.iter().filter(|&&id| blocks[id].role != Role::AfterCall);
        before_calls.flat_map(|&id| &outlines[id].targets).map(|&target| family_of[target]).collect()
    }));
    let mut groups: Table<GroupId, Vec<BlockId>> = Table::default();
    for cycle in cycles(&jumps) {
        let mut filling: Option<GroupId> = None;
        for index in hubs::from_hub(&cycle, &jumps, |index| blocks[families[index][0]].role == Role::Start) {
            let family = &families[index];
            let has_room = |&group: &GroupId| {
                let fits = size(&groups[group]) + size(family) <= MOST_STATEMENTS;
                share && fits && groups[group].len() + family.len() <= MOST_BLOCKS
            };
            let group = filling.filter(has_room).unwrap_or_else(|| groups.push(Vec::new()));
            filling = Some(group);
            groups[group].extend(family);
            family.iter().for_each(|&id| blocks[id].group = group);
        }
    }
    for group in groups.values() {
        let calls_itself = group.iter().flat_map(|&id| &outlines[id].callees).any(|it| group.contains(it));
        route_within(blocks, group, calls_itself);
        let first = &mut blocks[group[0]];
        first.is_small = first.role == Role::Start && !first.has_checkpoint() && size(group) <= SMALL_GROUP;
    }
    groups
}

/// The families that jump to each other, in an order in which most jumps go forward.
fn cycles(jumps: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let components = Components::new(jumps);
    let mut cycles = vec![Vec::new(); components.groups.len()];
    reverse_postorder(jumps).into_iter().for_each(|index| cycles[components.group_of[index]].push(index));
    cycles
}

fn outline(block: &mut Block) -> Outline {
    let mut outline = Outline::default();
    each_statement(&mut block.body, &mut |statement| {
        outline.size += 1;
        outline.targets.extend(route_of(statement).map(|(target, _)| target));
        if let Statement::Exit(Exit::Call { callee, .. }) = *statement {
            outline.callees.push(callee);
        }
    });
    outline
}

/// Where a statement goes on, if that may be within its group.
fn route_of(statement: &mut Statement) -> Option<(BlockId, &mut Route)> {
    match statement {
        Statement::Exit(
            Exit::Jump { block, route: route @ Route::Call, .. } | Exit::Call { then: block, route, .. },
        ) => Some((*block, route)),
        _ => None,
    }
}

/// Each block with those that follow straight on from it: a search from its procedure's start, and the rest of a clause
/// from its call. With them comes the index of each block's family.
fn families(
    blocks: &BlockTable,
    outlines: &Table<BlockId, Outline>,
    share: bool,
) -> (Vec<Vec<BlockId>>, Table<BlockId, usize>) {
    let mut families: Vec<Vec<BlockId>> = Vec::new();
    let mut family_of: Table<BlockId, usize> = Table::default();
    // A block is made after the one that it follows.
    let mut follows: Table<BlockId, Option<BlockId>> = blocks.ids().map(|_| None).collect();
    for (id, block) in blocks.iter() {
        let has_room = |&family: &usize| share && families[family].len() < MOST_BLOCKS;
        let family = follows[id].map(|earlier| family_of[earlier]).filter(has_room).unwrap_or_else(|| {
            families.push(Vec::new());
            families.len() - 1
        });
        families[family].push(id);
        family_of.push(family);
        for &target in outlines[id].targets.iter().filter(|target| target.index() > id.index()) {
            if matches!((block.role, blocks[target].role), (Role::Start, Role::Search) | (_, Role::AfterCall))
            {
                follows[target] = Some(id);
            }
        }
    }
    (families, family_of)
}

/// A loop makes a function dearer to enter. So one that `calls_itself` gets none for the jumps after its calls.
fn route_within(blocks: &mut BlockTable, group: &[BlockId], calls_itself: bool) {
    for (place, &id) in group.iter().enumerate() {
        let may_go_back = !calls_itself || blocks[id].role != Role::AfterCall;
        let mut reached = Vec::new();
        each_statement(&mut blocks[id].body, &mut |statement| {
            if let Some((block, route)) = route_of(statement)
                && let Some(target) = group.iter().position(|&other| other == block)
            {
                *route = match target.cmp(&place) {
                    Ordering::Less if may_go_back => Route::Back,
                    Ordering::Less => Route::Call,
                    Ordering::Equal => Route::Again,
                    Ordering::Greater => Route::Forward,
                };
                reached.push((block, *route));
            }
        });
        for (block, route) in reached {
            let block = &mut blocks[block];
            block.loops |= route == Route::Again;
            block.is_inside = block.role == Role::AfterCall;
            assert!(
                !block.is_inside || route == Route::Forward,
                "a call comes before the rest of its clause"
            );
        }
    }
}

/// Marks the blocks whose labels are ever given to the machine.
pub fn find_labelled(blocks: &mut BlockTable, entries: impl Iterator<Item = BlockId>) {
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
