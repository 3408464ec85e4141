"""What a solve returns."""

from __future__ import annotations

import html
import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._names import PLAYERS, Numbers, Player, brief, check_player
from .errors import GameError, optional_module, whole_number
from .explanation import Sensitivity, StateView, cell_of, state_view
from .game import Game, file_format
from .policy import Policy, from_core

SHOWN_STATES = 10


class Solution:
    """A pair of policies, and the proof of how good they are. With a horizon it speaks of the first step.

    Attributes:
        game: The game that was solved.
        converged: Whether the bounds meet the tolerances.
        termination: "converged", "iteration_limit", "pass_limit", "time_limit", "precision_limit" or "cancelled".
        value: The value at the start, within `value_bounds`.
        value_bounds: A lower and an upper bound on the true value at the start.
        gap: The largest `upper - lower` of any state.
        iterations: The updates that the solve made.
        elapsed_seconds: The time that it took.
        settings: The scalar settings that were given.
        job_id: The server's job, if a `Client` solved it.
    """

    def __init__(
        self,
        game: Game,
        core: _native.Solution,
        metrics: str,
        settings: dict[str, Any],
        job_id: str | None = None,
        step: int | None = None,
        fixed_player: Player | None = None,
    ):
        self.game = game
        self.settings = settings
        self.job_id = job_id
        self._whole = core
        self._step = step
        self._fixed_player = fixed_player
        self._core = core if step is None else core.at_step(game._core, step)
        self._metrics = metrics
        (
            self.converged,
            self.termination,
            self.value,
            self.value_bounds,
            self.gap,
            self.iterations,
            self.elapsed_seconds,
        ) = self._core.verdict()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (
            self.game,
            self._whole.pack(),
            self._metrics,
            self.settings,
            self.job_id,
            self._step,
            self._fixed_player,
        )

    @cached_property
    def _by_state(self) -> list[Numbers]:
        return [numbers[: len(self.game.states)] for numbers in self._core.by_state()]

    @property
    def values(self) -> Numbers:
        """Each state's value, within its bounds, in the order of `game.states`."""
        return self._by_state[0]

    @property
    def lower(self) -> Numbers:
        """For each state, a number that its true value is not below."""
        return self._by_state[1]

    @property
    def upper(self) -> Numbers:
        """For each state, a number that its true value is not above."""
        return self._by_state[2]

    @cached_property
    def row_policy(self) -> Policy:
        """The row player's policy. `row_policy[i]` is the array of the state at index `i`."""
        return from_core(self.game, "row", self._core.policy("row"))

    @cached_property
    def column_policy(self) -> Policy:
        """The column player's policy."""
        return from_core(self.game, "column", self._core.policy("column"))

    def policy(self, player: Player, state: Any = None) -> dict[Any, float]:
        """`{action: probability}` for "row" or "column" in a state, by default the start."""
        return self._policy_of(check_player(player))._mix(self.game._index_or_start(state))

    def _policy_of(self, player: Player) -> Policy:
        return self.row_policy if player == "row" else self.column_policy

    def at_step(self, step: int) -> Solution:
        """The policies, values and bounds at a step of the horizon, counted from 0."""
        step = whole_number(step, "step", most=2**31)
        return Solution(self.game, self._whole, self._metrics, self.settings, self.job_id, step, self._fixed_player)

    @property
    def warnings(self) -> list[str]:
        """Why the solve did not converge, and what was assumed while the game was read."""
        return self._core.warnings() + self.game._notes

    @property
    def phases(self) -> list[dict[str, Any]]:
        """`{phase, iterations, seconds}` for each part of the method."""
        return json.loads(self._core.phases())

    @cached_property
    def metrics(self) -> list[dict[str, Any]]:
        """The certified gap along the way: `{iteration, phase, elapsed_seconds, gap, value, ...}` each time."""
        return [item | {"gap": float(item["gap"]), "value": float(item["value"])} for item in json.loads(self._metrics)]

    @cached_property
    def _visits(self) -> Numbers:
        return self._whole.visits(self.game._core)

    @property
    def visits(self) -> Numbers:
        """For each state, the expected discounted number of visits from the start."""
        return self._visits[: len(self.game.states)]

    def explain(self, state: Any = None) -> StateView:
        """A state's stage, and each action's value and cost. By default, the start's."""
        view = self._whole.explain(self.game._core, self.game._index_or_start(state), self._step or 0, self._visits)
        return state_view(self.game, json.loads(view))

    def sensitivity(self, count: int = 10) -> list[Sensitivity]:
        """The payoffs to which the start's value responds most."""
        items = json.loads(self._whole.sensitivity(self.game._core, whole_number(count, "count")))
        return [
            Sensitivity(*cell_of(self.game, item), float(item["payoff"]), float(item["rate"]), item["one_sided"])
            for item in items
        ]

    def to_frame(self) -> Any:
        """A pandas frame with a line for each action: state, player, action, probability, value, lower and upper."""
        pandas = optional_module("pandas")
        parts = []
        for player in PLAYERS:
            side = self.game._sides[player]
            indices = np.repeat(np.arange(len(side)), side.counts)
            columns = {
                "state": [self.game.states[index] for index in indices.tolist()],
                "player": player,
                "action": np.fromiter((action for state in range(len(side)) for action in side.actions(state)), object),
                "probability": self._policy_of(player)._steps[0],
                "value": self.values[indices],
                "lower": self.lower[indices],
                "upper": self.upper[indices],
            }
            parts.append(pandas.DataFrame(columns, index=indices))
        return pandas.concat(parts).sort_index(kind="stable").reset_index(drop=True)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result as .json, .csv, .npz or .xlsx."""
        try:
            content = self._core.write(self.game._core, file_format(path, ["json", "csv", "npz", "xlsx"]))
        except OSError as error:
            raise GameError.one("path", str(error)) from None
        Path(path).write_bytes(content)

    def _verdict(self) -> str:
        ending = "converged" if self.converged else f"NOT converged ({self.termination})"
        return f"value {self.value:.7g}, gap {self.gap:.2g}, {ending} after {self.iterations:,} iteration(s)"

    def __repr__(self) -> str:
        return f"<Solution: {self._verdict()}>"

    def _repr_html_(self) -> str:
        states = self.game.states
        start = self.game._summary["start"]
        shown = [start, *(state for state in range(min(len(states), SHOWN_STATES)) if state != start)]
        lines = [["State", "Value", "Row plays", "Column plays"]]
        for state in shown:
            played = [self._policy_of(player)._played(state) for player in PLAYERS]
            lines.append([brief(states[state]), f"{self.values[state]:.6g}", *played])
        rows = [
            "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in line)
            for tag, line in zip(["th"] + ["td"] * len(shown), lines, strict=True)
        ]
        notes = [f"and {len(states) - len(shown):,} more states"] * (len(states) > len(shown)) + self.warnings
        table = "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
        return f"<p>Solution: {self._verdict()}</p>{table}" + "".join(f"<p>{html.escape(note)}</p>" for note in notes)


def _unpickle(game: Game, pack: bytes, *details: Any) -> Solution:
    return Solution(game, _native.Solution.unpack(pack, game._core), *details)
