"""A progress bar that appears only once work has lasted a while."""

import sys
import time
from typing import Any, Self

DELAY_SECONDS = 1.0


class Progress:
    """`wanted` is None for a bar in a terminal or a notebook alone. Without a `unit`, progress is a fraction."""

    def __init__(self, title: str, wanted: bool | None, unit: str | None = None):
        self.title = title
        self.wanted = wanted
        self.unit = unit
        self.began = time.monotonic()
        self.bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.bar is not None:
            self.bar.close()

    def show(self, done: float, note: str = "") -> None:
        if self.bar is None and (time.monotonic() - self.began < DELAY_SECONDS or not self.open()):
            return
        self.bar.set_postfix_str(note, refresh=False)
        self.bar.update(done - self.bar.n)

    def show_gap(self, fraction: float, gap: float | None) -> None:
        self.show(fraction, "" if gap is None else f"gap {gap:.1e}")

    def open(self) -> bool:
        if self.wanted is None:
            self.wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        if not self.wanted:
            return False
        # Importing it takes longer than most solves do.
        from tqdm import tqdm

        shape: dict[str, Any] = {"unit": f" {self.unit}"}
        if self.unit is None:
            shape = {"total": 1.0, "bar_format": "{l_bar}{bar}| {elapsed}{postfix}"}
        self.bar = tqdm(desc=self.title, leave=False, miniters=0, **shape)
        return True
