"""Connectivity, asked between updates."""

from typing import Any, Unpack

from . import _native
from ._events import Observer
from ._input import prepare
from ._options import Options, Path, Reading


class Monitor:
    """Answers at once after each update, where a sketch decodes afresh for each question.

    An edge must be inserted before it is deleted, unless ``last_wins`` is true. A monitor pickles,
    but does not merge: to join shards, merge their `Connectivity` sketches, save the sum, and start
    a monitor from that file.

    >>> links = Monitor([("core", "a"), ("core", "b")])
    >>> links.delete("core", "b")
    >>> links.connected("a", "b"), links.count
    (False, 2)
    """

    def __init__(self, data: object = None, **options: Unpack[Options]) -> None:
        """Starts from ``data``: edges, saved sketches, or a file that `save` or a watch wrote."""
        given: dict[str, Any] = dict(options)
        observer = Observer(given.pop("progress", None))
        self._monitor = _native.Monitor(prepare(data, given), None, given, observer)

    def insert(self, u: object, v: object) -> None:
        """Adds a copy of the edge between two vertices."""
        self._monitor.apply(True, (u, v))

    def delete(self, u: object, v: object) -> None:
        """Takes a copy away."""
        self._monitor.apply(False, (u, v))

    def update(self, data: object, **reading: Unpack[Reading]) -> None:
        """Takes every row of ``data``. A column ``op`` with 1 or -1 says which rows delete."""
        options: dict[str, Any] = dict(reading)
        self._monitor.update(prepare(data, options), options)

    def connected(self, u: object, v: object) -> bool:
        """Whether a path joins two vertices now. An unknown vertex raises `InputError`."""
        return self._monitor.connected((u, v))

    @property
    def count(self) -> int:
        """The number of components now."""
        return self._monitor.count()

    def save(self, path: Path) -> None:
        """Writes a file from which a monitor, or ``watch --checkpoint``, carries on."""
        self._monitor.save(path)

    def __getstate__(self) -> bytes:
        return self._monitor.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._monitor = _native.Monitor([], state, {}, Observer(None))

    def __repr__(self) -> str:
        return f"Monitor(updates={self._monitor.updates()})"
