"""Policies: as the package gives them, and in the forms that it takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np

from ._names import PLAYERS, Numbers, Player, Side, brief
from ._reading import as_numbers
from .errors import GameError
from .game import Game

SHOWN_STATES = 5
SHOWN_ACTIONS = 8


class Policy(Sequence[Numbers]):
    """A probability for each action of each state.

    `policy[i]` is the array of the state at index `i`, and `policy(state)` is `{action: probability}`.
    `np.asarray(policy)` is `[state, action]` where all states have equally many actions.
    With a horizon these show the first step, but an evaluation gets all the steps.
    """

    def __init__(self, side: Side, steps: Numbers, player: Player | None = None):
        self._player = player
        self._side = side
        self._steps = steps
        steps.flags.writeable = False

    def __len__(self) -> int:
        return len(self._side)

    @overload
    def __getitem__(self, index: int) -> Numbers: ...
    @overload
    def __getitem__(self, index: slice) -> list[Numbers]: ...
    def __getitem__(self, index: int | slice) -> Numbers | list[Numbers]:
        states = range(len(self))[index]
        if isinstance(states, range):
            return [self[state] for state in states]
        return self._steps[0, self._side.span(states)]

    def __iter__(self) -> Iterator[Numbers]:
        return (self[state] for state in range(len(self)))

    def __call__(self, state: Any) -> dict[Any, float]:
        return self._mix(self._side.states.index(state))

    def _mix(self, state: int) -> dict[Any, float]:
        return dict(zip(self._side.actions(state), self[state].tolist(), strict=True))

    def to_dict(self) -> dict[Any, dict[Any, float]]:
        """`{state: {action: probability}}`. A game that was given a `key` has its keys here."""
        return {key: self._mix(state) for key, state in self._side.states.indices.items()}

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        if (self._side.counts != self._side.counts[0]).any():
            raise ValueError("the states differ in their numbers of actions: use policy[i], or list(policy)")
        array = self._steps[0].reshape(len(self), -1)
        return np.array(array, dtype) if copy else np.asarray(array, dtype)

    def _played(self, state: int) -> str:
        mix = self[state]
        likeliest = np.argsort(-mix, kind="stable")[:SHOWN_ACTIONS]
        actions = self._side.actions(state)
        parts = [f"{brief(actions[action])}: {mix[action]:.4g}" for action in sorted(likeliest) if mix[action] > 1e-9]
        return ", ".join(parts + ["..."] * int((mix > 1e-9).sum() > SHOWN_ACTIONS))

    def __repr__(self) -> str:
        states = self._side.states.items
        parts = [f"{brief(states[state])}: {{{self._played(state)}}}" for state in range(min(len(self), SHOWN_STATES))]
        return f"Policy({{{', '.join(parts + ['...'] * (len(self) > SHOWN_STATES))}}})"


def from_core(game: Game, player: Player, numbers: Numbers) -> Policy:
    """The core's flat array as a policy."""
    side = game._sides[player]
    return Policy(side, game._shown(numbers, side.size), player)


def for_core(game: Game, player: Player, policy: Any, at: str) -> Numbers:
    """A policy in any form as the core's flat array. The core checks the probabilities."""
    side = game._sides[player]
    if policy is None and side.size > len(side):
        raise GameError.one(at, f"the {player} player has choices, so needs a policy")
    if policy is None or (isinstance(policy, str) and policy == "uniform"):
        return game._core.uniform_policy(player)
    steps = _steps(game, player, policy, at)
    return np.hstack([steps, np.ones((len(steps), game._hidden_states))]).ravel()


def _steps(game: Game, player: Player, policy: Any, at: str) -> Numbers:
    """A row of probabilities for each step, or one for all."""
    side = game._sides[player]
    if hasattr(policy, "row_policy") and hasattr(policy, "column_policy"):
        policy = getattr(policy, f"{player}_policy")
    if isinstance(getattr(policy, "policy", None), Policy):
        policy = policy.policy
    if isinstance(policy, Policy):
        if policy._player not in (None, player):
            raise GameError.one(
                at, f"this is the {policy._player} player's policy; to use it all the same, give list(policy)"
            )
        if len(policy._steps) not in (1, game.horizon):
            raise GameError.one(
                at, f"this policy is for a horizon of {len(policy._steps)}, and the game's is {game.horizon}"
            )
        return _carried_over(policy, side, at)
    if hasattr(policy, "get_state_policy"):
        return _by_function(side, lambda state: _ask_compiled(policy, state, PLAYERS.index(player)), at)[None]
    if hasattr(policy, "action_probabilities"):
        return _by_function(side, lambda state: policy.action_probabilities(state, PLAYERS.index(player)), at)[None]
    if callable(policy):
        return _by_function(side, policy, at)[None]
    if hasattr(policy, "__missing__"):
        return _by_function(side, policy.__getitem__, at)[None]
    if hasattr(policy, "iloc") and policy.ndim == 2 and {"state", "action", "probability"} <= set(policy.columns):
        policy = _from_lines(policy, player)
    if hasattr(policy, "iloc"):
        policy = policy.to_dict("index") if policy.ndim == 2 else policy.to_dict()
    if isinstance(policy, Mapping):
        return _by_name(side, policy, at)[None]
    if isinstance(policy, str) or not (isinstance(policy, Sequence) or hasattr(policy, "__array__")):
        raise GameError.one(at, f'expected an array, a dict, a function of the state or "uniform", not {brief(policy)}')
    if game.horizon and _is_by_step(policy, side, game.horizon):
        return np.stack([_steps(game, player, each, f"{at}[{step}]")[0] for step, each in enumerate(policy)])
    return _in_order(side, policy, at)[None]


