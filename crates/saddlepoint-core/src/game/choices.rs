//! The graph of a decision process: nodes, their choices, and where each choice may lead.
//!
//! An *end component* is a set of nodes with choices that never leave it and can reach all of it. Play that goes on for
//! ever almost surely ends up in one, and then uses only its choices.

use std::ops::Range;

use super::{graph, span};

/// The component of a node that lies in none.
pub(crate) const TRANSIENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct ChoiceGraph<'a> {
    pub choice_at: &'a [u32],
    pub entry_at: &'a [u32],
    pub successors: &'a [u32],
}

/// For each node, the choices that may lead to it.
pub(crate) struct Incoming {
    first: Vec<u32>,
    choices: Vec<u32>,
    /// By choice: its node.
    owners: Vec<u32>,
}

impl Incoming {
    /// Each choice that may lead to `node`, with the node that has it.
    pub fn to(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let choices = &self.choices[span(&self.first, node)];
        choices.iter().map(|&choice| (choice as usize, self.owners[choice as usize] as usize))
    }
}

impl<'a> ChoiceGraph<'a> {
    pub fn node_count(&self) -> usize {
        self.choice_at.len() - 1
    }

    #[inline]
    pub fn choices(&self, node: usize) -> Range<usize> {
        span(self.choice_at, node)
    }

    #[inline]
    pub fn successors(&self, choice: usize) -> &'a [u32] {
        &self.successors[span(self.entry_at, choice)]
    }

    /// The successors of all a node's choices, with repeats.
    pub fn neighbours(&self, node: usize) -> &'a [u32] {
        let choices = self.choices(node);
        &self.successors[self.entry_at[choices.start] as usize..self.entry_at[choices.end] as usize]
    }

    /// The reversed graph of the choices that are included.
    pub fn incoming(&self, is_included: impl Fn(usize) -> bool) -> Incoming {
        let nodes = self.node_count();
        let mut owners = vec![0; self.entry_at.len() - 1];
        (0..nodes).for_each(|node| owners[self.choices(node)].fill(node as u32));
        let included = || (0..owners.len()).filter(|&choice| is_included(choice));
        let mut first = vec![0; nodes + 1];
        included().flat_map(|choice| self.successors(choice)).for_each(|&next| first[next as usize] += 1);
        (0..nodes).for_each(|node| first[node + 1] += first[node]);
        let mut choices = vec![0; first[nodes] as usize];
        for choice in included() {
            for &next in self.successors(choice) {
                first[next as usize] -= 1;
                choices[first[next as usize] as usize] = choice as u32;
            }
        }
        Incoming { first, choices, owners }
    }

    /// Narrows `is_kept` to the choices that lie in an end component of kept choices. Names each node's maximal one by
    /// one of its members. `None` if it gave up.
    pub fn end_components(&self, is_kept: &mut [bool], gives_up: impl Fn() -> bool) -> Option<Vec<u32>> {
        let nodes = self.node_count();
        let mut component: Vec<u32> = (0..nodes as u32).collect();
        let mut pruning = Pruning::new(*self, is_kept);
        let mut is_open = vec![true; nodes];
        let mut neighbours = Vec::new();
        let mut neighbour_at = Vec::new();
        loop {
            pruning.spread();
            neighbours.clear();
            neighbour_at.clear();
            neighbour_at.push(0);
            for (node, is_open) in is_open.iter_mut().enumerate() {
                if *is_open {
                    neighbours.extend(pruning.kept(node).flat_map(|choice| self.successors(choice)));
                    component[node] = node as u32;
                    *is_open = pruning.ways_on[node] > 0;
                }
                neighbour_at.push(neighbours.len() as u32);
            }
            if !is_open.contains(&true) {
                break;
            }
            if gives_up() {
                return None;
            }
            let next = |node: usize| &neighbours[span(&neighbour_at, node)];
            graph::components(nodes, next, |members| {
                if is_open[members[0] as usize] {
                    members.iter().for_each(|&node| component[node as usize] = members[0]);
                    let has_changed = pruning.confine(members, &component);
                    members.iter().for_each(|&node| is_open[node as usize] = has_changed);
                }
            });
        }
        (0..nodes).filter(|&node| pruning.kept(node).next().is_none()).for_each(|node| component[node] = TRANSIENT);
        Some(component)
    }
}

/// The choices that may still lie in an end component.
struct Pruning<'a> {
    graph: ChoiceGraph<'a>,
    incoming: Incoming,
    is_kept: &'a mut [bool],
    /// By node: its kept choices that may lead to another.
    ways_on: Vec<u32>,
    /// Nodes that have lost their last way on, so that play never comes back from them.
    dead_ends: Vec<usize>,
}

impl<'a> Pruning<'a> {
    fn new(graph: ChoiceGraph<'a>, is_kept: &'a mut [bool]) -> Self {
        let ways_on = |node: usize| {
            let leads_on = |choice| graph.successors(choice).iter().any(|&next| next as usize != node);
            graph.choices(node).filter(|&choice| is_kept[choice] && leads_on(choice)).count() as u32
        };
        let ways_on: Vec<u32> = (0..graph.node_count()).map(ways_on).collect();
        let dead_ends = (0..ways_on.len()).filter(|&node| ways_on[node] == 0).collect();
        Self { graph, incoming: graph.incoming(|choice| is_kept[choice]), is_kept, ways_on, dead_ends }
    }

    fn kept(&self, node: usize) -> impl Iterator<Item = usize> {
        self.graph.choices(node).filter(|&choice| self.is_kept[choice])
    }

    fn remove(&mut self, choice: usize) {
        if std::mem::take(&mut self.is_kept[choice]) {
            let owner = self.incoming.owners[choice] as usize;
            self.ways_on[owner] -= 1;
            if self.ways_on[owner] == 0 {
                self.dead_ends.push(owner);
            }
        }
    }

    /// Removes whatever may lead to a dead end. Without this, a corridor would lose one node for each search.
    fn spread(&mut self) {
        while let Some(node) = self.dead_ends.pop() {
            for at in span(&self.incoming.first, node) {
                let choice = self.incoming.choices[at] as usize;
                if self.incoming.owners[choice] as usize != node {
                    self.remove(choice);
                }
            }
        }
    }

    /// Removes the choices that may leave the component of these members, and says whether there were any.
    fn confine(&mut self, members: &[u32], component: &[u32]) -> bool {
        let graph = self.graph;
        let mut has_changed = false;
        for choice in members.iter().flat_map(|&node| graph.choices(node as usize)) {
            let leaves = || graph.successors(choice).iter().any(|&next| component[next as usize] != members[0]);
            if self.is_kept[choice] && leaves() {
                self.remove(choice);
                has_changed = true;
            }
        }
        has_changed
    }
}
