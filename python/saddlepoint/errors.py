"""What the package raises, and what it warns of."""

import importlib
import inspect
import operator
import warnings
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Self


class Fault(NamedTuple):
    """One thing that is wrong with an input: its place, and its cause."""

    at: str
    message: str


class GameError(ValueError):
    """A game, a policy or a setting is wrong. `faults` has the first 50 faults, and `count` says how many there are."""

    def __init__(self, faults: Iterable[tuple[str, str]], count: int = 0):
        self.faults = [Fault(*fault) for fault in faults]
        self.count = max(count, len(self.faults))
        super().__init__(self.faults, self.count)

    @classmethod
    def one(cls, at: str, message: str) -> Self:
        """An error with a single fault."""
        return cls([(at, message)])

    def __str__(self) -> str:
        lines = [f"{at}: {message}" for at, message in self.faults]
        if self.count > len(lines):
            lines.append(f"and {self.count - len(lines)} more")
        return "\n".join(lines)


class ServerError(RuntimeError):
    """A server could not be reached, or refused a request. `status` and `code` are None if it gave no answer."""

    def __init__(self, message: str, status: int | None = None, code: str | None = None):
        super().__init__(message)
        self.status = status
        self.code = code


class ConvergenceWarning(UserWarning):
    """A solve stopped before its bounds met the tolerance. They still hold."""


class ReadingWarning(UserWarning):
    """Something was assumed or adjusted while a game was read."""


def warn(message: str, category: type[Warning]) -> None:
    """Warns at the caller's own line, however deep in the package this is."""
    package = Path(__file__).parent
    frame = inspect.currentframe()
    level = 1
    while frame and Path(frame.f_code.co_filename).parent == package:
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def whole_number(value: Any, at: str, least: int = 0, most: int = 2**63 - 1) -> int:
    """An integer in range. A float such as 1e6 will do."""
    try:
        number = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        raise GameError.one(at, f"expected a whole number, not {value!r}") from None
    if not least <= number <= most:
        limit = f"at least {least}" if number < least else f"at most {most}"
        raise GameError.one(at, f"expected {limit}, not {number}")
    return number


def optional_module(name: str, package: str | None = None) -> ModuleType:
    """Imports a library that only some features need."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs another package: pip install {package or name}", name=name) from error
