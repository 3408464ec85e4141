//! The methods that solve each stage exactly: the polish, policy iteration and value iteration.

pub(super) mod entropy;
mod induction;
mod lone;
mod newton;
pub(super) mod polish;
mod response;
pub(super) mod shapley;
mod vanishing;

pub(super) use induction::Induction;
pub(super) use polish::Polish;
pub(super) use response::Response;
pub(super) use vanishing::Vanishing;

use super::algorithm::Iterate;
use super::engine::{Engine, PerState, Summary};
use super::stage::Precision;
use crate::game::{Block, Game, OUTLIER, Player, Policy};

/// A residual within this many rounding errors may have nowhere left to fall.
const NOISE_MARGIN: f64 = 64.0;

/// The Bellman residual that certainly leaves a gap below `tolerance`.
fn residual_target(game: &Game, tolerance: f64) -> f64 {
    tolerance / (8.0 * game.effective_horizon())
}

/// Values, and the policies that solve the stages which they define.
struct Estimate {
    x: Policy,
    y: Policy,
    values: Vec<f64>,
    /// By state: the stage's value less the state's, as of the last sweep.
    residuals: Vec<f64>,
}

/// What a sweep works on, and how finely.
#[derive(Clone, Copy)]
struct Context<'a> {
    engine: &'a Engine<'a>,
    payoffs: &'a [f64],
    precision: Precision,
}

impl Estimate {
    fn new(game: &Game, start: Iterate) -> Self {
        let mut values = start.critic.into_owned();
        // At discount 1 nothing else would pull a terminal state to its value.
        (0..values.len()).filter(|&state| game.structure().is_terminal(state)).for_each(|state| values[state] = 0.0);
        Self { x: start.x.into_owned(), y: start.y.into_owned(), residuals: vec![0.0; values.len()], values }
    }

    fn split<'a>(&'a mut self, game: &'a Game) -> (&'a [f64], [PerState<'a>; 3]) {
        let x = PerState::actions(game.layout(Player::Row), &mut self.x);
        let y = PerState::actions(game.layout(Player::Column), &mut self.y);
        (&self.values, [x, y, PerState::values(&mut self.residuals)])
    }

    /// Solves every stage of a block, or of the game, at the present values.
    fn sweep(&mut self, Context { engine, payoffs, precision }: Context, block: Option<&Block>) -> Summary {
        let (values, outputs) = self.split(engine.game);
        engine.each_stage(block, outputs, |state, scratch, [x, y, residual]| {
            let q = engine.stage(state, payoffs, values, &mut scratch.stage);
            let (value, mut summary) = scratch.solver.solve(engine, q, x, y, precision, &mut scratch.gradients);
            residual[0] = value - values[state];
            // The rounding errors of a state with huge values must not hide the residuals of the others.
            if summary.noise > OUTLIER * precision.gap {
                if residual[0].abs() <= NOISE_MARGIN * summary.noise {
                    residual[0] = 0.0;
                }
                summary.noise = 0.0;
            }
            Summary { residual: residual[0].abs(), ..summary }
        })
    }

    /// Moves these states' values to their stages' values.
    fn back_up(&mut self, states: impl Iterator<Item = usize>) {
        states.for_each(|state| self.values[state] += self.residuals[state]);
    }
}

fn members<'a>(game: &'a Game, block: &Block) -> impl Iterator<Item = usize> + use<'a> {
    game.structure().states(block).iter().map(|&state| state as usize)
}
