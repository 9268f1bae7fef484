"""The keyword arguments. Each means what the command's flag of the same name does."""

from collections.abc import Sequence
from os import PathLike
from typing import Literal, TypedDict

Path = str | PathLike[str]


class Reading(TypedDict, total=False):
    """How to read the data. A column is chosen by its name, or by its number from 1."""

    source: str | int
    target: str | int
    weight: str | int
    time: str | int
    op: str | int
    weight_at_least: float
    weight_at_most: float
    last_wins: bool
    missing: Sequence[str]
    two_sided: bool
    fold_labels: bool
    skip_bad_lines: bool
    vertices: int
    labels: Path
    format: str
    columns: str
    header: bool
    delimiter: str
    decimal: Literal["point", "comma"]
    date_order: Literal["dmy", "mdy"]
    no_comments: bool


class Options(Reading, total=False):
    """How to read the data and how to answer. A question ignores those that it has no use for."""

    method: Literal["auto", "hybrid", "sketch", "passes"]
    profile: Literal["tuned", "proven"]
    seed: int | Literal["random"]
    epsilon: float
    failure_probability: float
    expected_vertices: int
    expected_edges: int
    sample_rate: float
    k: int
    weighted: bool
    multigraph: bool
    maximum: bool
    max_rank: int
    names: bool
    like: Path
    stretch: int
    construction: Literal["elkin", "feigenbaum"]
    no_deletions: bool
    max_size: int
    max_weight: int
    every: int
    allow_late: bool
    events: bool
    from_start: bool
    threads: int
    memory: int | str
    scratch: Path
    direct_io: bool
    checkpoint: Path
    checkpoint_every: float
    progress: bool
