"""One OGDA iteration on games larger than the cache, against memory bandwidth and against NumPy."""

import time
from collections.abc import Callable

import numpy as np

from benches import games, machine, report
from benches.games import Game
from benches.service import Service

ITERATIONS = 30
STEP = 0.05
GAMES: dict[str, Callable[[], Game]] = {
    "1 state, 5000x5000, played once": lambda: games.matrices(1, 5000),
    "2,000 states, 30x30, 10 successors": lambda: games.scattered(2000, 30, 10, 0.9),
    "50,000 states, 10x10, 5 successors": lambda: games.scattered(50_000, 10, 5, 0.9),
    "200,000 states, 5x5, 3 successors": lambda: games.scattered(200_000, 5, 3, 0.9),
}


def bytes_per_iteration(game: Game) -> int:
    """Each array that an iteration must read counts once, and each that it also writes counts twice."""
    cells, entries, actions = len(game.payoffs), game.transitions.nnz, int(game.rows.sum() + game.columns.sum())
    transitions = 4 * cells + 12 * entries if entries else 0
    return 8 * cells + transitions + 2 * 2 * 8 * actions + (12 + 2 * 8) * game.states


def project(points: np.ndarray) -> np.ndarray:
    thresholds = (np.cumsum(-np.sort(-points), axis=1) - 1) / np.arange(1, points.shape[1] + 1)
    return np.maximum(points - thresholds.max(axis=1, keepdims=True), 0)


def numpy_ogda(game: Game) -> np.ndarray:
    """Algorithm 1 on all states at once. Gives the row player's policy."""
    size, critic, horizon = game.rows[0], np.zeros(game.states), 2 / (1 - game.discount)
    x = y = x_hat = y_hat = np.full((game.states, size), 1 / size)
    for t in range(1, ITERATIONS + 1):
        q = game.back_up(critic).reshape(game.states, size, size)
        gains, losses = (q @ y[:, :, None])[:, :, 0], (x[:, None, :] @ q)[:, 0, :]
        critic = critic + (horizon + 1) / (horizon + t) * ((x * gains).sum(axis=1) - critic)
        x_hat, y_hat = project(x_hat + STEP * gains), project(y_hat - STEP * losses)
        x, y = project(x_hat + STEP * gains), project(y_hat - STEP * losses)
    return x_hat


def seconds_per_iteration(game: Game, threads: int, expected: np.ndarray) -> float:
    with Service("--threads", str(threads)) as service:
        game_id = service.store(game.npz())
        settings = {"method": "ogda_plain", "step_size": STEP, "tolerance": 0, "max_iterations": ITERATIONS}
        results = [service.solve(game_id, **settings)[1] for _ in range(3)]
    if np.abs(results[0]["row_policy"] - expected).max() > 1e-9:
        raise RuntimeError("the service and NumPy made different iterates")
    return min(result["phases"][0]["seconds"] for result in results) / ITERATIONS


def main() -> None:
    bandwidth = machine.bytes_read_per_second(2)
    print(
        f"Memory reads: {machine.bytes_read_per_second(1) / 1e9:.1f} GB/s on one thread, {bandwidth / 1e9:.1f} on two"
    )
    report.heading("Game", "Bytes", "Two threads", "Of bandwidth", "One thread", "NumPy")
    for name, make in GAMES.items():
        game, began = make(), time.perf_counter()
        expected = numpy_ogda(game)
        theirs, size = (time.perf_counter() - began) / ITERATIONS, bytes_per_iteration(game)
        one, two = (seconds_per_iteration(game, threads, expected) for threads in (1, 2))
        slower = [f"{report.milliseconds(seconds)} ({seconds / two:.1f}x)" for seconds in (one, theirs)]
        report.row(name, f"{size / 1e6:.0f} MB", report.milliseconds(two), f"{size / two / bandwidth:.0%}", *slower)
