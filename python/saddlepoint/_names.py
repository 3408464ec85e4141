"""The user's own objects for states and actions, and the indices that the core knows them by."""

import difflib
import reprlib
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from .errors import GameError

Player = Literal["row", "column"]
Numbers = NDArray[np.float64]
Key = Callable[[Any], Hashable]

PLAYERS: tuple[Player, Player] = ("row", "column")
MOST_COMPARED = 2000

_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 80
_brief.maxtuple = _brief.maxlist = 12
brief = _brief.repr


def own_or_indices(names: Sequence[str]) -> Sequence[Any]:
    """Whatever has no name in the core goes by its index."""
    return range(len(names)) if all(name == str(index) for index, name in enumerate(names)) else tuple(names)


def distinct_names(items: Sequence[Any]) -> list[str]:
    """Texts for the core and for files. Objects that print alike are numbered."""
    names = [str(item) for item in items]
    if len(set(names)) == len(names) and all(names):
        return names
    return [f"{name} #{index}" for index, name in enumerate(names)]


def unknown(noun: str, item: Any, known: Sequence[Any]) -> str:
    """The message for an item that is not among those known."""
    if isinstance(known, range):
        return f"there is no {noun} {brief(item)}; they go by 0 to {len(known) - 1}"
    near = difflib.get_close_matches(brief(item), [brief(each) for each in known[:MOST_COMPARED]], 1)
    return f"there is no {noun} {brief(item)}" + (f"; did you mean {near[0]}?" if near else f" in {brief(list(known))}")


def check_player(player: Any) -> Player:
    """The player of this name."""
    if player not in PLAYERS:
        raise GameError.one("player", f'expected "row" or "column", not {brief(player)}')
    return "row" if player == "row" else "column"


class States:
    """A game's states in order. `key` gives what tells them apart, if they are not hashable themselves."""

    def __init__(self, items: Sequence[Any], key: Key | None = None):
        self.items = items
        self.key = key

    @cached_property
    def indices(self) -> dict[Hashable, int]:
        keys = self.items if self.key is None else map(self.key, self.items)
        return {key: index for index, key in enumerate(keys)}

    def index(self, state: Any, at: str = "state") -> int:
        try:
            return self.indices[state if self.key is None else self.key(state)]
        except (KeyError, TypeError):
            raise GameError.one(at, unknown("state", state, self.items)) from None


class Side:
    """The states, and one player's actions in each. Without `actions`, the core's names or indices serve."""

    def __init__(
        self,
        states: States,
        counts: NDArray[np.int64],
        actions: Sequence[Sequence[Any]] | None = None,
        named_by: tuple[_native.Game, Player] | None = None,
    ):
        self.states = states
        self.counts = counts
        self.offsets = np.concatenate([[0], np.cumsum(counts)])
        self._actions = actions
        self._named_by = named_by

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def size(self) -> int:
        return int(self.offsets[-1])

    def span(self, state: int) -> slice:
        return slice(self.offsets[state], self.offsets[state + 1])

    def actions(self, state: int) -> Sequence[Any]:
        if self._actions is not None:
            return self._actions[state]
        if self._named_by is None:
            return range(self.counts[state])
        game, player = self._named_by
        return own_or_indices(game.action_names(player, state))

    def action_index(self, state: int, action: Any, at: str = "action") -> int:
        actions = self.actions(state)
        try:
            return actions.index(action)
        except ValueError:
            place = f"{at}, state {brief(self.states.items[state])}"
            raise GameError.one(place, unknown("action", action, actions)) from None
