"""`worst_case` breaks what the fixed markets miss, and its commands replay what it found."""

import math
import shlex
from typing import ClassVar

import numpy as np
import pandas as pd
import pytest
from study_runs import Laplace, figures, run

from experiments.config.compose import load_config
from experiments.reporting.report import summary_text
from experiments.sweep.plan import plan_cells
from experiments.sweep.runner import run_cell

SMALL = (
    "seeds=1",
    "options.trials=0",
    "options.siege_games=10",
    "options.edits=30",
    "options.games=0",
)


class Gullible(Laplace):
    """Stakes all on an asset while three different payments put it first. No siege has three."""

    stake = None

    @property
    def portfolio(self):
        return super().portfolio if self.stake is None else np.eye(3)[self.stake]

    def update(self, relatives):
        super().update(relatives)
        self.stake = np.argmax(relatives) if len(set(relatives)) == 3 else None


class Brittle(Laplace):
    def update(self, relatives):
        if len(set(relatives)) == 3:
            raise ArithmeticError("three payments")


class Dice:
    """Stakes all on a random asset."""

    seeds: ClassVar[list[int]] = []

    def __init__(self, n_assets, horizon, seed):
        Dice.seeds.append(seed)
        self.random = np.random.default_rng(seed)
        self.update(np.ones(n_assets))

    def update(self, relatives):
        self.portfolio = np.eye(len(relatives))[self.random.integers(len(relatives))]


def worst_of(results):
    return pd.read_csv(results.folder / "worst.csv").set_index("algorithm")


def replayed(folder, command, status=0):
    _, _, experiment, *overrides = shlex.split(command)
    return run(folder, experiment.removeprefix("+experiment="), *overrides, status=status).summary


def test_edits_find_a_weakness_that_no_market_or_siege_touches(tmp_path):
    size = ("n_assets=3", "horizons=30", "floors=0", "seeds=1", "options.trials=0")
    budget = ("options.siege_games=20", "options.edits=600")
    results = run(
        tmp_path, "worst_case", "algorithms=[test_attack.Gullible]", *size, *budget, draw=True
    )
    (row,) = worst_of(results).itertuples()
    assert (row.status, row.attack) == ("ruined", "edits")
    assert max(row.markets, row.siege) < math.inf
    assert replayed(tmp_path, row.command)["status"].item() == "ruined"
    assert row.command in summary_text(results) and "failures_n3" in figures(results)


def test_the_default_budget_passes_the_known_collapse():
    size = ["algorithms=[ada_barrons_eta1]", "n_assets=5", "horizons=1000", "seeds=1"]
    cells = plan_cells(load_config(["+experiment=worst_case", *size])[0])
    assert run_cell(cells[-1]).summary["regret"] > 482.09


@pytest.mark.parametrize(("n_assets", "floor"), [(2, 0), (27, 0.3)])
def test_each_command_replays_its_regret(tmp_path, n_assets, floor):
    learners = ("algorithms=[ons,soft_bayes,crp,ada_barrons]", "algorithm.ada_barrons.eta=0.9")
    size = (f"n_assets={n_assets}", "horizons=60", f"floors={floor}")
    worst = worst_of(run(tmp_path, "worst_case", *learners, *size, *SMALL))
    for row in worst.itertuples():
        assert replayed(tmp_path, row.command)["regret"].item() == pytest.approx(
            row.regret, abs=1e-8
        )
        assert row.regret >= row.markets
    # The uniform CRP meets its bound on the leader, so it is spared the rest.
    expected = 60 * math.log(n_assets / (1 + (n_assets - 1) * floor))
    assert worst.loc["crp", ["regret", "bound"]].tolist() == pytest.approx([expected] * 2)
    assert worst.loc["crp", ["siege", "edits"]].isna().all()


def test_a_random_learner_is_scored_on_seeds_that_the_search_never_met(tmp_path):
    size = ("n_assets=2", "horizons=12", "floors=0.5", "options.fresh_seeds=4")
    results = run(tmp_path, "worst_case", "algorithms=[test_attack.Dice]", *size, *SMALL)
    (row,) = worst_of(results).itertuples()
    attacked = list(Dice.seeds)
    Dice.seeds.clear()
    again = replayed(tmp_path, row.command)
    assert len(again) == 4 and again["regret"].mean() == pytest.approx(row.regret, abs=1e-8)
    # Until it has settled on a market and confirmed it, the search meets none of those four.
    scoring = [place for place, seed in enumerate(attacked) if seed in Dice.seeds]
    assert len(set(Dice.seeds)) == 4 and scoring[0] > 30


def test_a_market_that_crashes_a_learner_is_named(tmp_path):
    learner = "algorithms=[test_attack.Brittle]"
    size = ("n_assets=3", "horizons=30", "floors=0.1", "seeds=1")
    (reason,) = run(tmp_path, "worst_case", learner, *size, status=1).summary["reason"]
    words = reason.partition("the search met this at ")[2].partition(" (")[0].split()
    assert "test_attack.py, line" in reason
    assert (
        "three payments"
        in run(tmp_path, "adversarial", learner, *words, status=1).summary["reason"].item()
    )


def test_a_search_can_go_on_from_a_campaign(tmp_path):
    start = ("markets=[campaign]", "market.campaign.phases=300x1:0:0@0.02:0.04:0")
    size = ("algorithms=[ada_barrons_eta1]", "n_assets=3", "horizons=300", "seeds=1")
    budget = ("options.trials=0", "options.siege_games=0", "options.edits=100", "options.games=0")
    (row,) = worst_of(run(tmp_path, "worst_case", *start, *size, *budget)).itertuples()
    assert row.edits > row.markets
    assert replayed(tmp_path, row.command)["regret"].item() == pytest.approx(row.edits, abs=1e-8)


def test_the_worst_market_is_drawn_as_it_was_played(tmp_path):
    size = ("algorithms=[crp]", "n_assets=2", "horizons=250", "floors=0.5", "markets=[late_switch]")
    results = run(tmp_path, "worst_case", *size, *SMALL, "options.siege_games=0", "options.edits=0")
    paid = results.weights.pivot(index="round", columns="asset", values="paid")
    assert paid.loc[[186, 189, 250]].to_numpy().tolist() == [[1, 0.5], [0.67, 0.83], [0.5, 1]]
    assert results.curves["regret"].iloc[-1] == pytest.approx(
        results.summary["regret"].item(), abs=1e-3
    )
