//! Cycles and orders in a directed graph whose nodes are numbered from zero.

/// The strongly connected components of a graph.
pub struct Components {
    /// Each component comes after all those that it can reach.
    pub groups: Vec<Vec<usize>>,
    /// The index in `groups` of each node.
    pub group_of: Vec<usize>,
    /// Whether each node can reach itself.
    pub cyclic: Vec<bool>,
}

impl Components {
    /// Tarjan's algorithm, with its stack on the heap.
    pub fn new(edges: &[Vec<usize>]) -> Self {
        const NONE: usize = usize::MAX;
        let count = edges.len();
        let (mut order, mut low, mut group_of) = (vec![NONE; count], vec![0; count], vec![NONE; count]);
        let (mut groups, mut open, mut visited) = (Vec::<Vec<usize>>::new(), Vec::new(), 0);
        for root in 0..count {
            let mut path = if order[root] == NONE { vec![(root, 0)] } else { Vec::new() };
            while let Some((node, edge)) = path.pop() {
                if edge == 0 {
                    (order[node], low[node]) = (visited, visited);
                    visited += 1;
                    open.push(node);
                }
                if let Some(&next) = edges[node].get(edge) {
                    path.push((node, edge + 1));
                    if order[next] == NONE {
                        path.push((next, 0));
                    } else if group_of[next] == NONE {
                        low[node] = low[node].min(order[next]);
                    }
                    continue;
                }
                if let Some(&(parent, _)) = path.last() {
                    low[parent] = low[parent].min(low[node]);
                }
                if low[node] == order[node] {
                    let start = open.iter().rposition(|&other| other == node).unwrap_or(0);
                    let mut group = open.split_off(start);
                    group.sort_unstable();
                    group.iter().for_each(|&member| group_of[member] = groups.len());
                    groups.push(group);
                }
            }
        }
        let cyclic = (0..count).map(|node| edges[node].iter().any(|&to| group_of[to] == group_of[node]));
        Components { cyclic: cyclic.collect(), groups, group_of }
    }
}

/// The nodes, in an order in which only the edges that close a cycle go back.
pub fn reverse_postorder(edges: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; edges.len()]);
    let mut path = Vec::new();
    for root in 0..edges.len() {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, edges[root].iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            if let Some(&next) = rest.find(|&&next| !std::mem::replace(&mut seen[next], true)) {
                path.push((next, edges[next].iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

/// Which nodes can reach a marked node, themselves included.
pub fn reaching(edges: &[Vec<usize>], mut marked: Vec<bool>) -> Vec<bool> {
    let mut sources = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&to| sources[to].push(from));
    }
    let mut pending: Vec<usize> = (0..edges.len()).filter(|&node| marked[node]).collect();
    while let Some(node) = pending.pop() {
        for &source in &sources[node] {
            if !std::mem::replace(&mut marked[source], true) {
                pending.push(source);
            }
        }
    }
    marked
}
