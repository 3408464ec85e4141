"""OGDA without the polish, against the baseline."""

import argparse

from benches import baseline, broad, games, long_play, report
from benches.referee import confirmed_gap
from benches.service import Service

TOLERANCES = {
    "soccer": 1e-6,
    "goofspiel-5": 1e-6,
    "pursuit-14": 1e-6,
    "league-2000": 1e-6,
    "blotto": 1e-6,
    "scattered-10000": 1e-6,
    "oshi-zumo-20": 1e-4,
    "patrol-120": 1e-4,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", nargs="*", default=list(TOLERANCES))
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    suite = games.suite(options.seed) | broad.suite(options.seed) | long_play.suite(options.seed)
    report.heading("Game", "Tolerance", "Baseline", "`polish: false`", "Speed-up", "Iterations", "Confirmed gap")
    with Service() as service:
        for name in options.games:
            game = suite[name]()
            tolerance = TOLERANCES.get(name, 1e-6)
            theirs, _ = baseline.timed(game, tolerance)
            settings = {"polish": False, "tolerance": tolerance, "time_limit_seconds": 10 * theirs}
            ours, result = service.median_solve(service.store(game.npz()), 1, **settings)
            report.row(
                name,
                f"{tolerance:.0e}",
                report.milliseconds(theirs),
                report.milliseconds(ours),
                f"{theirs / ours:.1f}" if result["converged"] else "unfinished",
                f"{result['iterations']:,}",
                f"{confirmed_gap(game, result):.0e}",
            )
