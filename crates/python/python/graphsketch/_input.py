"""Python's data in the few shapes that the native module reads.

No library is imported here unless the data is that library's.
"""

import importlib.util
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ._errors import InputError, UsageError

# In the order that the native module expects.
_ROLES = ("source", "target", "op", "weight", "time")

# The rows that are converted at a time.
_ROWS = 1 << 16

Places = list[int | None]
Choice = dict[str, str | int]
# The Arrow types of the ends, and a column or None for each role.
Chunk = tuple[list[str], list[Any]]


@dataclass
class Feed:
    """Data that is no file.

    ``open`` gives an Arrow stream or an iterator of chunks, and may be called ``again`` if that is
    true. ``name`` stands for the data in messages.
    """

    name: str
    again: bool
    open: Callable[[], object]
    choice: Choice

    def places(self, names: Sequence[object]) -> Places:
        return _places(names, self.choice)


def prepare(data: Any, options: dict[str, Any]) -> list[str] | Feed:
    """The paths, or else a feed, which takes the options that choose columns for itself."""
    if data is None:
        return []
    if isinstance(data, str | os.PathLike):
        return [os.fspath(data)]
    if isinstance(data, list | tuple) and data and all(map(_is_path, data)):
        return [os.fspath(path) for path in data]
    choice = {role: options.pop(role) for role in _ROLES if options.get(role) is not None}
    library = type(data).__module__.partition(".")[0]

    def feed(name: str, again: bool, opener: Callable[[], object]) -> Feed:
        return Feed(name, again, opener, choice)

    if library == "pandas" and hasattr(data, "columns"):
        return _of_pandas(data, choice)
    if hasattr(data, "__arrow_c_stream__"):
        # A query or a reader may give other rows the second time, or none.
        again = library in ("polars", "pyarrow") and hasattr(data, "shape")
        return feed("the table", again, data.__arrow_c_stream__)
    if library == "polars" and hasattr(data, "collect"):
        raise UsageError("a lazy frame has no rows yet; pass its collect(), or the files it scans")
    if hasattr(data, "tocoo"):
        options.setdefault("vertices", _order_of(data))
        return feed("the matrix", True, lambda: _of_matrix(data))
    if isinstance(data, Mapping):
        columns = _picked(list(data.values()), _places(list(data), choice))
        return feed("the columns", True, lambda: _of_arrays(columns))
    if library == "numpy":
        columns = _of_array(data, choice)
        return feed("the array", True, lambda: _of_arrays(columns))
    if isinstance(data, Iterable):
        return feed("the rows", isinstance(data, Sequence), lambda: _of_rows(data, choice))
    raise TypeError(f"a {type(data).__name__} is no path, table, array or iterable of pairs")


def _is_path(item: object) -> bool:
    return isinstance(item, str | os.PathLike)


def _places(names: Sequence[object], choice: Choice) -> Places:
    """The index of each role's column: as chosen, or else the one that has the role's name."""
    listed = ", ".join(map(repr, names))

    def find(role: str) -> int | None:
        chosen = choice.get(role)
        if chosen is None:
            named = (index for index, name in enumerate(names) if str(name).lower() == role)
            return next(named, None)
        if isinstance(chosen, int) and 1 <= chosen <= len(names):
            return chosen - 1
        if isinstance(chosen, str) and chosen in names:
            return names.index(chosen)
        raise InputError(f"{role}={chosen!r} is none of the columns, which count from 1: {listed}")

    places = [find(role) for role in _ROLES]
    spare = [index for index in range(len(names)) if index not in places]
    lacking = [end for end in (0, 1) if places[end] is None]
    if lacking and len(spare) != len(lacking):
        raise InputError(f"say which columns are the ends, with source= and target=: {listed}")
    for end, index in zip(lacking, spare, strict=False):
        places[end] = index
    return places


def _unnamed_places(width: int, choice: Choice) -> Places:
    """For columns without names: the ends come first, and a third column is the weight."""
    if choice or width > 3:
        return _places(range(1, width + 1), choice)
    return _places(["source", "target", "weight"][:width], choice)


def _picked(columns: Sequence[Any], places: Places) -> list[Any]:
    return [None if place is None else columns[place] for place in places]


