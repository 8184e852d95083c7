"""Proved bounds: their values, and what happens to a run that passes one."""

import math
from dataclasses import replace

import pytest

from experiments.config.bounds import proved_bound
from experiments.config.catalogue import read_group
from experiments.config.compose import load_config
from experiments.config.schema import About
from experiments.sweep.cell import Outcome
from experiments.sweep.plan import plan_cells
from experiments.sweep.theorems import cell_bound, held_to_bounds


@pytest.mark.parametrize(
    ("name", "size", "value"),
    [
        ("universal_portfolio", (3, 99, 0), math.log(200)),
        ("crp", (2, 10, 0), math.log(1024)),
        ("crp", (2, 10, 0.5), -10 * math.log(0.75)),
        ("eg", (2, 200, 0.1), 83.2555),
        ("eg", (2, 10_000, 0), 3069.08),
        ("eg", (10, 460, 0), math.inf),  # under 2 N^2 ln N
        ("ogd", (2, 100, 0.5), 40),
        ("ogd", (2, 100, 0), math.inf),
        ("soft_bayes", (2, 200, 0), 33.9953),
        ("lb_omd", (2, 100, 0), 71.9074),
        ("lb_omd", (2, 2, 0), math.inf),
        ("adaptive_lb_ftrl", (2, 100, 0), 403.345),
        ("lb_ada_curv_ons", (2, 100, 0.5), 42.1339),
        ("lb_ada_curv_ons", (2, 100, 0), 108.759),
        ("vb_ftrl", (2, 68, 0), 138.155),
        ("ada_barrons", (2, 100, 0), math.inf),  # Theorem 4 has no constant.
    ],
)
def test_values(name, size, value):
    about = About(**read_group("algorithm")[name]["about"])
    assert proved_bound(about, *size) == pytest.approx(value, rel=1e-5)


def test_no_tuned_siege_passes_a_listed_bound(bench):
    listed = read_group("algorithm").items()
    names = [name for name, entry in listed if "proved_bound" in entry["about"]]
    sizes = ["horizons=[3,200]", "floors=[0,0.5]", "market.tuned_siege.games=80"]
    ended = bench.run(f"algorithms=[{','.join(names)}]", "markets=tuned_siege", *sizes)
    assert ended.status == 0 and ended.out.count("proved bound") == len(names) > 0


@pytest.mark.parametrize("market", ["leader", "tuned_siege"])
def test_a_regret_above_its_bound_fails_even_when_stored(bench, market):
    assert bench.run(f"markets={market}").status == 0
    for _ in range(2):
        ended = bench.run(f"markets={market}", "algorithm.crp.about.proved_bound=13.86")
    assert "1 already stored" in ended.out
    assert ended.status == 1 and "ABOVE ITS PROVED BOUND of 13.86" in ended.err
    (row,) = bench.results_of(ended).summary.itertuples()
    assert (row.status, row.regret) == ("failed", pytest.approx(20 * math.log(2)))


def test_a_bad_formula_is_refused_before_any_work(bench):
    ended = bench.run("algorithm.crp.about.proved_bound=Q")
    assert ended.status and "crp: cannot evaluate 'Q'" in ended.err and not bench.stored_cells()


@pytest.mark.parametrize(
    ("n_assets", "excesses", "error", "status"),
    [
        (2, [0.01], 0, "failed"),  # exact, so it has no allowance
        (3, [0.5, 0.5, 0.5], 0.01, "ok"),
        (3, [2, 2, 2], 0.5, "ok"),
        (3, [9, -1, -1], 0.01, "ok"),
        (3, [2, 2, 2], 0.01, "failed"),
    ],
)
def test_a_sampler_is_allowed_its_error(n_assets, excesses, error, status):
    words = ["algorithms=universal_portfolio", "markets=leader", "horizons=50", "floors=0"]
    cells = plan_cells(load_config(["+experiment=adversarial", *words, f"n_assets={n_assets}"])[0])
    outcome = Outcome("ok", tables={"diagnostics": {"name": ["sampling_error"], "value": [error]}})
    outcomes = [replace(outcome, summary={"regret": cell_bound(cells[0]) + e}) for e in excesses]
    assert {held.status for held in held_to_bounds(cells, outcomes)} == {status}
