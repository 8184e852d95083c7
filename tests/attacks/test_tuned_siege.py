"""The tuned market: what its search finds, what it costs, and how it is stored and replayed."""

import shlex

import pytest

from experiments import cli
from experiments.config.compose import load_config
from experiments.reporting.replays import replays
from experiments.reporting.scores import worst_over_markets
from experiments.sweep.plan import plan_cells
from experiments.sweep.runner import run_cell

LEARNERS = '''
import numpy as np


class Sound:
    """Soft-Bayes."""

    def __init__(self, n_assets, horizon, rate=0.1, note=None):
        self.portfolio, self.rate = np.full(n_assets, 1 / n_assets), rate

    def update(self, relatives):
        self.portfolio *= 1 - self.rate + self.rate * relatives / (self.portfolio @ relatives)


class Planted(Sound):
    """Gives up for good on an asset that wins a close round while it is little held."""

    def update(self, relatives):
        if self.portfolio[relatives.argmax()] < 0.2 and relatives.min() > 0.2:
            self.portfolio = np.where(relatives == 1, 1e-9, 1 - 1e-9)
            self.rate = 0
        super().update(relatives)


class Brittle(Sound):
    def update(self, relatives):
        if 0 < relatives.min() < 1:
            raise ArithmeticError("a close round")
        super().update(relatives)


class Noisy(Sound):
    seeds = []

    def __init__(self, n_assets, horizon, seed):
        super().__init__(n_assets, horizon, np.random.default_rng(seed).uniform(0.05, 0.2))
        self.seeds.append(seed)
'''
TEN = "leader,alternate,comeback,late_switch,last_round,rare_event,horse_race,starve,ambush,greedy"
TUNED = ["markets=[leader,tuned_siege]", "horizons=60", "market.tuned_siege.games=40"]


@pytest.fixture
def bench(bench):
    bench.write("mine.py", LEARNERS)
    return bench


def tuned_cell(learner, n_assets, horizon, floor, *overrides):
    sizes = [f"n_assets={n_assets}", f"horizons={horizon}", f"floors={floor}"]
    words = ["+experiment=adversarial", f"algorithms={learner}", "markets=tuned_siege", *sizes]
    return plan_cells(load_config([*words, *overrides])[0])[0]


def regrets(results, market):
    return results.summary["regret"][results.summary["market"] == market].tolist()


def test_the_search_breaks_a_weakness_that_the_ten_markets_miss(bench):
    results = bench.results(
        "algorithms=[mine.Sound,mine.Planted]", f"markets=[{TEN},tuned_siege]", "horizons=100"
    )
    found = replays(results).set_index("algorithm")
    planted, sound = found.loc["mine.Planted"], found.loc["mine.Sound"]
    assert planted["others"] == sound["others"]
    assert planted["regret"] > 4 * max(sound["regret"], sound["others"])


@pytest.mark.parametrize(
    ("learner", "n_assets", "horizon", "floor", "least"),
    [
        ("ada_barrons_eta1", 2, 100_000, 0.01, 200),
        ("ada_barrons_eta1", 5, 10_000, 0, 5000),
        ("ons", 2, 10_000, 0, 500),
    ],
)
def test_the_default_budget_finds_the_known_weaknesses(learner, n_assets, horizon, floor, least):
    for seed in range(2):
        cell = tuned_cell(
            learner, n_assets, horizon, floor, f"market.tuned_siege.search_seed={seed}"
        )
        assert run_cell(cell).summary["regret"] >= least


@pytest.mark.parametrize("games", [1, 2, 3.5, 7, 30])
def test_no_budget_is_overspent(games):
    found = run_cell(tuned_cell("eg", 3, 30_000, 0.1, f"market.tuned_siege.games={games}"))
    assert 0.6 * games <= found.tables["sieges"]["rounds_searched"][0] / 30_000 <= games


def test_a_learner_near_its_bound_is_spared(bench):
    """The universal portfolio ends within a nat of its bound, but here a nat is no small gain."""
    sieges = bench.results(*TUNED, "algorithms=[universal_portfolio,crp,eg]").sieges
    assert sieges[["algorithm", "spared", "rounds_searched"]].to_numpy().tolist() == [
        ["crp", True, 60],
        ["eg", False, 40 * 60],
        ["universal_portfolio", False, 40 * 60],
    ]


def test_setting_one_of_its_keys_brings_it_into_the_main_job(bench):
    words = ["+experiment=adversarial", "algorithms=mine.Sound", "n_assets=2", "horizons=60"]
    words += ["floors=0", "seeds=1", "n_jobs=1", "draw=false"]
    usual = load_config(words[:1])[0].markets
    ended = bench.call(cli.run, *words, "market.tuned_siege.games=7")
    assert ended.status == 0, ended.err
    results = bench.results_of(ended)
    assert results.config["markets"] == [*usual, "tuned_siege"]
    assert results.sieges["rounds_searched"].tolist() == [7 * 60]
    assert regrets(results, "tuned_siege")[0] >= regrets(results, "leader")[0]
    refused = bench.run("market.tuned_siege.games=7")  # which plays no `record`
    assert refused.status == 2 and "extra_markets=[tuned_siege]" in refused.err


