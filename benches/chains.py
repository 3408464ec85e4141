"""Games of long play, counted in SciPy sparse solves of the final policy pair."""

import argparse
import time
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from benches import long_play, report
from benches.games import Game
from benches.referee import averaged, check_result
from benches.service import Service

GAMES = ["queues-300", "maze-200", "pursuit-14", "tug-500", "corridor-2000", "corridor-20000"]


def sparse_solve_seconds(game: Game, result: Any) -> float:
    state, row, column = game.cells
    chances = np.concatenate(result["row_policy"])[row] * np.concatenate(result["column_policy"])[column]
    chain, payoffs = averaged(game, state, chances)
    system = (sparse.eye(game.states) - game.discount * chain).tocsc()
    began = time.perf_counter()
    linalg.spsolve(system, payoffs)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", nargs="*", default=GAMES)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--repeats", type=int, default=3, help="jobs per method, of which the median counts")
    options = parser.parse_args()

    report.heading("Game", "Tolerance", "`ogda`", "`ogda` / PI", "In certificates", "A SciPy solve", "In such solves")
    with Service() as service:
        for name in options.games:
            game = long_play.suite(options.seed)[name]()
            game_id = service.store(game.npz())
            tolerance = 1e-4 if name.startswith("corridor") else 1e-6
            exact, _ = service.median_solve(game_id, options.repeats, method="policy_iteration", tolerance=tolerance)
            ours, result = service.median_solve(game_id, options.repeats, tolerance=tolerance)
            check_result(game, result, tolerance, name)
            updating = sum(phase["seconds"] for phase in result["phases"])
            scipy = sparse_solve_seconds(game, result)
            report.row(
                name,
                f"{tolerance:.0e}",
                report.milliseconds(ours),
                f"{ours / exact:.2f}",
                f"{1 - updating / result['elapsed_seconds']:.0%}",
                report.milliseconds(scipy),
                f"{ours / scipy:.1f}",
            )
