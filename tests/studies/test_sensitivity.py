"""Each variant is the learner that its name says, and is reported under the right setting."""

import math
import shlex

import numpy as np
import pandas as pd
import pytest
from study_runs import figures, run

from barrons import AdaBarrons, Barrons, play
from experiments.attacks.book import learner_text
from experiments.config.compose import load_config
from experiments.errors import UsageError
from experiments.reporting.labels import number_text
from experiments.reporting.report import summary_text
from experiments.studies.sensitivity.analysis import studies
from experiments.studies.sensitivity.plan import with_variants

LATE_SWITCH = np.eye(2)[[0] * 150 + [1] * 50]
LEARNERS = {
    "ada_barrons:eta=0.1": (AdaBarrons, {"eta": 0.1}),
    "ada_barrons:rate=0.5": (AdaBarrons, {"eta": 0.5}),
    "ada_barrons:held_rate=0.5": (AdaBarrons, {"eta": 0.5, "rising_rates": False}),
    "ada_barrons_eta1": (AdaBarrons, {"eta": 1}),
    "ada_barrons_eta1:gamma=4.0": (AdaBarrons, {"eta": 1, "gamma": 4}),
    "ada_barrons_eta1:without=barrier": (AdaBarrons, {"eta": 1, "barrier": False}),
    "ada_barrons_eta1:without=rising_rates": (AdaBarrons, {"eta": 1, "rising_rates": False}),
    "ada_barrons_eta1:without=restarts": (Barrons, {"eta": 1, "beta": 0.5}),
    "ada_barrons:without=restarts": (Barrons, {"beta": 0.5}),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run(
        tmp_path_factory.mktemp("sensitivity"),
        "sensitivity",
        *("n_assets=2", "horizons=200", "markets=[late_switch]"),
        *("options.etas=[0.1]", "options.gammas=4", "extra_algorithms=[study_runs.Laplace]"),
        "options.rates=[0.5]",
        draw=True,
    )


def test_each_variant_is_the_learner_it_names(results):
    stored = results.summary.set_index("algorithm")["regret"][list(LEARNERS)]
    played = [play(cls(2, 200, **given), LATE_SWITCH).regret for cls, given in LEARNERS.values()]
    assert stored.tolist() == pytest.approx(played, abs=1e-8)
    assert np.diff(sorted(played)).min() > 1e-4  # so that a mix-up would show


def test_without_the_barrier_every_eta_meets_one_record():
    etas = ({}, {"eta": 1})
    played = [play(AdaBarrons, LATE_SWITCH, barrier=False, **eta).portfolios for eta in etas]
    assert np.array_equal(*played)
    config, _ = load_config(["+experiment=sensitivity", "markets=[leader]"])
    cells = [c for c in with_variants(config) if c.algorithm.name.endswith("without=barrier")]
    assert len({cell.algorithm.name for cell in cells}) == 2
    assert len({learner_text(cell.algorithm) for cell in cells}) == 1


def test_a_base_stands_at_its_own_setting(results):
    values = studies(results).groupby(["base", "setting"])["value"].agg(sorted)
    assert values["ada_barrons", "eta"] == pytest.approx([1 / (4096 * math.log(200) ** 2), 0.1])
    assert values["ada_barrons_eta1", "gamma"] == [0.04, 4]


def test_only_the_papers_setting_goes_unmarked(results):
    lines = [line for line in summary_text(results).splitlines() if "late switch" in line]
    unmarked = [line.split("  ")[0] for line in lines if "†" not in line]
    assert unmarked == ["Ada-BARRONS", "FTRL", "Soft-Bayes", "Uniform CRP", "study_runs.Laplace"]
    assert len(lines) == len(results.summary) - 2  # The two rates have a table of their own.
    assert figures(results) == ["ablations", "eta", "gamma", "rates"]


def test_the_rates_table_puts_each_score_in_its_column(results):
    regrets = results.summary.set_index("algorithm")["regret"]
    header, row = summary_text(results).splitlines()[-2:]
    assert header.index("rates rise") < header.index("rates held")
    texts = [number_text(regrets[f"ada_barrons:{name}=0.5"]) for name in ("rate", "held_rate")]
    assert row.split() == ["0.5", *texts] and texts[0] != texts[1]


def test_the_command_of_a_variant_replays_its_siege(tmp_path):
    size = ("n_assets=2", "horizons=100", "markets=[tuned_siege]", "market.tuned_siege.games=5")
    changes = ("options.etas=[]", "options.gammas=4", "options.rates=0.5")
    results = run(tmp_path, "sensitivity", "algorithms=[ada_barrons_eta1]", *size, *changes)
    rows = pd.read_csv(results.folder / "replays.csv")
    assert sorted(rows["algorithm"]) == sorted(results.summary["algorithm"])
    for row in rows.itertuples():
        again = run(tmp_path, "adversarial", *shlex.split(row.command)[3:]).summary
        assert again["regret"].item() == pytest.approx(row.regret, abs=1e-8)


@pytest.mark.parametrize(
    ("override", "cure"),
    [
        ("algorithms=[crp]", "add ada_barrons"),
        ("options.etas=[2]", "eta must be"),
        ("options.rates=[2]", "eta must be"),
        ("options.gammas=[big]", "takes numbers"),
        ("options.without=[barier]", "did you mean 'barrier'"),
    ],
)
def test_bad_settings_name_their_cure(tmp_path, override, cure):
    with pytest.raises(UsageError, match=cure):
        run(tmp_path, "sensitivity", "horizons=40", "markets=[leader]", override)
