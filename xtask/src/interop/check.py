"""Exchanges graphs between graphsketch and pyarrow, DuckDB, Polars, SciPy, igraph and pandas.

    check.py BINARY FOLDER

Each check writes a known graph with one program, reads it with another, and compares the edges.
"""

# mypy: disable-error-code="import-untyped"
import csv
import datetime
import decimal
import json
import random
import subprocess
import sys
import uuid
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import igraph
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.json
import pyarrow.parquet as pq
import scipy.io
import scipy.sparse

Edge = tuple[Any, Any, float]
Check = tuple[str, Callable[[], Iterable[Edge]], list[Edge]]

BINARY, FOLDER = sys.argv[1], Path(sys.argv[2])
COLUMNS = ["source", "target", "weight"]
EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


def graph(label: Callable[[int], Any], vertices: int = 40) -> list[Edge]:
    """A path with chords, so that every vertex has an edge and no pair comes twice."""
    chance = random.Random(1)
    pairs = {(v - 1, v) for v in range(1, vertices)}
    pairs |= {(chance.randrange(v), v) for v in range(1, vertices)}
    return [(label(u), label(v), chance.randrange(1, 400) / 4) for u, v in sorted(pairs)]


NUMBERED = graph(int)
NAMED = graph(lambda v: ["Bodø {}", "depot, {}", "#{}", "東京{}"][v % 4].format(v))
UUIDS = graph(lambda v: uuid.UUID(int=random.Random(v).getrandbits(128)))


def canonical(edges: Iterable[Edge]) -> list[tuple[list[str], float]]:
    return sorted((sorted([str(u), str(v)]), float(w)) for u, v, w in edges if u != v)


def run(*arguments: object) -> str:
    """Runs graphsketch, which must have nothing to warn of."""
    command = [BINARY, *map(str, arguments), "--quiet"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode or done.stderr:
        raise RuntimeError(done.stderr.strip())
    return done.stdout


def ours(
    write: Callable[[str], object], name: str, *flags: str, value: str = "weight"
) -> list[Edge]:
    """The edges that graphsketch finds in a file that `write` makes."""
    write(str(FOLDER / name))
    lines = run("convert", FOLDER / name, *flags, "--to", "jsonl", "-o", "-").splitlines()
    return [(row["source"], row["target"], row.get(value, 1)) for row in map(json.loads, lines)]


def theirs(
    read: Callable[[str], Iterable[Edge]], name: str, edges: list[Edge], command: str
) -> Iterable[Edge]:
    """The edges that `read` finds in a file that graphsketch makes."""
    source = FOLDER / "given.csv"
    pd.DataFrame(edges, columns=COLUMNS).to_csv(source, index=False, quoting=csv.QUOTE_ALL)
    run(*command.split(), source, "-o", FOLDER / name)
    return read(str(FOLDER / name))


def table(edges: list[tuple[Any, Any, Any]], ends: Any = None, weights: Any = None) -> Any:
    source, target, weight = zip(*edges, strict=True)
    ends = [pa.array(end, ends) for end in (source, target)]
    return pa.table([*ends, pa.array(weight, weights)], names=COLUMNS)


def from_pyarrow() -> Iterator[Check]:
    def check(name: str, data: Any, edges: list[Edge], **options: Any) -> Check:
        write = partial(pq.write_table, data, row_group_size=50, **options)
        return f"from pyarrow: {name}", partial(ours, write, f"pyarrow-{name}.parquet"), edges

    for codec in ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]:
        for version in ["1.0", "2.0"]:
            options = {"compression": codec, "data_page_version": version}
            yield check(f"{codec}-{version}", table(NAMED), NAMED, **options)
    yield check("checksums", table(NAMED), NAMED, write_page_checksum=True, write_page_index=True)
    for edges, encoding in [
        (NUMBERED, "DELTA_BINARY_PACKED"),
        (NUMBERED, "BYTE_STREAM_SPLIT"),
        (NAMED, "DELTA_LENGTH_BYTE_ARRAY"),
        (NAMED, "DELTA_BYTE_ARRAY"),
        (NAMED, "PLAIN"),
    ]:
        encodings = {"source": encoding, "target": encoding, "weight": "BYTE_STREAM_SPLIT"}
        yield check(encoding, table(edges), edges, use_dictionary=False, column_encoding=encodings)
    for name, kind, edges in [
        ("int8", pa.int8(), graph(lambda v: v - 20)),
        ("uint32", pa.uint32(), graph(lambda v: 2**32 - 1 - v)),
        ("uint64", pa.uint64(), graph(lambda v: 2**64 - 1 - v)),
        ("double", pa.float64(), NUMBERED),
        ("decimal", pa.decimal128(38, 3), graph(lambda v: 10**30 + v)),
        ("dictionary", pa.dictionary(pa.int32(), pa.string()), NAMED),
    ]:
        yield check(name, table(edges, kind, pa.float32()), edges)
    as_bytes = [(u.bytes, v.bytes, decimal.Decimal(w)) for u, v, w in UUIDS]
    yield check("uuid", table(as_bytes, pa.uuid(), pa.decimal128(9, 2)), UUIDS)
    yield check("nulls", table([(None, 3, 1.0), *NUMBERED, (4, None, 1.0)]), NUMBERED)

    nested = pa.table({"tags": [[1, 2]] * len(NAMED), "edge": table(NAMED).to_struct_array()})
    flags = [word for name in COLUMNS for word in (f"--{name}", f"edge.{name}")]
    write = partial(pq.write_table, nested)
    yield "from pyarrow: nested", partial(ours, write, "nested.parquet", *flags), NAMED
    for unit in ["ms", "us", "ns", "int96"]:
        dated = [(u, v, EPOCH + datetime.timedelta(seconds=w)) for u, v, w in NUMBERED]
        data = table(dated, weights=pa.timestamp("ns" if unit == "int96" else unit, "UTC"))
        data = data.rename_columns(["source", "target", "time"])
        write = partial(pq.write_table, data, use_deprecated_int96_timestamps=unit == "int96")
        read = partial(ours, write, f"times-{unit}.parquet", value="time")
        yield f"from pyarrow: times in {unit}", read, NUMBERED


