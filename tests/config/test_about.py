"""Whatever the route to a changed setting, the label shows it and no bound outlives it."""

import math

import pytest
import yaml

from experiments import cli
from experiments.config.about import about_for
from experiments.config.bounds import proved_bound
from experiments.config.catalogue import CONF, read_group
from experiments.config.compose import load_config
from experiments.config.schema import About

LEARNERS = """
from baselines import CRP

class Plain(CRP):
    def __init__(self, n_assets, horizon, rate=0.1, window=3, floor=None):
        super().__init__(n_assets, horizon)
"""
EG = (CONF / "algorithm/eg.yaml").read_text(encoding="utf-8")
FILES = {
    "plain": "_target_: own_learners.Plain\nabout: {label: Plain}",
    "proved": "_target_: own_learners.Plain\nrate: 0.5\nabout: {label: Proved, proved_bound: T}",
    "reuses": "_target_: baselines.eg.EG\nfloor: market\neta: 1",
    "reuses_as_is": "_target_: baselines.eg.EG\nfloor: market",
    "heir": "defaults: [eg, _self_]\neta: 1",
    "heir_as_is": "defaults: [eg]\nabout: {label: Heir}",
    "heir_proved": "defaults: [eg, _self_]\neta: 1\nabout: {proved_bound: T}",
    "heir_retargeted": "defaults: [eg, _self_]\n_target_: own_learners.Plain",
    "heir_of_proved": "defaults: [proved, _self_]\nrate: 1",
    "copy": EG + "eta: 1",
    "copy_retargeted": EG.replace("baselines.EG", "own_learners.Plain"),
    "follows": "_target_: own_learners.Plain\nrate: ${seeds}\nabout: {proved_bound: T}",
}
CHANGES = """# @package _global_
algorithms: [eg, soft_bayes, proved]
algorithm:
  eg: {eta: 1}
  soft_bayes: {eta: 0.5, about: {label: Half, proved_bound: T}}
  proved: {rate: 1}
"""
SIZE = (2, 100, 0.5)
EG_BOUND = 2 * math.sqrt(100 * math.log(2) / 2)
NONE = math.inf


@pytest.fixture
def said(bench):
    """The label, dagger and bound that the command line gives the first learner."""
    bench.write("own_learners.py", LEARNERS)
    bench.write("own/experiment/changes.yaml", CHANGES)
    bench.write("own/experiment/none.yaml", "# @package _global_\ndescription: none")

    def said(learner, *words, experiment="none"):
        for name in {learner, "proved"} & FILES.keys():
            bench.write(f"own/algorithm/{name}.yaml", FILES[name])
        words = [f"+experiment={experiment}", f"algorithms={learner}", *words]
        ended = bench.call(cli.run, "-cd", "own", "--cfg", *words)
        assert ended.status == 0, ended.err
        return claims(About(**yaml.safe_load(ended.out)["algorithm"][learner]["about"]))

    return said


def claims(about):
    assert not (about.caveat and (about.regret_bound or about.proved_bound))
    return about.label, bool(about.caveat), pytest.approx(proved_bound(about, *SIZE))


@pytest.mark.parametrize(
    ("learner", "setting", "expected"),
    [
        ("eg", "eta=1", ("EG (eta=1)", True, NONE)),
        ("eg", "horizon=5", ("EG (horizon=5)", True, NONE)),
        ("eg", "eta=null", ("EG", False, EG_BOUND)),
        ("eg", "_target_=baselines.eg.EG", ("EG", False, EG_BOUND)),
        ("eg", "_target_=own_learners.Plain", ("own_learners.Plain", False, NONE)),
        ("eg", "_target_=baselines.ONS", ("ONS", False, NONE)),
        ("ons", "solver=clarabel", ("ONS (solver=clarabel)", False, NONE)),
        ("ada_barrons_eta1", "eta=0.5", ("Ada-BARRONS (eta=0.5)", True, NONE)),
        ("ada_barrons_eta1", "gamma=1", ("Ada-BARRONS (eta=1.0, gamma=1)", True, NONE)),
        ("ada_barrons_eta1", "eta=null", ("Ada-BARRONS", False, NONE)),
        ("barrons", "beta=0.1", ("BARRONS (beta=0.1)", True, NONE)),
        ("olmar", "window=9", ("OLMAR (window=9)", False, NONE)),
        ("plain", "rate=1", ("Plain (rate=1)", False, NONE)),
        ("plain", "rate=0.1", ("Plain", False, NONE)),
        ("proved", "rate=0.1", ("Proved (rate=0.1)", True, NONE)),
        ("own_learners.Plain", "rate=1", ("own_learners.Plain (rate=1)", False, NONE)),
        ("barrons.AdaBarrons", "eta=0.5", ("barrons.AdaBarrons (eta=0.5)", True, NONE)),
    ],
)
def test_a_setting_on_the_command_line(said, learner, setting, expected):
    assert said(learner, f"algorithm.{learner}.{setting}") == expected


