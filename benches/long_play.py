"""Games in which play is long and mixes slowly: grids, queues, ropes and corridors."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from benches.games import Game, random_transitions

# A next state for every cell, and its chance. Both broadcast to [state, row action, column action].
Outcome = tuple[np.ndarray, np.ndarray | float]


def assembled(payoffs: np.ndarray, outcomes: Sequence[Outcome], discount: float) -> Game:
    """A game whose stages all have one shape."""
    states, rows, columns = payoffs.shape
    successors = np.stack([np.broadcast_to(successor, payoffs.shape) for successor, _ in outcomes], axis=-1)
    chances = np.stack([np.broadcast_to(chance, payoffs.shape) for _, chance in outcomes], axis=-1)
    entries = (chances.ravel(), successors.ravel(), len(outcomes) * np.arange(payoffs.size + 1))
    transitions = sparse.csr_matrix(entries, shape=(payoffs.size, states))
    transitions.sum_duplicates()
    transitions.eliminate_zeros()
    return Game(np.full(states, rows), np.full(states, columns), payoffs.ravel(), transitions, discount)


def grid_moves(side: int) -> np.ndarray:
    """For each square: itself, and the squares below, above, right and left of it. The edge blocks a move."""
    squares = np.pad(np.arange(side * side).reshape(side, side), 1, mode="edge")
    views = [squares[1:-1, 1:-1], squares[2:, 1:-1], squares[:-2, 1:-1], squares[1:-1, 2:], squares[1:-1, :-2]]
    return np.stack([view.ravel() for view in views], axis=1)


def pursuit(side: int, discount: float, slip: float = 0.1) -> Game:
    """A pursuer (row) earns 1 for meeting or passing an evader, whose move fails with the chance `slip`."""
    squares = side * side
    moves = grid_moves(side)
    over = squares**2
    # The last state is the end, and pays nothing.
    states = np.arange(over + 1)[:, None, None]
    pursuer, evader = np.divmod(states % over, squares)
    pursuer_to = moves[pursuer, np.arange(5)[:, None]]
    payoffs = np.zeros((over + 1, 5, 5))
    outcomes: list[Outcome] = []
    for evader_to, chance in ((moves[evader, np.arange(5)], 1 - slip), (evader, slip)):
        is_caught = (pursuer_to == evader_to) | ((pursuer_to == evader) & (evader_to == pursuer))
        payoffs += chance * (is_caught & (states < over))
        outcomes.append((np.where(is_caught | (states == over), over, pursuer_to * squares + evader_to), chance))
    return assembled(payoffs, outcomes, discount)


def queues(length: int, discount: float) -> Game:
    """A router (row) sends each arrival to one of two queues, while a jammer slows one server or neither."""
    first, second = np.divmod(np.arange(length**2)[:, None, None], length)
    to_second = np.arange(2)[:, None]
    jammed = np.arange(3)

    def state(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        return one.clip(0, length - 1) * length + other.clip(0, length - 1)

    rates = [np.where(jammed == server, 0.1, 0.3) for server in (1, 2)]
    outcomes: list[Outcome] = [
        (state(first + 1 - to_second, second + to_second), 0.38),
        (state(first - 1, second), rates[0]),
        (state(first, second - 1), rates[1]),
        (state(first, second), 0.62 - rates[0] - rates[1]),
    ]
    waiting = (first + 1.5 * second) / length
    return assembled(0.05 * (jammed > 0) - 0.2 * (jammed == to_second + 1) - waiting, outcomes, discount)


def tug(length: int, bids: int, discount: float) -> Game:
    """Tug of war by costly sealed bids. The ends of the rope pay -1 and 1 for ever."""
    place = np.arange(length)[:, None, None]
    mine, theirs = np.ogrid[:bids, :bids]
    is_open = (place > 0) & (place < length - 1)
    pull = 0.5 + 0.3 * np.sign(mine - theirs)
    payoffs = np.where(is_open, (1.1 * theirs - mine) / bids, np.sign(place - 0.5))
    return assembled(payoffs, [(place + is_open, pull), (place - is_open, 1 - pull)], discount)


def corridor(length: int, discount: float) -> Game:
    """One player gets a trifle for each step to the left, and a prize at the right end."""
    payoffs = np.zeros((length, 2, 1))
    payoffs[:, 0] = 1e-3
    payoffs[-1, 1] = 1
    successors = np.arange(length)[:, None, None] + np.array([[-1], [1]])
    return assembled(payoffs, [(successors.clip(0, length - 1), 1.0)], discount)


def maze(side: int, discount: float, seed: int = 0) -> Game:
    """A walker (row) pays for each step to the far corner, among walls. A wind picks the way in which it slips."""
    squares = np.arange(side * side)
    around = grid_moves(side)
    is_wall = np.random.default_rng(seed).random(len(squares)) < 0.15
    is_wall[around[[0, -1]]] = False
    is_blocked = is_wall[around[:, 1:]] | (squares == squares[-1])[:, None]
    moves = np.where(is_blocked, squares[:, None], around[:, 1:])
    payoffs = np.full((len(squares), 4, 4), -1 / side)
    payoffs[-1] = 0
    return assembled(payoffs, [(moves[:, :, None], 0.9), (moves[:, None, :], 0.1)], discount)


def one_player(states: int, actions: int, successors: int, discount: float, seed: int = 0) -> Game:
    """A random Markov decision process."""
    rng = np.random.default_rng(seed)
    transitions = random_transitions(rng.integers(0, states, (states * actions, successors)), states, rng)
    return Game(np.full(states, actions), np.ones(states, int), rng.random(states * actions), transitions, discount)


def suite(seed: int) -> dict[str, Callable[[], Game]]:
    return {
        "pursuit-14": lambda: pursuit(14, 0.99),
        "queues-300": lambda: queues(300, 0.9999),
        "tug-500": lambda: tug(500, 20, 0.999),
        "corridor-2000": lambda: corridor(2000, 0.99999),
        "corridor-20000": lambda: corridor(20_000, 0.99999),
        "maze-200": lambda: maze(200, 0.999, seed),
        "one-player-100000": lambda: one_player(100_000, 5, 10, 0.99, seed),
    }