def from_others() -> Iterator[Check]:
    def copy(edges: list[Edge], cast: str, options: str, path: str) -> None:
        duckdb.register("edges", table([(str(u), str(v), w) for u, v, w in edges]))
        ends = f"source::{cast} AS source, target::{cast} AS target"
        rows = f"SELECT {ends}, weight::DECIMAL(18, 3) AS weight, weight > 50 AS far FROM edges"
        duckdb.sql(f"COPY ({rows}) TO '{path}' ({options})")

    for index, (edges, cast, options) in enumerate([
        (UUIDS, "UUID", "FORMAT parquet"),
        (NAMED, "VARCHAR", "FORMAT parquet, COMPRESSION zstd, PARQUET_VERSION V2"),
        (NUMBERED, "UBIGINT", "FORMAT parquet, COMPRESSION lz4_raw, PARQUET_VERSION V2"),
        (NUMBERED, "HUGEINT", "FORMAT parquet, PARTITION_BY far, OVERWRITE"),
        (NAMED, "VARCHAR", "FORMAT json"),
        (NAMED, "VARCHAR", "FORMAT csv, FORCE_QUOTE *"),
    ]):  # fmt: skip
        read = partial(ours, partial(copy, edges, cast, options), f"duckdb-{index}")
        yield f"from DuckDB: {cast}, {options}", read, edges

    for kind, edges in [("integers", NUMBERED), ("names", NAMED)]:
        polars = pl.DataFrame(edges, schema=COLUMNS, orient="row")
        pandas = pd.DataFrame(edges, columns=COLUMNS).sample(frac=1, random_state=1)
        writers: dict[str, Callable[[str], object]] = {
            "Polars.parquet": polars.write_parquet,
            "Polars.jsonl": polars.write_ndjson,
            "pandas.parquet": pandas.to_parquet,
            "pandas.csv": pandas.to_csv,
            "pandas.jsonl": partial(pandas.to_json, orient="records", lines=True),
        }
        for name, write in writers.items():
            yield f"from {name}: {kind}", partial(ours, write, f"{kind}-{name}"), edges

    few = NUMBERED[:8]
    for name, text in {
        "DuckDB": str(duckdb.from_arrow(table(few))),
        "Polars": str(pl.DataFrame(few, schema=COLUMNS, orient="row")),
        "pandas": str(pd.DataFrame(few, columns=COLUMNS)),
    }.items():
        read = partial(ours, partial(save, text), f"printed-by-{name}.txt")
        yield f"from {name}: printed", read, few

    rows, columns, weights = zip(*NUMBERED, strict=True)
    matrix = scipy.sparse.coo_array((weights, (rows, columns)), shape=(40, 40))
    write = partial(scipy.io.mmwrite, a=matrix + matrix.T, symmetry="symmetric")
    yield "from SciPy: .mtx", partial(ours, write, "scipy.mtx"), graph(lambda v: v + 1)
    dense = pd.DataFrame((matrix + matrix.T).toarray())
    yield (
        "from pandas: matrix",
        partial(ours, dense.to_csv, "dense.csv", "--format", "matrix"),
        NUMBERED,
    )
    network = igraph.Graph.TupleList(graph("v {}".format), weights=True)
    yield (
        "from igraph: .net",
        partial(ours, network.write_pajek, "igraph.net"),
        graph("v {}".format),
    )


