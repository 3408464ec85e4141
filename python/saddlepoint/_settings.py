"""A solve's keywords, sorted into what reads the game and what solves it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._names import PLAYERS, Numbers, Player, brief, check_player, unknown
from ._reading import as_numbers, without_fraction
from .errors import ConvergenceWarning, GameError, warn
from .game import Game, read
from .policy import Policy, for_core
from .solution import Solution

READING, SETTINGS = _native.parameter_names()
READING.append("column")
INITIAL_PARTS = ("row_policy", "column_policy", "critic")


@dataclass
class Request:
    game: Game
    scalars: dict[str, Any]
    opponent: tuple[Player, Numbers] | None
    # In the order of INITIAL_PARTS.
    initial: list[Numbers | None]

    @classmethod
    def of(cls, source: Any, keywords: Mapping[str, Any]) -> Request:
        if "gamma" in keywords:
            raise GameError.one("gamma", "there is no keyword 'gamma'; did you mean 'discount'?")
        if strays := [name for name in keywords if name not in READING and name not in SETTINGS]:
            raise GameError((name, unknown("keyword", name, SETTINGS + READING)) for name in strays)
        game = read(source, **{name: value for name, value in keywords.items() if name in READING})
        scalars = {
            name: without_fraction(value) for name, value in keywords.items() if name in SETTINGS and value is not None
        }
        opponent = _opponent(game, scalars.pop("opponent")) if "opponent" in scalars else None
        has_arrays = not isinstance(scalars.get("initial", ""), str)
        initial = _initial(game, scalars.pop("initial")) if has_arrays else None
        return cls(game, scalars, opponent, initial or [None, None, None])

    @property
    def fixed_player(self) -> Player | None:
        return self.opponent[0] if self.opponent else None


def _opponent(game: Game, given: Any) -> tuple[Player, Numbers]:
    if isinstance(given, Mapping) and set(given) == {"player", "policy"}:
        given = (given["player"], given["policy"])
    if not isinstance(given, tuple) or len(given) != 2:
        raise GameError.one("opponent", f'expected (player, policy), such as ("column", "uniform"), not {brief(given)}')
    player = check_player(given[0])
    return player, for_core(game, player, given[1], "opponent")


def _initial(game: Game, given: Any) -> list[Numbers | None]:
    if isinstance(given, Solution):
        # Its first step serves any horizon.
        first_steps = [Policy(policy._side, policy._steps[:1]) for policy in (given.row_policy, given.column_policy)]
        given = {"row_policy": first_steps[0], "column_policy": first_steps[1], "critic": given.values}
    if not isinstance(given, Mapping) or not set(given) <= set(INITIAL_PARTS):
        raise GameError.one(
            "initial", f"expected 'random', a Solution, or a dict with any of {', '.join(INITIAL_PARTS)}"
        )
    parts: list[Numbers | None] = []
    for player in PLAYERS:
        policy = given.get(f"{player}_policy")
        size = game._sides[player].size + game._hidden_states
        parts.append(None if policy is None else for_core(game, player, policy, f"initial.{player}_policy")[:size])
    if given.get("critic") is None:
        return [*parts, None]
    critic = as_numbers(given["critic"], "initial.critic")
    if critic.dtype.kind not in "biuf":
        raise GameError.one("initial.critic", "expected a number for each state")
    return [*parts, np.append(critic.astype(float), [0.0] * game._hidden_states)]


def warn_unless_converged(solution: Solution) -> Solution:
    if not solution.converged:
        cause = solution.warnings[0] if solution.warnings else solution.termination
        warn(f"The solve did not converge. {cause}", ConvergenceWarning)
    return solution
