//! One player's best policy so far, judged without a discount, and the ways to better it.

use crate::game::{Player, Policy};
use crate::solver::certificate::{Effort, Shaping, best_case, width};
use crate::solver::engine::{Engine, Gradients, PerState};
use crate::solver::kernels::{largest, smallest};
use crate::solver::stage::Precision;

/// A policy, and what it is proved to guarantee from each state, in its player's sign.
#[derive(Clone)]
pub(super) struct Guarantee {
    player: Player,
    pub policy: Policy,
    pub floors: Vec<f64>,
}

/// How policies are judged.
#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub engine: &'a Engine<'a>,
    /// An estimate of the game's values.
    pub values: &'a [f64],
    /// A difference that does not count.
    pub accuracy: f64,
}

impl Guarantee {
    pub fn of(judge: Judge, player: Player, policy: Policy) -> Self {
        let effort = Effort { accuracy: judge.accuracy, ..Effort::EXACT };
        let mut floors = best_case(judge.engine, player.other(), &policy, None, judge.values, effort);
        floors.iter_mut().for_each(|floor| *floor *= player.sign());
        Self { player, policy, floors }
    }

    /// Takes over a candidate in the states where it guarantees more. Says whether anything was gained.
    pub fn offer(&mut self, judge: Judge, candidate: Policy) -> bool {
        if candidate == self.policy {
            return false;
        }
        let exceeds =
            |a: &Self, b: &Self, slack: f64| a.floors.iter().zip(&b.floors).any(|(&a, &b)| width(b, a) > slack);
        let mut rival = Self::of(judge, self.player, candidate);
        if !exceeds(&rival, self, judge.accuracy / 16.0) {
            return false;
        }
        if exceeds(self, &rival, judge.accuracy) {
            // In each state the better of two guarantees holds, if each policy is played where it has that one.
            for state in (0..self.floors.len()).filter(|&state| self.floors[state] >= rival.floors[state]) {
                let actions = judge.engine.game.actions(self.player, state);
                rival.policy[actions.clone()].copy_from_slice(&self.policy[actions]);
            }
            rival = Self::of(judge, self.player, rival.policy);
        }
        let is_better = exceeds(&rival, self, judge.accuracy / 16.0) && !exceeds(self, &rival, judge.accuracy);
        if is_better {
            *self = rival;
        }
        is_better
    }

    /// The policy that solves each stage at the floors. A mix changes only for a strict gain,
    /// since one that merely ties may stay for ever.
    pub fn greedy(&self, engine: &Engine) -> Policy {
        let game = engine.game;
        let player = self.player;
        let values: Vec<f64> = self.floors.iter().map(|floor| player.sign() * floor).collect();
        let mut policy = self.policy.clone();
        engine.each_stage(None, [PerState::actions(game.layout(player), &mut policy)], |state, scratch, [mix]| {
            let next_values = game.reachable_from(state).iter().map(|&next| values[next as usize]);
            if mix.len() == 1 || !next_values.chain([values[state]]).all(f64::is_finite) {
                return Default::default();
            }
            let shaping = Shaping::at(game, &values, state);
            scratch.stage.clear();
            scratch.stage.extend(game.cells(state).map(|cell| shaping.advantage(cell, game.payoffs()[cell]).0));
            let replies = game.actions(player.other(), state).len();
            let mut other = vec![1.0 / replies as f64; replies];
            let (x, y) = if player == Player::Row { (mix, &mut other[..]) } else { (&mut other[..], mix) };
            let before = if player == Player::Row { x.to_vec() } else { y.to_vec() };
            let secured = |x: &[f64], y: &[f64], gradients: &mut Gradients| {
                gradients.compute(engine.kernels, &scratch.stage, x, y);
                if player == Player::Row { smallest(&gradients.losses) } else { -largest(&gradients.gains) }
            };
            let secured_before = secured(x, y, &mut scratch.gradients);
            let precision = Precision { gap: 0.0, utmost: true };
            let (_, summary) = scratch.solver.solve(engine, &scratch.stage, x, y, precision, &mut scratch.gradients);
            if secured(x, y, &mut scratch.gradients) <= secured_before + 8.0 * summary.noise {
                if player == Player::Row { x } else { y }.copy_from_slice(&before);
            }
            summary
        });
        policy
    }
}
