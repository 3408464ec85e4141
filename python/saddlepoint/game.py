"""Games, and the ways to make one."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from . import _gymnasium, _native, _open_spiel, _reading
from ._names import PLAYERS, Key, Player, Side, States, brief, check_player, distinct_names, own_or_indices, unknown
from ._reading import as_pairs
from ._rules import Actions, Explorer, Step
from .errors import GameError, ReadingWarning, warn, whole_number

Objective = Literal["maximize", "minimize"]
MAX_STATES = 1_000_000
VARIANT_KEYWORDS = ("name", "discount", "horizon", "objective")


class Game:
    """A two-player zero-sum Markov game. It never changes.

    Make one with `Game.from_rules`, `from_arrays`, `from_open_spiel`, `from_gymnasium` or `saddlepoint.read`.
    """

    def __init__(
        self,
        core: _native.Game,
        states: States | None = None,
        actions: Mapping[Player, Sequence[Sequence[Any]]] | None = None,
    ):
        if not isinstance(core, _native.Game):
            raise TypeError("make a game with saddlepoint.read(matrix or path), Game.from_rules or Game.from_arrays")
        self._core = core
        self._own_states = states
        self._own_actions = actions or {}
        self._notes: list[str] = []
        self._has_random_payoffs = False

    @classmethod
    def from_rules(
        cls,
        start: Any,
        actions: Actions,
        step: Step,
        discount: float | None = None,
        *,
        horizon: int | None = None,
        objective: Objective = "maximize",
        name: str | None = None,
        key: Key | None = None,
        max_states: int = MAX_STATES,
        progress: bool | None = None,
    ) -> Game:
        """Explores every state that play can reach from `start`, which is a state or `{state: probability}`.

        `actions(state)` gives `(row actions, column actions)`. A player whose list is empty has no move, and `step`
        gets None for it. If both lists are empty, the game ends there.

        `step(state, a, b)` gives `[(probability, next state or None, payoff), ...]`. None ends the game.

        States and actions may be any hashable objects. For other states, `key(state)` must give something hashable,
        and `start` is then always one state. Exploring stops with an error at `max_states`.
        """
        explorer = Explorer(actions, step, key, whole_number(max_states, "max_states", 1))
        chances = start.items() if isinstance(start, Mapping) and key is None else [(start, 1.0)]
        parameters = {"discount": discount, "horizon": horizon, "objective": objective, "name": name}
        start_indices = _start_indices(explorer, chances)
        explorer.explore(progress)
        return cls._explored(explorer, start_indices, parameters)

    @classmethod
    def _explored(cls, explorer: Explorer, start: Mapping[int, float], parameters: Mapping[str, Any]) -> Game:
        states = States(tuple(explorer.states), explorer.key)
        states.indices = explorer.indices
        core = explorer.build(start, as_pairs(parameters))
        game = cls(core, states, {"row": explorer.rows, "column": explorer.columns})
        game._has_random_payoffs = explorer.has_random_payoffs
        return game._with_warnings()

    @classmethod
    def from_arrays(
        cls,
        payoffs: Any,
        transitions: Any = None,
        discount: float | None = None,
        *,
        horizon: int | None = None,
        objective: Objective = "maximize",
        name: str | None = None,
        start: Any = None,
        states: Sequence[Any] | None = None,
        row_actions: Sequence[Any] | None = None,
        column_actions: Sequence[Any] | None = None,
    ) -> Game:
        """A game from `payoffs[state, row, column]` and `transitions[state, row, column, next state]`.

        For one player the shapes are `[state, action]` and `[state, action, next state]`. `transitions` may also be a
        SciPy sparse matrix with a row for each cell, in the order of `payoffs.ravel()`; an empty row ends the game.
        `payoffs` may then be a list of matrices that differ in shape.

        `states`, `row_actions` and `column_actions` are your own objects for them; the actions serve every state.
        `start` is a state, `{state: probability}`, or an array with a probability for each state. By default it is the
        first.
        """
        arrays = _reading.transition_arrays(payoffs, transitions)
        own_states = None if states is None else States(_distinct(states, "states"))
        if own_states:
            arrays["state_names"] = _reading.as_labels(distinct_names(own_states.items))
        count = 1 if transitions is None else len(arrays.get("row_actions", arrays["payoffs"]))
        own_actions: dict[Player, Sequence[Sequence[Any]]] = {}
        for player, given in zip(PLAYERS, (row_actions, column_actions), strict=True):
            if given is not None:
                own_actions[player] = [_distinct(given, f"{player}_actions")] * count
                arrays[f"{player}_labels"] = _reading.as_labels(distinct_names(own_actions[player][0]) * count)
        if start is not None:
            arrays["start"] = _start_array(start, own_states or States(range(count)))
        parameters = as_pairs({"discount": discount, "horizon": horizon, "objective": objective, "name": name})
        game = cls(_reading.from_arrays(arrays, parameters), own_states, own_actions)
        for player, lists in own_actions.items():
            if (game._core.action_counts(player) != len(lists[0])).any():
                raise GameError.one(f"{player}_actions", "these serve every state, so all must have that many actions")
        return game._with_warnings()

    @classmethod
    def from_open_spiel(
        cls,
        game: Any,
        discount: float = 1.0,
        *,
        key: Key | None = None,
        max_states: int = MAX_STATES,
        progress: bool | None = None,
    ) -> Game:
        """An OpenSpiel game, or the one of this name. It must be two-player, constant-sum and of perfect information.

        The row player is player 0. States are OpenSpiel's own, and a player who has no move has the one action None.
        Positions that print alike, or have the same `key(position)`, are one state. Random play checks that they do
        play alike; if not, the move number and then the whole history tell them apart. A default limit on the moves,
        such as soccer's 1,000, is dropped unless that check meets it.
        """
        game = _open_spiel.load(game)
        for candidate in [key] if key else _open_spiel.keys_to_try(game):
            explorer = Explorer(
                _open_spiel.actions, _open_spiel.step, candidate, whole_number(max_states, "max_states", 1)
            )
            start = _start_indices(explorer, _open_spiel.starts(game))
            explorer.explore(progress)
            if _open_spiel.Check(explorer, candidate).passes(game):
                break
        else:
            raise GameError.one("key", "some positions with the same key do not play alike")
        parameters = {"discount": discount if explorer.successors else None, "name": str(game)[:1000]}
        result = cls._explored(explorer, start, parameters)
        if (limit := game.get_parameters().get("horizon")) and candidate is _open_spiel.printed:
            result._notes.append(f"OpenSpiel's limit of {limit} moves is left out.")
        return result

    @classmethod
    def from_gymnasium(cls, env: Any, discount: float = 1.0, *, horizon: int | None = None, start: Any = None) -> Game:
        """A Gymnasium environment that lists its transitions in `P`, as a game in which only row has a choice.

        Its time limit counts only if you give it as `horizon`. `start` is by default the environment's own
        distribution.
        """
        table = _gymnasium.Table(env)
        explorer = Explorer(table.actions, table.step, None, MAX_STATES + len(table.table))
        known = States([state for state in table.table if explorer.index(state) >= 0])
        chances = table.start() if start is None else start if isinstance(start, Mapping) else {start: 1.0}
        start_indices = {known.index(state, "start"): chance for state, chance in chances.items()}
        explorer.explore(None)
        spec = getattr(env, "spec", None)
        game = cls._explored(
            explorer, start_indices, {"discount": discount, "horizon": horizon, "name": spec and spec.id}
        )
        if horizon is None and spec and spec.max_episode_steps:
            game._notes.append(f"The time limit is left out: give horizon={spec.max_episode_steps} to keep it.")
        return game

    def variant(
        self,
        *,
        payoffs: Mapping[tuple[Any, ...], float] | None = None,
        forbid: Iterable[tuple[Any, ...]] = (),
        discount: float | None = None,
        horizon: int | None = None,
        objective: Objective | None = None,
        name: str | None = None,
    ) -> Game:
        """A game of the same shape with some changes. Solve it with `initial=` this game's solution.

        `payoffs` is `{(state, row action, column action): payoff}`; a game of one state may leave the state out.
        `forbid` lists `(player, action, state)`, or `(player, action)` for every state that has that action.
        """
        changes = [
            (*self._cell(cell), _reading.as_numbers(payoff, "payoffs").item())
            for cell, payoff in (payoffs or {}).items()
        ]
        forbidden = [action for entry in forbid for action in self._actions_named(entry)]
        parameters = as_pairs({"discount": discount, "horizon": horizon, "objective": objective, "name": name})
        variant = Game(self._core.variant(parameters, changes, forbidden), self._states, self._own_actions)
        variant._has_random_payoffs = self._has_random_payoffs
        variant._notes = self._notes if horizon is None else []
        return variant._with_warnings(known=self.warnings)

    def _cell(self, cell: tuple[Any, ...]) -> tuple[int, int, int]:
        if not isinstance(cell, tuple) or len(cell) not in ((2, 3) if len(self.states) == 1 else (3,)):
            raise GameError.one("payoffs", f"expected (state, row action, column action) as a key, not {brief(cell)}")
        state = self._states.index(cell[0], "payoffs") if len(cell) == 3 else 0
        row = self._sides["row"].action_index(state, cell[-2], "payoffs")
        return state, row, self._sides["column"].action_index(state, cell[-1], "payoffs")

    def _actions_named(self, entry: tuple[Any, ...]) -> list[tuple[str, int, int]]:
        if not isinstance(entry, tuple | list) or len(entry) not in (2, 3):
            raise GameError.one("forbid", f"expected (player, action) or (player, action, state), not {brief(entry)}")
        player = check_player(entry[0])
        side = self._sides[player]
        states = [self._states.index(state, "forbid") for state in entry[2:]]
        states = states or [state for state in range(len(side)) if entry[1] in side.actions(state)]
        if not states:
            raise GameError.one("forbid", unknown("action", entry[1], side.actions(0)))
        return [(player, state, side.action_index(state, entry[1], "forbid")) for state in states]

    def _with_warnings(self, known: Sequence[str] = ()) -> Game:
        for warning in self._core.warnings():
            if warning not in known:
                warn(warning, ReadingWarning)
        return self

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return json.loads(self._core.summary())

    @cached_property
    def _states(self) -> States:
        return self._own_states or States(own_or_indices(self._core.state_names()))

    @cached_property
    def _sides(self) -> dict[Player, Side]:
        count = len(self._states.items)
        return {
            player: Side(
                self._states,
                self._core.action_counts(player)[:count],
                self._own_actions.get(player),
                (self._core, player),
            )
            for player in PLAYERS
        }

    @cached_property
    def _hidden_states(self) -> int:
        """1 if the core has a last state for play that ends by chance, which the user never wrote."""
        return self._summary["state_count"] - len(self.states)

    @cached_property
    def _value(self) -> float:
        return _native.game_value(self._core)

    def _shown(self, numbers: np.ndarray, length: int) -> np.ndarray:
        """The core's numbers by state or by action, with a row for each step and without the hidden state."""
        return numbers.reshape(-1, length + self._hidden_states)[:, :length]

    @property
    def states(self) -> Sequence[Any]:
        """The states, in the order of every array: your own objects, a file's names, or indices."""
        return self._states.items

    def index(self, state: Any) -> int:
        """A state's place in `states`."""
        return self._states.index(state)

    def actions(self, player: Player, state: Any = None) -> Sequence[Any]:
        """A player's actions in a state, by default the start, in the order of its policies."""
        return self._sides[check_player(player)].actions(self._index_or_start(state))

    def _index_or_start(self, state: Any) -> int:
        return self._summary["start"] if state is None else self.index(state)

    @property
    def start(self) -> Any:
        """The state that play starts in: the likeliest, if it starts at random."""
        return self.states[self._summary["start"]]

    @property
    def name(self) -> str | None:
        """The game's name, if it has one."""
        return self._summary["name"]

    @property
    def discount(self) -> float:
        """The discount factor."""
        return self._summary["discount"]

    @property
    def horizon(self) -> int | None:
        """The number of steps after which the game ends, if it has one."""
        return self._summary["horizon"]

    @property
    def objective(self) -> Objective:
        """Whether the row player maximizes or minimizes."""
        return self._summary["objective"]

    @property
    def read_as(self) -> str:
        """A sentence that says how the game was read."""
        return self._summary["read_as"]

    @property
    def warnings(self) -> list[str]:
        """What was assumed, adjusted or left out while the game was read."""
        return self._core.warnings() + self._notes

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the game as .npz, .json or .csv. States and actions are saved as they print."""
        Path(path).write_bytes(self._core.write(file_format(path, ["npz", "json", "csv"])))

    def __repr__(self) -> str:
        title = f" {self.name!r}" if self.name else ""
        length = "played once" if self._summary["entry_count"] == 0 else f"discount {self.discount:g}"
        length += f", horizon {self.horizon}" if self.horizon else ""
        cells = self._summary["cell_count"] - self._hidden_states
        return f"<Game{title}: {len(self.states):,} state(s), {cells:,} cells, {length}, row {self.objective}s>"

    def _repr_html_(self) -> str:
        return "".join(f"<p>{html.escape(line)}</p>" for line in [repr(self)[1:-1], *self.warnings])


def read(source: Any, **parameters: Any) -> Game:
    """A game from a path, a file's text or bytes, a matrix, an array, a data frame or a dict in the JSON layout.

    `discount`, `horizon`, `objective` and `name` supply or override the game's own. `format`, `layout`, `aggregate`,
    `orient` and `column={role: heading}` settle an unclear table. A model checker's export needs a `property`.
    """
    if isinstance(source, Game):
        given = {name: value for name, value in parameters.items() if value is not None}
        if idle := [name for name in given if name not in VARIANT_KEYWORDS]:
            raise GameError((name, "this is for reading a file, and the game is read already") for name in idle)
        return source.variant(**given) if given else source
    game = Game(_reading.from_anything(source, as_pairs(parameters)))
    if _reading.is_frame(source) and source.ndim == 2 and game._summary["state_count"] == 1:
        axes = zip(PLAYERS, (source.index, source.columns), strict=True)
        game._own_actions = {
            player: [tuple(axis)] for player, axis in axes if game._core.action_names(player, 0) == list(map(str, axis))
        }
    return game._with_warnings()


def file_format(path: str | os.PathLike[str], known: Sequence[str]) -> str:
    """The format that a path's ending names."""
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in known:
        raise GameError.one("path", f"{os.fspath(path)} must end in one of .{', .'.join(known)}")
    return ending


