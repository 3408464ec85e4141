"""Exact scores for policies of your own.

A policy is an array `[state, action]`, a list with an item for each state, a dict by state, a function of the state, an
OpenSpiel policy, a `Solution`, or "uniform". A state's item is its probabilities, `{action: probability}` or one
action. A player who never has a choice needs no policy.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._names import Numbers, Player
from .errors import GameError
from .game import Game, read
from .policy import Policy, for_core, from_core


@dataclass(frozen=True)
class Evaluation:
    """What a pair of policies earns, and what each guarantees against a best response.

    `nash_conv` is `upper - lower` at the start, `exploitability` is half of it, and `gap` is the largest in any state.
    """

    value: float
    gap: float
    nash_conv: float
    exploitability: float
    values: Numbers = field(repr=False)
    lower: Numbers = field(repr=False)
    upper: Numbers = field(repr=False)


@dataclass(frozen=True)
class BestResponse:
    """The best that `player` can do against a fixed policy. `action_values[i]` has those of the state at index `i`."""

    player: Player
    value: float
    policy: Policy
    values: Numbers = field(repr=False)
    action_values: list[Numbers] = field(repr=False)


def evaluate(game: Any, row_policy: Any = None, column_policy: Any = None) -> Evaluation:
    """Scores a pair of policies. Each is an array, a dict, a function of the state, a `Solution` or "uniform"."""
    game = read(game)
    row = for_core(game, "row", row_policy, "row_policy")
    column = for_core(game, "column", column_policy, "column_policy")
    (value, gap, nash_conv, half), by_state = _native.evaluate(game._core, row, column)
    return Evaluation(value, gap, nash_conv, half, *(numbers[: len(game.states)] for numbers in by_state))


def best_response(game: Any, *, row_policy: Any = None, column_policy: Any = None) -> BestResponse:
    """The other player's best response to the one policy that you give."""
    game = read(game)
    opponent, fixed = _only_one(game, row_policy, column_policy)
    player: Player = "column" if opponent == "row" else "row"
    with _named_after(opponent):
        value, (policy, values, action_values) = _native.best_response(game._core, opponent, fixed)
    by_state = list(from_core(game, player, action_values))
    return BestResponse(player, value, from_core(game, player, policy), values[: len(game.states)], by_state)


def exploitability(game: Any, row_policy: Any = None, column_policy: Any = None) -> float:
    """What one policy gives away at the start: how far a best response moves the value from the game's own.

    The game's value is found once and kept. With both policies, this is half their `nash_conv`, as in OpenSpiel.
    """
    game = read(game)
    if row_policy is not None and column_policy is not None:
        return evaluate(game, row_policy, column_policy).exploitability
    player, policy = _only_one(game, row_policy, column_policy)
    with _named_after(player):
        return _native.exploitability(game._core, player, policy, game._value)


@contextlib.contextmanager
def _named_after(player: Player) -> Iterator[None]:
    """The core calls the policy that it responds to the opponent's."""
    try:
        yield
    except GameError as error:
        faults = [(fault.at.replace("opponent.policy", f"{player}_policy"), fault.message) for fault in error.faults]
        raise GameError(faults, error.count) from None


def _only_one(game: Game, row_policy: Any, column_policy: Any) -> tuple[Player, Numbers]:
    if (row_policy is None) == (column_policy is None):
        raise GameError.one("row_policy", "give either row_policy or column_policy")
    if column_policy is None:
        return "row", for_core(game, "row", row_policy, "row_policy")
    return "column", for_core(game, "column", column_policy, "column_policy")
