"""What the command line says when something is wrong, and what it records."""

import math
import sys

import pytest
from sweep_bench import PRICES, TINY

from barrons.solvers.conic import available_solvers
from experiments import cli
from experiments.config.catalogue import read_group

FAULTY = """
import sys

import numpy as np


class Plain:
    def __init__(self, n_assets, horizon):
        self.portfolio, self.round = np.full(n_assets, 1 / n_assets), 1

    def update(self, relatives):
        self.round += 1


class Turns(Plain):
    def __init__(self, n_assets, horizon, weights):
        super().__init__(n_assets, horizon)
        self.weights = weights

    def update(self, relatives):
        super().update(relatives)
        if self.round == 7:
            self.portfolio = self.weights


class Raises(Plain):
    def update(self, relatives):
        1 / 0


class Exits(Plain):
    def update(self, relatives):
        sys.exit(0)


class Method:
    def portfolio(self): ...
    def update(self, relatives): ...


class OtherNames(Plain):
    def __init__(self, n, t): ...


class Pays:
    def __init__(self, n_assets, row):
        self.row = row

    def rows(self, count):
        return np.tile(self.row, (count, 1))


class UnderItsFloor:
    def __init__(self, n_assets, horizon, floor): ...

    def respond(self, portfolio):
        return [1, 0.01]


def twice(config):
    from experiments.sweep.plan import grid

    return 2 * grid(config)
"""


@pytest.fixture
def bench(bench):
    bench.write("faulty.py", FAULTY)
    bench.write("prices.csv", PRICES)
    bench.write("negative.csv", PRICES.replace("104", "-104"))
    return bench


def paying(row):
    return f"market.pays._target_=faulty.Pays market.pays.row={row}"


@pytest.mark.parametrize(
    ("overrides", "cure"),
    [
        ("horizon=100", "did you mean 'horizons'"),
        ("algorithms=[ada_barons]", "did you mean 'ada_barrons'"),
        ("markets=[leeder]", "did you mean 'leader'"),
        ("+experiment=adverserial", "did you mean 'adversarial'"),
        ("experiment=real", "with the plus"),
        ("algorithm=eg", "algorithms=[eg]"),
        ("solver=clarable", "did you mean 'clarabel'"),
        ("solver.name=x", "choose from"),
        ("algorithms=[eg] algorithm.eg.etaa=1", "did you mean 'eta'"),
        ("algorithms=[eg] algorithm.eg.eta=-1", "eta must be a number in"),
        ("algorithm.eg.eta=1", "extra_algorithms=[eg]"),
        ("algorithm.egg.eta=1", "did you mean 'eg'"),
        ("algorithm.faulty.Turns.weights=1", "extra_algorithms=[faulty.Turns]"),
        ("algorithm.crp.about.color=red", "did you mean 'colour'"),
        ("algorithm.crp.about=3", "must hold keys and values"),
        ("budgets.crpp=1", "did you mean 'crp'"),
        ("weights_on=[leadr]", "did you mean 'leader'"),
        ("max_cell_seconds=nan", "a number of seconds"),
        ("n_assets=[2, 5]", "without spaces"),
        ("n_assets=2,5", "write a list as [a,b]"),
        ("algorithms=[eg] algorithm.eg.eta=0.1,1", "has several values; add -m"),
        ("hydra/launcher=basik", "did you mean 'basic'"),
        ("hydra.job.nam=x", "hydra.job.nam"),
        ("--resolve", "in conjunction with --cfg"),
        ("markets=[horse_race] seeds=2000000", "about 2,000,000 cells, and the limit is 1,000,000"),
        ("n_assets=2000000 horizons=3e6 max_cell_seconds=inf", "GB of memory"),
        ("horizons=10.5", "whole numbers"),
        ("n_assets=[2,20]", "needs T > N"),
        ("floors=1", "not including 1"),
        ("n_jobs=0", "-1 for every core"),
        ("parallel.address=tcp://127.0.0.1:1", "add parallel=dask"),
        ("parallel.backend=lokky", "did you mean 'loky'"),
        ("report=no_such_report", "check `report`"),
        ("plan=faulty.twice", "list it once"),
        ("export_weights=true", "needs a stored market"),
        ("markets=[file]", "market.file.path="),
        ("markets=[file] market.file.path=absent.csv", "check the path"),
        ("markets=[file] market.file.path=negative.csv", "negative.csv"),
        (paying("[1,-1]"), "give finite, nonnegative"),
        (paying("[1,nan]"), "give finite, nonnegative"),
        (paying("[1,inf]"), "give finite, nonnegative"),
        (paying("[0,0]"), "drop that round"),
        (paying("[1,1,1]"), "one per asset"),
        ("algorithms=[absent.Learner]", "in the current folder or installed"),
        ("algorithms=[math.pi]", "not a Python class or function"),
        ("algorithms=[faulty.Method]", "@property"),
        ("algorithms=[faulty.OtherNames]", "n_assets, horizon"),
        ("markets=[faulty.Plain]", "no `rows` or `respond`"),
    ],
)
def test_a_mistake_gets_one_line_with_its_cure_before_any_work(bench, overrides, cure):
    ended = bench.call(cli.run, *TINY, *overrides.split())
    assert ended.status == 2
    [line] = ended.err.splitlines()
    assert cure in line
    assert not (bench.folder / "results").exists()