def _distinct(items: Iterable[Any], at: str) -> tuple[Any, ...]:
    listed = tuple(items.tolist() if hasattr(items, "tolist") else items)
    try:
        is_distinct = len(set(listed)) == len(listed)
    except TypeError:
        is_distinct = False
    if not is_distinct:
        raise GameError.one(at, "these must be hashable, and all different")
    return listed


def _start_indices(explorer: Explorer, chances: Iterable[tuple[Any, float]]) -> dict[int, float]:
    indices: dict[int, float] = {}
    for state, chance in chances:
        if state is None or not isinstance(chance, int | float | np.number) and not hasattr(chance, "__float__"):
            message = "expected a state other than None, or {state: probability}; a dict as a state needs key="
            raise GameError.one("start", message)
        index = explorer.index(state)
        indices[index] = indices.get(index, 0.0) + float(chance)
    if not indices:
        raise GameError.one("start", "there is no state to start in")
    return indices


def _start_array(start: Any, states: States) -> np.ndarray:
    if isinstance(start, list | np.ndarray) and np.ndim(start) == 1:
        chances = _reading.as_numbers(start, "start")
    elif isinstance(start, Mapping):
        chances = np.zeros(len(states.items))
        chances[[states.index(state, "start") for state in start]] = list(start.values())
    else:
        return np.array(states.index(start, "start"))
    # The core takes a single number for an index.
    return chances if len(chances) > 1 or len(states.items) > 1 else np.array(0)
