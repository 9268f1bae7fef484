"""The other programs of `cargo xtask bench answers`: answers.py JOB ARGUMENT..."""

import json
import pathlib
import sys
import time
from collections.abc import Callable
from typing import Any

THREADS = 2


def triangles(path: str) -> None:
    import networkit

    networkit.setNumberOfThreads(THREADS)
    graph = networkit.graphio.EdgeListReader("\t", 0, "#").read(path)
    graph.removeSelfLoops()
    graph.indexEdges()
    scores = networkit.sparsification.TriangleEdgeScore(graph).run().scores()
    print(sum(scores) // 3)


def write_matches(folder: str, pairs: str) -> None:
    """Scored pairs over six UUIDs for every ten pairs. Most records are in small clusters."""
    import duckdb

    pathlib.Path(folder).mkdir()
    count = int(pairs)
    for part in range(8):
        duckdb.sql(f"""
            copy (
                select md5(l::text)::uuid::text as id_l,
                    md5((l // 6 * 6 + hash(i, 1) % 6)::text)::uuid::text as id_r,
                    (hash(i, 2) % 5001) / 10000 + 0.5 as score
                from (select i, hash(i) % {count * 6 // 10} as l
                      from range({part * count // 8}, {(part + 1) * count // 8}) rows(i))
            ) to '{folder}/part-{part}.parquet'
        """)


def matches(folder: str) -> None:
    """Numbers the records in DuckDB, clusters in SciPy, and writes record and cluster."""
    import duckdb
    import numpy
    import pyarrow
    from scipy.sparse import coo_array, csgraph

    db = duckdb.connect(config={"threads": THREADS})
    db.read_parquet(f"{folder}/*.parquet").create_view("pairs")
    db.sql("""create table ids as select id, (row_number() over () - 1)::int as n
              from (select id_l as id from pairs union select id_r from pairs)""")
    edges = db.sql("""select l.n as u, r.n as v, score from pairs
                      join ids l on l.id = id_l join ids r on r.id = id_r
                      where score >= 0.8""").fetchnumpy()
    size = db.sql("select count(*) from ids").fetchall()[0][0]
    columns: dict[str, Any] = {"n": numpy.arange(size, dtype="int32")}
    for name, threshold in ("low", 0.8), ("high", 0.95):
        kept = edges["score"] >= threshold
        ends = edges["u"][kept], edges["v"][kept]
        matrix = coo_array((numpy.ones(len(ends[0]), bool), ends), shape=(size, size))
        count, columns[name] = csgraph.connected_components(matrix, directed=False)
        print(count, end=" ")
    db.register("clusters", pyarrow.table(columns))
    db.sql("select id, low, high from ids join clusters using (n)").write_parquet(
        f"{folder}.theirs.parquet"
    )


def on_frame(rows: str, count: Callable[[Any, int], int]) -> None:
    """Prints the seconds that `count` takes, the bytes that it adds at its peak, and its result."""
    import numpy
    import pandas

    def status(field: str) -> int:
        lines = pathlib.Path("/proc/self/status").read_text().splitlines()
        return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))

    vertices, random = int(rows) // 5, numpy.random.default_rng(0)
    frame = pandas.DataFrame({end: random.integers(vertices, size=int(rows)) for end in "uv"})
    # Writing 5 starts the peak afresh.
    pathlib.Path("/proc/self/clear_refs").write_text("5")
    before, started = status("VmRSS"), time.perf_counter()
    found = count(frame, vertices)
    print(json.dumps([time.perf_counter() - started, status("VmHWM") - before, found]))


def frame_ours(rows: str) -> None:
    import graphsketch

    on_frame(
        rows, lambda frame, n: graphsketch.components(frame, vertices=n, threads=THREADS).count
    )


def frame_scipy(rows: str) -> None:
    import numpy
    from scipy.sparse import coo_array, csgraph

    def count(frame: Any, n: int) -> int:
        matrix = coo_array((numpy.ones(len(frame), bool), (frame.u, frame.v)), shape=(n, n))
        return int(csgraph.connected_components(matrix, directed=False)[0])

    on_frame(rows, count)


JOBS: dict[str, Callable[..., None]] = {
    "triangles": triangles,
    "write-matches": write_matches,
    "matches": matches,
    "frame-ours": frame_ours,
    "frame-scipy": frame_scipy,
}

if __name__ == "__main__":
    JOBS[sys.argv[1]](*sys.argv[2:])
