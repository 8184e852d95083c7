"""`python -m experiments.verify` passes on fresh results, and on nothing stale."""

import math
import shutil
from dataclasses import replace
from importlib import import_module

import pandas as pd
import pytest
from sweep_bench import PRICES, run_directly

from experiments import cli, verify
from experiments.config import catalogue
from experiments.config import compose as config
from experiments.data import DatasetUnavailable, datasets
from experiments.markets.text import corpus
from experiments.sweep.cell import Outcome
from experiments.sweep.plan import grid
from experiments.sweep.runner import run_cell

SMALL = """# @package _global_
description: small
algorithms: [ada_barrons, crp]
markets: [leader, horse_race, starve]
horizons: [50, 100]
seeds: 1
"""


@pytest.fixture
def bench(bench, monkeypatch):
    """With a conf/ that a test may edit, an experiment `small` in it, and no book to audit."""
    monkeypatch.setattr(verify, "OURS", bench.write("records.tsv", ""))
    shutil.copytree(catalogue.CONF, bench.folder / "conf")
    for module in (catalogue, cli):
        monkeypatch.setattr(module, "CONF", bench.folder / "conf")
    bench.write("conf/experiment/small.yaml", SMALL)
    return bench


def publish(bench):
    ended = bench.call(
        run_directly, "+experiment=small", "n_jobs=1", "draw=false", "output_dir=root"
    )
    assert ended.status == 0, ended.err


def check(bench):
    return bench.call(verify.main, "root", "--n-jobs=1")


def edit(bench, name, old, new):
    text = (bench.folder / name).read_text(encoding="utf-8")
    assert old in text
    bench.write(name, text.replace(old, new))


def record(market, horizon, regret):
    """A line of a book, for the uniform CRP on two assets."""
    return f"baselines.crp.CRP()\t2\t{horizon}\t0\t{regret:.10g}\t100\tstable\t{market}\n"


def raise_default_eta(monkeypatch):
    module = import_module("barrons.barrons")
    paper_eta = module.paper_eta
    monkeypatch.setattr(module, "paper_eta", lambda n, t: 1.01 * paper_eta(n, t))


def test_it_passes_then_fails_when_the_codes_eta_moves_by_one_percent(bench, monkeypatch):
    publish(bench)
    edit(bench, "conf/algorithm/crp.yaml", "Uniform CRP", "Another label")
    fresh = check(bench)
    assert fresh.status == 0
    assert "all agree" in fresh.out

    raise_default_eta(monkeypatch)  # No source changes, so a stored cell would hide it.
    stale = check(bench)
    assert stale.status == 1
    assert "ada_barrons on" in stale.out
    assert "crp on" not in stale.out


@pytest.mark.parametrize("experiment", ["adversarial", "long_horizon"])
def test_the_published_experiments_samples_see_one_percent_of_eta(monkeypatch, experiment):
    settings, _ = config.load_config([f"+experiment={experiment}"])
    sample = verify.sample(grid(replace(settings, algorithms=["ada_barrons"])))
    cells = [cell for cell in sample if not cell.wraps][:3]  # A record is allowed more rounding.
    assert cells
    rows = [{"status": "ok", **run_cell(cell).summary} for cell in cells]
    raise_default_eta(monkeypatch)
    for cell, row in zip(cells, rows, strict=True):
        assert list(verify.differences(cell, row, run_cell(cell)))


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("algorithm/ada_barrons", "eta: null", "eta: 1.16e-5", "ada_barrons.eta was None"),
        ("experiment/small", "[50, 100]", "[50, 100, 200]", "horizons was"),
        ("algorithm/crp", "cost: 5 + 2 * N", "cost: 1e12", "was ok, is now skipped"),
    ],
)
def test_it_fails_when_the_config_has_moved(bench, file, old, new, said):
    publish(bench)
    edit(bench, f"conf/{file}.yaml", old, new)
    ended = check(bench)
    assert ended.status == 1
    assert said in ended.out


def test_a_measures_own_skip_passes_and_a_lifted_one_fails(bench):
    skip = 'Outcome("skipped", "not for CRP") if cell.algorithm.name == "crp" else regret(cell)'
    imports = "from experiments.sweep.regret import Outcome, regret"
    bench.write("choosy.py", f"{imports}\ndef measure(cell): return {skip}")
    bench.write("conf/experiment/small.yaml", SMALL + "measure: choosy.measure")
    costs = "cost: 110 + 20 * N", "cost: 1e12 * (T > 50) + 20 * N"
    edit(bench, "conf/algorithm/ada_barrons.yaml", *costs)
    publish(bench)
    assert check(bench).status == 0
    edit(bench, "conf/algorithm/ada_barrons.yaml", *reversed(costs))
    assert "was skipped, is now ok" in check(bench).out


