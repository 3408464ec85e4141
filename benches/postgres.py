"""A PostgreSQL server of the benchmark's own, on loopback, with PostgreSQL's default settings."""

from __future__ import annotations

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

# PostgreSQL refuses to run as root.
USER = "nobody" if os.geteuid() == 0 else None


class Postgres:
    """`with Postgres() as postgres:` gives an empty database at `postgres.url`."""

    def __init__(self) -> None:
        # /tmp may be in memory, where commits would cost nothing.
        self.folder = tempfile.TemporaryDirectory(dir="/var/tmp", prefix="saddlepoint-bench-")
        if USER:
            shutil.chown(self.folder.name, USER)
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        password = secrets.token_hex()
        Path(self.folder.name, "password").write_text(password)
        self.url = f"postgres://bench:{password}@127.0.0.1:{port}/postgres"
        self.run("initdb", "-D", "data", "-U", "bench", "--pwfile", "password", "-A", "scram-sha-256", "--no-sync")
        self.run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")

    def run(self, program: str, *arguments: str) -> str:
        # Debian keeps the server's programs off the PATH.
        path = max(map(str, Path("/usr/lib/postgresql").glob(f"*/bin/{program}")), default=program)
        return subprocess.check_output([path, *arguments], cwd=self.folder.name, user=USER, text=True)

    def query(self, statement: str) -> str:
        return self.run("psql", "--no-psqlrc", "-Atc", statement, self.url)

    def log_bytes(self) -> int:
        """How much write-ahead log it has written."""
        return int(self.query("SELECT pg_current_wal_lsn() - '0/0'"))

    def processor_seconds(self) -> float:
        """Of all its processes, living and ended. Linux only."""
        server, ticks = Path(self.folder.name, "data/postmaster.pid").read_text().split()[0], 0
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                fields = stat.read_text().rpartition(")")[2].split()
                if server in (stat.parent.name, fields[1]):
                    ticks += sum(map(int, fields[11:15]))
        return ticks / os.sysconf("SC_CLK_TCK")

    def __enter__(self) -> Postgres:
        return self

    def __exit__(self, *_: object) -> None:
        self.run("pg_ctl", "stop", "-D", "data", "-m", "immediate")
        self.folder.cleanup()