def _of_pandas(frame: Any, choice: Choice) -> Feed:
    places = _places(list(frame.columns), choice)
    columns = [None if place is None else frame.iloc[:, place] for place in places]
    used = {role: it for role, it in zip(_ROLES, columns, strict=True) if it is not None}
    # Such a column is a NumPy array already, of numbers or of Python objects.
    plain = all(type(it.dtype).__module__.startswith("numpy") for it in used.values())
    if plain or importlib.util.find_spec("pyarrow") is None:
        arrays = [None if it is None else it.to_numpy() for it in columns]
        return Feed("the frame", True, lambda: _of_arrays(arrays), {})
    import pyarrow

    try:
        table = pyarrow.table({role: pyarrow.array(it) for role, it in used.items()})
    except pyarrow.ArrowException as error:
        raise InputError(f"the frame: {error}") from error
    return Feed("the frame", True, table.__arrow_c_stream__, {})


def _order_of(matrix: Any) -> int:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, and this one is {matrix.shape}")
    return int(matrix.shape[0])


def _of_matrix(matrix: Any) -> Iterator[Chunk]:
    """Each stored entry is an edge, and its value is the weight, as in SciPy's own algorithms."""
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    return _of_arrays([entries.row, entries.col, None, entries.data, None])


def _of_array(array: Any, choice: Choice) -> list[Any]:
    if array.dtype.names:
        names = array.dtype.names
        return _picked([array[name] for name in names], _places(names, choice))
    if array.ndim != 2:
        raise InputError(f"an array has a row for each edge, and this one is {array.shape}")
    if array.shape[1] > max(array.shape[0], len(_ROLES)):
        raise InputError(f"an array has a row for each edge; transpose this {array.shape} one")
    return _picked(array.T, _unnamed_places(array.shape[1], choice))


def _of_arrays(columns: list[Any]) -> Iterator[Chunk]:
    lengths = {len(column) for column in columns if column is not None}
    if len(lengths) > 1:
        raise InputError(f"the columns differ in length: {sorted(lengths)}")
    # A pandas column would be sliced by its index.
    columns = [it.to_numpy() if hasattr(it, "to_numpy") else it for it in columns]
    for start in range(0, lengths.pop(), _ROWS):
        yield _chunk([None if it is None else it[start : start + _ROWS] for it in columns])


def _of_rows(rows: Iterable[Any], choice: Choice) -> Iterator[Chunk]:
    remaining, width, before = iter(rows), None, 0
    while some := list(islice(remaining, _ROWS)):
        for number, row in enumerate(some, before + 1):
            if isinstance(row, str | bytes | Mapping) or not hasattr(row, "__len__"):
                raise InputError(f"row {number} is no pair: {row!r}")
            width = width or len(row)
            if len(row) != width:
                raise InputError(f"row {number} has {len(row)} values, and the first has {width}")
        columns = list(zip(*some, strict=True))
        yield _chunk(_picked(columns, _unnamed_places(len(columns), choice)))
        before += len(some)


def _chunk(columns: list[Any]) -> Chunk:
    types = [_arrow_type(end) for end in columns[:2]]
    return types, [None if column is None else _native_column(column) for column in columns]


def _kind(column: Any) -> str:
    """NumPy's letter for the column's type, or that for objects."""
    return str(column.dtype.kind) if hasattr(column, "dtype") else "O"


def _arrow_type(column: Any) -> str:
    kind = _kind(column)
    if kind in "iu":
        return f"{'UInt' if kind == 'u' else 'Int'}{8 * column.dtype.itemsize}"
    if kind in "SUT" or (kind == "O" and any(isinstance(it, str) for it in column)):
        return "Utf8"
    return "Int64"


def _native_column(column: Any) -> object:
    kind = _kind(column)
    if kind == "M":
        import numpy

        column, kind = (column - numpy.datetime64(0, "s")) / numpy.timedelta64(1, "s"), "f"
    if kind in "bi":
        return "i", 8, column.astype("=i8", copy=False).tobytes()
    if kind in "uf":
        size = 4 if kind == "f" and column.dtype.itemsize <= 4 else 8
        return kind, size, column.astype(f"={kind}{size}", copy=False).tobytes()
    if kind in "SU":
        texts = column.astype("=U")
        return "U", texts.dtype.itemsize, texts.tobytes()
    return list(column)
