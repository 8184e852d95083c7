"""`beside=`: the oracle is one run that computes every learner itself."""

import shutil

import pandas as pd
import pytest
from sweep_bench import PRICES, REPOSITORY

from experiments import cli, load_results
from experiments.reporting.scores import worst_over_markets
from experiments.results.beside import beside

MINE, RIVAL = "algorithms=[crp]", "algorithms=[traced.Traced]"
BOTH = "algorithms=[crp,traced.Traced]"
GRID = ["markets=[leader,horse_race]", "floors=[0,0.5]"]
FILE = ["markets=[file]", "market.file.path=prices.csv"]


def assert_same_tables(results, oracle):
    assert results.tables.keys() == oracle.tables.keys()
    for name in oracle.tables.keys() - {"timings"}:
        pd.testing.assert_frame_equal(results[name], oracle[name], check_like=True)


@pytest.mark.parametrize("wanted", [["horizons=20"], ["horizons=[20,30]", "seeds=2", "floors=0"]])
def test_the_tables_are_those_of_one_run_and_no_rival_plays(bench, wanted):
    stored = bench.results(RIVAL, *GRID, "horizons=[20,30,40]").folder
    oracle = bench.results(BOTH, *GRID, *wanted)
    games = bench.games()
    ended = bench.run(MINE, *GRID, *wanted, f"beside={stored}", "resume=false")
    results = bench.results_of(ended)
    assert bench.games() == games
    assert_same_tables(results, oracle)
    assert results.config["algorithms"] == ["crp", "traced.Traced"]
    assert f"barrons {oracle.manifest['packages']['barrons']}, run {stored.name}" in ended.out
    assert "not played" not in ended.out


def test_a_game_that_was_not_stored_has_no_number_and_is_named(bench):
    stored = bench.results(RIVAL, "markets=[leader,ambush]", "horizons=[20,40]").folder
    words = [MINE, "markets=[leader,ambush]", "horizons=[20,30]", f"beside={stored}"]
    ended = bench.run(*words)
    scores = worst_over_markets(bench.results_of(ended).summary)
    assert scores["status"].tolist() == ["ok", "ok", "ok", "skipped"]
    assert "not played at (N, T, floor) = (2, 30, 0)" in ended.out

    # With one market changed, a worst case over the other would flatter the rival.
    ended = bench.run(*words, "market.ambush.threshold=0.3")
    summary = bench.results_of(ended).summary
    assert worst_over_markets(summary)["status"].tolist() == ["ok", "ok", "skipped", "skipped"]
    rival = summary.query("algorithm == 'traced.Traced'").dropna(subset="regret")
    assert set(zip(rival["market"], rival["horizon"], strict=True)) == {("leader", 20)}
    assert "not played on ambush" in ended.out


def test_a_stored_market_matches_by_its_data(bench):
    bench.write("prices.csv", PRICES)
    stored = bench.results(RIVAL, *FILE).folder
    oracle = bench.results(BOTH, *FILE)
    bench.write("copy.csv", PRICES)
    words = [MINE, "markets=[file]", "market.file.path=copy.csv", f"beside={stored}"]
    assert_same_tables(bench.results(*words), oracle)
    assert "fees=[0.001,0.005]; use the same" in bench.run(*words, "fees=0.02").err
    bench.write("copy.csv", PRICES.replace("108", "107"))  # of the same size and floor
    assert "shares no game" in bench.run(*words).err


def test_what_cannot_be_compared_is_refused_before_any_game(bench):
    stored = bench.results(MINE).folder
    for words, message in {
        f"beside={stored} horizons=30": "it has markets=[leader] n_assets=[2] horizons=[20]",
        f"beside={stored} seeds=4": "set seeds=3",
        f"beside={stored} measure=experiments.studies.table.timing.timing": "its measure is",
        "beside=results/absent": f"such as results/{stored.name}",
    }.items():
        ended = bench.run(RIVAL, *words.split())
        assert ended.status == 2 and message in ended.err
    assert not bench.games()