@pytest.mark.parametrize(
    ("learner", "reason"),
    [
        ("Raises", "ZeroDivisionError: division by zero (faulty.py, line 28)"),
        ("Exits", "SystemExit"),
        ("Turns algorithm.bad.weights=[0.6,0.6]", "round 7 is off the simplex: it sums to 1.2"),
        ("Turns algorithm.bad.weights=[1.5,-0.5]", "round 7 is off the simplex: it gives asset 2"),
        ("Turns algorithm.bad.weights=[nan,1]", "round 7 is off the simplex: it gives asset 1"),
        ("Turns algorithm.bad.weights=[1]", "round 7 is off the simplex: it has shape"),
    ],
)
def test_a_failing_cell_is_recorded_and_retried_and_the_rest_finish(bench, learner, reason):
    overrides = ["markets=[leader,starve]", *f"algorithm.bad._target_=faulty.{learner}".split()]
    ended = bench.run(*overrides)
    assert ended.status == 1
    assert reason in ended.err
    summary = bench.results_of(ended).summary
    assert summary.status.tolist() == ["failed", "failed", "ok", "ok"]
    assert reason in summary.reason[1]
    assert summary.regret.isna().tolist() == [True, True, False, False]
    assert "2 to run, 2 already stored" in bench.run(*overrides, "dry_run=true").out


def test_a_market_must_keep_to_its_floor(bench):
    ended = bench.run("markets=[faulty.UnderItsFloor]", "floors=0.5")
    assert ended.status == 1
    assert "under its floor of 0.5" in ended.err


def test_ruined_skipped_and_failed_cells_are_shown_and_drawn(bench):
    ruined = ["algorithm.bold._target_=faulty.Turns", "algorithm.bold.weights=[0,1]"]
    assert bench.run(*ruined).status == 0
    others = ["algorithms=[crp,eg,faulty.Raises]", "budgets.eg=0", "draw=true"]
    ended = bench.run(*ruined, *others)
    summary = bench.results_of(ended).summary.set_index("algorithm")
    assert summary.status.tolist() == ["ruined", "ok", "skipped", "failed"]
    assert (summary.regret["bold"], summary.log_wealth["bold"]) == (math.inf, -math.inf)
    assert summary.regret["crp"] == pytest.approx(20 * math.log(2), rel=1e-10)
    assert "raise budgets.eg" in summary.reason["eg"]
    rows = [line.split() for line in ended.out.splitlines()]
    for row in (["bold", "ruined"], ["EG", "skipped"], ["faulty.Raises", "failed"]):
        assert row in rows
    assert list(bench.folder.glob("figures/*/regret_vs_horizon.png"))


def test_mosek_without_a_licence_stops_before_the_sweep(bench):
    if "mosek" in available_solvers():
        pytest.skip("this machine has a MOSEK licence")
    pytest.importorskip("mosek")
    ended = bench.call(cli.run, "+experiment=adversarial", "solver=mosek")
    assert ended.status == 2
    assert "licence" in ended.err
    assert "solver=clarabel" in ended.err
    assert not ended.out
    assert not (bench.folder / "results").exists()


def test_dask_that_is_not_installed_is_named(bench, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ended = bench.run("parallel=dask")
    assert ended.status == 2
    assert "pip install" in ended.err


def test_the_command_alone_lists_the_experiments(bench):
    ended = bench.call(cli.run)
    assert ended.status == 0
    listed = [line.split(maxsplit=1) for line in ended.out.splitlines()]
    known = read_group("experiment").items()
    assert listed == [[f"+experiment={name}", entry["description"]] for name, entry in known]


@pytest.mark.parametrize("flag", [["--cfg"], ["--cfg", "job"]])
def test_the_config_is_printed_wherever_the_flag_stands(bench, flag):
    assert "seeds: 7" in bench.call(cli.run, *flag, "+experiment=adversarial", "seeds=7").out
