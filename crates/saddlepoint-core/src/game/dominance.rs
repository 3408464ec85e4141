//! Actions whose payoffs are so bad that no best response takes them, as when a huge number forbids an action.
//!
//! Let no payoff among the kept actions be larger in size than `m`. Then no pair of policies on them has a value
//! beyond `horizon * m`. An action that loses over `4 * horizon * m` against every kept action is therefore worse than
//! any kept one, whatever follows it. So bounds that are proved without it hold with it.

use super::scale::{OUTLIER, PurePlay};
use super::{Game, Player};

/// An action that is kept after all may bring payoffs that call others into doubt. Few games need a third look.
const MOST_ROUNDS: usize = 8;

/// By player and action, whether it is left out.
pub(crate) type Dropped = [Vec<bool>; 2];

/// Adds the ruinous actions to those in `dropped`. Those for which `is_needed` holds stay.
pub(super) fn drop_ruinous(game: &Game, dropped: &mut Dropped, is_needed: impl Fn(Player, usize) -> bool) {
    let Some(mut suspects) = suspects(game, dropped) else { return };
    for (player, suspects) in [Player::Row, Player::Column].into_iter().zip(&mut suspects) {
        (0..suspects.len()).filter(|&action| is_needed(player, action)).for_each(|action| suspects[action] = false);
    }
    for _ in 0..MOST_ROUNDS {
        if !acquit(game, dropped, &mut suspects) {
            *dropped = suspects;
            return;
        }
    }
}

/// The dropped actions, and those that lose hugely against the other player's safest. `None` if no payoff is huge.
fn suspects(game: &Game, dropped: &Dropped) -> Option<Dropped> {
    let (least, most) = game.payoff_bounds();
    let largest = least.abs().max(most.abs());
    let mut threshold = OUTLIER * game.modest_payoff();
    for state in 0..game.state_count() {
        if threshold > largest {
            return None;
        }
        threshold = threshold.max(OUTLIER * PurePlay::of(game, state).size());
    }
    let mut suspects = dropped.clone();
    for state in 0..game.state_count() {
        let safest = PurePlay::of(game, state);
        let stage = &game.payoffs[game.cells(state)];
        let width = game.shape(state).1;
        for (row, action) in game.rows.actions(state).enumerate() {
            suspects[0][action] |= stage[row * width + safest.column] <= -threshold;
        }
        for (column, action) in game.columns.actions(state).enumerate() {
            suspects[1][action] |= stage[safest.row * width + column] >= threshold;
        }
    }
    (suspects != *dropped).then_some(suspects)
}

/// Keeps each suspect that is not proved ruinous, and says whether there was one.
fn acquit(game: &Game, dropped: &Dropped, suspects: &mut Dropped) -> bool {
    let mut largest_kept: f64 = 0.0;
    each_cell(game, |row, column, payoff| {
        if !suspects[0][row] && !suspects[1][column] {
            largest_kept = largest_kept.max(payoff.abs());
        }
    });
    let ruin = 4.0 * (game.effective_horizon() * largest_kept + game.unfinished_payoff.abs());
    let mut acquitted = Vec::new();
    each_cell(game, |row, column, payoff| {
        let (side, action, loss) = match (suspects[0][row], suspects[1][column]) {
            (true, false) => (0, row, -payoff),
            (false, true) => (1, column, payoff),
            _ => return,
        };
        // Written so that an endless horizon, which makes `ruin` no number, proves nothing.
        let is_ruinous = loss > ruin;
        if !is_ruinous && !dropped[side][action] && acquitted.last() != Some(&(side, action)) {
            acquitted.push((side, action));
        }
    });
    acquitted.iter().for_each(|&(side, action)| suspects[side][action] = false);
    !acquitted.is_empty()
}

/// Visits each cell's two actions, as they are numbered over the whole game, and its payoff.
fn each_cell(game: &Game, mut visit: impl FnMut(usize, usize, f64)) {
    let mut payoffs = game.payoffs.iter();
    for state in 0..game.state_count() {
        for row in game.rows.actions(state) {
            game.columns.actions(state).zip(&mut payoffs).for_each(|(column, &payoff)| visit(row, column, payoff));
        }
    }
}
