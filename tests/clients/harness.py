"""A real server on a port and a database of its own, and games to give it."""

import os
import re
import subprocess
from pathlib import Path

import requests

ROOT = Path(__file__).parents[2]
BIG_MATCH = (ROOT / "examples/big-match.json").read_bytes()
# Settings under which a job runs until it is cancelled.
ENDLESS = {"method": "ogda_plain", "tolerance": 0, "max_iterations": 10**10}


def binary():
    return str(Path(os.environ["SADDLEPOINT_TEST_BINARY"]).resolve())


def clean_environment():
    """Without the developer's own settings, which could point at a database that matters."""
    return {name: value for name, value in os.environ.items() if not name.startswith("SADDLEPOINT_")}


class Server:
    def __init__(self, directory, *flags, key=None):
        self.directory = directory
        self.flags = [*flags, *(["--api-key", key] if key else [])]
        self.headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.address = "127.0.0.1:0"
        self.start()

    def start(self):
        log = self.directory / "server.log"
        with log.open("a") as errors:
            command, environment = [binary(), *self.flags], clean_environment() | {"SADDLEPOINT_LISTEN": self.address}
            self.process = subprocess.Popen(
                command, cwd=self.directory, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True
            )
        greeting = re.search(r"http://(\S+)", self.process.stdout.readline())
        assert greeting, log.read_text()
        self.address = greeting[1]
        self.url = f"http://{self.address}"

    def stop(self):
        self.process.kill()
        self.process.communicate()

    def call(self, method, path, headers=None, **options):
        reply = requests.request(
            method, self.url + path, headers=self.headers | (headers or {}), timeout=120, **options
        )
        assert reply.ok, reply.text
        return reply.json() if reply.content else None

    def add_game(self, game):
        body = {"data": game} if isinstance(game, bytes) else {"json": game}
        return self.call("POST", "/v1/games", **body)["id"]

    def submit(self, game_id, **settings):
        return self.call("POST", "/v1/jobs", json={"game_id": game_id, "settings": settings})["id"]

    def solve(self, game_id, **settings):
        job_id = self.submit(game_id, **settings)
        assert self.call("GET", f"/v1/jobs/{job_id}", headers={"Prefer": "wait=60"})["done"]
        return job_id


def corridor(length):
    """Room n is matching pennies for a stake of n, after which the game ends: its value is n / 2."""
    states = [
        {
            "name": f"room {n}",
            "row_actions": ["search left", "search right"],
            "column_actions": ["hide left", "hide right"],
            "payoffs": [[n, 0], [0, n]],
        }
        for n in range(1, length + 1)
    ]
    return {"name": "Corridor", "discount": 0.5, "states": states}
