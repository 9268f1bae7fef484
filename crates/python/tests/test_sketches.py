"""Sketches and the monitor: updates, merging, pickling and files."""

import pathlib
import pickle
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import graphsketch as gs

EXAMPLES = pathlib.Path(__file__).parents[1] / "examples"
FIXTURES = pathlib.Path(__file__).parents[2] / "cli" / "tests" / "fixtures" / "version-1"


def run(example, folder, *arguments):
    command = [sys.executable, EXAMPLES / example, *arguments]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize(
    ("label", "method"), [(int, "sketch"), (int, "hybrid"), ("v{}".format, "hybrid")]
)
def test_pickled_shards_merge_into_the_whole(graph, label, method):
    edges = [(label(u), label(v)) for u, v in graph.edges]
    first, second = (gs.Connectivity(part, method=method) for part in (edges[::2], edges[1::2]))
    for edge in edges[:40:2]:
        second.delete(*edge)
    whole = pickle.loads(pickle.dumps(first)).merge(pickle.loads(pickle.dumps(second)))
    left = nx.Graph(edges)
    left.remove_edges_from(edges[:40:2])
    found = whole.components()
    assert (found.stats["sketched_vertices"] > 0) == (method == "sketch")
    assert (found.count, found.updates) == (nx.number_connected_components(left), len(edges) + 20)
    assert {vertex for vertex, _ in found.rows()} == set(left)


def test_named_shards_of_each_kind_merge(graph):
    edges = [(f"v{u}", f"v{v}", weight) for u, v, weight in graph.edges(data="weight")]

    def whole(kind, **options):
        return kind(edges[::2], **options).merge(kind(edges[1::2], **options))

    assert whole(gs.MinimumSpanningForest).mst().weight == nx.minimum_spanning_tree(graph).size(
        "weight"
    )
    assert whole(gs.Bipartiteness).bipartite().bipartite == nx.is_bipartite(graph)
    assert whole(gs.Sparsifier, weighted=True).sparsify().edges == len(edges)


def test_sketched_names_that_were_numbered_apart_are_refused():
    first, second = (gs.Connectivity([pair], method="sketch") for pair in [("a", "b"), ("c", "d")])
    with pytest.raises(gs.InputError, match="--labels"):
        first.merge(second)
    assert first.components().vertices == 2


@pytest.mark.parametrize(
    ("name", "kind"), [("names", gs.Connectivity), ("mst", gs.MinimumSpanningForest)]
)
def test_files_of_the_command_load_and_save_again(name, kind, tmp_path):
    sketch = gs.load(FIXTURES / f"{name}.gsk.gz")
    assert type(sketch) is kind and sketch.info()["updates"] > 0
    sketch.save(tmp_path / "again.gsk")
    assert gs.load(tmp_path / "again.gsk").info() == sketch.info()


def test_a_refused_row_leaves_the_earlier_ones_with_their_labels():
    forest = gs.MinimumSpanningForest()
    with pytest.raises(gs.InputError, match="row 2"):
        forest.update([("a", "b", 2.0), ("b", "c", -1.0)])
    assert list(forest.mst().rows()) == [("a", "b", 2.0)]


def test_the_monitor_follows_networkx(graph, tmp_path):
    rng, vertices, monitor = random.Random(1), list(graph), gs.Monitor(np.array(graph.edges))
    for step in range(200):
        edge = rng.choice(list(graph.edges)) if step % 2 else tuple(rng.sample(vertices, 2))
        if graph.has_edge(*edge):
            graph.remove_edge(*edge), monitor.delete(*edge)
        else:
            graph.add_edge(*edge), monitor.insert(*edge)
        if step == 70:
            monitor = pickle.loads(pickle.dumps(monitor))
        if step == 140:
            monitor.save(tmp_path / "watch.gsk")
            monitor = gs.Monitor(tmp_path / "watch.gsk")
        pair = rng.sample(vertices, 2)
        assert monitor.connected(*pair) == nx.has_path(graph, *pair)
        assert monitor.count == nx.number_connected_components(graph)


def test_the_example_with_processes(tmp_path):
    (tmp_path / "0.txt").write_text("+ 1 2\n+ 2 3\n")
    (tmp_path / "1.txt").write_text("- 1 2\n+ 3 4\n")
    assert "components=2, largest=3" in run("partitions.py", tmp_path, "0.txt", "1.txt")


def test_the_first_example(tmp_path):
    assert "components=2" in run("matches.py", tmp_path)
