"""The questions against NetworkX, on random graphs and on the public ones."""

import csv
import doctest
import pathlib
import random
import shlex

import networkx as nx
import pandas as pd
import pytest

import graphsketch as gs

GRAPHS = pathlib.Path(__file__).parents[4] / "shared" / "graphs"


def churned(graph):
    """A frame whose insertions and deletions leave the graph."""
    rng, vertices = random.Random(0), list(graph)
    extra = [(*rng.sample(vertices, 2), 1000.0) for _ in range(200)]
    rows = [(*edge, 1) for edge in [*extra, *graph.edges(data="weight")]]
    rows += [(*edge, -1) for edge in extra]
    return pd.DataFrame(rows, columns=["source", "target", "weight", "op"])


@pytest.mark.filterwarnings("ignore:.*still present")
def test_exact_questions_under_deletions(graph):
    frame = churned(graph)
    assert gs.components(frame).count == nx.number_connected_components(graph)
    assert gs.bipartite(frame).bipartite == nx.is_bipartite(graph)
    assert gs.mst(frame).weight == nx.minimum_spanning_tree(graph).size("weight")
    assert gs.mst(frame, maximum=True).weight == nx.maximum_spanning_tree(graph).size("weight")
    assert gs.triangles(frame).estimate == sum(nx.triangles(graph).values()) // 3
    assert gs.girth(frame, stretch=1).upper == nx.girth(graph)
    weak = gs.bridges(frame)
    assert set(map(frozenset, weak.rows())) == set(map(frozenset, nx.bridges(graph)))
    assert {it for (it,) in weak.table("cut_vertices").rows()} == set(nx.articulation_points(graph))
    forest = nx.Graph(gs.forest(frame).rows())
    assert nx.is_forest(forest) and all(graph.has_edge(*edge) for edge in forest.edges)


def test_cuts_and_distances(graph):
    core = nx.k_core(graph, 2)
    core = core.subgraph(max(nx.connected_components(core), key=len))
    edges, pairs = list(core.edges(data="weight")), list(nx.non_edges(core))[:20]
    assert gs.mincut(edges, weighted=True).value == nx.stoer_wagner(core)[0]
    assert gs.connectivity(edges, k=3).edge_connectivity == nx.edge_connectivity(core)
    assert gs.stcut(edges, pairs).values == [nx.edge_connectivity(core, *it) for it in pairs]
    lengths = [nx.shortest_path_length(core, *pair) for pair in pairs]
    assert gs.distances(edges, pairs, stretch=1).values == lengths
    assert gs.diameter(edges, stretch=1).upper == nx.diameter(core)


def plain_public_graphs():
    if not GRAPHS.is_dir():
        return []
    with open(GRAPHS / "truth.tsv") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return [row for row in rows if row["view"] == "graph" and not shlex.split(row["flags"])]


@pytest.mark.filterwarnings("ignore::graphsketch.GraphWarning")
@pytest.mark.parametrize("truth", plain_public_graphs(), ids=lambda row: row["file"])
def test_public_graphs(truth, tmp_path):
    """The file gives igraph's answers, and its edges in a frame give NetworkX's."""
    found = gs.components(GRAPHS / truth["file"])
    assert (found.count, found.largest) == (
        int(truth["components"]),
        int(truth["largest_component"]),
    )
    frame = gs.spanner(GRAPHS / truth["file"], stretch=1).to_pandas()
    graph = nx.from_pandas_edgelist(frame)
    assert graph.number_of_edges() == int(truth["edges"])
    assert gs.components(frame).count == nx.number_connected_components(graph)
    assert gs.bipartite(frame).bipartite == nx.is_bipartite(graph)


@pytest.mark.parametrize("module", [gs, gs._questions, gs._sketches, gs._monitor])
def test_the_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > 0 and failed == 0
