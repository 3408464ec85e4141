"""The benchmark's games, in the sparse .npz layout. The row player maximizes."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from benches.service import ROOT


def offsets(counts: np.ndarray) -> np.ndarray:
    return np.insert(np.cumsum(counts), 0, 0)


@dataclass
class Game:
    rows: np.ndarray
    columns: np.ndarray
    payoffs: np.ndarray
    transitions: sparse.csr_matrix
    discount: float
    start: int = 0

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Game:
        rows, columns = (arrays[name].astype(np.int64) for name in ("row_actions", "column_actions"))
        payoffs = arrays["payoffs"].astype(float)
        entries = (arrays["data"].astype(float), arrays["indices"], arrays["indptr"])
        transitions = sparse.csr_matrix(entries, shape=(len(payoffs), len(rows)))
        # Of a random start, the likeliest state will do for a timing.
        start = arrays["start"].argmax() if arrays["start"].ndim else arrays["start"]
        return cls(rows, columns, payoffs, transitions, float(arrays["discount"]), int(start))

    def arrays(self) -> dict[str, np.ndarray]:
        return {
            "row_actions": self.rows,
            "column_actions": self.columns,
            "payoffs": self.payoffs,
            "indptr": self.transitions.indptr,
            "indices": self.transitions.indices,
            "data": self.transitions.data,
            "discount": np.array(self.discount),
            "start": np.array(self.start),
        }

    def npz(self) -> bytes:
        file = io.BytesIO()
        np.savez(file, allow_pickle=False, **self.arrays())
        return file.getvalue()

    @property
    def states(self) -> int:
        return len(self.rows)

    @cached_property
    def cell_at(self) -> np.ndarray:
        return offsets(self.rows * self.columns)

    @cached_property
    def cells(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each cell's state, and the places of its two actions in flat policies."""
        state = np.repeat(np.arange(self.states), self.rows * self.columns)
        row, column = np.divmod(np.arange(len(state)) - self.cell_at[state], self.columns[state])
        return state, offsets(self.rows)[state] + row, offsets(self.columns)[state] + column

    def back_up(self, values: np.ndarray) -> np.ndarray:
        return self.payoffs + self.discount * (self.transitions @ values) if self.transitions.nnz else self.payoffs

    def stages(self, values: np.ndarray) -> Iterator[np.ndarray]:
        cells = self.back_up(values)
        for state in range(self.states):
            yield cells[self.cell_at[state] : self.cell_at[state + 1]].reshape(self.rows[state], self.columns[state])


def random_transitions(successors: np.ndarray, states: int, rng: np.random.Generator) -> sparse.csr_matrix:
    cells, each = successors.shape
    entries = (rng.dirichlet(np.ones(each), cells).ravel(), successors.ravel(), each * np.arange(cells + 1))
    transitions = sparse.csr_matrix(entries, shape=(cells, states))
    transitions.sum_duplicates()
    return transitions


def scattered(states: int, actions: int, successors: int, discount: float, seed: int = 0) -> Game:
    """Successors lie anywhere, so play mixes fast."""
    rng, cells, counts = np.random.default_rng(seed), states * actions**2, np.full(states, actions)
    payoffs = rng.random(cells)
    transitions = random_transitions(rng.integers(0, states, (cells, successors)), states, rng)
    return Game(counts, counts, payoffs, transitions, discount)


def ring(states: int, actions: int, discount: float, seed: int = 0) -> Game:
    """Play moves up to three places round a ring, so it mixes slowly."""
    rng, counts = np.random.default_rng(seed), np.full(states, actions)
    state = np.repeat(np.arange(states), actions**2)
    payoffs = 0.2 * rng.random(len(state)) + 0.8 * rng.random(states)[state]
    successors = (state[:, None] + rng.integers(-3, 4, (len(state), 3))) % states
    return Game(counts, counts, payoffs, random_transitions(successors, states, rng), discount)


def dense(states: int, discount: float, seed: int = 0) -> Game:
    """The random family of arXiv 2508.06661: up to 10 actions, and each cell reaches a fifth of the states."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.choice([1, 2, 3, 5, 10], (2, states))
    successors = np.stack([rng.choice(states, states // 5, replace=False) for _ in range(rows @ columns)])
    payoffs = rng.uniform(-10, 10, len(successors))
    return Game(rows, columns, payoffs, random_transitions(successors, states, rng), discount)


def matrices(states: int, size: int, seed: int = 0) -> Game:
    """States that are each played once."""
    counts, payoffs = np.full(states, size), np.random.default_rng(seed).random(states * size**2)
    return Game(counts, counts, payoffs, sparse.csr_matrix((len(payoffs), states)), 0.0)


def open_spiel(name: str, discount: float) -> Game:
    """Enumerating takes a while, so the arrays are kept under target/."""
    path = ROOT / "target" / "games" / f"{''.join(filter(str.isalnum, name))}-{discount}.npz"
    if not path.exists():
        sys.path.append(str(ROOT / "examples"))
        from open_spiel_game import load

        path.parent.mkdir(parents=True, exist_ok=True)
        load(name, discount).save(path)
    return Game.from_arrays(np.load(path))


OPEN_SPIEL = {
    "soccer": ("markov_soccer", 0.99),
    "oshi-zumo-20": ("oshi_zumo(coins=20)", 0.99),
    "goofspiel-5": ("goofspiel(num_cards=5)", 0.99),
}


def suite(seed: int) -> dict[str, Callable[[], Game]]:
    return {
        "soccer": lambda: open_spiel(*OPEN_SPIEL["soccer"]),
        "oshi-zumo-20": lambda: open_spiel(*OPEN_SPIEL["oshi-zumo-20"]),
        "goofspiel-5": lambda: open_spiel(*OPEN_SPIEL["goofspiel-5"]),
        "dense-1000": lambda: dense(1000, 0.99, seed),
        "scattered-10000": lambda: scattered(10_000, 10, 5, 0.95, seed),
        "ring-2000": lambda: ring(2000, 5, 0.999, seed),
        "wide-20": lambda: scattered(20, 100, 3, 0.95, seed),
        "matrix-1000": lambda: matrices(1, 1000, seed),
    }
