"""What the engine tells while it works: warnings, notes for the log, and progress."""

import logging
import os
import sys
import time
import warnings
from types import FrameType

from ._errors import GraphWarning

_LOG = logging.getLogger("graphsketch")

# Work that ends sooner shows no progress.
_PATIENCE = 1.0
_BETWEEN_LINES = 0.2


class Observer:
    """Progress shows if ``progress`` is true, and by default in a terminal or a notebook."""

    def __init__(self, progress: bool | None) -> None:
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._shows = watched if progress is None else progress
        self._patience = 0.0 if progress else _PATIENCE
        self._started: float | None = None
        self._due = 0.0
        self._width = 0

    def __call__(self, kind: str, text: str, figures: tuple[int, int, int | None]) -> None:
        if kind == "note":
            _LOG.info("%s", text)
        elif kind == "warning":
            self._draw("")
            warnings.warn(text, GraphWarning, stacklevel=_depth_of_caller())
        elif kind == "done":
            self._draw("")
            self._started = None
        elif self._shows:
            self._advance(*figures)

    def _advance(self, number: int, done: int, total: int | None) -> None:
        now = time.monotonic()
        if self._started is None:
            self._started, self._due = now, now + self._patience
        if now >= self._due:
            self._due = now + _BETWEEN_LINES
            share = f"{done / total:.0%} of {total / 2**20:,.0f} MiB, " if total else ""
            self._draw(f"graphsketch: pass {number}, {share}{now - self._started:.0f} s")

    def _draw(self, line: str) -> None:
        if line or self._width:
            print(f"\r{line:<{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
            self._width = len(line)


def _depth_of_caller() -> int:
    """The stack level of the first frame outside this package, where a warning belongs."""
    frame: FrameType | None = sys._getframe(1)
    depth, package = 1, os.path.dirname(__file__)
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, depth = frame.f_back, depth + 1
    return depth
