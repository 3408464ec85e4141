"""One player of decentralized OGDA, for your own training loop."""

from __future__ import annotations

import json
import random
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _native
from ._names import Numbers, Player, Side, States, brief, check_player
from ._reading import as_pairs
from .errors import GameError, whole_number
from .game import Game, Objective, _distinct
from .policy import Policy


class Learner:
    """Learns from its own states, actions and payoffs. It never sees the game, or the opponent's actions.

    Call `act` and `observe` for each step of play, and `learn` after each batch of steps:

        action = learner.act(state)
        learner.observe(state, action, payoff, next_state)

    `actions` is `{state: [actions]}`, or a count for each state. `objective` is the learner's own: to play the column,
    tell it the row player's payoffs and use "minimize". `seed` serves `act` alone.
    """

    def __init__(
        self,
        actions: Mapping[Any, Iterable[Any]] | Sequence[int] | Side,
        discount: float,
        *,
        objective: Objective = "maximize",
        step_size: float | str | None = None,
        exploration: float | None = None,
        unvisited: str | None = None,
        seed: int | None = None,
    ):
        self._side = actions if isinstance(actions, Side) else _side_of(actions)
        settings = as_pairs({"step_size": step_size, "exploration": exploration, "unvisited": unvisited})
        self._core = _native.Learner.with_actions(self._side.counts.tolist(), discount, objective, settings)
        # A bare seed would repeat the draws of the user's own `random.seed`, or of an opponent with the same seed.
        self._dice = random.Random(None if seed is None else f"{objective} {seed}")
        self._batch: list[tuple[int, int, float, int | None]] = []
        self._behavior = self._core.behavior_policy().tolist()

    @classmethod
    def for_game(cls, game: Game, player: Player, **settings: Any) -> Learner:
        """A learner with a player's actions and aim, and the game's discount. Tell it the row's payoffs."""
        if not game._core.uniform_policy(check_player(player)).all():
            raise GameError.one(
                "game", "a learner may play any action, so list the allowed ones: Learner({state: [...]})"
            )
        if game.horizon:
            raise GameError.one("game", "a learner plays alike in every step, so the game must have no horizon")
        maximizes = (player == "row") == (game.objective == "maximize")
        return cls(game._sides[player], game.discount, objective="maximize" if maximizes else "minimize", **settings)

    def act(self, state: Any) -> Any:
        """An action drawn from `behavior_policy`."""
        index = self._side.states.index(state)
        return self._dice.choices(self._side.actions(index), self._behavior[self._side.span(index)])[0]

    def observe(self, state: Any, action: Any, payoff: float, next_state: Any) -> None:
        """Adds a step to the batch. A `next_state` of None ends an episode."""
        self._batch.append(self._indexed((state, action, payoff, next_state), "observe"))

    def learn(self, observations: Iterable[tuple[Any, Any, float, Any]] = ()) -> dict[str, int]:
        """Makes one update from what was observed, and from any more `(state, action, payoff, next state)`.

        Gives how many of the states and actions the batch had. After an error, the learner is as it was.
        """
        more = [self._indexed(item, f"observations[{place}]") for place, item in enumerate(observations)]
        coverage = self._core.learn(self._batch + more)
        self._batch = []
        self._behavior = self._core.behavior_policy().tolist()
        return json.loads(coverage)

    def _indexed(self, observation: Any, at: str) -> tuple[int, int, float, int | None]:
        try:
            state, action, payoff, next_state = observation
            payoff = float(payoff)
        except (TypeError, ValueError):
            raise GameError.one(at, f"expected (state, action, payoff, next state), not {brief(observation)}") from None
        if not abs(payoff) <= 1e100:
            raise GameError.one(at, f"a payoff must be a number of size at most 1e100, not {payoff}")
        index = self._side.states.index(state, at)
        next_index = None if next_state is None else self._side.states.index(next_state, at)
        return index, self._side.action_index(index, action, at), payoff, next_index

    @property
    def policy(self) -> Policy:
        """What it has learned."""
        return Policy(self._side, self._core.policy()[None])

    @property
    def behavior_policy(self) -> Policy:
        """What to play while gathering the next batch."""
        return Policy(self._side, self._core.behavior_policy()[None])

    @property
    def critic(self) -> Numbers:
        """Its estimate of each state's value."""
        return self._core.critic()

    @property
    def iteration(self) -> int:
        """The updates made so far."""
        return self._core.iteration()

    def __repr__(self) -> str:
        return (
            f"<Learner: {len(self._side):,} state(s), {self.iteration:,} update(s), {len(self._batch):,} in the batch>"
        )


def _side_of(actions: Mapping[Any, Iterable[Any]] | Sequence[int]) -> Side:
    if isinstance(actions, Mapping):
        lists = [
            _distinct(range(own) if isinstance(own, int) else own, f"actions[{brief(state)}]")
            for state, own in actions.items()
        ]
        return Side(States(tuple(actions)), np.array([len(own) for own in lists], np.int64), lists)
    if not isinstance(actions, Iterable):
        raise GameError.one(
            "actions", f"expected {{state: [actions]}}, or a count for each state, not {brief(actions)}"
        )
    counts = [whole_number(count, f"actions[{state}]", 1, 2**31) for state, count in enumerate(actions)]
    return Side(States(range(len(counts))), np.array(counts, np.int64))