def test_it_fails_on_a_missing_row_or_experiment_or_root(bench):
    assert check(bench).status == 2
    publish(bench)
    file = bench.folder / "root/results/small/summary.csv"
    pd.read_csv(file)[1:].to_csv(file, index=False)
    assert "planned, but not stored" in check(bench).out
    (bench.folder / "conf/experiment/small.yaml").unlink()
    assert check(bench).status == 1


def test_it_fails_when_the_data_have_changed(bench):
    bench.write("prices.csv", PRICES)
    edit(bench, "conf/market/file.yaml", "path: null", "path: prices.csv")
    edit(bench, "conf/experiment/small.yaml", "horse_race", "file")
    publish(bench)
    bench.write("prices.csv", PRICES.replace("Bond", "Gilt"))
    assert "the data of file have changed" in check(bench).out


@pytest.mark.parametrize(("source", "lost"), [(datasets, "djia"), (corpus, "alice29, lcet10")])
def test_data_that_cannot_be_fetched_are_named_and_the_rest_is_checked(
    bench, monkeypatch, source, lost
):
    edit(bench, "conf/experiment/small.yaml", "horse_race", "alice29, djia, lcet10")
    monkeypatch.delenv("BARRONS_DATA_DIR", raising=False)
    monkeypatch.setattr(datasets, "_from_cache", lambda _: b"\n1,2\n2,1\n1,1\n2,2\n")
    monkeypatch.setattr(corpus, "_from_cache", lambda _: b"to be or not to be")
    publish(bench)
    tries = []

    def offline(name):
        tries.append(name)
        raise DatasetUnavailable("no network")

    monkeypatch.setattr(source, "_from_cache", offline)
    ended = check(bench)
    assert ended.status == 0 and len(tries) == 1
    assert f"not checked: {lost}: data unavailable (no network)" in ended.out
    assert "all agree" in ended.out and ended.out.count("unavailable") == 1


def test_a_book_is_checked_alone_and_a_stale_line_is_named(bench):
    bench.write("own.tsv", f"# a comment\n{record('leader', 50, 50 * math.log(2))}")
    sound = bench.call(verify.main, "--book", "own.tsv")
    assert (sound.status, sound.out) == (0, "own.tsv: 1 records read and 1 replayed; all hold\n")

    edit(bench, "own.tsv", "leader\n", f"leader\n{record('leader', 60, 50.0)}")
    stale = bench.call(verify.main, "--book", "own.tsv")
    assert stale.status == 1 and "1 FAULTY" in stale.out
    assert "own.tsv, line 3 no longer gives its regret: it says 50, and gave 41.5888" in stale.out


def test_a_sample_of_our_own_book_is_replayed_too(bench):
    publish(bench)
    bench.write("records.tsv", record("leader", 60, 50.0))
    ended = check(bench)
    assert ended.status == 1 and "all agree" in ended.out and "line 1 no longer gives" in ended.out


def test_it_fails_when_a_record_has_been_raised(bench):
    own = "algorithms: [crp]\nmarkets: [record]\nhorizons: [50]\nbook: own.tsv\n"
    bench.write("conf/experiment/small.yaml", f"# @package _global_\n{own}")
    bench.write("own.tsv", record("alternate", 50, 0.0))
    publish(bench)
    assert check(bench).status == 0
    bench.write("own.tsv", record("leader", 50, 50 * math.log(2)))
    ended = check(bench)
    assert ended.status == 1 and "small: STALE" in ended.out
    assert "played another record than that of own.tsv, line 1" in ended.out


@pytest.mark.parametrize(
    ("learner", "then", "now", "agrees"),
    [
        ("crp", 100.0, 100 + 1e-11, True),
        ("crp", 100.0, 100 + 1e-6, False),
        ("crp", float("inf"), float("inf"), True),
        ("crp", float("inf"), 1.0, False),
        ("universal_portfolio", 10.0, 10.3, True),
        ("universal_portfolio", 10.0, 12.0, False),
    ],
)
def test_the_tolerance(learner, then, now, agrees):
    overrides = [f"algorithms={learner}", "markets=leader", "n_assets=3", "horizons=100"]
    cell = grid(config.load_config(["+experiment=adversarial", *overrides])[0])[0]
    outcome = Outcome("ok", summary={"regret": now})
    assert agrees != any(verify.differences(cell, {"status": "ok", "regret": then}, outcome))
