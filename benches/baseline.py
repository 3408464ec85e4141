"""The peer: residual-conditioned policy iteration (arXiv 2508.06661), with HiGHS for the stage games."""

import time
from typing import NamedTuple

import highspy
import numpy as np

from benches.games import Game
from benches.referee import pair_values

EXTRA_BACKUPS = 5
# With fewer actions than this, HiGHS's simplex beats its interior-point method.
INTERIOR_POINT_ACTIONS = 300

highs = highspy.Highs()
highs.silent()
highs.setOptionValue("presolve", "off")
highs.setOptionValue("primal_feasibility_tolerance", 1e-10)
highs.setOptionValue("dual_feasibility_tolerance", 1e-10)


class Backup(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    values: np.ndarray
    residual: float


def solve_stage(q: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    (rows, columns), floors, ceilings = q.shape, q.min(1), q.max(0)
    if floors.max() >= ceilings.min():
        return 1.0 * (np.arange(rows) == floors.argmax()), 1.0 * (np.arange(columns) == ceilings.argmin())
    program = highspy.HighsLp()
    program.num_row_, program.num_col_, program.col_cost_ = rows, columns, -np.ones(columns)
    program.col_lower_, program.col_upper_ = np.zeros(columns), np.full(columns, np.inf)
    program.row_lower_, program.row_upper_ = np.full(rows, -np.inf), np.ones(rows)
    matrix = program.a_matrix_
    matrix.start_, matrix.index_ = rows * np.arange(columns + 1), np.tile(np.arange(rows), columns)
    matrix.value_ = (1 + (q - floors.min()) / (ceilings.max() - floors.min())).T.ravel()
    highs.setOptionValue("solver", "ipm" if min(q.shape) >= INTERIOR_POINT_ACTIONS else "simplex")
    highs.passModel(program)
    highs.run()
    solution = highs.getSolution()
    x, y = np.abs(solution.row_dual), np.maximum(solution.col_value, 0)
    return x / x.sum(), y / y.sum()


def back_up(game: Game, values: np.ndarray) -> Backup:
    solved = [(x, y, x @ q @ y) for q in game.stages(values) for x, y in [solve_stage(q)]]
    xs, ys, worths = zip(*solved, strict=True)
    return Backup(np.concatenate(xs), np.concatenate(ys), np.array(worths), np.abs(worths - values).max())


def solve(game: Game, tolerance: float) -> Backup:
    """Stops when the Bellman residual implies a gap of at most `tolerance`."""
    current = back_up(game, np.zeros(game.states))
    while 2 * game.discount * current.residual > tolerance * (1 - game.discount):
        values = pair_values(game, current.x, current.y, current.values)
        for _ in range(1 + EXTRA_BACKUPS):
            trial = back_up(game, values)
            if trial.residual <= game.discount * current.residual:
                break
            values = trial.values
        else:
            trial = back_up(game, current.values)
        current = trial
    return current


def timed(game: Game, tolerance: float) -> tuple[float, np.ndarray]:
    """The seconds that a solve takes, and its values."""
    began = time.perf_counter()
    values = solve(game, tolerance).values
    return time.perf_counter() - began, values
