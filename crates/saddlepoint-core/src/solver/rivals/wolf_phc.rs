//! Policy hill-climbing with "win or learn fast" (Bowling and Veloso, 2001). After each step, each player makes:
//!
//! ```text
//! Q(s, a) = Q(s, a) + rate * (r + discount * max Q(s') - Q(s, a))
//! average(s) = average(s) + (policy(s) - average(s)) / visits(s)
//! delta = step if policy(s) earns more than average(s) by Q(s), and else step_ratio * step
//! ```
//! The other actions then give `delta` to the best, in equal parts, or all that they have.

use super::stepwise::{Learners, Stepwise, learning_rate};
use super::{best_action, rival};
use crate::game::{Game, Player};
use crate::solver::Observation;
use crate::solver::algorithm::{Definition, Iterate, StateArray};
use crate::solver::engine::{Engine, Summary};
use crate::solver::kernels::{dot, smaller};
use crate::solver::rates::toward;
use crate::solver::settings::{CriticRate, Settings, StepSize};

pub(in crate::solver) const METHOD: Definition = rival("WoLF-PHC", 2_000, |game, settings, _, start| {
    Box::new(Stepwise::new(game, settings, WolfPhc::new(game, settings, &start)))
});

/// The `auto` step is this over the sum of the offset and the state's visits. Its fall is the paper's. With the paper's
/// constants, 1 and 20,000, a million steps in a state would move its policy only a few times round.
const STEP_SCALE: f64 = 3.0;
const STEP_OFFSET: f64 = 100.0;

pub(super) struct WolfPhc<'a> {
    settings: &'a Settings,
    climbers: [Climber; 2],
}

impl<'a> WolfPhc<'a> {
    pub fn new(game: &Game, settings: &'a Settings, start: &Iterate) -> Self {
        let policies = [(Player::Row, &start.x), (Player::Column, &start.y)];
        Self { settings, climbers: policies.map(|(player, policy)| Climber::new(game, player, policy, start)) }
    }
}

/// One player, who sees its own actions only. Its estimates are of the row player's payoffs.
struct Climber {
    player: Player,
    policy: Vec<f64>,
    average: Vec<f64>,
    /// By action: its estimate, and its samples.
    q: Vec<f64>,
    counts: Vec<f64>,
    /// By state: the best action's estimate.
    values: Vec<f64>,
}

impl Climber {
    fn new(game: &Game, player: Player, policy: &[f64], start: &Iterate) -> Self {
        let mut q = vec![0.0; policy.len()];
        for (actions, &value) in game.layout(player).groups().zip(start.critic.iter()) {
            q[actions].fill(value);
        }
        let counts = vec![0.0; policy.len()];
        Self { player, policy: policy.to_vec(), average: policy.to_vec(), q, counts, values: start.critic.to_vec() }
    }

    fn learn(&mut self, game: &Game, settings: &Settings, seen: Observation) -> Summary {
        let actions = game.actions(self.player, seen.state);
        let target = seen.payoff + seen.next_state.map_or(0.0, |next| game.discount() * self.values[next]);
        let counts = &mut self.counts[actions.clone()];
        let q = &mut self.q[actions.clone()];
        let residual = (target - q[seen.action]).abs();
        counts[seen.action] += 1.0;
        let mut rate = learning_rate(game, settings, counts[seen.action]);
        if settings.critic_rate == CriticRate::Auto {
            // The estimates must keep up with an opponent who learns, so they forget faster than the policies move.
            rate = rate.max(counts[seen.action].cbrt().recip());
        }
        q[seen.action] = toward(q[seen.action], target, rate);
        let sign = self.player.sign();
        let best = q[best_action(q, sign)];
        self.values[seen.state] = best;

        let visits: f64 = counts.iter().sum();
        let policy = &mut self.policy[actions.clone()];
        let average = &mut self.average[actions];
        average.iter_mut().zip(policy.iter()).for_each(|(mean, &chance)| *mean = toward(*mean, chance, 1.0 / visits));
        let step = match settings.step_size {
            StepSize::Fixed(step) => step,
            _ => STEP_SCALE / (STEP_OFFSET + visits),
        };
        let is_winning = sign * dot(policy, q) > sign * dot(average, q);
        let delta = if is_winning { step } else { settings.ratio_of_steps() * step };
        Summary {
            residual,
            change: climb(policy, |action| q[action] == best, delta),
            work: 4 * policy.len(),
            noise: 0.0,
        }
    }
}

/// Moves up to `delta` of a mix to its best actions, and gives what it moved. Ties share alike, or else play would
/// flock to the first action wherever nothing has been learned yet.
fn climb(mix: &mut [f64], is_best: impl Fn(usize) -> bool, delta: f64) -> f64 {
    let actions = 0..mix.len();
    let ties = actions.clone().filter(|&action| is_best(action)).count();
    let share = delta / (mix.len() - ties) as f64;
    for action in actions.clone().filter(|&action| !is_best(action)) {
        mix[action] -= smaller(mix[action], share);
    }
    // Taking what is missing, rather than what was given, keeps rounding from piling up over many steps.
    let moved = 1.0 - mix.iter().sum::<f64>();
    for action in actions.filter(|&action| is_best(action)) {
        mix[action] = (mix[action] + moved / ties as f64).max(0.0);
    }
    moved.abs()
}

impl Learners for WolfPhc<'_> {
    fn learn(&mut self, engine: &Engine, seen: [Observation; 2]) -> Summary {
        let mut summary = Summary::default();
        for (climber, seen) in self.climbers.iter_mut().zip(seen) {
            if self.settings.fixed_player() != Some(climber.player) {
                summary = summary.merge(climber.learn(engine.game, self.settings, seen));
            }
        }
        summary
    }

    fn policy(&self, player: Player) -> &[f64] {
        &self.climbers[player as usize].policy
    }

    fn critic(&self) -> &[f64] {
        &self.climbers[usize::from(self.settings.fixed_player() == Some(Player::Row))].values
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        const NAMES: [[&str; 5]; 2] = [
            ["row_policy", "row_average", "row_q", "row_counts", "row_critic"],
            ["column_policy", "column_average", "column_q", "column_counts", "column_critic"],
        ];
        let arrays = self
            .climbers
            .iter_mut()
            .flat_map(|Climber { policy, average, q, counts, values, .. }| [policy, average, q, counts, values]);
        NAMES.into_iter().flatten().zip(arrays).collect()
    }
}
