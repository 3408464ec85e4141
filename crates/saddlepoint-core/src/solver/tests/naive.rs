//! Slow and obvious versions of what the solver does, sharing none of its code.

use crate::game::{Game, Player};

/// The textbook projection onto the simplex, by sorting.
pub fn project(point: Vec<f64>) -> Vec<f64> {
    let mut sorted = point.clone();
    let mut sum = -1.0;
    let mut threshold = f64::MIN;
    sorted.sort_by(|a, b| b.total_cmp(a));
    for (count, entry) in (1..).zip(sorted) {
        sum += entry;
        threshold = threshold.max(sum / f64::from(count));
    }
    point.iter().map(|entry| (entry - threshold).max(0.0)).collect()
}

/// What each of a player's actions in a state earns the row player against the other's policy.
pub fn action_values(game: &Game, state: usize, player: Player, other: &[f64], values: &[f64]) -> Vec<f64> {
    let other = &other[game.layout(player.other()).actions(state)];
    let columns = game.shape(state).1;
    let mut earned = vec![0.0; game.layout(player).actions(state).len()];
    for (at, cell) in game.cells(state).enumerate() {
        let (successors, probabilities) = game.outcomes(cell);
        let later: f64 = successors.iter().zip(probabilities).map(|(&next, p)| p * values[next as usize]).sum();
        let (own, theirs) =
            if player == Player::Row { (at / columns, at % columns) } else { (at % columns, at / columns) };
        earned[own] += other[theirs] * (game.payoffs()[cell] + game.discount() * later);
    }
    earned
}

pub fn mean(mix: &[f64], values: &[f64]) -> f64 {
    mix.iter().zip(values).map(|(p, value)| p * value).sum()
}

fn fixed_point(game: &Game, back_up: impl Fn(usize, &[f64]) -> f64) -> Vec<f64> {
    let sweep = |values: Vec<f64>, _| (0..values.len()).map(|state| back_up(state, &values)).collect();
    (0..(40.0 * game.effective_horizon()) as usize).fold(vec![0.0; game.state_count()], sweep)
}

/// The row player's values when `player` best-responds to `other`, by value iteration.
pub fn response_values(game: &Game, player: Player, other: &[f64]) -> Vec<f64> {
    let best = if player == Player::Row { f64::max } else { f64::min };
    fixed_point(game, |state, values| {
        action_values(game, state, player, other, values).into_iter().reduce(best).unwrap()
    })
}

pub fn pair_values(game: &Game, x: &[f64], y: &[f64]) -> Vec<f64> {
    fixed_point(game, |state, values| {
        mean(&x[game.layout(Player::Row).actions(state)], &action_values(game, state, Player::Row, y, values))
    })
}

/// The expected discounted sum of the payoffs' sizes.
pub fn stakes(game: &Game, x: &[f64], y: &[f64]) -> Vec<f64> {
    fixed_point(game, |state, stakes| {
        let x = &x[game.layout(Player::Row).actions(state)];
        let y = &y[game.layout(Player::Column).actions(state)];
        let chances = x.iter().flat_map(|p| y.iter().map(move |q| p * q));
        let played = game.cells(state).zip(chances).filter(|&(_, chance)| chance > 0.0);
        let at_stake = |cell: usize| {
            let (successors, probabilities) = game.outcomes(cell);
            let later: f64 = successors.iter().zip(probabilities).map(|(&next, p)| p * stakes[next as usize]).sum();
            game.payoffs()[cell].abs() + game.discount() * later
        };
        played.map(|(cell, chance)| chance * at_stake(cell)).sum()
    })
}

/// The paper's Algorithm 1 from `start`, or Algorithm 2 if a player is fixed. Gives x-hat, y-hat and the critic.
pub fn ogda(game: &Game, start: [Vec<f64>; 2], fixed: Option<Player>, step: f64, iterations: u64) -> [Vec<f64>; 3] {
    let mut hats = start.clone();
    let mut played = start;
    let mut critic = vec![0.0; game.state_count()];
    let h = 2.0 / (1.0 - game.discount());
    for t in 1..=iterations {
        let [x, y] = played.clone();
        let values = critic.clone();
        for (state, value) in critic.iter_mut().enumerate() {
            for (side, player, other) in [(0, Player::Row, &y), (1, Player::Column, &x)] {
                let actions = game.layout(player).actions(state);
                let gradient = action_values(game, state, player, other, &values);
                let push = |mix: &[f64]| {
                    project(mix.iter().zip(&gradient).map(|(p, g)| p + player.sign() * step * g).collect())
                };
                if fixed != Some(player) {
                    let hat = push(&hats[side][actions.clone()]);
                    played[side][actions.clone()].copy_from_slice(&push(&hat));
                    hats[side][actions.clone()].copy_from_slice(&hat);
                }
                if player == Player::Row {
                    let rate = (h + 1.0) / (h + t as f64);
                    *value = (1.0 - rate) * *value + rate * mean(&x[actions], &gradient);
                }
            }
        }
    }
    let [x_hat, y_hat] = hats;
    [x_hat, y_hat, critic]
}
