"""Random play under a pair of policies."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from . import _native
from .errors import warn, whole_number
from .explanation import cell_of
from .game import Game, read
from .policy import for_core

MEAN_PAYOFFS = (
    "This game's payoffs depend on chance, and a game keeps only their mean for each pair of actions. So the mean "
    "return is right, but its spread and quantiles are not those of your rules. For those, pay each outcome in a "
    "state of its own."
)


class Move(NamedTuple):
    """One step of an episode. `next_state` is None if it ended the game."""

    state: Any
    row_action: Any
    column_action: Any
    payoff: float
    next_state: Any


@dataclass(frozen=True)
class Episode:
    """One run of play: its discounted `total`, its `length`, and its first hundred `steps`."""

    total: float
    length: int
    truncated: bool
    steps: list[Move]


@dataclass(frozen=True)
class Simulation:
    """The discounted returns of many episodes. They are estimates; `evaluate` gives the exact mean.

    `quantiles` is by level, from 0 to 1. `truncated` counts the episodes that were cut short at `max_steps`.
    """

    episodes: int
    max_steps: int
    mean: float
    standard_error: float
    quantiles: dict[float, float]
    truncated: int
    samples: list[Episode] = field(repr=False)


def simulate(
    game: Any,
    row_policy: Any = None,
    column_policy: Any = None,
    *,
    episodes: int = 1000,
    max_steps: int | None = None,
    seed: int = 0,
) -> Simulation:
    """Plays two policies, which take the forms that `evaluate` does. The same seed gives the same episodes.

    By default an episode is cut at the horizon, or where the discount has fallen to 1e-9, or else after 10,000 steps.
    """
    game = read(game)
    if game._has_random_payoffs:
        warn(MEAN_PAYOFFS, UserWarning)
    text = _native.simulate(
        game._core,
        for_core(game, "row", row_policy, "row_policy"),
        for_core(game, "column", column_policy, "column_policy"),
        whole_number(episodes, "episodes"),
        None if max_steps is None else whole_number(max_steps, "max_steps"),
        whole_number(seed, "seed", most=2**64 - 1),
    )
    found = json.loads(text)
    return Simulation(
        episodes=found["episodes"],
        max_steps=found["max_steps"],
        mean=float(found["mean"]),
        standard_error=float(found["standard_error"]),
        quantiles={float(level): float(total) for level, total in found["quantiles"].items()},
        truncated=found["truncated"],
        samples=[_episode(game, sample) for sample in found["samples"]],
    )


def _episode(game: Game, sample: Mapping[str, Any]) -> Episode:
    steps = []
    for step in sample["steps"]:
        index = step["next_state_index"]
        next_state = game.states[index] if index is not None and index < len(game.states) else None
        steps.append(Move(*cell_of(game, step), float(step["payoff"]), next_state))
    return Episode(float(sample["total"]), sample["length"], sample["truncated"], steps)
