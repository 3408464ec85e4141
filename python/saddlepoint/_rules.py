"""Explores the states that a game's rules can reach, into the core's sparse arrays."""

import re
from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native, _reading
from ._names import Key, brief, distinct_names
from ._progress import Progress
from .errors import Fault, GameError

Actions = Callable[[Any], tuple[Iterable[Any], Iterable[Any]]]
Step = Callable[[Any, Any, Any], Iterable[tuple[float, Any, float]]]

END = -1
# The one action of a player who has no move.
IDLE = (None,)
CELL_IN_FAULT = re.compile(r"\(state (\d+), row (\d+), column (\d+)\)")


@dataclass
class Explorer:
    actions: Actions
    step: Step
    key: Key | None
    max_states: int
    states: list[Any] = field(default_factory=list)
    indices: dict[Hashable, int] = field(default_factory=dict)
    rows: list[Sequence[Any]] = field(default_factory=list)
    columns: list[Sequence[Any]] = field(default_factory=list)
    payoffs: array = field(default_factory=lambda: array("d"))
    entry_at: array = field(default_factory=lambda: array("q", [0]))
    successors: array = field(default_factory=lambda: array("i"))
    probabilities: array = field(default_factory=lambda: array("d"))
    has_random_payoffs: bool = False

    def index(self, state: Any) -> int:
        """A state's index. A new one joins the list of those to explore."""
        key = state if self.key is None else self.key(state)
        try:
            index = self.indices.setdefault(key, len(self.states))
        except TypeError:
            advice = "use a tuple or a frozen dataclass, or give key=, a function that makes it hashable"
            raise GameError.one(f"state {brief(state)}", f"a state must be hashable: {advice}") from None
        if index == len(self.states):
            if index == self.max_states:
                message = (
                    f"the rules reach more than {self.max_states:,} states, such as {brief(state)}. Raise max_states, "
                    "or keep out of the state whatever does not matter to later play"
                )
                raise GameError.one("max_states", message)
            self.states.append(state)
        return index

    def explore(self, progress: bool | None) -> None:
        with Progress("Exploring", progress, "states") as bar:
            while len(self.rows) < len(self.states):
                if len(self.rows) % 64 == 0:
                    bar.show(len(self.rows), f"{len(self.states) - len(self.rows):,} waiting")
                self.add_state(self.states[len(self.rows)])

    def add_state(self, state: Any) -> None:
        rows, columns = self.actions_in(state)
        self.rows.append(rows or IDLE)
        self.columns.append(columns or IDLE)
        if not rows and not columns:
            self.payoffs.append(0.0)
            self.entry_at.append(len(self.successors))
            return
        for row in rows or IDLE:
            for column in columns or IDLE:
                try:
                    outcomes = self.step(state, row, column)
                    listed = list(outcomes) if isinstance(outcomes, Iterable) else outcomes
                except Exception as error:
                    error.add_note(f"Raised in {step_call(state, row, column)}.")
                    raise
                self.add_cell(listed, (state, row, column))

    def actions_in(self, state: Any) -> list[tuple[Any, ...]]:
        try:
            given = self.actions(state)
            is_pair = isinstance(given, Sequence) and len(given) == 2 and all(map(is_collection, given))
            lists = [tuple(actions) for actions in given] if is_pair else []
        except Exception as error:
            error.add_note(f"Raised in actions({brief(state)}).")
            raise
        if not is_pair:
            message = f"expected (row actions, column actions), two lists, not {brief(given)}"
            raise GameError.one(f"actions({brief(state)})", message)
        for actions in lists:
            try:
                has_repeats = len(set(actions)) < len(actions)
            except TypeError:
                raise GameError.one(f"actions({brief(state)})", "an action must be hashable, as a tuple is") from None
            if has_repeats:
                raise GameError.one(f"actions({brief(state)})", f"an action is listed twice in {brief(actions)}")
        return lists

    def add_cell(self, outcomes: Any, cell: tuple[Any, Any, Any]) -> None:
        try:
            possible = [(float(chance), state, float(payoff)) for chance, state, payoff in outcomes if chance != 0]
        except (TypeError, ValueError):
            wanted = "a list of (probability, next state or None, payoff)"
            raise GameError.one(step_call(*cell), f"expected {wanted}, not {brief(outcomes)}") from None
        total = 0.0
        earned = 0.0
        for chance, state, payoff in possible:
            self.successors.append(END if state is None else self.index(state))
            self.probabilities.append(chance)
            total += chance
            earned += chance * payoff
        if total == 0:
            raise GameError.one(
                step_call(*cell), "the probabilities sum to 0, not 1; [(1, None, payoff)] ends the game"
            )
        if abs(total - 1) < 1e-12 and all(state is None and chance > 0 for chance, state, _ in possible):
            del self.successors[self.entry_at[-1] :]
            del self.probabilities[self.entry_at[-1] :]
        # Equal payoffs keep their bits.
        first = possible[0][2]
        is_sure = all(payoff == first for _, _, payoff in possible)
        self.has_random_payoffs |= not is_sure
        self.payoffs.append(first if is_sure else earned / total)
        self.entry_at.append(len(self.successors))

    def build(self, start: Mapping[int, float], parameters: _reading.Pairs) -> _native.Game:
        """Where play only sometimes ends, the core's game has a last state for that, which the package hides."""
        successors = np.array(self.successors)
        ends = int(END in successors)
        successors[successors == END] = len(self.states)
        chances = np.zeros(len(self.states) + ends)
        chances[list(start)] = list(start.values())
        arrays = {
            "payoffs": np.append(self.payoffs, [0.0] * ends),
            "indptr": np.append(self.entry_at, [len(successors)] * ends),
            "indices": successors,
            "data": np.asarray(self.probabilities),
            "start": chances if len(chances) > 1 else np.array(0),
            "state_names": _reading.as_labels(distinct_names([*self.indices, *["(end)"] * ends])),
        }
        for side, lists in (("row", self.rows + [IDLE] * ends), ("column", self.columns + [IDLE] * ends)):
            names = {actions: distinct_names(actions) for actions in set(lists)}
            arrays[f"{side}_actions"] = np.array([len(actions) for actions in lists])
            arrays[f"{side}_labels"] = _reading.as_labels([name for actions in lists for name in names[actions]])
        try:
            return _reading.from_arrays(arrays, parameters)
        except GameError as error:
            raise GameError(map(self.in_own_terms, error.faults), error.count) from None

    def in_own_terms(self, fault: Fault) -> Fault:
        found = CELL_IN_FAULT.search(fault.at)
        if not found:
            return fault
        state, row, column = map(int, found.groups())
        return Fault(step_call(self.states[state], self.rows[state][row], self.columns[state][column]), fault.message)


def is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def step_call(state: Any, row: Any, column: Any) -> str:
    return f"step({brief(state)}, {brief(row)}, {brief(column)})"
