//! The part of a game without a discount in which values are finite, as a discounted game.

use crate::game::{Dropped, Game, Player, Policy, Ruin, Safety, extend, restrict};
use crate::solver::algorithm::Iterate;
use crate::solver::engine::Engine;
use crate::solver::linear::support;

const PLAYERS: [Player; 2] = [Player::Row, Player::Column];
/// By how much a stand-in for an infinite unfinished payoff exceeds the payoffs at first, and then grows.
const PENALTY_GROWTH: f64 = 256.0;
const LARGEST_PENALTY: f64 = 1e100;

pub(super) struct FinitePart {
    /// Without the actions that risk an infinite loss. Play ends where one is certain.
    pub game: Game,
    /// Those of `game` without the discount's share of the unfinished payoff. Empty if that is 0.
    payoffs: Vec<f64>,
    /// The unfinished payoff, or a finite one that is as bad.
    unfinished: f64,
    /// By player.
    dropped: Dropped,
    safety: [Safety; 2],
    ruin: [Ruin; 2],
}

impl FinitePart {
    /// `None` if it was interrupted.
    pub fn of(engine: &Engine) -> Option<Self> {
        let whole = engine.game;
        let gives_up = || engine.is_interrupted();
        let safety = PLAYERS.map(|player| Safety::of(whole, player, &gives_up));
        let ruin =
            PLAYERS.map(|own| Ruin::of(whole, own, &safety[own as usize], &safety[own.other() as usize], &gives_up));
        engine.count(4 * engine.pass_work());
        if gives_up() {
            return None;
        }
        let dropped = PLAYERS.map(|own| risky_actions(whole, own, &safety[own as usize], &ruin[own.other() as usize]));
        let is_cut: Vec<bool> =
            ruin[0].is_won.iter().zip(&ruin[1].is_won).map(|(&row, &column)| row || column).collect();
        let game = whole.part(&dropped, &is_cut);
        let may_idle = || (0..game.cell_count()).any(|cell| game.payoffs()[cell] == 0.0 && game.goes_on(cell));
        let unfinished = match whole.unfinished_payoff() {
            payoff if payoff.is_finite() => payoff,
            payoff if may_idle() => payoff.signum() * PENALTY_GROWTH * whole.working_scale(),
            // Every step of an endless play costs something already.
            _ => 0.0,
        };
        let payoffs = if unfinished == 0.0 { Vec::new() } else { game.payoffs().to_vec() };
        Some(Self { game, payoffs, unfinished, dropped, safety, ruin })
    }

    /// Gives each step this chance of being the last, and of paying the unfinished payoff.
    pub fn set_rate(&mut self, rate: f64) {
        let game = &self.game;
        let going_on = |cell: usize| -> f64 {
            let (successors, probabilities) = game.outcomes(cell);
            let outcomes = successors.iter().zip(probabilities);
            outcomes.filter(|&(&next, _)| !game.structure().is_terminal(next as usize)).map(|(_, chance)| chance).sum()
        };
        let with_toll = |(cell, payoff): (usize, &f64)| payoff + rate * self.unfinished * going_on(cell);
        let payoffs = (!self.payoffs.is_empty()).then(|| self.payoffs.iter().enumerate().map(with_toll).collect());
        self.game.rediscount(1.0 - rate, payoffs);
    }

    /// Says whether the stand-in for an infinite unfinished payoff was far enough from these values. It is set anew,
    /// since a larger one than they need blurs them.
    pub fn fit_penalty(&mut self, whole: &Game, values: &[f64]) -> bool {
        let size = self.unfinished.abs();
        if whole.unfinished_payoff().is_finite() || !(f64::MIN_POSITIVE..LARGEST_PENALTY).contains(&size) {
            return true;
        }
        let finite = (0..values.len()).filter(|&state| self.is_finite(state));
        let share = finite.map(|state| values[state] / self.unfinished).fold(whole.working_scale() / size, f64::max);
        let is_far = share < 0.5;
        self.unfinished *= if is_far { 3.0 * share } else { PENALTY_GROWTH };
        is_far
    }

    pub fn is_finite(&self, state: usize) -> bool {
        self.safety.iter().all(|safety| safety.is_safe[state])
    }

