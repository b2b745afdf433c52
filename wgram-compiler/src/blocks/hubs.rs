//! Which procedure of a cycle of jumps comes first in its Rust loop.
//!
//! A jump back to the first costs a comparison, and one to any other goes through a table. So the first is the hub: the
//! one that the most cycles go through, which is taken to be the one without which the least of them is left.

use crate::graph::{Components, reverse_postorder};

/// Trying each as the hub takes quadratic time, and a larger cycle is cut into several functions anyway.
const MOST_MEMBERS: usize = 64;

/// The members of a cycle in the order to lay them out. Of those that `may_lead`, the best is first.
pub fn from_hub(members: &[usize], jumps: &[Vec<usize>], may_lead: impl Fn(usize) -> bool) -> Vec<usize> {
    let candidates =
        (0..members.len()).filter(|&place| members.len() <= MOST_MEMBERS && may_lead(members[place]));
    let Some(hub) = candidates.min_by_key(|&place| largest_cycle_without(members, place, jumps)) else {
        return members.to_vec();
    };
    let mut members = members.to_vec();
    members.rotate_left(hub);
    reverse_postorder(&among(&members, jumps)).into_iter().map(|place| members[place]).collect()
}

fn largest_cycle_without(members: &[usize], place: usize, jumps: &[Vec<usize>]) -> usize {
    let others = [&members[..place], &members[place + 1..]].concat();
    Components::new(&among(&others, jumps)).groups.iter().map(Vec::len).max().unwrap_or(0)
}

/// The jumps between some families, each of which is numbered by its place.
fn among(members: &[usize], jumps: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let place = |target: &usize| members.iter().position(|member| member == target);
    members.iter().map(|&member| jumps[member].iter().filter_map(place).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::from_hub;

    #[test]
    fn the_member_that_every_cycle_goes_through_comes_first_if_it_may() {
        let jumps = [vec![1], vec![2], vec![0, 3], vec![4], vec![2]];
        assert_eq!(from_hub(&[0, 1, 2, 3, 4], &jumps, |_| true), [2, 3, 4, 0, 1]);
        assert_eq!(from_hub(&[0, 1, 2, 3, 4], &jumps, |member| member != 2), [0, 1, 2, 3, 4]);
        assert_eq!(from_hub(&[0, 1, 2, 3, 4], &jumps, |_| false), [0, 1, 2, 3, 4]);
    }
}
