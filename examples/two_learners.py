"""Two learners on a running server play each other in OpenSpiel, and the evaluation route judges what they learned.

    python examples/two_learners.py 'oshi_zumo(coins=4,size=1,min_bid=1)' --url http://127.0.0.1:8080

A learner is told its own actions and payoffs, and never the game or the other's actions. The game is sent only so
that the two policies can be judged.
"""

import argparse
import json
import random
from collections import defaultdict
from itertools import product
from typing import Any

import pyspiel
from open_spiel_game import after_chance, choices, identity, load, play
from send_numpy import DEFAULT_URL, call

DISCOUNT = 0.95


def post(url: str, body: object) -> dict[str, Any]:
    return call(url, json.dumps(body).encode())


def reachable(game: pyspiel.Game) -> dict[str, pyspiel.State]:
    """Every position in which a player moves, by name."""
    found, waiting = {}, [position for position, _ in after_chance(game.new_initial_state())]
    while waiting:
        position = waiting.pop()
        if not position.is_terminal() and identity(position) not in found:
            found[identity(position)] = position
            for pair in product(choices(position, 0), choices(position, 1)):
                waiting.extend(after for after, _ in play(position, *pair))
    return found


def name_of(position: pyspiel.State) -> str | None:
    return None if position.is_terminal() else identity(position)


def labels(position: pyspiel.State, player: int) -> list[str]:
    return [str(action) for action in choices(position, player)]


def describe(name: str, position: pyspiel.State) -> dict[str, Any]:
    """One state of the game, for the judge."""
    payoffs, transitions = [], []
    for pair in product(choices(position, 0), choices(position, 1)):
        outcomes, chances = list(play(position, *pair)), defaultdict[str, float](float)
        payoffs.append(sum(chance * (after.returns()[0] - position.returns()[0]) for after, chance in outcomes))
        for after, chance in outcomes:
            chances[name_of(after) or "finished"] += chance
        transitions.append(chances)
    width = len(choices(position, 1))
    rows = range(0, len(payoffs), width)
    return {
        "name": name,
        "row_actions": labels(position, 0),
        "column_actions": labels(position, 1),
        "payoffs": [payoffs[first : first + width] for first in rows],
        "transitions": [transitions[first : first + width] for first in rows],
    }


def gather(starts: list[pyspiel.State], behaviors: list[Any], steps: int) -> list[list[dict[str, Any]]]:
    """What each player sees of some play. Episodes begin anywhere, so that every state is learned."""
    seen: list[list[dict[str, Any]]] = [[], []]
    position = random.choice(starts)
    for _ in range(steps):
        state = identity(position)
        actions = [random.choices(list(policy[state]), list(policy[state].values()))[0] for policy in behaviors]
        afters, chances = zip(*play(position, *map(int, actions)), strict=True)
        after = random.choices(afters, chances)[0]
        for player, action in enumerate(actions):
            payoff = after.returns()[player] - position.returns()[player]
            seen[player].append({"state": state, "action": action, "payoff": payoff, "next_state": name_of(after)})
        position = random.choice(starts) if after.is_terminal() else after
    return seen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("game", nargs="?", default="oshi_zumo(coins=4,size=1,min_bid=1)", help="an OpenSpiel game")
    parser.add_argument("--batches", type=int, default=100)
    parser.add_argument("--steps", type=int, default=2000, help="in each batch")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--url", default=DEFAULT_URL)
    arguments = parser.parse_args()
    api = arguments.url.rstrip("/") + "/v1"
    random.seed(arguments.seed)
    try:
        positions = reachable(load(arguments.game))
    except ValueError as error:
        parser.error(str(error))

    actions = [{name: labels(position, player) for name, position in positions.items()} for player in (0, 1)]
    learners = [post(f"{api}/learners?labels=true", {"discount": DISCOUNT, "actions": own}) for own in actions]
    states = [*map(describe, positions, positions.values()), {"name": "finished", "payoffs": [[0]]}]
    game = post(f"{api}/games", {"name": arguments.game, "discount": DISCOUNT, "states": states})

    for batch in range(arguments.batches + 1):
        if batch % 25 == 0 or batch == arguments.batches:
            pair = {"row_policy": learners[0]["policy"], "column_policy": learners[1]["policy"]}
            judged = post(f"{api}/games/{game['id']}/evaluation", pair)
            print(f"after {batch} batches: gap {judged['gap']:.3f}")
        if batch < arguments.batches:
            seen = gather(list(positions.values()), [each["behavior_policy"] for each in learners], arguments.steps)
            learners = [
                post(f"{api}/learners/{learner['id']}/steps?labels=true", {"iteration": batch, "observations": own})
                for learner, own in zip(learners, seen, strict=True)
            ]


if __name__ == "__main__":
    main()
