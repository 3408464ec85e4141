"""Schemathesis sends requests made from openapi.yaml, valid and not, and holds each reply to it."""

import os
import subprocess
import sys

from harness import ROOT

EXAMPLES = os.environ.get("SADDLEPOINT_TEST_EXAMPLES", "15")


def test_schemathesis_finds_no_mismatch(start_server, tmp_path):
    key = "a-key-for-this-test-only"
    server = start_server(key=key)
    command = [sys.executable, "-m", "schemathesis.cli", "run", str(ROOT / "openapi.yaml"), "--url", server.url]
    command += ["--header", f"Authorization: Bearer {key}", "--checks", "all", "--seed", "1", "--max-examples", EXAMPLES]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
