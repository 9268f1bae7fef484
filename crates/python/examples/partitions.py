"""Sketches the partitions of an edge table in several processes, and adds the sketches.

    python partitions.py part-0.csv part-1.csv ...

A partition may delete an edge that another inserted. Dask and Spark take the same two functions, as
a map and a reduce.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import reduce

import graphsketch as gs


def sketch(path: str) -> gs.Connectivity:
    return gs.Connectivity(path, threads=1)


def main(paths: list[str]) -> None:
    with ProcessPoolExecutor() as pool:
        whole = reduce(gs.Connectivity.merge, pool.map(sketch, paths))
    print(whole.components())


if __name__ == "__main__":
    main(sys.argv[1:])
