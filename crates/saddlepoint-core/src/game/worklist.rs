//! Follows changes against the flow of play, from a state to those that may lead to it.

use std::collections::VecDeque;

use super::{Game, span};

/// For each state, the states that may lead to it.
pub(crate) struct Predecessors {
    states: Vec<u32>,
    first: Vec<u32>,
}

impl Predecessors {
    pub fn of(game: &Game) -> Self {
        let count = game.state_count();
        let mut last_seen_from = vec![u32::MAX; count];
        let mut edges = Vec::new();
        let mut first = vec![0; count + 1];
        for state in 0..count as u32 {
            for &next in game.reachable_from(state as usize) {
                if std::mem::replace(&mut last_seen_from[next as usize], state) != state {
                    edges.push((state, next));
                    first[next as usize] += 1;
                }
            }
        }
        (0..count).for_each(|state| first[state + 1] += first[state]);
        let mut states = vec![0; edges.len()];
        for (state, next) in edges {
            first[next as usize] -= 1;
            states[first[next as usize] as usize] = state;
        }
        Self { states, first }
    }

    pub fn to(&self, state: usize) -> impl Iterator<Item = usize> + use<'_> {
        self.states[span(&self.first, state)].iter().map(|&earlier| earlier as usize)
    }

    /// The states that wait for a visit.
    pub fn worklist(&self, due: impl IntoIterator<Item = usize>) -> Worklist<'_> {
        let is_queued = vec![false; self.first.len() - 1];
        let mut worklist = Worklist { predecessors: self, queue: VecDeque::new(), is_queued };
        due.into_iter().for_each(|state| worklist.push(state));
        worklist
    }
}

pub(crate) struct Worklist<'a> {
    predecessors: &'a Predecessors,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl Worklist<'_> {
    fn push(&mut self, state: usize) {
        if !std::mem::replace(&mut self.is_queued[state], true) {
            self.queue.push_back(state);
        }
    }

    /// Visits states until none waits. A visit that changes its state makes that state's predecessors wait again.
    pub fn settle(mut self, mut changes: impl FnMut(usize) -> bool) {
        while let Some(state) = self.queue.pop_front() {
            self.is_queued[state] = false;
            if changes(state) {
                self.predecessors.to(state).for_each(|earlier| self.push(earlier));
            }
        }
    }
}
