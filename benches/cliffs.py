"""Looks for cliffs: smooth matrices against the baseline, and each family over its sizes and discounts."""

import argparse
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from benches import baseline, broad, games, long_play, report
from benches.games import Game
from benches.referee import check_result
from benches.service import Service

SEARCHES = [(1000, 200), (1100, 300), (1000, 400), (800, 1000), (500, 5000), (1400, 50)]
DISCOUNTS = [0.9, 0.99, 0.999, 0.9999]
# Each family with the values to try for each of its parameters.
FAMILIES: list[tuple[Callable[..., Game], Sequence[Sequence[Any]]]] = [
    (broad.search, [[300, 700, 1200], [10, 100, 1000, 10_000]]),
    (broad.duel, [[300, 700, 1200], [0.5, 1, 2, 4]]),
    (broad.blotto, [[8, 11, 14], [6, 10], [3, 5]]),
    (broad.guards, [[16, 24, 32], [2, 3, 4], [1]]),
    (broad.league, [[300, 1000, 2500], [1, 2]]),
    (broad.patrol, [[30, 60, 100], DISCOUNTS, [1]]),
    (long_play.pursuit, [[5, 8, 11], DISCOUNTS]),
    (long_play.queues, [[40, 80, 160], DISCOUNTS]),
    (long_play.tug, [[100, 300, 1000], [12], DISCOUNTS]),
    (long_play.maze, [[30, 60, 120], DISCOUNTS, [1]]),
    (long_play.corridor, [[500, 5000, 50_000], DISCOUNTS]),
    (games.ring, [[500, 2000, 8000], [4], DISCOUNTS]),
]


def against_baseline(service: Service) -> None:
    report.heading("Points, sharpness", "Baseline", "`ogda`", "Speed-up")
    for points, sharpness in SEARCHES:
        game = broad.search(points, sharpness)
        theirs, _ = baseline.timed(game, 1e-6)
        ours, result = service.median_solve(service.store(game.npz()), 3, tolerance=1e-6)
        check_result(game, result, 1e-6, f"search({points}, {sharpness})")
        report.row(f"{points}, {sharpness}", *map(report.milliseconds, (theirs, ours)), f"{theirs / ours:.0f}")


def over_families(service: Service) -> None:
    report.heading("Family", "Games", "Converged", "Median, ns a cell", "Most, ns a cell", "At", "Its time")
    for family, values in FAMILIES:
        runs = []
        for parameters in product(*values):
            game = family(*parameters)
            _, result = service.solve(service.store(game.npz()), tolerance=1e-6, time_limit_seconds=30)
            seconds = result["elapsed_seconds"]
            runs.append((1e9 * seconds / len(game.payoffs), parameters, seconds, result["converged"]))
        runs.sort()
        most, parameters, seconds, _ = runs[-1]
        converged = sum(run[3] for run in runs)
        middle = runs[len(runs) // 2][0]
        figures = [f"{middle:,.0f}", f"{most:,.0f}", parameters, report.milliseconds(seconds)]
        report.row(family.__name__, len(runs), converged, *figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-baseline", action="store_true", help="only sweep the families")
    options = parser.parse_args()
    with Service() as service:
        if not options.no_baseline:
            against_baseline(service)
        over_families(service)