def test_a_redraw_and_a_later_run_need_only_the_runs_own_folder(bench):
    stored = bench.results(RIVAL).folder
    middle = bench.results(MINE, f"beside={stored}").folder
    shutil.rmtree(stored)
    assert bench.call(cli.plot, middle.name, "name=again").status == 0
    points = pd.read_csv(bench.folder / "figures" / middle.name / "panels/again.csv")
    assert set(points["algorithm"]) == {"crp", "traced.Traced"}

    last = bench.results("algorithms=[buy_and_hold]", f"beside={middle}")
    sources = {source["run"]: source["algorithms"] for source in last.manifest["beside"]}
    assert sources == {stored.name: ["traced.Traced"], middle.name: ["crp"]}


def test_a_list_adds_the_learners_of_each_run_under_a_chosen_name(bench):
    bench.results(RIVAL, "name=first")
    bench.results("algorithms=[buy_and_hold]", "name=second")
    results = bench.results(MINE, "beside=[results/first,results/second]", "name=mine")
    assert results.folder.name == "mine"
    assert_same_tables(results, bench.results("algorithms=[crp,traced.Traced,buy_and_hold]"))


def test_a_namesake_is_shown_once_if_it_is_the_same_and_twice_if_not(bench):
    stored = bench.results(RIVAL, "floors=0.5").folder
    ended = bench.run(RIVAL, "floors=0.5", f"beside={stored}")
    assert bench.results_of(ended).config["algorithms"] == ["traced.Traced"]
    assert "computes every learner" in ended.out

    own = load_results(stored)
    own.summary["regret"] += 0.01  # as after an edit to its code
    assert beside(own, load_results(stored)).summary["algorithm"].nunique() == 2


def test_a_variant_comes_along_at_its_own_sizes(bench):
    stored = bench.results(BOTH, "horizons=[20,30]")
    stored.config["algorithms"].remove("traced.Traced")
    for name, table in stored.tables.items():
        stored.tables[name] = table.query("algorithm == 'crp' or horizon == 20")
    own = bench.results("algorithms=[buy_and_hold]", "horizons=[20,30]", "extra_markets=[starve]")
    merged = beside(own, stored)
    assert merged.config["algorithms"] == ["buy_and_hold", "crp"]
    variant = merged.summary.query("algorithm == 'traced.Traced'")
    assert set(zip(variant["market"], variant["horizon"], variant["status"], strict=True)) == {
        ("leader", 20, "ok"),
        ("starve", 20, "skipped"),
    }
    assert "traced.Traced" in set(merged.curves["algorithm"])


def test_a_measure_that_the_plan_gives_only_to_the_rivals_comes_along(bench):
    own, stored = bench.results(MINE), bench.results(RIVAL)
    stored.tables["summary"] = pd.concat([stored.summary, stored.summary.assign(measure="tune")])
    assert set(beside(own, stored).summary["measure"]) == {"regret", "tune"}
    stored.config["plan"] = "another.plan"  # whose rows this run's report would misread
    assert set(beside(own, stored).summary["measure"]) == {"regret"}


@pytest.mark.parametrize("experiment", ["adversarial", "table"])
def test_every_published_learner_is_reported_with_its_published_numbers(bench, experiment):
    published = load_results(REPOSITORY / "results" / experiment)
    words = [RIVAL, "markets=[leader]", "n_assets=2", "horizons=[100,1000]", "floors=0.01"]
    words += [
        f"+experiment={experiment}",
        "beside=published",
        "name=mine",
        "n_jobs=1",
        "draw=false",
    ]
    ended = bench.call(cli.run, *words)
    assert ended.status == 0, ended.err
    results = bench.results_of(ended)
    for name in published.config["algorithms"]:
        assert published.config["algorithm"][name]["about"]["label"] in ended.out
    query = "algorithm == 'eg' and market == 'leader' and n_assets == 2 and floor == 0.01"
    ours, theirs = (
        r.summary.query(query).set_index("horizon").regret for r in (results, published)
    )
    assert ours.to_dict() == theirs[[100, 1000]].to_dict()
    release = f"barrons {published.manifest['packages']['barrons']}"
    assert release in ended.out
    if experiment == "table":
        assert "integrated" in set(results.summary["measure"])
        assert release in (results.folder / "table.md").read_text("utf-8")
        assert "compare the times only roughly" in ended.out
