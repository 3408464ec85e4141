"""The service against the baseline on eight games or six broad ones, and `ogda` against `policy_iteration`."""

import argparse
from statistics import geometric_mean

from benches import baseline, broad, games, report
from benches.referee import check_result
from benches.service import Service


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", nargs="*", help="default: all")
    parser.add_argument("--broad", action="store_true", help="the games with broad stages")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--tolerance", type=float, default=1e-6)
    parser.add_argument("--repeats", type=int, default=5, help="jobs per method, of which the median counts")
    options = parser.parse_args()

    suite = (broad if options.broad else games).suite(options.seed)
    speedups = {}
    report.heading("Game", "Baseline", "`ogda`", "Speed-up", "`policy_iteration`", "`ogda` / PI", "Confirmed gap")
    with Service() as service:
        for name in options.games or suite:
            game = suite[name]()
            theirs, expected = baseline.timed(game, options.tolerance)

            game_id = service.store(game.npz())
            seconds = {}
            gap = 0.0
            for method in ("ogda", "policy_iteration"):
                seconds[method], result = service.median_solve(
                    game_id, options.repeats, method=method, tolerance=options.tolerance
                )
                gap = max(gap, check_result(game, result, options.tolerance, name))
                if abs(result["values"] - expected).max() > 2 * options.tolerance:
                    raise RuntimeError(f"{method} and the baseline disagree on {name}")

            ours, exact = seconds.values()
            speedups[name] = theirs / ours
            times = [report.milliseconds(each) for each in (theirs, ours, exact)]
            report.row(name, *times[:2], f"{theirs / ours:.0f}", times[2], f"{ours / exact:.2f}", f"{gap:.0e}")

    print(f"\nGeometric mean of the speed-ups: {geometric_mean(speedups.values()):.0f}")
    if real := [speedup for name, speedup in speedups.items() if name in games.OPEN_SPIEL]:
        print(f"Over the OpenSpiel games: {geometric_mean(real):.0f}")
    print(f"Least: {min(speedups.values()):.1f}")
