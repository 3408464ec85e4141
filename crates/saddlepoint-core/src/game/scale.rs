//! How large a game's payoffs are, in measures that an action with huge payoffs does not move.

use std::ops::Range;

use super::Game;

/// Payoffs this many times the modest scale are of another order than those at stake.
pub(crate) const OUTLIER: f64 = 1e3;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scale {
    /// The smallest and the largest finite payoff.
    pub bounds: (f64, f64),
    /// The smallest size of a payoff that is not 0; 1 if there is none.
    pub least: f64,
    /// The size of what pure play secures at the start, or else `least`.
    pub modest: f64,
}

impl Scale {
    pub fn of(game: &Game) -> Self {
        let mut bounds = (f64::MAX, f64::MIN);
        let mut least = f64::MAX;
        let unfinished = Some(&game.unfinished_payoff).filter(|&&payoff| payoff != 0.0);
        for &payoff in game.payoffs.iter().chain(unfinished).filter(|payoff| payoff.is_finite()) {
            bounds = (bounds.0.min(payoff), bounds.1.max(payoff));
            least = if payoff == 0.0 { least } else { least.min(payoff.abs()) };
        }
        let least = if least == f64::MAX { 1.0 } else { least };
        let secured = PurePlay::of(game, game.start.likeliest()).size();
        Self { bounds, least, modest: if secured > 0.0 { secured } else { least } }
    }
}

/// The safest row and column of a state's payoffs, and what each secures.
pub(super) struct PurePlay {
    pub row: usize,
    pub floor: f64,
    pub column: usize,
    pub ceiling: f64,
}

impl PurePlay {
    pub fn of(game: &Game, state: usize) -> Self {
        let cells: Range<usize> = game.cells(state);
        let mut ceilings = vec![f64::NEG_INFINITY; game.shape(state).1];
        let mut best = Self { row: 0, floor: f64::NEG_INFINITY, column: 0, ceiling: f64::INFINITY };
        for (row, payoffs) in game.payoffs[cells].chunks_exact(ceilings.len()).enumerate() {
            let mut floor = f64::INFINITY;
            for (ceiling, &payoff) in ceilings.iter_mut().zip(payoffs) {
                floor = if payoff < floor { payoff } else { floor };
                *ceiling = if payoff > *ceiling { payoff } else { *ceiling };
            }
            if floor > best.floor {
                best = Self { row, floor, ..best };
            }
        }
        for (column, &ceiling) in ceilings.iter().enumerate() {
            if ceiling < best.ceiling {
                best = Self { column, ceiling, ..best };
            }
        }
        best
    }

    pub fn size(&self) -> f64 {
        self.floor.abs().max(self.ceiling.abs())
    }
}
