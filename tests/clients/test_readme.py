"""Runs the README's `sh` blocks in order, beside a copy of examples/.

`cargo run --release` stands for the binary under test, and port 8080 for the free one that its server is given.
"""

import json
import re
import shlex
import shutil
import subprocess

import pytest
import requests
from harness import ROOT, binary, clean_environment

README = (ROOT / "README.md").read_text()
SERVE = "cargo run --release"
# It is what runs this file.
TEST = "cargo test"
ADDRESS = "localhost:8080"


def run(block, server):
    script = block.replace(ADDRESS, server.address).replace(f"{SERVE} --", shlex.quote(binary()))
    assert "cargo" not in script and ":8080" not in script, f"teach this test to run {block}"
    command = ["bash", "-euo", "pipefail", "-c", 'curl() { command curl --silent --fail-with-body "$@"; }\n' + script]
    done = subprocess.run(
        command, cwd=server.directory, env=clean_environment(), capture_output=True, text=True, timeout=120, check=False
    )
    assert done.returncode == 0, f"{block}\n{done.stdout}{done.stderr}"
    return done.stdout


def test_the_commands_work(server):
    first, *blocks = re.findall(r"^```sh\n(.*?)\n```", README, re.DOTALL | re.MULTILINE)
    # The fixture has done so: it starts the binary with no arguments.
    assert first == SERVE
    blocks.remove(TEST)
    shutil.copytree(ROOT / "examples", server.directory / "examples")
    over_http, local, *_ = [run(block, server) for block in blocks]

    result = json.loads(over_http)
    assert result["converged"]
    assert result["values"]["play"] == pytest.approx(5, abs=1e-8)
    assert "filter mail" in local
    (dashboard,) = re.findall(f"<http://{ADDRESS}(.*?)>", README)
    assert "<title>Saddlepoint</title>" in requests.get(server.url + dashboard, timeout=30).text
