//! States that can return only to themselves: each is an equation in one unknown.

use super::{Context, Estimate, members};
use crate::game::Block;
use crate::solver::engine::{Scratch, Summary};

/// Enough for bisection to use up a double.
const MOST_STEPS: usize = 200;

/// Solves the block in one pass, given the values of the blocks that it leads to.
pub(super) fn solve(context: Context, block: &Block, estimate: &mut Estimate) -> Summary {
    let Context { engine, payoffs, precision } = context;
    let (values, outputs) = estimate.split(engine.game);
    let summary = engine.each_stage(Some(block), outputs, |state, scratch, [x, y, residual]| {
        let structure = engine.game.structure();
        let (value, summary) = if structure.loops(state) && !structure.is_terminal(state) {
            solve_loop(context, state, values, scratch, x, y)
        } else {
            let q = engine.stage(state, payoffs, values, &mut scratch.stage);
            scratch.solver.solve(engine, q, x, y, precision, &mut scratch.gradients)
        };
        residual[0] = value - values[state];
        Summary { residual: residual[0].abs(), ..summary }
    });
    if !engine.is_stopped() {
        estimate.back_up(members(engine.game, block));
    }
    summary
}

/// Newton's method on the state's own value, kept within a bracket that shrinks.
fn solve_loop(
    Context { engine, payoffs, precision }: Context,
    state: usize,
    values: &[f64],
    scratch: &mut Scratch,
    x: &mut [f64],
    y: &mut [f64],
) -> (f64, Summary) {
    let game = engine.game;
    let cells = engine.game.cells(state);
    let columns = y.len();
    engine.stage(state, payoffs, values, &mut scratch.stage);
    let q = &mut scratch.stage[..cells.len()];
    // The cells that can return, each with its discounted chance of doing so.
    let returns = &mut scratch.played;
    returns.clear();
    let chances = cells.map(|cell| game.discount() * game.chance_of_staying(state, cell));
    returns.extend(chances.enumerate().filter(|&(_, chance)| chance > 0.0));

    let mut value = values[state];
    let mut low = f64::NEG_INFINITY;
    let mut high = f64::INFINITY;
    let mut total = Summary::default();
    let mut last_move = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let (worth, summary) = scratch.solver.solve(engine, q, x, y, precision, &mut scratch.gradients);
        total = total.merge(summary);
        let residual = worth - value;
        if residual.abs() <= precision.gap.max(summary.noise) || engine.is_interrupted() {
            break;
        }
        let near = value + residual;
        let far = value + residual * game.effective_horizon();
        low = low.max(near.min(far));
        high = high.min(near.max(far));
        let stay: f64 = returns.iter().map(|&(cell, chance)| x[cell / columns] * y[cell % columns] * chance).sum();
        let newton = value + residual / (1.0 - stay.min(game.discount()));
        let is_safe = (low..=high).contains(&newton) && (newton - value).abs() < 0.9 * last_move;
        let next = if is_safe { newton } else { low.midpoint(high) };
        if next == value {
            break;
        }
        returns.iter().for_each(|&(cell, chance)| q[cell] += chance * (next - value));
        last_move = (next - value).abs();
        value = next;
    }
    (value, total)
}
