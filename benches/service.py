"""A Saddlepoint server of the benchmark's own, and a thin client for it."""

from __future__ import annotations

import functools
import http.client
import json
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import IO, Any

ROOT = Path(__file__).resolve().parent.parent


@functools.cache
def binary() -> str:
    """The release build, or the binary that SADDLEPOINT_BINARY names."""
    if given := os.environ.get("SADDLEPOINT_BINARY"):
        return given
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "saddlepoint")


class RefusedError(RuntimeError):
    def __init__(self, request: str, status: int, content: bytes):
        super().__init__(f"{request}: {status} {content.decode()}")
        self.status = status


class Client:
    """One connection, kept alive, so that a timing holds no handshake."""

    def __init__(self, port: int):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, blocksize=1 << 20)
        self.last_used = time.monotonic()

    def send(self, method: str, path: str, body: bytes | IO[bytes] | None = None, **headers: str) -> bytes:
        # The server closes connections that have long been idle.
        if time.monotonic() - self.last_used > 5:
            self.connection.close()
        self.connection.request(method, path, body, headers)
        reply = self.connection.getresponse()
        content = reply.read()
        self.last_used = time.monotonic()
        if reply.status >= 400:
            raise RefusedError(f"{method} {path}", reply.status, content)
        return content

    def get(self, path: str, **headers: str) -> Any:
        return json.loads(self.send("GET", path, None, **headers))

    def post(self, path: str, body: object = None) -> Any:
        return json.loads(self.send("POST", path, body if isinstance(body, bytes) else json.dumps(body).encode()))

    def store(self, game: bytes) -> str:
        return self.post("/v1/games", game)["id"]

    def submit(self, game_id: str, **settings: object) -> str:
        return self.post("/v1/jobs", {"game_id": game_id, "settings": settings})["id"]

    def wait(self, job_id: str) -> Any:
        while not (job := self.get(f"/v1/jobs/{job_id}", Prefer="wait=60"))["done"]:
            pass
        if job["status"] == "failed":
            raise RuntimeError(f"job {job_id} failed: {job['error']}")
        return job

    def solve(self, game_id: str, **settings: object) -> tuple[float, Any]:
        """The seconds from submitting a job to hearing that it is done, and its result."""
        began = time.perf_counter()
        job_id = self.wait(self.submit(game_id, **settings))["id"]
        return time.perf_counter() - began, self.get(f"/v1/jobs/{job_id}/result")

    def median_solve(self, game_id: str, repeats: int, **settings: object) -> tuple[float, Any]:
        """The median seconds of some solves, and the last result."""
        # BLAS threads spin for a while after SciPy's last call, and would take a core from the service.
        time.sleep(0.3)
        runs = [self.solve(game_id, **settings) for _ in range(repeats)]
        return median(seconds for seconds, _ in runs), runs[-1][1]


class Service(Client):
    """`with Service("--threads", "1") as service:` runs a server on a new database, unless the flags name one."""

    def __init__(self, *flags: str, command: str = "serve"):
        # The temporary folder may be in memory, where commits would cost nothing.
        (ROOT / "target").mkdir(exist_ok=True)
        self.folder = tempfile.TemporaryDirectory(dir=ROOT / "target", prefix="bench-")
        log = Path(self.folder.name, "log")
        with log.open("w") as errors:
            self.process = subprocess.Popen(
                [binary(), command, "--listen", "127.0.0.1:0", *flags],
                cwd=self.folder.name,
                stdout=subprocess.PIPE,
                stderr=errors,
                text=True,
            )
        address = re.search(r"127\.0\.0\.1:(\d+)", self.process.stdout.readline() if self.process.stdout else "")
        if not address:
            raise RuntimeError(f"the server did not start: {log.read_text()}")
        self.port = int(address[1])
        super().__init__(self.port)

    def peak_memory(self) -> int:
        """The most bytes that the server has had resident. Linux only."""
        return self.memory("VmHWM")

    def memory(self, kind: str) -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(status.partition(f"{kind}:")[2].split()[0])

    def forget_peak(self) -> None:
        Path(f"/proc/{self.process.pid}/clear_refs").write_text("5")

    def __enter__(self) -> Service:
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()
        self.process.terminate()
        self.process.communicate()
        self.folder.cleanup()
