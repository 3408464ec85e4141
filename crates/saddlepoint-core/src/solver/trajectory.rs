//! Plays a game at random under a pair of policies.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::{Coverage, Observation};
use crate::game::{Game, Layout, Player};

/// The work of sampling one step and tallying it.
pub(super) const STEP_WORK: u64 = 20;

/// A trajectory that carries on from one iteration to the next, and restarts where play would stop
/// reaching the other states.
pub(super) struct Walker {
    /// By state: the steps to spend in the trap that it lies in, or 0 if there is a way out.
    stays: Vec<u32>,
}

/// Where a trajectory is, and how many steps it has spent in a trap.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub state: u32,
    pub trapped: u32,
}

/// The random numbers of one iteration, which depend on nothing that came before it.
pub(crate) fn generator(seed: u64, t: u64) -> Xoshiro256PlusPlus {
    let scrambled = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
    Xoshiro256PlusPlus::seed_from_u64(scrambled ^ t)
}

/// Two numbers in [0, 1) from one draw.
#[inline(always)]
pub(super) fn two_uniforms(random: &mut Xoshiro256PlusPlus) -> (f64, f64) {
    let bits = random.next_u64();
    let scale = 0.5f64.powi(32);
    (f64::from(bits as u32) * scale, f64::from((bits >> 32) as u32) * scale)
}

/// The outcome that `uniform` falls on. Counting, unlike searching, has no branch to mispredict.
#[inline(always)]
fn pick(probabilities: &[f64], uniform: f64) -> usize {
    let mut below = 0.0;
    let mut passed = 0;
    for probability in &probabilities[..probabilities.len() - 1] {
        below += probability;
        passed += usize::from(below <= uniform);
    }
    passed
}

impl Walker {
    pub fn new(game: &Game) -> Self {
        let structure = game.structure();
        let mut stays = vec![0; game.state_count()];
        for block in structure.blocks() {
            let states = structure.states(block);
            let leads_to = |state: u32| game.reachable_from(state as usize).iter();
            if !block.connected {
                let absorbing = states.iter().filter(|&&state| leads_to(state).all(|&next| next == state));
                absorbing.for_each(|&state| stays[state as usize] = 1);
                continue;
            }
            let inside = |state: u32| structure.index_in(block, state).is_some();
            if !inside(game.start().likeliest() as u32)
                && states.iter().all(|&state| leads_to(state).all(|&next| inside(next)))
            {
                let long_enough = block.len() as u32 + game.effective_horizon().min(1e3) as u32;
                states.iter().for_each(|&state| stays[state as usize] = long_enough);
            }
        }
        Self { stays }
    }

    /// Takes `steps` steps from `place`, and gives `see` the row and the column player's view of each.
    #[inline(always)]
    pub fn walk(
        &self,
        game: &Game,
        [x, y]: [&[f64]; 2],
        random: &mut Xoshiro256PlusPlus,
        mut place: Place,
        steps: u64,
        mut see: impl FnMut([Observation; 2]),
    ) -> Place {
        let rows = game.layout(Player::Row);
        let columns = game.layout(Player::Column);
        for _ in 0..steps {
            let state = place.state as usize;
            let seen;
            (seen, place) = self.step(game, [&x[rows.actions(state)], &y[columns.actions(state)]], random, place);
            see(seen);
        }
        place
    }

    /// Takes one step from `place`, in which these are the mixes. Gives each player's view of it, and where it leads.
    #[inline(always)]
    pub fn step(
        &self,
        game: &Game,
        [x, y]: [&[f64]; 2],
        random: &mut Xoshiro256PlusPlus,
        place: Place,
    ) -> ([Observation; 2], Place) {
        let state = place.state as usize;
        let (for_row, for_column) = two_uniforms(random);
        let a = pick(x, for_row);
        let b = pick(y, for_column);
        let cell = game.cells(state).start + a * y.len() + b;
        let (successors, probabilities) = game.outcomes(cell);
        let (for_chance, for_start) = two_uniforms(random);
        let successor = (!successors.is_empty()).then(|| successors[pick(probabilities, for_chance)]);
        let payoff = game.payoffs()[cell];
        // To a player, a state in which nothing more can happen is the end of the episode.
        let next_state = successor.map(|next| next as usize).filter(|&next| !game.structure().is_terminal(next));
        let seen = [a, b].map(|action| Observation { state, action, payoff, next_state });

        let trapped = if self.stays[state] == 0 { 0 } else { place.trapped + 1 };
        let place = match successor {
            Some(state_after) if trapped == 0 || trapped < self.stays[state] => Place { state: state_after, trapped },
            _ => Place { state: game.start().draw(for_start), trapped: 0 },
        };
        (seen, place)
    }
}

/// Writes the mix that a learner plays: its own, with half of `exploration` spread evenly.
#[inline]
pub(super) fn explore(mix: &[f64], exploration: f64, behavior: &mut [f64]) {
    let uniform = exploration / 2.0;
    let floor = uniform / mix.len() as f64;
    behavior.iter_mut().zip(mix).for_each(|(played, chance)| *played = (1.0 - uniform) * chance + floor);
}

/// Tells of what play never reached. Each of `learners` is a layout, with how often each of its actions was played.
pub(super) fn warn_of_unseen<'a>(game: &Game, learners: impl Iterator<Item = (&'a Layout, &'a [f64])>) -> Vec<String> {
    let mut states_seen = 0;
    let mut actions_seen = 0;
    let mut actions = 0;
    for (layout, visits) in learners {
        let seen = Coverage::of(layout, |action| visits[action] > 0.0);
        states_seen = seen.states_seen;
        actions_seen += seen.actions_seen;
        actions += seen.actions;
    }
    if actions_seen == actions {
        return Vec::new();
    }
    let unseen =
        |seen: usize, all: usize| format!("{:.1}% ({} of {all})", 100.0 * (all - seen) as f64 / all as f64, all - seen);
    let of_states = match states_seen == game.state_count() {
        true => String::new(),
        false => format!("{} of the states and ", unseen(states_seen, game.state_count())),
    };
    vec![format!(
        "The trajectories never saw {of_states}{} of the actions, so nothing was learned of them, but the gap covers them \
         too. If it is too large, sample more steps or raise exploration, unless the start cannot reach them.",
        unseen(actions_seen, actions),
    )]
}
