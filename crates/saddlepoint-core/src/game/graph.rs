//! Strongly connected components of a graph that is given as slices of neighbours.
//!
//! The graph is read in place: copying a large game's transitions into a graph library's own type
//! would double its memory.

const UNSEEN: u32 = u32::MAX;
const FINISHED: u32 = u32::MAX - 1;

/// Calls `emit` with each component, after all those that it can reach (Tarjan's algorithm).
pub(crate) fn components<'a>(nodes: usize, neighbours: impl Fn(usize) -> &'a [u32], mut emit: impl FnMut(&[u32])) {
    // A node's number is its place on `open`, which is as good as the time of its discovery.
    let mut number = vec![UNSEEN; nodes];
    let mut open: Vec<u32> = Vec::new();
    let mut path: Vec<(u32, u32, &[u32])> = Vec::new();
    for root in 0..nodes {
        let mut discovered = (number[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = discovered.take() {
                number[node] = open.len() as u32;
                path.push((number[node], number[node], neighbours(node)));
                open.push(node as u32);
            }
            let Some((own, lowest, unexplored)) = path.last_mut() else { break };
            while let Some((&next, rest)) = unexplored.split_first() {
                *unexplored = rest;
                if number[next as usize] == UNSEEN {
                    discovered = Some(next as usize);
                    break;
                }
                *lowest = number[next as usize].min(*lowest);
            }
            if discovered.is_some() {
                continue;
            }
            let own = *own as usize;
            let lowest = *lowest;
            path.pop();
            if lowest as usize == own {
                emit(&open[own..]);
                open.drain(own..).for_each(|node| number[node as usize] = FINISHED);
            } else if let Some((_, parent_lowest, _)) = path.last_mut() {
                *parent_lowest = lowest.min(*parent_lowest);
            }
        }
    }
}
