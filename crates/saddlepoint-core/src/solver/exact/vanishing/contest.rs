//! The variants of a discounted policy that may do better without the discount.

use super::finite::FinitePart;
use super::guarantee::{Guarantee, Judge};
use crate::game::{Game, Player, Policy};
use crate::solver::certificate::width;
use crate::solver::kernels::largest;

/// Smaller probabilities are rounding errors of the simplex method.
pub(super) const DUST: f64 = 4e-15;
/// A probability below one of these may be vanishing with the discount.
const THRESHOLDS: [f64; 7] = [DUST, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 3e-2];
const MOST_IMPROVEMENTS: usize = 12;

pub(super) struct Contest<'a> {
    pub judge: Judge<'a>,
    pub finite: &'a FinitePart,
    /// 1 less the discount.
    pub rate: f64,
    pub aim: f64,
    /// By player.
    pub guarantees: [Guarantee; 2],
}

impl Contest<'_> {
    pub fn is_met(&self) -> bool {
        let [row, column] = &self.guarantees;
        row.floors.iter().zip(&column.floors).all(|(&lower, &upper)| width(lower, -upper) <= self.aim / 2.0)
    }

    fn goes_on(&self) -> bool {
        !self.is_met() && !self.judge.engine.is_interrupted()
    }

    /// Tries a policy as it is, and with the actions that deter ruinous replies.
    fn offer(&mut self, player: Player, candidate: &Policy) {
        let mut deterring = candidate.clone();
        self.finite.deter(self.judge.engine.game, player, &mut deterring, self.judge.values, self.rate);
        for policy in (deterring != *candidate).then_some(deterring).into_iter().chain([candidate.clone()]) {
            if self.goes_on() {
                self.guarantees[player as usize].offer(self.judge, policy);
            }
        }
    }

    /// `earlier` is the player's policy at the discount before.
    pub fn offer_variants(&mut self, player: Player, discounted: &Policy, earlier: Option<&[f64]>) {
        let Judge { engine, values, .. } = self.judge;
        let game = engine.game;
        let aim = self.aim;
        self.offer(player, discounted);
        // A player who needs progress must keep its rare risks, so at first only the other states lose theirs.
        let is_content = |state: usize| player.sign() * width(game.unfinished_payoff(), values[state]) <= aim;
        let mut last = [discounted.clone(), discounted.clone()];
        for least in THRESHOLDS {
            for (index, is_everywhere) in [false, true].into_iter().enumerate() {
                let candidate = trimmed(game, player, discounted, least, |state| is_everywhere || is_content(state));
                if !last.contains(&candidate) {
                    self.offer(player, &candidate);
                }
                last[index] = candidate;
            }
        }
        for (earlier, rounds) in earlier.into_iter().flat_map(|earlier| [(earlier, 1), (earlier, 3)]) {
            self.offer(player, &extrapolated(game, player, discounted, earlier, rounds));
        }
        let floors = &self.guarantees[player as usize].floors;
        if (0..values.len()).any(|state| floors[state] == f64::NEG_INFINITY && self.finite.is_finite(state)) {
            self.offer(player, &self.finite.safe_policy(game, player));
        }
    }

    /// Strategy iteration without the discount, for as long as it gains.
    pub fn improve(&mut self, player: Player) {
        for _ in 0..MOST_IMPROVEMENTS {
            let goes_on = self.goes_on();
            let guarantee = &mut self.guarantees[player as usize];
            if !goes_on || !guarantee.offer(self.judge, guarantee.greedy(self.judge.engine)) {
                return;
            }
        }
    }
}

/// The policy without its probabilities below `least`, in the states of which `applies` holds.
pub(super) fn trimmed(
    game: &Game,
    player: Player,
    policy: &[f64],
    least: f64,
    applies: impl Fn(usize) -> bool,
) -> Policy {
    let mut policy = policy.to_vec();
    for state in (0..game.state_count()).filter(|&state| applies(state)) {
        let mix = &mut policy[game.actions(player, state)];
        if mix.iter().any(|&chance| chance > 0.0 && chance < least) && largest(mix) >= least {
            mix.iter_mut().filter(|chance| **chance < least).for_each(|chance| *chance = 0.0);
            rescale(mix);
        }
    }
    policy
}

/// The policy of so many more rounds, if each probability that is vanishing went on falling as it did from `earlier`.
fn extrapolated(game: &Game, player: Player, policy: &[f64], earlier: &[f64], rounds: i32) -> Policy {
    let mut policy = policy.to_vec();
    for actions in game.layout(player).groups() {
        let mix = &mut policy[actions.clone()];
        let mut has_changed = false;
        for (chance, &before) in mix.iter_mut().zip(&earlier[actions]) {
            if *chance > 0.0 && *chance < 0.8 * before && *chance < 0.1 {
                *chance *= (*chance / before).powi(rounds);
                has_changed = true;
            }
        }
        if has_changed {
            rescale(mix);
        }
    }
    policy
}

fn rescale(mix: &mut [f64]) {
    let total: f64 = mix.iter().sum();
    mix.iter_mut().for_each(|chance| *chance /= total);
}
