"""The Python package: many small matrices against SciPy's HiGHS and Nashpy, and its overhead on a large game."""

import argparse
import time
from collections.abc import Callable

import nashpy
import numpy as np
from scipy.optimize import linprog

import saddlepoint as sp
from benches import games, report


def by_saddlepoint(matrix: np.ndarray) -> float:
    solution = sp.solve(matrix)
    return solution.row_policy[0] @ matrix @ solution.column_policy[0]


def by_highs(matrix: np.ndarray) -> float:
    """One program gives both players' mixes, the second as its dual."""
    shift = 1 - matrix.min()
    program = linprog(-np.ones(matrix.shape[1]), matrix + shift, np.ones(len(matrix)), method="highs")
    return -1 / program.fun - shift


def by_nashpy(matrix: np.ndarray) -> float:
    row, column = nashpy.Game(matrix).linear_program()
    return row @ matrix @ column


def timed(solver: Callable[[np.ndarray], float], matrices: np.ndarray) -> tuple[float, np.ndarray]:
    """The seconds for each matrix, and their values."""
    began = time.perf_counter()
    values = np.array([solver(matrix) for matrix in matrices])
    return (time.perf_counter() - began) / len(matrices), values


def small_matrices(count: int) -> None:
    report.heading("Matrix", "Saddlepoint", "HiGHS", "Speed-up", "Nashpy", "Speed-up")
    for size in (3, 10, 30):
        matrices = np.random.default_rng(size).uniform(-1, 1, (count, size, size))
        ours, values = timed(by_saddlepoint, matrices)
        cells = []
        for rival in (by_highs, by_nashpy):
            theirs, expected = timed(rival, matrices)
            if np.abs(values - expected).max() > 1e-5:
                raise RuntimeError(f"{rival.__name__} disagrees")
            cells += [report.milliseconds(theirs), f"{theirs / ours:.1f}"]
        report.row(f"{size}x{size}", report.milliseconds(ours), *cells)


def large_game() -> None:
    report.heading("States", "`from_arrays`", "The solver", "`solve`, with both policies", "Added")
    source = games.scattered(100_000, 5, 3, 0.95)
    began = time.perf_counter()
    game = sp.Game.from_arrays(source.payoffs.reshape(-1, 5, 5), source.transitions, source.discount)
    built = time.perf_counter()
    solution = sp.solve(game)
    shapes = [np.asarray(policy).shape for policy in (solution.row_policy, solution.column_policy)]
    whole = time.perf_counter() - built
    if not solution.converged or shapes != [(source.states, 5)] * 2:
        raise RuntimeError("the large game was not solved")
    times = [report.milliseconds(seconds) for seconds in (built - began, solution.elapsed_seconds, whole)]
    report.row(f"{source.states:,}", *times, f"{whole / solution.elapsed_seconds - 1:.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=2000, help="matrices of each size")
    small_matrices(parser.parse_args().count)
    large_game()
