//! The order in which a game's states can be solved: whatever a state leads to comes first.

use std::ops::Range;

use super::{Game, graph};

/// States that are solved together.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    positions: Range<usize>,
    /// True for one component whose states all reach each other; false for states that depend
    /// only on themselves and on earlier blocks.
    pub connected: bool,
    /// Whether it is connected, and play can neither leave it nor end in it.
    pub closed: bool,
    pub cells: usize,
    pub entries: usize,
}

impl Block {
    pub fn len(&self) -> usize {
        self.positions.len()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Structure {
    order: Vec<u32>,
    position: Vec<u32>,
    blocks: Vec<Block>,
    loops: Vec<bool>,
    terminal: Vec<bool>,
    longest_play: Option<usize>,
}

impl Structure {
    pub(super) fn of(game: &Game) -> Self {
        let states = game.state_count();
        let mut loops = vec![false; states];
        let mut terminal = vec![false; states];
        // A state's level is the most components, terminal states aside, that play can pass from it.
        let mut level = vec![0u32; states];
        // The first state of its component, plus one; zero for a state that is a component alone.
        let mut component = vec![0u32; states];
        graph::components(
            states,
            |state| game.reachable_from(state),
            |members| {
                let reachable = || members.iter().flat_map(|&state| game.reachable_from(state as usize));
                if let &[only] = members {
                    let state = only as usize;
                    loops[state] = reachable().any(|&next| next == only);
                    let may_stay = game.unfinished_payoff == 0.0;
                    terminal[state] = reachable().all(|&next| next == only && may_stay)
                        && game.payoffs[game.cells(state)].iter().all(|&payoff| payoff == 0.0);
                    if terminal[state] {
                        return;
                    }
                }
                let below = match members.len() == states {
                    true => 0,
                    false => reachable().map(|&next| level[next as usize]).max().unwrap_or(0),
                };
                for &state in members {
                    level[state as usize] = below + 1;
                    component[state as usize] = if members.len() > 1 { members[0] + 1 } else { 0 };
                }
            },
        );

        let key = |state: &u32| (level[*state as usize], component[*state as usize]);
        let mut order: Vec<u32> = (0..states as u32).collect();
        order.sort_by_key(key);
        let mut position = vec![0; states];
        order.iter().enumerate().for_each(|(at, &state)| position[state as usize] = at as u32);
        let block = |members: &[u32]| {
            let first = position[members[0] as usize] as usize;
            let cells = members.iter().map(|&state| game.cells(state as usize));
            let (level, own) = key(&members[0]);
            // Above the first level every component leads to another; on it, only to terminal states.
            let closed = own != 0
                && level == 1
                && cells.clone().flatten().all(|cell| !game.outcomes(cell).0.is_empty())
                && (members.len() == states
                    || members
                        .iter()
                        .flat_map(|&state| game.reachable_from(state as usize))
                        .all(|&next| !terminal[next as usize]));
            Block {
                positions: first..first + members.len(),
                connected: own != 0,
                closed,
                entries: cells.clone().map(|cells| game.entries(cells).len()).sum(),
                cells: cells.map(|cells| cells.len()).sum(),
            }
        };
        let blocks = order.chunk_by(|a, b| key(a) == key(b)).map(block).collect();

        let mut structure = Self { order, position, blocks, loops, terminal, longest_play: None };
        if !structure.has_cycle() {
            structure.longest_play = level.iter().max().map(|&steps| steps as usize);
        }
        structure
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// A block's states, each once, in ascending order.
    pub fn states(&self, block: &Block) -> &[u32] {
        &self.order[block.positions.clone()]
    }

    /// A state's index within a block, if it lies there.
    #[inline]
    pub fn index_in(&self, block: &Block, state: u32) -> Option<u32> {
        if block.connected && block.len() == self.order.len() {
            return Some(state);
        }
        let index = self.position[state as usize].wrapping_sub(block.positions.start as u32);
        ((index as usize) < block.len()).then_some(index)
    }

    /// Whether a state that is a component alone can lead back to itself.
    pub fn loops(&self, state: usize) -> bool {
        self.loops[state]
    }

    /// Whether a state pays nothing and leads nowhere else, so that its value is 0.
    pub fn is_terminal(&self, state: usize) -> bool {
        self.terminal[state]
    }

    /// The most steps before play ends or reaches a terminal state, if it always does.
    pub fn longest_play(&self) -> Option<usize> {
        self.longest_play
    }

    fn has_cycle(&self) -> bool {
        self.blocks.iter().any(|block| block.connected)
            || self.loops.iter().zip(&self.terminal).any(|(&loops, &is_terminal)| loops && !is_terminal)
    }
}
