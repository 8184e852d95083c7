"""Whatever a measure returns, it is stored exactly or fails its own cell alone."""

from pathlib import Path

import pytest

from experiments.sweep.cell import Outcome
from experiments.sweep.store import CellStore

MEASURE = """
from collections import deque
from fractions import Fraction
import numpy as np
import pandas as pd
from experiments.sweep.cell import Outcome
from experiments.sweep.regret import regret

def measure(cell):
    outcome = regret(cell)
    if cell.horizon == 20:
        {}
    return outcome
"""
GRID = ["measure=mine.measure", "horizons=[20,30]"]


def test_numpys_and_pandass_values_are_stored_as_plain_ones(bench):
    summary = "i=np.int64(3), u=np.uint8(4), f=np.float32(0.5), g=np.longdouble(2), z=np.array(7)"
    columns = (
        "a=np.arange(2), b=pd.Series([0.5, 1]), c=range(2), d=deque([np.int32(1), Fraction(1, 2)]),"
        " e=np.array(['x', 'y']), f=(np.True_, np.False_), g=np.array([2**62 + 1, 0])"
    )
    change = f"outcome.summary.update({summary}); outcome.tables['own'] = dict({columns})"
    bench.write("mine.py", MEASURE.format(change + "; outcome.timings['calls'] = np.int16(9)"))
    for stored in (0, 2):
        ended = bench.run(*GRID)
        assert ended.status == 0 and f"{stored} already stored" in ended.out
        results = bench.results_of(ended)
        assert results.summary.loc[0, [*"iufgz"]].tolist() == [3, 4, 0.5, 2, 7]
        assert results["own"][[*"abcdefg"]].to_numpy(object).tolist() == [
            [0, 0.5, 0, 1, "x", True, 2**62 + 1],
            [1, 1, 1, 0.5, "y", False, 0],
        ]
        assert results.timings.calls[0] == 9


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("outcome.summary['x'] = np.complex128(1)", "complex128 cannot be stored"),
        ("outcome.summary['x'] = np.float32('nan')", "x came out as NaN"),
        ("outcome.summary['x'] = np.arange(2)", "x is not a number"),
        ("outcome.tables['t'] = {'x': np.array([0], 'M8[ns]')}", "cannot be stored"),
        ("outcome.tables['t'] = {'x': {1, 2}}", "set cannot be stored"),
        ("outcome.tables['t'] = {'x': 'text'}", "a list for each column"),
        ("outcome.tables['t'] = {'x': [1], 'y': []}", "differ in length"),
        ("outcome.status = 'done'", "use one of ok"),
        ("outcome = outcome.summary", "return an Outcome"),
    ],
)
def test_what_cannot_be_stored_fails_only_its_cell(bench, change, said):
    bench.write("mine.py", MEASURE.format(change))
    ended = bench.run(*GRID)
    assert ended.status == 1 and said in ended.err
    assert bench.results_of(ended).summary.status.tolist() == ["failed", "ok"]


def test_a_cell_that_another_run_holds_open_on_windows_is_left_as_it_is(tmp_path, monkeypatch):
    def in_use(*_):
        raise PermissionError("the file is being used by another process")

    store = CellStore(tmp_path)
    store.save("held", Outcome("ok"), {})
    monkeypatch.setattr(Path, "replace", in_use)
    store.save("held", Outcome("ok"), {})
    assert store.load("held") == Outcome("ok") and len(list(tmp_path.iterdir())) == 1
    with pytest.raises(PermissionError):
        store.save("new", Outcome("ok"), {})
