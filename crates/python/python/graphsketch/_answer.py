"""Answers, and the tables that hold their bulky parts."""

import json
from array import array
from collections.abc import Iterator
from typing import Any

from . import _native
from ._options import Path

# The letters of `array` and NumPy for Arrow's types.
_CODES = {
    **{f"Int{bits}": code for bits, code in zip((8, 16, 32, 64), "bhiq", strict=True)},
    **{f"UInt{bits}": code for bits, code in zip((8, 16, 32, 64), "BHIQ", strict=True)},
    "Float64": "d",
}

# The fields that every answer has, and that its repr leaves out.
_COMMON = ("updates", "stats")


class Table:
    """Rows such as each vertex with its component, or the edges of a forest.

    Labels have the type that they came in. From a file they are integers if all of them are, and
    otherwise text. Polars, DuckDB and pyarrow take a table as it is, through Arrow.
    """

    def __init__(self, native: _native.Table) -> None:
        self._table = native

    @property
    def columns(self) -> list[str]:
        """The columns' names. Rows that are sets of vertices make one column of lists."""
        return self._table.names() or ["vertices"]

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._table.arrow()

    def to_arrow(self) -> Any:
        """A ``pyarrow.Table``."""
        import pyarrow

        return pyarrow.table(self)

    def to_numpy(self) -> dict[str, Any]:
        """A NumPy array for each column, by name."""
        import numpy

        def column(kind: str, values: Any) -> Any:
            if kind in _CODES:
                return numpy.frombuffer(values, dtype=_CODES[kind])
            return numpy.fromiter(values, dtype=object, count=len(values))

        return {name: column(kind, values) for name, kind, values in self._table.columns()}

    def to_pandas(self) -> Any:
        """A ``pandas.DataFrame``."""
        try:
            return self.to_arrow().to_pandas()
        except ImportError:
            import pandas

            return pandas.DataFrame(self.to_numpy())

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """Each row as a tuple. This needs no other package."""
        columns = [
            array(_CODES[kind], values) if kind in _CODES else values
            for _, kind, values in self._table.columns()
        ]
        return zip(*columns, strict=True)

    def write(self, path: Path, *, output_header: bool = False) -> None:
        """Writes a file as ``-o`` does: text, ``.csv``, ``.jsonl`` or ``.parquet``."""
        self._table.write(path, output_header)

    def __repr__(self) -> str:
        return f"Table(columns={self.columns})"


class Answer(Table):
    """A question's figures, as attributes with the names of the command's JSON fields.

    Each has ``vertices``, ``updates``, ``stats`` and ``guarantee``, which is ``"exact"``,
    ``"verified"``, ``"approximate"`` or ``"tested"``. It is also the `Table` that ``-o`` writes.
    """

    def __init__(self, native: _native.Answer) -> None:
        table = native.table(None)
        assert table is not None
        super().__init__(table)
        self._answer = native
        self._fields: dict[str, Any] = json.loads(native.json())

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and name in self._fields:
            return self._fields[name]
        raise AttributeError(f"this answer has no {name!r}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    @property
    def remarks(self) -> list[str]:
        """Sentences that help a person to read the figures."""
        return self._answer.remarks()

    def to_dict(self) -> dict[str, Any]:
        """The figures, as the command prints them under ``--json``."""
        fields: dict[str, Any] = json.loads(self._answer.json())
        return fields

    def table(self, name: str) -> Table:
        """A further table, by the name of its flag: ``side``, ``sizes`` or ``cut_vertices``."""
        table = self._answer.table(name.replace("_", "-"))
        if table is None:
            raise KeyError(f"this answer has no table {name!r}")
        return Table(table)

    def to_html(self) -> str:
        """The web page of a `summary`."""
        page = self._answer.html()
        if page is None:
            raise TypeError("only a summary has a page")
        return page

    def __repr__(self) -> str:
        shown = (f"{name}={_short(it)}" for name, it in self._fields.items() if name not in _COMMON)
        return f"{type(self).__name__}({', '.join(shown)})"


class Components(Answer):
    """The connected components. The table has each vertex and its component."""

    @property
    def count(self) -> int:
        """The number of components."""
        return int(self.components)

    def component_of(self, vertex: object) -> int:
        """The number of a vertex's component. An unknown vertex raises `InputError`."""
        return self._answer.component_of(vertex)

    def connected(self, u: object, v: object) -> bool:
        """Whether a path joins two vertices."""
        return self.component_of(u) == self.component_of(v)


def _short(value: object) -> str:
    if isinstance(value, list) and len(value) > 8:
        return f"{repr(value[:8])[:-1]}, ...]"
    return repr(value)