def save(text: str, path: str) -> None:
    Path(path).write_text(text, encoding="utf-8")


def to_others() -> Iterator[Check]:
    def of_arrow(data: Any) -> Iterable[Edge]:
        return [(row["source"], row["target"], row["weight"]) for row in data.to_pylist()]

    def of_pajek(path: str) -> Iterable[Edge]:
        network = igraph.Graph.Read_Pajek(path)
        names = network.vs["name"]
        return [(names[edge.source], names[edge.target], edge["weight"]) for edge in network.es]

    def of_matrix(path: str) -> Iterable[Edge]:
        upper = scipy.sparse.triu(scipy.io.mmread(path).tocsr()).tocoo()
        return list(zip(upper.row, upper.col, upper.data, strict=True))

    readers: dict[str, Callable[[str], Iterable[Edge]]] = {
        "pyarrow.parquet": lambda path: of_arrow(pq.read_table(path)),
        "pyarrow.jsonl": lambda path: of_arrow(pyarrow.json.read_json(path)),
        "DuckDB.parquet": lambda path: duckdb.sql(f"FROM '{path}'").fetchall(),
        "DuckDB.jsonl": lambda path: duckdb.sql(f"FROM '{path}'").fetchall(),
        "Polars.parquet": lambda path: pl.read_parquet(path).rows(),
        "pandas.csv": lambda path: pd.read_csv(path).itertuples(index=False),
        "pandas.csv.gz": lambda path: pd.read_csv(path).itertuples(index=False),
        "igraph.net": of_pajek,
    }
    # The longest graph has several row groups. A path is its own spanning tree.
    long: list[Edge] = [(v, v + 1, v % 7 + 0.5) for v in range(140_000)]
    for name, read in readers.items():
        for kind, edges in [("integers", NUMBERED), ("names", NAMED)]:
            yield (
                f"to {name}: {kind}",
                partial(theirs, read, f"for-{name}", edges, "convert"),
                edges,
            )
        if name.endswith(".parquet"):
            yield f"to {name}: an answer", partial(theirs, read, f"mst-{name}", long, "mst"), long
    read = partial(theirs, of_matrix, "for-SciPy.mtx", NUMBERED, "convert --keep-ids")
    yield "to SciPy: .mtx", read, NUMBERED


def main() -> int:
    FOLDER.mkdir(parents=True, exist_ok=True)
    checks = [*from_pyarrow(), *from_others(), *to_others()]
    failed = 0
    for name, read, edges in checks:
        try:
            fault = None if canonical(read()) == canonical(edges) else "another graph"
        except RuntimeError as error:
            fault = str(error)
        if fault:
            failed += 1
            print(f"{name}: {fault}")
    print(f"{len(checks) - failed} of {len(checks)} exchanges give the same graph")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