@pytest.mark.parametrize(
    ("learner", "words", "expected"),
    [
        ("eg", ["~algorithm.eg.floor"], ("EG (floor=None)", True, NONE)),
        ("baselines.EG", [], ("baselines.EG", True, NONE)),
        ("reuses", [], ("reuses", True, NONE)),
        ("reuses_as_is", [], ("reuses_as_is", False, EG_BOUND)),
        ("heir", [], ("heir", True, NONE)),
        ("heir_as_is", [], ("Heir", False, EG_BOUND)),
        ("heir_proved", [], ("heir_proved", False, 100)),
        ("heir_retargeted", [], ("heir_retargeted", False, NONE)),
        ("heir_of_proved", [], ("heir_of_proved", False, NONE)),
        ("copy", [], ("copy", True, NONE)),
        ("copy_retargeted", [], ("copy_retargeted", False, NONE)),
        ("follows", [], ("follows", False, 100)),
        ("follows", ["seeds=9"], ("follows (rate=9)", True, NONE)),
    ],
)
def test_a_learners_file_answers_for_what_it_plays(said, learner, words, expected):
    assert said(learner, *words) == expected


@pytest.mark.parametrize(
    ("learner", "words", "expected"),
    [
        ("eg", [], ("EG (eta=1)", True, NONE)),
        ("eg", ["algorithm.eg.eta=2"], ("EG (eta=2)", True, NONE)),
        ("eg", ["algorithm.eg.eta=null"], ("EG", False, EG_BOUND)),
        ("soft_bayes", [], ("Half", False, 100)),
        ("soft_bayes", ["algorithm.soft_bayes.eta=0.1"], ("Half (eta=0.1)", True, NONE)),
        ("proved", ["algorithm.proved.rate=0.5"], ("Proved", False, 100)),
    ],
)
def test_a_setting_in_an_experiments_file(said, learner, words, expected):
    assert said(learner, *words, experiment="changes") == expected


def test_a_run_prints_the_dagger_and_is_not_held_to_the_bound(bench):
    changes = "# @package _global_\nalgorithm: {eg: {eta: 1e-9}}"
    bench.write("own/experiment/slow.yaml", changes)
    words = ["algorithms=eg", "markets=leader", "horizons=1000", "floors=0.5", "n_jobs=1"]
    ended = bench.call(cli.run, "-cd", "own", "+experiment=slow", *words, "draw=false")
    assert ended.status == 0 and "EG (eta=1e-09) †" in ended.out
    assert bench.results_of(ended).summary.regret[0] > 2 * math.sqrt(1000 * math.log(2) / 2)


@pytest.mark.parametrize(
    "words", [["ada_barrons_tuned"], ["ada_barrons", "algorithm.ada_barrons.eta=tuned"]]
)
def test_the_tuned_rate_is_outside_the_theorem(said, words):
    assert said(*words) == ("Ada-BARRONS, tuned η", True, NONE)


def test_a_variant_made_in_code():
    words = ["+experiment=adversarial", "algorithms=eg", "algorithm.eg.eta=1"]
    entry = load_config(words)[0].algorithm["eg"]
    assert claims(about_for(entry, {"eta": 2})) == ("EG (eta=2)", True, NONE)
    assert claims(about_for(entry, {"eta": None})) == ("EG", False, EG_BOUND)


def test_our_own_files_are_taken_at_their_word():
    files = read_group("algorithm")
    config, _ = load_config(["+experiment=adversarial", f"algorithms=[{','.join(files)}]"])
    for name, entry in files.items():
        assert About(**config.algorithm[name]["about"]) == About(**entry["about"])


def test_two_learners_never_share_a_label():
    words = ["algorithms=[ada_barrons,ada_barrons_eta1]", "~algorithm.ada_barrons_eta1.eta"]
    entries = load_config(["+experiment=adversarial", *words])[0].algorithm.values()
    labels = [entry["about"]["label"] for entry in entries]
    assert labels == ["Ada-BARRONS", "Ada-BARRONS [ada_barrons_eta1]"]


def test_a_market_is_labelled_by_the_data_that_is_played():
    config, _ = load_config(["+experiment=real", "markets=djia", "market.djia.name=msci"])
    assert config.market["djia"]["about"]["label"] == "MSCI"
