"""The minimax regret, every learner against it, the search, and replay."""

import itertools
import math

import numpy as np
import pytest
from study_runs import figures, run

import barrons
import baselines
from experiments.config.catalogue import read_group
from experiments.errors import UsageError
from experiments.markets.replay import Replay, decode, encode
from experiments.studies.worst_case.analysis import worst_sequences
from experiments.studies.worst_case.minimax import minimax_regret
from experiments.studies.worst_case.search import climb

CATALOGUE = read_group("algorithm")
NO_EDITS = ("options.siege_games=0", "options.edits=0", "options.games=0")


@pytest.mark.parametrize(
    ("horizon", "expected"),
    [(1, 0.693147), (2, 0.916291), (10, 1.539062), (100, 2.580971), (1000, 3.696431)],
)
def test_minimax_regret_of_two_assets(horizon, expected):
    assert minimax_regret(2, horizon) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("n_assets", "horizon"), [(3, 6), (4, 5), (5, 2)])
def test_minimax_regret_is_the_log_of_the_best_wealths_summed(n_assets, horizon):
    total = sum(
        math.prod(winners.count(asset) / horizon for asset in winners)
        for winners in itertools.product(range(n_assets), repeat=horizon)
    )
    assert minimax_regret(n_assets, horizon) == pytest.approx(math.log(total), abs=1e-12)


@pytest.fixture(scope="module")
def all_1024(tmp_path_factory):
    return run(
        tmp_path_factory.mktemp("exhaustive"),
        "worst_case",
        f"algorithms=[{','.join(CATALOGUE)},study_runs.Laplace]",
        # Its tuning needs a positive floor, so it is given a rate.
        "algorithm.ogd.floor=null",
        "+algorithm.ogd.eta=0.1",
        "algorithm.ogd.about.needs_positive_floor=false",
        *("n_assets=2", "horizons=10", "seeds=1", "markets=[leader,greedy]", "options.trials=5"),
        *("options.siege_games=3", "options.edits=3", "options.games=3"),
        draw=True,
    )


def exact(results):
    return worst_sequences(results).query("measure == 'exhaustive'").set_index("algorithm")


def test_the_catalogue_holds_every_learner():
    ours = {f"baselines.{name}" for name in baselines.__all__}
    ours |= {"barrons.Barrons", "barrons.AdaBarrons"}
    assert ours <= {entry["_target_"] for entry in CATALOGUE.values()}


@pytest.mark.parametrize("name", CATALOGUE)
def test_no_learner_beats_the_minimax_regret(all_1024, name):
    wealths = all_1024["wealths"].set_index("algorithm").loc[name]
    assert wealths["sequences"] == 1024
    assert wealths["total_wealth"] == pytest.approx(1, abs=1e-8)
    assert exact(all_1024)["regret"][name] >= 1.539062


def test_worst_regrets_with_a_closed_form(all_1024):
    worst = exact(all_1024)
    assert worst["regret"]["universal_portfolio"] == pytest.approx(1.736152, abs=1e-6)
    assert worst["regret"]["study_runs.Laplace"] == pytest.approx(math.log(11))
    assert worst["regret"]["crp"] == pytest.approx(10 * math.log(2))
    assert worst["status"]["buy_and_hold"] == "ruined"
    assert figures(all_1024) == ["attacks", "exhaustive", "failures_n2"]


def test_the_worst_sequence_is_the_worst_by_play(all_1024):
    regrets = [
        barrons.play(barrons.AdaBarrons(2, 10, eta=1.0), np.eye(2)[list(winners)]).regret
        for winners in itertools.product(range(2), repeat=10)
    ]
    assert exact(all_1024)["regret"]["ada_barrons_eta1"] == pytest.approx(max(regrets), abs=1e-7)


def test_climbing_finds_a_hidden_sequence_and_follows_its_seed():
    hidden = np.random.default_rng(0).integers(3, size=20)

    def found(trials, seed):
        return climb(lambda w: (w == hidden).sum(), [np.zeros(20, int)], 3, trials, seed).tolist()

    assert found(5000, 0) == hidden.tolist()
    assert found(30, 1) == found(30, 1) != found(30, 2)


def test_a_stored_sequence_replays_to_its_regret(tmp_path):
    size = ("n_assets=3", "horizons=60", "floors=0", "seeds=1")
    searched = run(tmp_path, "worst_case", "algorithms=[ada_barrons_eta1,ons]", *size, *NO_EDITS)
    rows = worst_sequences(searched)
    assert (rows["regret"] >= rows["start_regret"] - 1e-9).all()
    assert (rows["regret"] > rows["start_regret"] + 1e-3).any()
    for row in rows.itertuples():
        market = ("markets=[replay]", f"market.replay.sequence={row.sequence}")
        again = run(tmp_path, "adversarial", f"algorithms=[{row.algorithm}]", *market, *size)
        assert again.summary["regret"].item() == pytest.approx(row.regret, abs=1e-9)


def test_learners_without_a_worst_sequence_are_skipped(tmp_path):
    learners = "algorithms=[crp,universal_portfolio,study_runs.Drifting]"
    size = ("n_assets=3", "horizons=4", "seeds=1")
    summary = run(tmp_path, "worst_case", learners, *size, *NO_EDITS).summary
    reasons = summary.groupby("algorithm")["reason"].agg(set)
    assert reasons["crp"] == {"-"}
    assert reasons["universal_portfolio"] == {"it is random, so it has no one worst sequence", "-"}
    assert summary.query("measure == 'attack'")["status"].tolist() == ["ok", "skipped", "ok"]
    assert reasons["study_runs.Drifting"] == {
        "it is not deterministic: a replay gave another regret"
    }


def test_a_size_that_a_learner_refuses_is_skipped(tmp_path):
    settings = ("algorithms=[bisons_practical]", "n_assets=2", "horizons=[4,20]", "seeds=1")
    summary = run(tmp_path, "worst_case", *settings).summary
    assert summary.groupby("horizon")["status"].agg(set).to_dict() == {4: {"skipped"}, 20: {"ok"}}


@pytest.mark.parametrize(
    ("override", "cure"),
    [
        ("options.edits=-1", "give a count"),
        ("options.fresh_seeds=0", "give a count"),
        ("markets=[tuned_siege]", "searches for itself"),
        ("markets=[ftrl_trap]", "raise horizons"),
        ("options.trials=-1", "give a count"),
        ("options.most_sequences=many", "takes a count"),
        ("markets=[file]", "leave it out"),
        ("markets=[replay]", "market.replay.sequence=a3b1"),
    ],
)
def test_bad_settings_name_their_cure(tmp_path, override, cure):
    with pytest.raises(UsageError, match=cure):
        run(tmp_path, "worst_case", "algorithms=[crp]", "horizons=40", override)


def test_sequences_are_written_as_runs():
    winners = np.array([0] * 12 + [2, 1, 1])
    assert encode(winners) == "a12c1b2"
    assert np.array_equal(decode("a12c1b2"), winners)
    market = Replay(3, 15, floor=0.5, sequence="a12c1b2")
    market.rows(12)
    assert market.rows(2).tolist() == [[0.5, 0.5, 1], [0.5, 1, 0.5]]


@pytest.mark.parametrize(
    ("sequence", "cure"),
    [(None, "a3b1"), (101, "a3b1"), ("aab", "a3b1"), ("a3", "horizons=3"), ("a3c1", "n_assets=3")],
)
def test_a_bad_sequence_names_its_cure(sequence, cure):
    with pytest.raises(ValueError, match=cure):
        Replay(2, 4, sequence=sequence)
