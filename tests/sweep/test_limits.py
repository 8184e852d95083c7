"""The memory guard against measured peaks, and what the estimate of a cell's cost must count."""

import tracemalloc
from dataclasses import replace

import psutil
import pytest
from sweep_bench import TRACED

from experiments.config.compose import load_config
from experiments.errors import UsageError
from experiments.sweep import limits, memory
from experiments.sweep.cost import Demands, game_seconds
from experiments.sweep.plan import grid
from experiments.sweep.runner import run_cell

HUGE = ["algorithms=eg", "markets=log_normal", "n_assets=50", "horizons=1e8"]


@pytest.fixture
def laptop(monkeypatch):
    monkeypatch.setattr(limits, "machine_bytes", lambda: 16e9)


def planned(*overrides):
    words = ["+experiment=adversarial", "algorithms=crp", "markets=log_normal", "n_assets=10"]
    config, _ = load_config([*words, "horizons=2000", "floors=0", "seeds=1", *overrides])
    return grid(config)[0], config


@Demands(nanoseconds="R", arrays=30)
def greedy_measure(cell):
    raise NotImplementedError


@pytest.mark.parametrize("more", [[], ["dry_run=true"], ["max_cell_seconds=inf", "dry_run=true"]])
def test_a_game_whose_rows_cannot_be_held_is_refused(bench, laptop, more):
    ended = bench.run(*HUGE, *more)
    assert ended.status == 2 and "GB of memory" in ended.err and "T=100,000,000" in ended.err


@pytest.mark.parametrize("market", ["leader", "own.Coin", "own.Spite"])
def test_as_long_a_game_on_rows_that_repeat_is_allowed(bench, laptop, market):
    bench.write(
        "own.py",
        "import numpy as np\n"
        "class Coin:\n"
        "    def __init__(self, n_assets): self.payoffs = np.eye(n_assets)\n"
        "    def rows(self, count): return self.payoffs[np.arange(count) % 7]\n"
        "class Spite:\n"
        "    def __init__(self, n_assets): pass\n"
        "    def respond(self, portfolio): return 1.0 * (portfolio < portfolio.max())\n",
    )
    ended = bench.run(*HUGE, f"markets={market}", "max_cell_seconds=inf", "dry_run=true")
    assert ended.status == 0 and "1 to run" in ended.out


def test_a_skipped_game_does_not_stop_the_others(bench, laptop):
    ended = bench.run(*HUGE, "horizons=[100,1e8]", "max_cell_seconds=60", "seeds=1", "dry_run=true")
    assert ended.status == 0 and "1 to run, 0 already stored, 1 skipped" in ended.out


def test_a_learner_that_keeps_room_for_every_round_is_refused_unbuilt(bench, laptop):
    keeps = "self.past = np.empty((horizon, n_assets)); assert horizon < 1e7\n        self.horizon,"
    bench.write("mine.py", TRACED.replace("self.horizon,", keeps))
    ended = bench.run(*HUGE, "algorithms=mine.Traced", "markets=leader", "max_cell_seconds=inf")
    assert ended.status == 2
    assert float(ended.err.partition("about ")[2].split()[0]) == pytest.approx(40, rel=0.05)


def test_a_clusters_game_is_not_held_to_this_machines_memory(laptop):
    cell, config = planned(*HUGE, "parallel=dask", "parallel.address=tcp://127.0.0.1:1")
    limits.refuse_too_large([cell], config)
    with pytest.raises(UsageError, match="GB of memory"):
        limits.refuse_too_large([cell])


@pytest.mark.parametrize(
    "game",
    [
        "algorithms=crp n_assets=50 horizons=70000",
        "algorithms=crp n_assets=2 horizons=500000",
        "algorithms=crp n_assets=300 horizons=10000 markets=leader",
        "algorithms=ada_barrons n_assets=5 horizons=100000",
    ],
)
def test_the_memory_estimate_is_near_the_measured_peak(game):
    cell, _ = planned(*game.split(), "curve_points=1")
    run_cell(replace(cell, horizon=min(cell.horizon, 9000)))  # to compile
    ((_, estimate),) = memory.bytes_needed([cell])
    tracemalloc.start()
    try:
        assert run_cell(cell).status == "ok"
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # The peak counts the half of a doubled history that is not yet written, and takes no memory.
    assert peak / 1.6 < estimate < 2 * peak


def test_a_measure_may_declare_what_it_needs_beyond_the_game():
    cell, _ = planned()
    other = replace(cell, measure=f"{__name__}.greedy_measure")
    (_, plain), (_, more) = memory.bytes_needed([cell, other])
    assert more - plain == pytest.approx(30 * 2000 * 10 * 8, rel=0.01)
    assert game_seconds(other, "0") - game_seconds(cell, "0") == pytest.approx(2000**2 * 1e-9)
    assert game_seconds(other) == game_seconds(cell)


@pytest.mark.parametrize(
    ("membership", "file"),
    [("0::/job/step", "job/memory.max"), ("4:memory:/job", "memory/job/memory.limit_in_bytes")],
)
def test_a_batch_jobs_limit_counts(bench, monkeypatch, membership, file):
    monkeypatch.setattr(memory, "_GROUPS", bench.folder)
    monkeypatch.setattr(memory, "_MEMBERSHIP", bench.write("cgroup", membership))
    bench.write("job/step/memory.max", "max\n")
    bench.write(file, "123456789\n")
    assert memory.machine_bytes() == 123456789


def test_the_guard_holds_where_there_is_nothing_of_linux(bench, monkeypatch):
    total = psutil.virtual_memory()
    monkeypatch.setattr(psutil, "virtual_memory", lambda: total)
    monkeypatch.setattr(memory, "_MEMBERSHIP", bench.folder / "absent")
    monkeypatch.delattr("os.sysconf", raising=False)
    monkeypatch.delattr(psutil, "RLIMIT_AS", raising=False)
    assert memory.machine_bytes() == total.total


def test_a_conic_best_crp_is_priced_for_a_learner_that_takes_no_solver():
    """Such a cell was measured at 5 s, nearly all of it in the curve's 200 solves."""
    conic = planned("solver=clarabel", "curve_points=200")[0].seconds
    assert 5 / 3 < conic < 5 * 3
    assert planned("solver=clarabel", "curve_points=1")[0].seconds < conic / 20
    assert planned("curve_points=200")[0].seconds < 0.1
