"""A function for each of the command's questions.

Each takes the data first: a path or a list of paths, anything with the Arrow C stream interface, a
NumPy array or a dict of columns, a SciPy sparse matrix, or an iterable of pairs.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, Unpack, overload

from . import _native
from ._answer import Answer, Components
from ._events import Observer
from ._input import prepare
from ._options import Options, Path

Pairs = Path | Iterable[Sequence[object]]
NameBy = Literal["number", "least"]
Callback = Callable[[dict[str, Any]], object]


def _run(
    name: str, data: object, given: Mapping[str, Any], **arguments: object
) -> _native.Answer | None:
    options = dict(given)
    observer = Observer(options.pop("progress", None))
    return _native.ask(name, prepare(data, options), arguments, options, observer)


def _found(
    name: str, data: object, given: Mapping[str, Any], **arguments: object
) -> _native.Answer:
    found = _run(name, data, given, **arguments)
    assert found is not None
    return found


def _series(callback: Callback | None) -> tuple[list[dict[str, Any]], Callable[[str], object]]:
    """A list for the answers, and a function that hands each to the callback or else lists it."""
    answers: list[dict[str, Any]] = []
    take = callback or answers.append
    return answers, lambda text: take(json.loads(text))


@overload
def components(
    data: object, *, name_by: NameBy = ..., **options: Unpack[Options]
) -> Components: ...
@overload
def components(
    data: object, *, thresholds: Sequence[float], name_by: NameBy = ..., **options: Unpack[Options]
) -> Answer: ...
def components(
    data: object,
    *,
    thresholds: Sequence[float] | None = None,
    name_by: NameBy = "number",
    **options: Unpack[Options],
) -> Answer:
    """Finds the connected components.

    ``name_by="least"`` names each by its least label, which lasts from run to run. With
    ``thresholds``, the table has a column for the edges that weigh at least each of them.
    ``table("sizes")`` has each component's size.

    >>> scores = [("a", "b", 0.99), ("b", "c", 0.7)]
    >>> list(components(scores, weight_at_least=0.9, name_by="least").rows())
    [('a', 'a'), ('b', 'a'), ('c', 'c')]
    """
    found = _found("components", data, options, thresholds=thresholds, name_by=name_by)
    return Components(found) if thresholds is None else Answer(found)


def summary(data: object, **options: Unpack[Options]) -> Answer:
    """Takes a first look: edges, components, degrees and triangles. ``to_html()`` is its page.

    >>> summary([(1, 2), (2, 3), (3, 1), (3, 4)]).degrees["max"]
    3
    """
    return Answer(_found("summary", data, options))


def forest(data: object, **options: Unpack[Options]) -> Answer:
    """Finds a spanning forest. The table has its edges.

    >>> forest([(1, 2), (2, 3), (3, 1), (3, 4)]).edges
    3
    """
    return Answer(_found("forest", data, options))


def bipartite(data: object, **options: Unpack[Options]) -> Answer:
    """Tells whether the vertices split into two sides with every edge between them.

    >>> bipartite([(1, 2), (2, 3), (3, 1), (3, 4)]).bipartite
    False
    """
    return Answer(_found("bipartite", data, options))


def skeleton(data: object, **options: Unpack[Options]) -> Answer:
    """Finds few edges in which every cut keeps all of its edges, or at least ``k``.

    >>> skeleton([(1, 2), (2, 3), (3, 1), (3, 4)], k=1).edges
    3
    """
    return Answer(_found("skeleton", data, options))


def connectivity(data: object, **options: Unpack[Options]) -> Answer:
    """Finds the edge connectivity up to ``k``. The table has a smaller cut, if there is one.

    >>> list(connectivity([(1, 2), (2, 3), (3, 1), (3, 4)], k=2).rows())
    [(3, 4)]
    """
    return Answer(_found("connectivity", data, options))


def mincut(data: object, **options: Unpack[Options]) -> Answer:
    """Finds a minimum cut. The table has its edges, and ``table("side")`` its smaller side.

    >>> mincut([(1, 2), (2, 3), (3, 1), (3, 4)]).value
    1.0
    """
    return Answer(_found("mincut", data, options))


def sparsify(data: object, **options: Unpack[Options]) -> Answer:
    """Finds few weighted edges in which every cut is within 1 ± ``epsilon`` of the graph's.

    >>> sparsify([(1, 2), (2, 3), (3, 1), (3, 4)]).edges
    4
    """
    return Answer(_found("sparsify", data, options))


def stcut(data: object, pairs: Pairs, **options: Unpack[Options]) -> Answer:
    """Finds the minimum cut between each of the ``pairs``, within 1 ± ``epsilon``.

    >>> stcut([(1, 2), (2, 3), (3, 1), (3, 4)], [(1, 2), (1, 4)]).values
    [2.0, 1.0]
    """
    return Answer(_found("stcut", data, options, pairs=pairs))


def mst(data: object, **options: Unpack[Options]) -> Answer:
    """Finds a minimum spanning forest, or with ``maximum=True`` a maximum one.

    >>> mst([("a", "b", 2.0), ("b", "c", 5.0), ("a", "c", 1.0)]).weight
    3.0
    """
    return Answer(_found("mst", data, options))


def densest(data: object, **options: Unpack[Options]) -> Answer:
    """Finds a set of vertices with at least the greatest density over 2(1 + ``epsilon``).

    >>> densest([(1, 2), (2, 3), (3, 1), (3, 4)]).density
    1.0
    """
    return Answer(_found("densest", data, options))


def bridges(data: object, **options: Unpack[Options]) -> Answer:
    """Finds the edges whose loss splits a component; see also ``table("cut_vertices")``.

    >>> list(bridges([(1, 2), (2, 3), (3, 1), (3, 4)]).rows())
    [(3, 4)]
    """
    return Answer(_found("bridges", data, options))


def triangles(data: object, **options: Unpack[Options]) -> Answer:
    """Counts the triangles: exactly if the graph fits, and otherwise with an interval.

    >>> triangles([(1, 2), (2, 3), (3, 1), (3, 4)]).estimate
    1
    """
    return Answer(_found("triangles", data, options))


def blocks(
    data: object, *, edge: int | None = None, vertex: int | None = None, **options: Unpack[Options]
) -> Answer:
    """Finds the parts that fewer than ``edge`` edges, or ``vertex`` vertices, cannot separate.

    >>> blocks([(1, 2), (2, 3), (3, 1), (3, 4)], edge=2).largest
    3
    """
    return Answer(_found("blocks", data, options, edge=edge, vertex=vertex))


def spanner(data: object, **options: Unpack[Options]) -> Answer:
    """Keeps few edges, and every distance to within the factor ``stretch``.

    >>> spanner([(1, 2), (2, 3), (3, 1), (3, 4)], stretch=1).edges
    4
    """
    return Answer(_found("spanner", data, options))


def distances(data: object, pairs: Pairs, **options: Unpack[Options]) -> Answer:
    """Bounds the distance between each of the ``pairs``, within the factor ``stretch``.

    >>> distances([(1, 2), (2, 3), (3, 1), (3, 4)], [(1, 4)], stretch=1).values
    [2]
    """
    return Answer(_found("distances", data, options, pairs=pairs))


def diameter(data: object, **options: Unpack[Options]) -> Answer:
    """Bounds the longest distance within a component.

    >>> diameter([(1, 2), (2, 3), (3, 1), (3, 4)], stretch=1).upper
    2
    """
    return Answer(_found("diameter", data, options))


def girth(data: object, **options: Unpack[Options]) -> Answer:
    """Bounds the length of the shortest cycle.

    >>> girth([(1, 2), (2, 3), (3, 1), (3, 4)], stretch=1).upper
    3
    """
    return Answer(_found("girth", data, options))


def p2(data: object, **options: Unpack[Options]) -> Answer:
    """Estimates how many pairs of vertices have a common neighbour.

    >>> p2([(1, 2), (2, 3), (3, 1), (3, 4)]).estimate
    5
    """
    return Answer(_found("p2", data, options))


def estimate(
    data: object,
    quantity: Literal["components", "small-components", "mst"],
    *,
    save: Path | None = None,
    **options: Unpack[Options],
) -> Answer:
    """Estimates a quantity from a sample of the vertices, whose number must be known.

    >>> estimate([(1, 2), (2, 3), (3, 1), (3, 4)], "components", vertices=5).estimate
    2
    """
    return Answer(_found("estimate", data, options, quantity=quantity, save=save))


def test(
    data: object, property: str, *, save: Path | None = None, **options: Unpack[Options]
) -> Answer:
    """Tells a graph that has a property from one that is far from it, from a sample.

    The property is ``connected``, ``edge-connected`` or ``vertex-connected`` (both with ``k``),
    ``cycle-free``, ``planar-bipartite`` or ``eulerian``. The number of vertices must be known.

    >>> test([(1, 2), (2, 3), (3, 1), (3, 4)], "cycle-free", vertices=5).accept
    False
    """
    return Answer(_found("test", data, options, property=property, k=options.get("k"), save=save))


# Otherwise pytest would collect it from any module that imports it.
test.__test__ = False  # type: ignore[attr-defined]


def convert(
    data: object,
    output: Path,
    *,
    to: str | None = None,
    cliques: bool = False,
    keep_ids: bool = False,
    largest_component: bool = False,
    portable: bool = False,
    write_labels: Path | None = None,
    **options: Unpack[Options],
) -> Answer:
    """Writes the graph to ``output``, in the format ``to`` or else that of its name."""
    return Answer(
        _found(
            "convert",
            data,
            options,
            output=output,
            to=to,
            cliques=cliques,
            keep_ids=keep_ids,
            largest_component=largest_component,
            portable=portable,
            write_labels=write_labels,
        )
    )


def watch(
    data: object, callback: Callback | None = None, **options: Unpack[Options]
) -> list[dict[str, Any]]:
    """Follows the components as the data is read.

    There is an answer after ``every`` so many updates, for each split and join if ``events`` is
    true, and at the end. Each goes to ``callback`` at once. Without one they are returned.

    >>> feed = {"source": ["a", "b", "a"], "target": ["b", "c", "b"], "op": [1, 1, -1]}
    >>> [it["components"] for it in watch(feed, every=1)]
    [1, 1, 2]
    """
    answers, take = _series(callback)
    _run("watch", data, options, take=take)
    return answers


def window_connectivity(
    data: object,
    callback: Callback | None = None,
    *,
    last: int | None = None,
    span: str | float | None = None,
    **options: Unpack[Options],
) -> list[dict[str, Any]]:
    """Follows the components of the ``last`` updates, or of a ``span`` of time such as ``"7d"``.

    The answers come as for `watch`.

    >>> window_connectivity([(1, 2), (2, 3), (3, 4)], last=2)[-1]["components"]
    2
    """
    answers, take = _series(callback)
    length = None if span is None else str(span)
    _run("window_connectivity", data, options, take=take, last=last, span=length)
    return answers


def window_matching(
    data: object,
    callback: Callback | None = None,
    *,
    last: int | None = None,
    span: str | float | None = None,
    **options: Unpack[Options],
) -> Answer:
    """Finds a matching of the last window. ``callback`` gets the answers on the way.

    >>> window_matching([(1, 2), (2, 3), (4, 5)], last=2).matching
    2
    """
    take, length = _series(callback)[1], None if span is None else str(span)
    return Answer(_found("window_matching", data, options, take=take, last=last, span=length))
