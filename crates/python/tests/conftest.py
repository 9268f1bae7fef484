import random

import networkx as nx
import pytest


@pytest.fixture(params=range(3))
def graph(request):
    """A random weighted graph with several components, none of them a single vertex."""
    rng = random.Random(request.param)
    made = nx.gnm_random_graph(120, 150, seed=request.param)
    made.remove_nodes_from(list(nx.isolates(made)))
    nx.set_edge_attributes(made, {edge: rng.randint(1, 99) / 4 for edge in made.edges}, "weight")
    return made
