"""Components, cuts, spanning trees and more of graphs too large or too changeable to store.

There is a function for each question of the ``graphsketch`` command, with the same names for its
options. The data may be files, a data frame, arrays, a sparse matrix or any iterable of pairs.

>>> import graphsketch as gs
>>> found = gs.components([("oslo", "bergen"), ("lisbon", "porto")])
>>> found.count, found.connected("oslo", "bergen")
(2, True)

A sketch, such as `Connectivity`, takes insertions and deletions at any time, and merges with
others. A `Monitor` answers between updates.
"""

from ._answer import Answer, Components, Table
from ._errors import (
    Error,
    GraphWarning,
    InputError,
    InternalError,
    MemoryBudgetError,
    UndecidedError,
    UsageError,
)
from ._monitor import Monitor
from ._native import VERSION
from ._options import Options, Reading
from ._questions import (
    bipartite,
    blocks,
    bridges,
    components,
    connectivity,
    convert,
    densest,
    diameter,
    distances,
    estimate,
    forest,
    girth,
    mincut,
    mst,
    p2,
    skeleton,
    spanner,
    sparsify,
    stcut,
    summary,
    test,
    triangles,
    watch,
    window_connectivity,
    window_matching,
)
from ._sketches import (
    Bipartiteness,
    Connectivity,
    DensestSubgraph,
    MinimumCut,
    MinimumSpanningForest,
    Skeleton,
    Sketch,
    Sparsifier,
    load,
)

__version__ = VERSION

__all__ = [
    "Answer",
    "Bipartiteness",
    "Components",
    "Connectivity",
    "DensestSubgraph",
    "Error",
    "GraphWarning",
    "InputError",
    "InternalError",
    "MemoryBudgetError",
    "MinimumCut",
    "MinimumSpanningForest",
    "Monitor",
    "Options",
    "Reading",
    "Skeleton",
    "Sketch",
    "Sparsifier",
    "Table",
    "UndecidedError",
    "UsageError",
    "bipartite",
    "blocks",
    "bridges",
    "components",
    "connectivity",
    "convert",
    "densest",
    "diameter",
    "distances",
    "estimate",
    "forest",
    "girth",
    "load",
    "mincut",
    "mst",
    "p2",
    "skeleton",
    "spanner",
    "sparsify",
    "stcut",
    "summary",
    "test",
    "triangles",
    "watch",
    "window_connectivity",
    "window_matching",
]
