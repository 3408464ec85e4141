"""A tabular Gymnasium environment as rules for one player."""

from collections.abc import Mapping
from typing import Any

from .errors import GameError


class Table:
    def __init__(self, env: Any):
        if isinstance(env, str):
            raise GameError.one("env", f"expected an environment, such as gymnasium.make({env!r})")
        self.env = getattr(env, "unwrapped", env)
        self.outcomes = getattr(self.env, "P", None)
        if not isinstance(self.outcomes, Mapping):
            raise GameError.one(
                "env", "it has no table P of its transitions, as FrozenLake, CliffWalking and Taxi have"
            )
        if getattr(self.env, "fickle_passenger", False):
            raise GameError.one("env", "its table P leaves out the fickle passenger")
        self.table: Mapping[Any, Any] = self.outcomes
        self.check_wrappers(env)

    def check_wrappers(self, env: Any) -> None:
        """The table knows nothing of a wrapper that changes rewards, actions or observations."""
        changing = {"RewardWrapper", "ActionWrapper", "ObservationWrapper"}
        while env is not self.env:
            if changing & {kind.__name__ for kind in type(env).__mro__}:
                message = (
                    f"its table P does not show what {type(env).__name__} changes; pass env.unwrapped to ignore that"
                )
                raise GameError.one("env", message)
            env = env.env

    def start(self) -> dict[Any, float]:
        chances = getattr(self.env, "initial_state_distrib", None)
        if chances is None:
            raise GameError.one("start", "the environment has no initial_state_distrib, so give start=")
        return {state: chance for state, chance in enumerate(chances) if chance}

    def actions(self, state: Any) -> tuple[list[Any], list[Any]]:
        return list(self.table[state]), []

    def step(self, state: Any, action: Any, _: None) -> list[tuple[float, Any, float]]:
        return [
            (chance, None if is_done and (after == state or not self.is_final(after)) else after, reward)
            for chance, after, reward, is_done in self.table[state][action]
        ]

    def is_final(self, state: Any) -> bool:
        """Whether play that goes on from here earns nothing, so that the state can stand for the end."""
        outcomes = self.table.get(state)
        return outcomes is not None and all(
            is_done and reward == 0 and after == state
            for each in outcomes.values()
            for _, after, reward, is_done in each
        )