    pub fn restrict(&self, whole: &Game, Iterate { x, y, critic }: Iterate) -> Iterate<'static> {
        let part = |player: Player, policy| restrict(whole.layout(player), &self.dropped[player as usize], policy);
        let critic = critic.iter().map(|&value| if value.is_finite() { value } else { 0.0 }).collect();
        Iterate { x: part(Player::Row, &x).into(), y: part(Player::Column, &y).into(), critic }
    }

    /// The values of the whole game.
    pub fn values(&self, finite: &[f64]) -> Vec<f64> {
        let value = |(state, &value): (usize, &f64)| match self.safety.each_ref().map(|safety| safety.is_safe[state]) {
            [false, _] => f64::NEG_INFINITY,
            [_, false] => f64::INFINITY,
            _ => value,
        };
        finite.iter().enumerate().map(value).collect()
    }

    /// A policy of the whole game, which ruins the other player wherever that can be done.
    pub fn extend(&self, whole: &Game, player: Player, policy: &[f64]) -> Policy {
        let mut policy = extend(&self.dropped[player as usize], policy, 0.0);
        let ruin = &self.ruin[player as usize];
        for state in (0..whole.state_count()).filter(|&state| ruin.is_won[state]) {
            let actions = whole.actions(player, state);
            spread_evenly(&mut policy[actions.clone()], &ruin.support[actions]);
        }
        policy
    }

    /// A policy that is sure to lose no more than a finite sum, wherever any is.
    pub fn safe_policy(&self, whole: &Game, player: Player) -> Policy {
        let mut policy = whole.layout(player).uniform();
        let safety = &self.safety[player as usize];
        let ruin = &self.ruin[player as usize];
        for state in (0..whole.state_count()).filter(|&state| safety.is_safe[state]) {
            let actions = whole.actions(player, state);
            let support = if ruin.is_won[state] { &ruin.support } else { &safety.support };
            spread_evenly(&mut policy[actions.clone()], &support[actions]);
        }
        policy
    }

    /// A reply was dropped because some action would ruin it. Where it would pay otherwise, that action gets `chance`.
    pub fn deter(&self, whole: &Game, player: Player, policy: &mut [f64], values: &[f64], chance: f64) {
        let other = player.other();
        let ruins = |cell: usize| whole.may_reach(cell, |next| !self.safety[other as usize].is_safe[next]);
        let worth = |cell: usize| -> f64 {
            let (successors, probabilities) = whole.outcomes(cell);
            let later: f64 = successors.iter().zip(probabilities).map(|(&next, p)| p * values[next as usize]).sum();
            player.sign() * (whole.payoffs()[cell] + later)
        };
        for state in (0..whole.state_count()).filter(|&state| self.is_finite(state)) {
            let mix = &mut policy[whole.actions(player, state)];
            let is_dropped = &self.dropped[player as usize][whole.actions(player, state)];
            let replies = &self.dropped[other as usize][whole.actions(other, state)];
            for reply in (0..replies.len()).filter(|&reply| replies[reply]) {
                let cell = |own: usize| whole.cell_of(player, state, own, reply);
                let earned: f64 = support(mix).map(|(own, share)| share * worth(cell(own))).sum();
                let deterrent = (0..mix.len()).find(|&own| !is_dropped[own] && ruins(cell(own)));
                // A reply that only ties could still be repeated for ever.
                let tempts = earned <= player.sign() * values[state] + 1e-6 * values[state].abs();
                if let Some(own) = deterrent.filter(|_| tempts) {
                    mix.iter_mut().for_each(|share| *share *= 1.0 - chance);
                    mix[own] += chance;
                }
            }
        }
    }
}

/// By action, whether it risks an infinite loss that another avoids.
fn risky_actions(game: &Game, player: Player, safety: &Safety, threat: &Ruin) -> Vec<bool> {
    let mut is_risky = vec![false; game.action_count(player)];
    if !safety.is_safe.contains(&false) {
        return is_risky;
    }
    for state in 0..game.state_count() {
        let is_lost = |next: usize| if safety.is_safe[state] { !safety.is_safe[next] } else { threat.is_won[next] };
        let actions = &mut is_risky[game.actions(player, state)];
        actions.iter_mut().enumerate().for_each(|(own, is_risky)| *is_risky = game.risks(player, state, own, is_lost));
        if !actions.contains(&false) {
            actions.fill(false);
        }
    }
    is_risky
}

fn spread_evenly(mix: &mut [f64], support: &[bool]) {
    let share = 1.0 / support.iter().filter(|&&is_played| is_played).count() as f64;
    mix.iter_mut().zip(support).for_each(|(chance, &is_played)| *chance = if is_played { share } else { 0.0 });
}
