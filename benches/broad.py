"""Games with broad stages and the structure that applications have: ties, symmetry and smooth payoffs."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy import sparse

from benches.games import Game


def played_once(payoffs: np.ndarray) -> Game:
    rows, columns = payoffs.shape
    return Game(np.array([rows]), np.array([columns]), payoffs.ravel(), sparse.csr_matrix((payoffs.size, 1)), 0.0)


def splits(troops: int, fields: int) -> np.ndarray:
    """Every way to share the troops among the fields."""
    places = troops + fields - 1
    bars = np.array(list(combinations(range(places), fields - 1)))
    return np.diff(bars, prepend=-1, append=places) - 1


def blotto(mine: int, theirs: int, fields: int) -> Game:
    """Colonel Blotto: fields won less fields lost."""
    margins = splits(mine, fields)[:, None] - splits(theirs, fields)[None]
    return played_once(np.sign(margins).sum(axis=2).astype(float))


def duel(points: int, skill: float) -> Game:
    """A silent duel on a grid of firing times. The column player's aim is time ** skill."""
    times = (np.arange(points) + 1) / points
    mine = times[:, None]
    theirs = times[None] ** skill
    first = mine - (1 - mine) * theirs
    second = (1 - theirs) * mine - theirs
    return played_once(np.select([mine < times, mine > times], [first, second], mine - theirs))


def search(points: int, sharpness: float) -> Game:
    """Hide and seek on a segment with a smooth chance of detection, so rows are nearly dependent."""
    places = np.linspace(0, 1, points)
    return played_once(1 / (1 + sharpness * (places[:, None] - places) ** 2))


def guards(targets: int, posts: int, seed: int) -> Game:
    """Every way to post the guards, against one attacked target."""
    worth = np.random.default_rng(seed).integers(1, 20, targets)
    cover = np.array(list(combinations(range(targets), posts)))
    payoffs = np.tile(-worth.astype(float), (len(cover), 1))
    payoffs[np.arange(len(cover))[:, None], cover] = 0
    return played_once(payoffs)


def league(agents: int, seed: int) -> Game:
    """Win rates less a half, from ratings and a few cyclic styles, over 100 matches."""
    rng = np.random.default_rng(seed)
    ratings = rng.normal(0, 0.3, agents)
    styles = rng.normal(size=(agents, 4)) @ rng.normal(size=(agents, 4)).T
    chances = 1 / (1 + np.exp(ratings - ratings[:, None] - 0.3 * (styles - styles.T)))
    wins = np.triu(rng.binomial(100, chances) / 100 - 0.5, 1)
    return played_once(wins - wins.T)


def patrol(sites: int, discount: float, seed: int) -> Game:
    """A guard (row) moves to any site at a cost of distance, while an intruder picks one to attack."""
    rng = np.random.default_rng(seed)
    places = rng.random((sites, 2))
    worth = rng.integers(1, 10, sites)
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    payoffs = -distances[:, :, None] - (worth * np.minimum(1, 3 * distances))[None]
    successors = np.broadcast_to(np.arange(sites)[None, :, None], payoffs.shape).ravel()
    entries = (np.ones(payoffs.size), successors, np.arange(payoffs.size + 1))
    counts = np.full(sites, sites)
    return Game(counts, counts, payoffs.ravel(), sparse.csr_matrix(entries, shape=(payoffs.size, sites)), discount)


def suite(seed: int) -> dict[str, Callable[[], Game]]:
    return {
        "blotto": lambda: blotto(12, 11, 5),
        "duel-1500": lambda: duel(1500, 2.0),
        "search-1000": lambda: search(1000, 200),
        "guards-30": lambda: guards(30, 5, seed),
        "league-2000": lambda: league(2000, seed),
        "patrol-120": lambda: patrol(120, 0.99, seed),
    }
