//! Which items of a member and a head the line-ups let share marks, and whether that leaves any match out.

use super::facing::Facing;
use super::line_up::LineUp;

/// A set of line-ups, with a bit for each.
pub type Ways = u64;

pub struct Pairings {
    /// For each line-up, the stretch that each item of the member is in, and each of the head.
    stretches: Vec<[Vec<usize>; 2]>,
}

impl Pairings {
    pub(super) fn new(line_ups: &[LineUp]) -> Self {
        assert!((1..=Ways::BITS as usize).contains(&line_ups.len()));
        let stretches = |line_up: &LineUp| {
            let (mut member, mut head) = (Vec::new(), Vec::new());
            for (index, stretch) in line_up.stretches.iter().enumerate() {
                member.resize(stretch.member.end, index);
                head.resize(stretch.head.end, index);
            }
            [member, head]
        };
        Pairings { stretches: line_ups.iter().map(stretches).collect() }
    }

    pub fn all_ways(&self) -> Ways {
        Ways::MAX >> (Ways::BITS as usize - self.stretches.len())
    }

    /// The line-ups in which an item of the member can share marks with one of the head.
    pub fn ways_with(&self, member: usize, head: usize) -> Ways {
        let mut ways = 0;
        for (way, [ours, theirs]) in self.stretches.iter().enumerate() {
            ways |= Ways::from(ours[member] == theirs[head]) << way;
        }
        ways
    }

    /// Whether some path of the graph is in no line-up.
    pub(super) fn may_lose(&self, facing: &Facing) -> bool {
        // For each node, the line-ups that each path to it is in.
        let mut paths: Vec<Vec<Ways>> = vec![Vec::new(); facing.nodes.len()];
        paths[0].push(self.all_ways());
        for step in &facing.moves {
            let allowed = step.pair.map_or(Ways::MAX, |(member, head)| self.ways_with(member, head));
            for index in 0..paths[step.from].len() {
                let ways = paths[step.from][index] & allowed;
                // So many kinds of path are not worth telling apart.
                if ways == 0 || paths[step.to].len() > Ways::BITS as usize {
                    return true;
                }
                if !paths[step.to].contains(&ways) {
                    paths[step.to].push(ways);
                }
            }
        }
        false
    }
}
