"""Linear sketches: they take updates, merge, pickle, and share files with the command."""

import json
from typing import Any, ClassVar, Self, Unpack

from . import _native
from ._answer import Answer, Components
from ._events import Observer
from ._input import prepare
from ._options import Options, Path, Reading
from ._questions import NameBy, Pairs


class Sketch:
    """What all sketches do. Make one by its question's class, such as `Connectivity`.

    Sketches with the same options merge, if their vertices are integer ids below 2³¹ − 1 or come
    from the same file of ``labels``. A sketch of names can also be added to another while none of
    its vertices has so many neighbours, about a thousand, that it is no longer an exact list.

    A sketch whose first vertices are such integers takes no other labels, unless ``names`` is true.
    """

    _purpose: ClassVar[str | None] = None

    def __init__(self, data: object = None, **options: Unpack[Options]) -> None:
        """An empty sketch, or that of ``data``."""
        self._sketch = _start(self._purpose, data, None, dict(options))

    def insert(self, *ends: object, weight: float = 1.0) -> None:
        """Adds a copy of the edge between two vertices. `update` is far faster for many."""
        self._sketch.apply(True, ends, weight)

    def delete(self, *ends: object, weight: float = 1.0) -> None:
        """Takes a copy away. Its insertion may come later, or be in a sketch that is merged."""
        self._sketch.apply(False, ends, weight)

    def update(self, data: object, **reading: Unpack[Reading]) -> None:
        """Takes every row of ``data``. A column ``op`` with 1 or -1 says which rows delete."""
        options: dict[str, Any] = dict(reading)
        self._sketch.update(prepare(data, options), options)

    def merge(self, other: Self) -> Self:
        """Adds ``other`` to this sketch, as if its updates had been made here, and returns this."""
        self._sketch.merge(other._sketch)
        return self

    def save(self, path: Path) -> None:
        """Writes a file that `load` and the command read."""
        self._sketch.save(path)

    def info(self) -> dict[str, Any]:
        """Its settings and size, as the command's ``sketch info`` tells them."""
        fields: dict[str, Any] = json.loads(self._sketch.info())
        return fields

    def __getstate__(self) -> tuple[bytes, str]:
        return self._sketch.to_bytes(), self._sketch.label_type

    def __setstate__(self, state: tuple[bytes, str]) -> None:
        self._sketch = _start(None, None, state[0], {})
        self._sketch.label_type = state[1]

    def __repr__(self) -> str:
        return f"{type(self).__name__}(updates={self._sketch.brief()[1]})"

    def _ask(self, name: str, argument: object = None) -> Answer:
        return Answer(self._sketch.ask(name, argument))


def _start(
    purpose: str | None, data: object, saved: bytes | None, options: dict[str, Any]
) -> _native.Sketch:
    observer = Observer(options.pop("progress", None))
    return _native.Sketch(purpose, prepare(data, options), saved, options, observer)


class Connectivity(Sketch):
    """The connected components and a spanning forest.

    >>> graph = Connectivity()
    >>> graph.update([("a", "b"), ("b", "c")])
    >>> graph.delete("a", "b")
    >>> graph.components().count
    2
    """

    _purpose = "components"

    def components(self, *, name_by: NameBy = "number") -> Components:
        """As `graphsketch.components`."""
        return Components(self._sketch.ask("components", name_by))

    def forest(self) -> Answer:
        """As `graphsketch.forest`."""
        return self._ask("forest")


class Bipartiteness(Sketch):
    """Whether the vertices split into two sides with every edge between them."""

    _purpose = "bipartite"

    def bipartite(self) -> Answer:
        """As `graphsketch.bipartite`."""
        return self._ask("bipartite")


class Skeleton(Sketch):
    """The cuts below the option ``k``, which it needs."""

    _purpose = "skeleton"

    def skeleton(self) -> Answer:
        """As `graphsketch.skeleton`."""
        return self._ask("skeleton")

    def connectivity(self) -> Answer:
        """As `graphsketch.connectivity`."""
        return self._ask("connectivity")


class MinimumCut(Sketch):
    """A minimum cut, by weight if ``weighted`` is true."""

    _purpose = "mincut"

    def mincut(self) -> Answer:
        """As `graphsketch.mincut`."""
        return self._ask("mincut")


class Sparsifier(Sketch):
    """Every cut, within 1 ± ``epsilon``."""

    _purpose = "sparsify"

    def sparsify(self) -> Answer:
        """As `graphsketch.sparsify`."""
        return self._ask("sparsify")

    def stcut(self, pairs: Pairs) -> Answer:
        """As `graphsketch.stcut`."""
        return self._ask("stcut", pairs)


class MinimumSpanningForest(Sketch):
    """A spanning forest at most 1 + ``epsilon`` times as heavy as the lightest."""

    _purpose = "mst"

    def mst(self) -> Answer:
        """As `graphsketch.mst`."""
        return self._ask("mst")


class DensestSubgraph(Sketch):
    """A dense set of vertices."""

    _purpose = "densest"

    def densest(self) -> Answer:
        """As `graphsketch.densest`."""
        return self._ask("densest")


_CLASSES: dict[str, type[Sketch]] = {
    "components": Connectivity,
    "forest": Connectivity,
    "bipartite": Bipartiteness,
    "connectivity": Skeleton,
    "mincut": MinimumCut,
    "sparsify": Sparsifier,
    "mst": MinimumSpanningForest,
    "densest": DensestSubgraph,
}


def load(path: Path, **options: Unpack[Options]) -> Any:
    """Loads a saved sketch, from Python, Rust or the command, as the class of its question."""
    with open(path, "rb"):
        native = _start(None, path, None, dict(options))
    sketch = object.__new__(_CLASSES[native.brief()[0]])
    sketch._sketch = native
    return sketch
