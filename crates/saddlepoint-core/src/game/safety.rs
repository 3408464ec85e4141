//! Where values are infinite, from a game's graph alone.
//!
//! A cell *drains* a player if repeating it for ever would cost that player without end. A state is *safe* for a player
//! who can make sure, with probability 1, that play from it meets draining cells only finitely often. That is a
//! concurrent co-Büchi game, and only a policy's support matters to it.

use super::worklist::{Predecessors, Worklist};
use super::{Game, Player};

/// Where a player can guarantee more than an infinite loss, and how.
pub(crate) struct Safety {
    pub is_safe: Vec<bool>,
    /// By action: even play over these keeps that guarantee in every safe state.
    pub support: Vec<bool>,
}

/// Where a player can bring an infinite loss on the other by a stationary policy, and how.
pub(crate) struct Ruin {
    pub is_won: Vec<bool>,
    /// By action: even play over these does so.
    pub support: Vec<bool>,
}

/// One player's view of the graph.
struct Arena<'a> {
    game: &'a Game,
    player: Player,
    predecessors: Predecessors,
}

impl Game {
    /// Whether play goes on after a cell, whatever chance does.
    pub(crate) fn goes_on(&self, cell: usize) -> bool {
        let successors = self.outcomes(cell).0;
        !successors.is_empty() && successors.iter().all(|&next| !self.structure.is_terminal(next as usize))
    }

    pub(crate) fn drains(&self, player: Player, cell: usize) -> bool {
        let hurts = player.sign() * self.payoffs[cell] < 0.0;
        (hurts || player.sign() * self.unfinished_payoff == f64::NEG_INFINITY) && self.goes_on(cell)
    }

    /// The cell of a player's action against the other's, each counted within the state.
    #[inline]
    pub(crate) fn cell_of(&self, player: Player, state: usize, own: usize, other: usize) -> usize {
        let (row, column) = if player == Player::Row { (own, other) } else { (other, own) };
        self.cells(state).start + row * self.shape(state).1 + column
    }

    /// Whether an action may lead to a state of which `is_marked` holds, against some reply.
    pub(crate) fn risks(&self, player: Player, state: usize, own: usize, is_marked: impl Fn(usize) -> bool) -> bool {
        let replies = 0..self.actions(player.other(), state).len();
        replies.into_iter().any(|reply| self.may_reach(self.cell_of(player, state, own, reply), &is_marked))
    }

    pub(crate) fn may_reach(&self, cell: usize, is_marked: impl Fn(usize) -> bool) -> bool {
        self.outcomes(cell).0.iter().any(|&next| is_marked(next as usize))
    }
}

impl Safety {
    /// What it gives means nothing once `gives_up` holds.
    pub fn of(game: &Game, player: Player, gives_up: &dyn Fn() -> bool) -> Self {
        let mut is_safe = vec![true; game.state_count()];
        let mut support = vec![true; game.action_count(player)];
        if !(0..game.cell_count()).any(|cell| game.drains(player, cell)) {
            return Self { is_safe, support };
        }
        let arena = Arena::new(game, player);
        let mut is_allowed = support.clone();
        loop {
            let is_secured = arena.secure(&is_safe, &is_allowed, &mut support, gives_up);
            if is_secured == is_safe || gives_up() {
                return Self { is_safe, support };
            }
            is_safe = is_secured;
            // Whatever risks a state that is lost is ruled out, which may lose its own state.
            arena.worklist(|state| is_safe[state]).settle(|state| {
                let allowed = &mut is_allowed[game.actions(player, state)];
                for (own, is_allowed) in allowed.iter_mut().enumerate() {
                    *is_allowed = *is_allowed && !game.risks(player, state, own, |next| !is_safe[next]);
                }
                !allowed.contains(&true) && std::mem::take(&mut is_safe[state])
            });
        }
    }
}

impl Ruin {
    /// `own` and `victim` are the safety of `player` and of the other.
    pub fn of(game: &Game, player: Player, own: &Safety, victim: &Safety, gives_up: &dyn Fn() -> bool) -> Self {
        let mut ruin = Self { is_won: vec![false; game.state_count()], support: own.support.clone() };
        if !victim.is_safe.contains(&false) {
            return ruin;
        }
        let arena = Arena::new(game, player);
        let mut is_allowed = vec![true; game.action_count(player)];
        for state in (0..game.state_count()).filter(|&state| !victim.is_safe[state]) {
            for (action, is_allowed) in is_allowed[game.actions(player, state)].iter_mut().enumerate() {
                *is_allowed = !game.risks(player, state, action, |next| !own.is_safe[next]);
            }
        }
        while !gives_up() && arena.extend_ruin(&mut ruin, victim, &is_allowed) {}
        ruin
    }
}

impl<'a> Arena<'a> {
    fn new(game: &'a Game, player: Player) -> Self {
        Self { game, player, predecessors: Predecessors::of(game) }
    }

