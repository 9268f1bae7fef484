"""Errors, warnings, progress, Ctrl-C and the interpreter's lock."""

import itertools
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import graphsketch as gs


@pytest.mark.parametrize(
    ("data", "options", "kind", "phrase"),
    [
        ("no-such-file.txt", {}, FileNotFoundError, "no-such-file.txt"),
        ([(1, 2), (3,)], {}, gs.InputError, "row 2 has 1 values"),
        ([1, 2], {}, gs.InputError, "row 1 is no pair"),
        (np.zeros((2, 50)), {}, gs.InputError, "transpose"),
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), {}, gs.InputError, "source= and target="),
        (pa.table({"a": [1], "b": [2]}), {"source": "x"}, gs.InputError, "none of the columns"),
        (pa.table({"a": [[1]], "b": [2]}), {}, gs.InputError, 'column "a" has the type'),
        ({"source": [1], "target": [2], "op": [-1]}, {}, gs.InputError, "deleted more often"),
        ([(1, 2)], {"threads": 0}, gs.UsageError, "threads"),
        ([(1, 2)], {"seed": -1}, gs.UsageError, "seed"),
        ([(1, 2)], {"method": "magic"}, gs.UsageError, "method"),
        ([(1, 2)], {"colour": 1}, TypeError, "colour"),
        (7, {}, TypeError, "no path"),
    ],
)
def test_bad_input_raises_a_specific_exception(data, options, kind, phrase):
    with pytest.raises(kind, match=phrase):
        gs.components(data, **options)


def test_a_bad_line_is_named(tmp_path):
    (tmp_path / "g.txt").write_text("1 2\n3 4\nlonely\n5 6\n")
    with pytest.raises(gs.InputError, match=r"g\.txt:3"):
        gs.components(tmp_path / "g.txt")


def test_an_exception_in_the_users_code_comes_back_as_it_is():
    def rows():
        yield 1, 2
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        gs.components(rows())
    with pytest.raises(ZeroDivisionError):
        gs.watch([(1, 2)], lambda _: 1 / 0)


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(gs.GraphWarning, match="--last-wins") as caught:
        gs.components({"source": [1, 1, 1], "target": [2, 2, 2], "op": [1, 1, -1]})
    assert caught[0].filename == __file__


def test_progress_shows_on_request_and_is_cleared(capsys):
    gs.components([(1, 2)], progress=True)
    shown = capsys.readouterr().err
    assert "graphsketch: pass 1" in shown and shown.endswith(" \r")
    gs.components([(1, 2)])
    assert capsys.readouterr().err == ""


@pytest.mark.skipif(os.name != "posix", reason="it needs a named pipe and signals")
def test_other_threads_run_meanwhile_and_ctrl_c_stops_the_work(tmp_path):
    """The question can get its input only if the writer runs, and would otherwise never end."""
    os.mkfifo(tmp_path / "feed")

    def write():
        try:
            with open(tmp_path / "feed", "wb", buffering=0) as feed:
                for step in itertools.count():
                    feed.write(b"1 2\n" * 100_000)
                    if step == 50:
                        os.kill(os.getpid(), signal.SIGINT)
        except BrokenPipeError:
            pass

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=write, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            gs.triangles(tmp_path / "feed")
    finally:
        signal.signal(signal.SIGINT, previous)


def test_no_other_package_is_imported():
    script = (
        "import sys, graphsketch as gs; list(gs.components([(1, 2)]).rows());"
        "assert not {'numpy', 'pandas', 'pyarrow', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_reprs_say_what_was_found():
    assert (
        repr(gs.components([(1, 2)]))
        == "Components(components=1, largest=2, vertices=2, guarantee='exact')"
    )
    assert repr(gs.Connectivity([(1, 2)])) == "Connectivity(updates=1)"
