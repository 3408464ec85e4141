"""Schemathesis sends requests made from openapi.yaml, valid and not, and holds each reply to it."""

import json
import os
import re
import subprocess
import sys

import yaml
from harness import BIG_MATCH, ROOT

EXAMPLES = os.environ.get("SADDLEPOINT_TEST_EXAMPLES", "20")
SEED = os.environ.get("SADDLEPOINT_TEST_SEED", "1")
# A few random bytes can ask for a learner with millions of actions, or for an hour of solving.
LIMITS = ["--max-cells", "1000", "--max-job-seconds", "1"]


def test_schemathesis_finds_no_mismatch(start_server, tmp_path):
    key = "a-key-for-this-test-only"
    server = start_server(*LIMITS, key=key)
    # Ids that it finds in the lists take it past the 404s.
    server.solve(server.add_game(BIG_MATCH), snapshot_every=1)
    command = [sys.executable, "-m", "schemathesis.cli", "--config-file", str(ROOT / "schemathesis.toml"), "run"]
    command += [str(ROOT / "openapi.yaml"), "--url", server.url, "--header", f"Authorization: Bearer {key}"]
    command += ["--checks", "all", "--seed", SEED, "--max-examples", EXAMPLES]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False, timeout=1200)
    assert run.returncode == 0, run.stdout + run.stderr


def test_each_example_of_a_request_is_accepted(server):
    """Schemathesis must let a body be refused for its meaning, so it cannot tell that these are good."""
    specification = yaml.safe_load((ROOT / "openapi.yaml").read_text())

    def examples(reference):
        schema = specification["components"]["schemas"][reference["$ref"].rpartition("/")[2]]
        return schema.get("examples") or [example for variant in schema["oneOf"] for example in examples(variant)]

    game = server.add_game(BIG_MATCH)
    learner = server.call("POST", "/v1/learners", json=examples({"$ref": "LearnerRequest"})[0])["id"]
    ids = {"games": game, "jobs": server.solve(game), "learners": learner}
    bodies = {path: item.get("post", {}).get("requestBody") for path, item in specification["paths"].items()}
    assert any(bodies.values())
    for path in filter(bodies.get, bodies):
        for example in examples(bodies[path]["content"]["application/json"]["schema"]):
            body = re.sub(r'"game_id": "[^"]*"', f'"game_id": "{game}"', json.dumps(example))
            server.call("POST", path.format(id=ids.get(path.split("/")[2])), data=body)