    fn worklist(&self, is_due: impl Fn(usize) -> bool) -> Worklist<'_> {
        self.predecessors.worklist((0..self.game.state_count()).filter(|&state| is_due(state)))
    }

    /// Whether every reply meets a cell of which `holds` is true, among those of the support.
    fn meets(&self, state: usize, support: &[bool], holds: impl Fn(usize) -> bool) -> bool {
        let mut replies = 0..self.game.actions(self.player.other(), state).len();
        replies.all(|reply| self.cells(state, support, reply).any(&holds))
    }

    fn cells(&self, state: usize, support: &[bool], reply: usize) -> impl Iterator<Item = usize> {
        let played = (0..support.len()).filter(|&own| support[own]);
        played.map(move |own| self.game.cell_of(self.player, state, own, reply))
    }

    /// Narrows a state's support to the largest against which each reply either may make `progress`, or meets only
    /// cells that are `tolerable`. Says whether anything is left.
    fn narrow(
        &self,
        state: usize,
        support: &mut [bool],
        progress: impl Fn(usize) -> bool,
        tolerable: impl Fn(usize) -> bool,
    ) -> bool {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for reply in 0..self.game.actions(self.player.other(), state).len() {
                if self.cells(state, support, reply).any(&progress) {
                    continue;
                }
                for (own, is_played) in support.iter_mut().enumerate().filter(|(_, is_played)| **is_played) {
                    *is_played = tolerable(self.game.cell_of(self.player, state, own, reply));
                    has_changed |= !*is_played;
                }
            }
        }
        support.contains(&true)
    }

    /// The states among the candidates that can be ordered in layers: from each, play either may fall to a lower
    /// layer or end, or stays within its layer and is not drained.
    fn secure(
        &self,
        is_candidate: &[bool],
        is_allowed: &[bool],
        support: &mut [bool],
        gives_up: &dyn Fn() -> bool,
    ) -> Vec<bool> {
        let Self { game, player, .. } = *self;
        let mut is_secured = vec![false; is_candidate.len()];
        let falls = |cell: usize, is_secured: &[bool]| {
            game.outcomes(cell).0.is_empty() || game.may_reach(cell, |next| is_secured[next])
        };
        while !gives_up() {
            // Layers of one state, in which play cannot linger, are cheap to find.
            self.worklist(|state| is_candidate[state] && !is_secured[state]).settle(|state| {
                let actions = game.actions(player, state);
                let joins = is_candidate[state]
                    && !is_secured[state]
                    && self.meets(state, &is_allowed[actions.clone()], |cell| falls(cell, &is_secured));
                if joins {
                    is_secured[state] = true;
                    support[actions.clone()].copy_from_slice(&is_allowed[actions]);
                }
                joins
            });
            let mut is_in_layer: Vec<bool> = is_candidate.iter().zip(&is_secured).map(|(&a, &b)| a && !b).collect();
            self.worklist(|state| is_in_layer[state]).settle(|state| {
                if !is_in_layer[state] {
                    return false;
                }
                let actions = game.actions(player, state);
                let support = &mut support[actions.clone()];
                support.copy_from_slice(&is_allowed[actions]);
                let lingers = |cell| !game.drains(player, cell) && !game.may_reach(cell, |next| !is_in_layer[next]);
                is_in_layer[state] = self.narrow(state, support, |cell| falls(cell, &is_secured), lingers);
                !is_in_layer[state]
            });
            if !is_in_layer.contains(&true) {
                break;
            }
            is_secured.iter_mut().zip(is_in_layer).for_each(|(is_secured, joins)| *is_secured |= joins);
        }
        is_secured
    }

    /// Adds a layer from which play either may fall to the states that are won, or stays and drains the victim again
    /// and again. Says whether there was one.
    fn extend_ruin(&self, ruin: &mut Ruin, victim: &Safety, is_allowed: &[bool]) -> bool {
        let Self { game, player, .. } = *self;
        let Ruin { is_won, support } = ruin;
        self.worklist(|state| !victim.is_safe[state] && !is_won[state]).settle(|state| {
            let actions = game.actions(player, state);
            let joins = !victim.is_safe[state]
                && !is_won[state]
                && self.meets(state, &is_allowed[actions.clone()], |cell| game.may_reach(cell, |next| is_won[next]));
            if joins {
                is_won[state] = true;
                support[actions.clone()].copy_from_slice(&is_allowed[actions]);
            }
            joins
        });
        let falls = |cell: usize| game.may_reach(cell, |next| is_won[next]);
        let mut is_in_layer: Vec<bool> = victim.is_safe.iter().zip(&*is_won).map(|(&a, &b)| !a && !b).collect();
        let mut trial = is_allowed.to_vec();
        loop {
            self.worklist(|state| is_in_layer[state]).settle(|state| {
                let stays = |cell| game.goes_on(cell) && !game.may_reach(cell, |next| !is_in_layer[next]);
                let leaves =
                    is_in_layer[state] && !self.narrow(state, &mut trial[game.actions(player, state)], falls, stays);
                is_in_layer[state] &= !leaves;
                leaves
            });
            let mut is_drained = vec![false; is_won.len()];
            self.worklist(|state| is_in_layer[state]).settle(|state| {
                let nears =
                    |cell| falls(cell) || game.drains(player.other(), cell) || game.may_reach(cell, |s| is_drained[s]);
                let joins = is_in_layer[state]
                    && !is_drained[state]
                    && self.meets(state, &trial[game.actions(player, state)], nears);
                is_drained[state] |= joins;
                joins
            });
            if std::mem::replace(&mut is_in_layer, is_drained) == is_in_layer {
                break;
            }
        }
        for state in (0..is_won.len()).filter(|&state| is_in_layer[state]) {
            let actions = game.actions(player, state);
            is_won[state] = true;
            support[actions.clone()].copy_from_slice(&trial[actions]);
        }
        is_in_layer.contains(&true)
    }
}