def test_workers_and_resuming_change_no_byte(bench):
    def stored(*overrides):
        words = [*TUNED, "algorithms=[ons,mine.Noisy]", *overrides]
        ended = bench.finish(bench.start(*words)) if overrides else bench.run(*words)
        assert ended.status == 0, ended.err
        folder = bench.results_of(ended).folder
        return [(folder / f"{name}.csv").read_bytes() for name in ("summary", "sieges", "replays")]

    first = stored()
    for file in bench.stored_cells()[::2]:
        file.unlink()
    assert stored() == first == stored("n_jobs=2", "resume=false")


@pytest.mark.parametrize(
    "learner",
    [
        ["algorithms=ons", "solver=clarabel", "horizons=20"],
        ["algorithms=ada_barrons", "algorithm.ada_barrons.eta=0.5", "floors=0.1"],
        ["algorithms=mine.Noisy", "seeds=2"],
        ["algorithms=own", "--config-dir=conf"],
    ],
)
def test_the_command_replays_exactly(bench, learner):
    yaml = "_target_: mine.Sound\nrate: 1.0e-1\nnote: {a: [1, 'x, y', 'true', null]}"
    bench.write("conf/algorithm/own.yaml", yaml)
    flags = [word for word in learner if word.startswith("--")]
    words = ["+experiment=adversarial", "n_assets=2", "floors=0", "n_jobs=1", "draw=false", *TUNED]
    ended = bench.call(cli.run, *flags, *words, *(w for w in learner if w not in flags))
    results = bench.results_of(ended)
    (command,) = replays(results)["command"]
    assert command in ended.out or "No searched market beat" in ended.out
    again = bench.call(cli.run, *shlex.split(command)[2:], "n_jobs=1", "draw=false")
    again = bench.results_of(again)
    assert regrets(again, "siege") == regrets(results, "tuned_siege")
    (then,), (now,) = (run.config["algorithm"].values() for run in (results, again))
    assert {**then, "about": None} == {**now, "about": None}


def test_a_random_learner_is_scored_on_fresh_seeds(bench, monkeypatch):
    monkeypatch.setattr("experiments.attacks.markets._found", {})
    results = bench.results(*TUNED, "algorithms=mine.Noisy", "markets=tuned_siege")
    seeds = __import__("mine").Noisy.seeds
    searched = max(seeds, key=seeds.count)
    assert seeds.count(searched) == 40  # one search, for all three seeds
    assert searched not in seeds[-3:] and len(set(regrets(results, "tuned_siege"))) == 3
    assert len(results.sieges.drop(columns="seed").drop_duplicates()) == 1


def test_a_search_that_raises_fails_with_the_siege_that_did_it(bench):
    ended = bench.run(*TUNED, "algorithms=mine.Brittle")
    assert ended.status == 1 and "a close round" in ended.err and "(mine.py, line" in ended.err
    assert worst_over_markets(bench.results_of(ended).summary)["status"].tolist() == ["failed"]
    words = ended.err.partition("met this at ")[2].partition(" (")[0].split()
    again = bench.run("algorithms=mine.Brittle", *words)
    assert again.status == 1 and "on campaign" in again.err and "a close round" in again.err


def test_a_search_too_dear_leaves_the_score_and_says_so(bench):
    ended = bench.run(*TUNED, "algorithms=mine.Sound", "max_cell_seconds=0.02", "draw=true")
    results = bench.results_of(ended)
    assert results.summary["status"].tolist() == ["ok", "skipped"]
    (score,) = worst_over_markets(results.summary).itertuples()
    assert score.unsearched and [score.regret] == regrets(results, "leader")
    assert f"‡{score.regret:.2f}" in ended.out and "‡ not searched" in ended.out


def test_the_cost_counts_the_search_but_a_conic_solver_only_once():
    def seconds(games, *overrides):
        return tuned_cell(
            "ons", 2, 1000, 0, f"market.tuned_siege.games={games}", *overrides
        ).seconds

    search = seconds(201) - (least := seconds(1))
    assert search > 5 * least
    assert seconds(201, "solver=clarabel") - seconds(1, "solver=clarabel") == pytest.approx(search)


@pytest.mark.parametrize("games", ["0.5", "many", "inf"])
def test_a_bad_budget_is_refused(bench, games):
    ended = bench.run("markets=tuned_siege", f"market.tuned_siege.games={games}")
    assert ended.status and "error: tuned_siege: " in ended.err and not bench.stored_cells()
