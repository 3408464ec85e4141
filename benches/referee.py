"""Judges policies with SciPy alone, by Howard's policy iteration."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from benches.games import Game, offsets


def chain_values(chain: sparse.csr_matrix, payoffs: np.ndarray, discount: float, guess: np.ndarray) -> np.ndarray:
    system = sparse.eye(len(payoffs), format="csr") - discount * chain
    with np.errstate(all="ignore"):
        values = linalg.bicgstab(system, payoffs, x0=guess, rtol=1e-14, maxiter=300)[0]
        is_solved = np.abs(system @ values - payoffs).max() <= 1e-13 * (1 + np.abs(guess).max() + np.abs(payoffs).max())
    return values if is_solved else linalg.spsolve(system.tocsc(), payoffs)


def averaged(game: Game, groups: np.ndarray, chances: np.ndarray) -> tuple[sparse.csr_matrix, np.ndarray]:
    """The transitions and payoffs of groups of cells, each cell weighted by its chance."""
    weights = sparse.csr_matrix((chances, (groups, np.arange(len(groups)))))
    weights.eliminate_zeros()
    return weights @ game.transitions, weights @ game.payoffs


def pair_values(game: Game, x: np.ndarray, y: np.ndarray, guess: np.ndarray) -> np.ndarray:
    state, row, column = game.cells
    return chain_values(*averaged(game, state, x[row] * y[column]), game.discount, guess)


def guarantee(game: Game, player: str, policy: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """The row player's values when the other player best-responds to this one's policy."""
    _, row, column = game.cells
    fixed, free, counts, sign = (row, column, game.columns, -1) if player == "row" else (column, row, game.rows, 1)
    transitions, payoffs = averaged(game, free, policy[fixed])
    first, state, values = offsets(counts)[:-1], np.repeat(np.arange(game.states), counts), sign * guess
    for step in range(1000):
        action_values = sign * payoffs + game.discount * (transitions @ values)
        best = np.maximum.reduceat(action_values, first)
        if step > 0 and (best - values).max() <= 1e-12 * (1 + np.abs(values).max()):
            return sign * values
        greedy = np.maximum.reduceat(np.where(action_values == best[state], np.arange(len(state)), 0), first)
        values = chain_values(transitions[greedy], sign * payoffs[greedy], game.discount, best)
    raise RuntimeError("the best response did not settle")


def confirmed_gap(game: Game, result: Any) -> float:
    """The true gap of a result's policies. Raises if its bounds claim more than they earn."""
    values = np.array(result["values"])
    lower, upper = (
        guarantee(game, side, np.concatenate(result[f"{side}_policy"]), values) for side in ("row", "column")
    )
    overclaim = max((result["lower"] - lower).max(), (upper - result["upper"]).max())
    if overclaim > 1e-9 * (1 + np.abs(values).max()):
        raise RuntimeError(f"the reported bounds are wrong by {overclaim:.3g}")
    return float((upper - lower).max())


def check_result(game: Game, result: Any, tolerance: float, name: str) -> float:
    """The true gap of a result that must have converged."""
    gap = confirmed_gap(game, result)
    if not result["converged"] or gap > tolerance:
        raise RuntimeError(f"a gap of {gap:.3g} was left on {name}")
    return gap
