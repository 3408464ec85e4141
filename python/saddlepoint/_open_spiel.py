"""An OpenSpiel game as rules. The row player is its player 0."""

import random
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from ._names import Key
from ._rules import END, IDLE, Explorer
from .errors import GameError, optional_module

# Steps of random play that check whether positions which were taken for one state really play alike.
CHECKED_STEPS = 5000


def load(game: Any) -> Any:
    """The game of this name, or itself, unless it is not a two-player constant-sum Markov game."""
    pyspiel = optional_module("pyspiel", "open_spiel")
    if isinstance(game, str):
        try:
            game = pyspiel.load_game(game)
        except pyspiel.SpielError as error:
            cause = str(error).splitlines()[0].partition(" Available")[0]
            raise GameError.one("game", f"OpenSpiel cannot load {game}: {cause}") from None
    if not isinstance(game, pyspiel.Game):
        raise GameError.one("game", f"expected an OpenSpiel game or its name, not {type(game).__name__}")
    kind = game.get_type()
    kinds = pyspiel.GameType
    refusals = {
        f"it has {game.num_players()} player(s), not two": game.num_players() != 2,
        "it is neither zero-sum nor constant-sum": kind.utility
        not in (kinds.Utility.ZERO_SUM, kinds.Utility.CONSTANT_SUM),
        "it is not of perfect information, and in a Markov game both players see the state": (
            kind.information == kinds.Information.IMPERFECT_INFORMATION
        ),
        "it does not list its chance outcomes": kind.chance_mode == kinds.ChanceMode.SAMPLED_STOCHASTIC,
    }
    if any(refusals.values()):
        raise GameError((str(game), reason) for reason, holds in refusals.items() if holds)
    return game


def printed(position: Any) -> Hashable:
    return f"{position}\nplayer {int(position.current_player())}"


def printed_and_counted(position: Any) -> Hashable:
    return f"{printed(position)}, move {position.move_number()}"


def history(position: Any) -> Hashable:
    return f"after [{position.history_str()}]"


def keys_to_try(game: Any) -> list[Key]:
    """From the one that merges most. A limit on the moves counts if the user chose it, though no position prints it."""
    limit = game.get_parameters().get("horizon")
    is_chosen = limit != game.get_type().parameter_specification.get("horizon")
    return [printed_and_counted, history] if is_chosen else [printed, printed_and_counted, history]


def after_chance(position: Any, probability: float = 1.0) -> Iterator[tuple[Any, float]]:
    """The positions in which chance leaves the game, with their probabilities."""
    if not position.is_chance_node():
        yield position, probability
        return
    for outcome, chance in position.chance_outcomes():
        yield from after_chance(position.child(outcome), probability * chance)


def actions(position: Any) -> tuple[list[Any], list[Any]]:
    if position.is_chance_node():
        return [None], [None]
    return position.legal_actions(0), position.legal_actions(1)


def step(position: Any, row: int | None, column: int | None) -> list[tuple[float, Any, float]]:
    child = position.clone()
    if position.is_simultaneous_node():
        child.apply_actions([-1 if action is None else action for action in (row, column)])
    elif not position.is_chance_node():
        child.apply_action((row, column)[position.current_player()])
    earned = position.returns()[0]
    return [
        (chance, None if after.is_terminal() else after, after.returns()[0] - earned)
        for after, chance in after_chance(child)
    ]


def starts(game: Any) -> list[tuple[Any, float]]:
    """An opening deal is a random start, unless it can itself pay or end the game."""
    root = game.new_initial_state()
    dealt = list(after_chance(root))
    is_quiet = not any(position.is_terminal() or position.returns()[0] for position, _ in dealt)
    return dealt if is_quiet else [(root, 1.0)]


@dataclass
class Check:
    """Plays the real game at random, beside what was explored."""

    explorer: Explorer
    key: Key

    def passes(self, game: Any) -> bool:
        dice = random.Random(0)
        first_cells = [0]
        for rows, columns in zip(self.explorer.rows, self.explorer.columns, strict=True):
            first_cells.append(first_cells[-1] + len(rows) * len(columns))
        openings = [position for position, _ in starts(game)]
        position = None
        for _ in range(CHECKED_STEPS):
            position = dice.choice(openings) if position is None else position
            state = self.explorer.indices[self.key(position)]
            rows, columns = (tuple(own) or IDLE for own in actions(position))
            if (rows, columns) != (self.explorer.rows[state], self.explorer.columns[state]):
                return False
            cell = dice.randrange(len(rows) * len(columns))
            outcomes = [
                each for each in step(position, rows[cell // len(columns)], columns[cell % len(columns)]) if each[0]
            ]
            if not self.agrees(first_cells[state] + cell, outcomes):
                return False
            position = dice.choice(outcomes)[1]
        return True

    def agrees(self, cell: int, outcomes: list[tuple[float, Any, float]]) -> bool:
        explorer = self.explorer
        expected = set(explorer.successors[explorer.entry_at[cell] : explorer.entry_at[cell + 1]]) or {END}
        found = {END if after is None else explorer.indices.get(self.key(after)) for _, after, _ in outcomes}
        payoff = sum(chance * payoff for chance, _, payoff in outcomes)
        return found == expected and abs(payoff - explorer.payoffs[cell]) <= 1e-9 * (1 + abs(payoff))
