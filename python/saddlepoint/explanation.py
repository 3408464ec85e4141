"""Why a solution plays as it does, in the game's own states and actions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ._names import PLAYERS, Numbers
from .game import Game


class ActionView(NamedTuple):
    """One action. `action_value` is the row player's value if it is played once, and `cost` its player's loss."""

    action: Any
    probability: float
    action_value: float
    cost: float


@dataclass(frozen=True)
class StateView:
    """One state under a solution.

    `visits` is the expected discounted count from the start. `stage` is each payoff plus the discounted value of what
    follows. `has_ties` says whether other mixes may be optimal here too.
    """

    state: Any
    value: float
    lower: float
    upper: float
    visits: float
    has_ties: bool
    payoffs: Numbers
    stage: Numbers
    row: list[ActionView]
    column: list[ActionView]


class Sensitivity(NamedTuple):
    """The start's value changes by `rate` for each unit of a small change in this payoff.

    If `one_sided`, ties may make it respond at one rate to a rise, and at another to a fall.
    """

    state: Any
    row_action: Any
    column_action: Any
    payoff: float
    rate: float
    one_sided: bool


def cell_of(game: Game, item: Mapping[str, Any]) -> tuple[Any, Any, Any]:
    """The state and both actions that the core names by their indices."""
    state = item["state_index"]
    row, column = (game._sides[player].actions(state)[item[f"{player}_index"]] for player in PLAYERS)
    return game.states[state], row, column


def state_view(game: Game, view: Mapping[str, Any]) -> StateView:
    """The core's view under the user's own objects."""
    row, column = (
        [
            ActionView(action, item["probability"], float(item["action_value"]), float(item["cost"]))
            for action, item in zip(game._sides[player].actions(view["index"]), view[player], strict=True)
        ]
        for player in PLAYERS
    )
    return StateView(
        state=game.states[view["index"]],
        value=float(view["value"]),
        lower=float(view["lower"]),
        upper=float(view["upper"]),
        visits=float(view["visits"]),
        has_ties=view["has_ties"],
        payoffs=np.array(view["payoffs"], object).astype(float),
        stage=np.array(view["stage"], object).astype(float),
        row=row,
        column=column,
    )
