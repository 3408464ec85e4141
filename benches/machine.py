"""Runs floors.rs, which measures the machine itself."""

import functools
import subprocess

from benches.service import ROOT


@functools.cache
def program() -> str:
    path = ROOT / "target" / "floors"
    path.parent.mkdir(exist_ok=True)
    flags = ["--edition=2024", "-Copt-level=3", "-Ctarget-cpu=native"]
    subprocess.run(["rustc", *flags, "-o", path, ROOT / "benches" / "floors.rs"], check=True)
    return str(path)


def bytes_read_per_second(threads: int) -> float:
    return float(subprocess.check_output([program(), "read", str(threads)]))


def bare_steps_per_second() -> float:
    return float(subprocess.check_output([program(), "draw"]))
