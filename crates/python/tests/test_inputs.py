"""Every kind of input gives NetworkX's components, with labels in the type that they came in."""

import sqlite3
import uuid
from collections import defaultdict

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import graphsketch as gs


def partition(rows):
    groups = defaultdict(set)
    for vertex, component in rows:
        groups[component].add(vertex)
    return {frozenset(group) for group in groups.values()}


def expected(graph):
    return {frozenset(group) for group in nx.connected_components(graph)}


def arrow(u, v):
    unsigned = any(isinstance(it, int) and it >= 2**63 for it in u + v)
    kind = pa.uint64() if unsigned else None
    return pa.table({"a": pa.array(u, kind), "b": pa.array(v, kind)})


KINDS = {
    "list": lambda u, v: list(zip(u, v, strict=True)),
    "generator": lambda u, v: zip(u, v, strict=True),
    "dict": lambda u, v: {"source": u, "target": v},
    "objects": lambda u, v: np.array([u, v], dtype=object).T,
    "pyarrow": lambda u, v: arrow(u, v),
    "reader": lambda u, v: arrow(u, v).to_reader(max_chunksize=7),
    "dictionary": lambda u, v: pa.table([it.dictionary_encode() for it in arrow(u, v)], ["a", "b"]),
    "pandas": lambda u, v: arrow(u, v).to_pandas(types_mapper=pd.ArrowDtype),
    "pandas objects": lambda u, v: pd.DataFrame({"a": u, "b": v}, dtype=object),
    "polars": lambda u, v: pl.from_arrow(arrow(u, v)),
    "duckdb": lambda u, v: duckdb.from_arrow(arrow(u, v)),
}
LABELS = {
    "small": lambda vertex: vertex,
    "64-bit": lambda vertex: (vertex - 60) * 2**55 + 1,
    "unsigned": lambda vertex: 2**64 - 1 - vertex * 2**57,
    "text": lambda vertex: f"café {vertex}",
    "digits": str,
}


@pytest.mark.parametrize(
    "nulls", [False, pytest.param(True, marks=pytest.mark.filterwarnings("ignore:.*missing"))]
)
@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize("kind", KINDS)
def test_components_match_networkx(graph, kind, labels, nulls):
    graph = nx.relabel_nodes(graph, LABELS[labels])
    u, v = (list(ends) for ends in zip(*graph.edges, strict=True))
    if nulls:
        # A row with a missing end names the other end, and joins nothing.
        lonely = [LABELS[labels](vertex) for vertex in (121, 122)]
        u, v = [*u, lonely[0], None, None], [*v, None, lonely[1], None]
        graph.add_nodes_from(lonely)
    found = gs.components(KINDS[kind](u, v))
    assert partition(found.rows()) == expected(graph)
    assert found.count == nx.number_connected_components(graph)


@pytest.mark.parametrize("dtype", ["int8", "uint16", "int32", "int64", "uint64", ">i4", "U5"])
def test_numpy_arrays_keep_their_type(graph, dtype):
    edges = np.array(graph.edges).astype(dtype)
    columns = gs.components(edges).to_numpy()
    assert columns["vertex"].dtype == (
        object if dtype == "U5" else np.dtype(dtype).newbyteorder("=")
    )
    rows = zip(map(int, columns["vertex"]), columns["component"], strict=True)
    assert partition(rows) == expected(graph)


@pytest.mark.parametrize("form", ["csr", "coo", "csc"])
def test_a_sparse_matrix_matches_scipy(form):
    matrix = scipy.sparse.random_array((300, 300), density=0.003, rng=1, format=form)
    count, labels = scipy.sparse.csgraph.connected_components(matrix, directed=False)
    found = gs.components(matrix)
    assert found.count == count
    assert partition(found.rows()) == partition(enumerate(labels))
    lightest = scipy.sparse.csgraph.minimum_spanning_tree(matrix).sum()
    assert gs.mst(matrix).weight == pytest.approx(lightest)


def test_files_folders_and_frames_agree(graph, tmp_path):
    rows = [(f"r{u}", f"r{v}", weight) for u, v, weight in graph.edges(data="weight")]
    frame = pd.DataFrame(rows, columns=["id_l", "id_r", "score"]).assign(note="x")
    (tmp_path / "parts").mkdir()
    frame[:50].to_parquet(tmp_path / "parts" / "0.parquet")
    frame[50:].to_parquet(tmp_path / "parts" / "1.parquet")
    frame.to_csv(tmp_path / "all.csv", index=False)
    heavy = nx.Graph((u, v) for u, v, weight in rows if weight >= 12)
    heavy.add_nodes_from(f"r{vertex}" for vertex in graph)
    for data in frame, pl.from_pandas(frame), tmp_path / "parts", [str(tmp_path / "all.csv")]:
        found = gs.components(
            data, source="id_l", target="id_r", weight="score", weight_at_least=12
        )
        assert partition(found.to_pandas().itertuples(index=False)) == expected(heavy)


def test_a_narrow_float_meets_its_own_threshold():
    columns = {"source": np.array([1]), "target": np.array([2]), "weight": np.float32([0.9])}
    for data in columns, pa.table(columns):
        assert gs.components(data, weight_at_least=0.9).count == 1


def test_uuids_come_back_as_their_text():
    ids = [uuid.UUID(int=number << 100) for number in (1, 2)]
    table = pa.table([pa.array([it.bytes], pa.uuid()) for it in ids], ["a", "b"])
    assert gs.components(table).connected(*ids)


def test_long_inputs_cross_many_batches():
    path = np.arange(600_000)
    columns = {"source": path[:-1], "target": path[1:]}
    for data in columns, pa.table(columns):
        assert gs.components(data).largest == 600_000


def test_an_iterator_is_read_on_the_thread_that_made_it():
    cursor = sqlite3.connect(":memory:").execute("values (1, 2), (2, 3), (7, 8)")
    assert gs.components(cursor).count == 2


def test_answers_go_to_each_library_and_to_files(tmp_path):
    found = gs.components(
        pa.table({"a": pa.array([5, 7], pa.int32()), "b": pa.array([3, 9], pa.int32())}),
        name_by="least",
    )
    rows = [(5, 3), (3, 3), (7, 7), (9, 7)]
    assert pl.DataFrame(found).rows() == rows
    assert duckdb.sql("select * from found").fetchall() == rows
    assert found.to_arrow().schema.types == [pa.int32(), pa.int32()]
    assert list(found.table("sizes").rows()) == [(3, 2), (7, 2)]
    found.write(tmp_path / "out.csv", output_header=True)
    assert list(pd.read_csv(tmp_path / "out.csv").itertuples(index=False)) == rows