def _ask_compiled(policy: Any, state: Any, player: int) -> dict[int, float]:
    """OpenSpiel's compiled policies take no player, so a simultaneous move goes by what that player knows."""
    return policy.action_probabilities(
        state.information_state_string(player) if state.is_simultaneous_node() else state
    )


def _from_lines(frame: Any, player: Player) -> dict[Any, dict[Any, float]]:
    """A frame with a line for each action, as `Solution.to_frame` makes it."""
    lines = frame[frame["player"] == player] if "player" in frame.columns else frame
    mixes: dict[Any, dict[Any, float]] = {}
    for state, action, probability in zip(lines["state"], lines["action"], lines["probability"], strict=True):
        mix = mixes.setdefault(state, {})
        mix[action] = mix.get(action, 0.0) + probability
    return mixes


def _is_by_step(policy: Any, side: Side, horizon: int) -> bool:
    if len(policy) != horizon:
        return False
    first = policy[0]
    if isinstance(first, Policy) or (isinstance(first, Sequence | np.ndarray) and len(first) and np.ndim(first[0]) > 0):
        return True
    return len(policy) != len(side) and (np.ndim(first) > 0 or isinstance(first, Mapping) or callable(first))


def _carried_over(policy: Policy, side: Side, at: str) -> Numbers:
    """Another game's policy, or a learner's, is matched by its states and actions if both have names."""
    theirs = policy._side
    if theirs.states is side.states and theirs._actions is side._actions:
        return policy._steps
    if len(theirs) != len(side):
        raise GameError.one(at, f"this policy is for {len(theirs)} state(s), and the game has {len(side)}")
    places: list[int] = []
    for key, state in side.states.indices.items():
        has_names = not isinstance(theirs.states.items, range) and not isinstance(side.states.items, range)
        other = theirs.states.indices.get(key) if has_names else state
        if other is None or theirs.counts[other] != side.counts[state]:
            raise GameError.one(at, f"this policy does not have the state {brief(key)}, with as many actions")
        actions = side.actions(state)
        if isinstance(actions, range) or isinstance(theirs.actions(other), range) or actions == theirs.actions(other):
            places += range(theirs.offsets[other], theirs.offsets[other + 1])
        else:
            places += [theirs.offsets[other] + theirs.action_index(other, action, at) for action in actions]
    return policy._steps[:, places]


def _in_order(side: Side, policy: Any, at: str) -> Numbers:
    if not isinstance(policy, Sequence):
        policy = np.atleast_1d(as_numbers(policy, at))
        if policy.dtype.kind in "biuf" and policy.shape == (len(side), side.counts.max()) and policy.size == side.size:
            return policy.astype(float).ravel()
    if len(policy) == side.size and all(np.isscalar(item) and not isinstance(item, str) for item in policy):
        is_single_action = side.size == len(side)
        return np.ones(side.size) if is_single_action else np.array(policy, float)
    if len(policy) != len(side):
        expected = f"{side.size} probabilities" if len(side) == 1 else f"an item for each of {len(side)} states"
        raise GameError.one(at, f"expected {expected}, not {len(policy)}")
    return np.concatenate([_mix(side, state, mix, at) for state, mix in enumerate(policy)])


def _by_name(side: Side, policy: Mapping[Any, Any], at: str) -> Numbers:
    # A game of one state may leave the state out.
    if len(side) == 1 and all(key in side.actions(0) and np.isscalar(mix) for key, mix in policy.items()):
        return _mix(side, 0, policy, at)
    known = side.states.indices
    mixes = {
        known[key] if side.states.key and key in known else side.states.index(key, at): mix
        for key, mix in policy.items()
    }
    missing = [state for state in range(len(side)) if state not in mixes and side.counts[state] > 1]
    if missing:
        faults = [(at, f"the state {brief(side.states.items[state])} is missing") for state in missing[:50]]
        raise GameError(faults, len(missing))
    return np.concatenate(
        [_mix(side, state, mixes[state], at) if state in mixes else [1.0] for state in range(len(side))]
    )


def _by_function(side: Side, policy: Any, at: str) -> Numbers:
    """The function is asked only where its player has a choice."""
    numbers = np.ones(side.size)
    for state in np.flatnonzero(side.counts > 1).tolist():
        try:
            mix = policy(side.states.items[state])
        except Exception as error:
            error.add_note(f"Raised in {at}({brief(side.states.items[state])}).")
            raise
        numbers[side.span(state)] = _mix(side, state, mix, at)
    return numbers


def _mix(side: Side, state: int, mix: Any, at: str) -> Numbers:
    """One state's probabilities, from a list of them, `{action: probability}` or an action."""
    count = side.counts[state]
    numbers = np.zeros(count)
    try:
        if isinstance(mix, Mapping):
            for action, chance in mix.items():
                # A network's output may name actions that are not legal here, as long as it never plays them.
                if chance != 0:
                    numbers[side.action_index(state, action, at)] = chance
        elif (isinstance(mix, tuple) and mix in side.actions(state)) or np.ndim(mix) == 0:
            numbers[side.action_index(state, mix, at)] = 1.0
        elif np.shape(mix) == (count,):
            numbers[:] = mix
        else:
            raise ValueError(f"there are {np.size(mix)} probabilities for {count} action(s)")
    except GameError:
        raise
    except (TypeError, ValueError) as error:
        raise GameError.one(f"{at}, state {brief(side.states.items[state])}", str(error)) from None
    return numbers
