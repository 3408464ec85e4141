"""Markov decision processes, against QuantEcon's modified policy iteration and Storm."""

import argparse
import tempfile
import time
from collections.abc import Callable
from statistics import median

import numpy as np
import stormpy
from quantecon.markov import DiscreteDP

from benches import long_play, report
from benches.games import Game
from benches.referee import check_result
from benches.service import Service

TOLERANCE = 1e-6
# Each has its states, actions, successors and discount.
MODELS = [(100_000, 5, 10, 0.99), (20_000, 20, 3, 0.95)]


def median_run(run: Callable[[], float], repeats: int) -> tuple[float, float]:
    """The median seconds of a solver, and its value at the first state."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        value = run()
        times.append(time.perf_counter() - began)
    return median(times), value


def quantecon(game: Game) -> tuple[float, float]:
    state, _, _ = game.cells
    actions = np.arange(len(state)) - game.cell_at[state]
    model = DiscreteDP(game.payoffs, game.transitions, game.discount, state, actions)
    # The first of the runs compiles the solver, and the median leaves it out.
    return median_run(lambda: model.solve("modified_policy_iteration", epsilon=TOLERANCE, max_iter=10**6).v[0], 3)


def storm(game: Game) -> tuple[float, float]:
    """Its default method, at its default precision."""
    successors = game.transitions.indices.tolist()
    chances = game.transitions.data.tolist()
    with tempfile.NamedTemporaryFile("w", suffix=".drn") as file:
        file.write("@type: MDP\n@parameters\n\n@reward_models\npayoff\n")
        file.write(f"@nr_states\n{game.states}\n@nr_choices\n{len(game.payoffs)}\n@model\n")
        for state in range(game.states):
            file.write(f"state {state} [0]{' init' * (state == 0)}\n")
            for action, cell in enumerate(range(game.cell_at[state], game.cell_at[state + 1])):
                file.write(f"\taction {action} [{game.payoffs[cell]}]\n")
                entries = range(*game.transitions.indptr[cell : cell + 2])
                file.writelines(f"\t\t{successors[entry]} : {chances[entry]}\n" for entry in entries)
        file.flush()
        model = stormpy.build_model_from_drn(file.name)
    question = stormpy.parse_properties(f"Rmax=? [Cdiscount={game.discount}]")[0]
    return median_run(lambda: float(stormpy.model_checking(model, question)[0]), 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed

    report.heading("States, actions, successors, discount", "`ogda`", "QuantEcon", "Storm", "Share of the faster")
    with Service() as service:
        for model in MODELS:
            game = long_play.one_player(*model, seed)
            ours, result = service.median_solve(service.store(game.npz()), 5, tolerance=TOLERANCE)
            check_result(game, result, TOLERANCE, str(model))
            rivals = [quantecon(game), storm(game)]
            if any(abs(value / result["value"] - 1) > 1e-3 for _, value in rivals):
                raise RuntimeError(f"the rivals disagree on {model}: {rivals}")
            times = [seconds for seconds, _ in rivals]
            name = ", ".join(map(str, model))
            report.row(name, *map(report.milliseconds, [ours, *times]), f"{ours / min(times):.2f}")
