"""The command line as a Hydra user would try it."""

import errno
import math
import os
import sys

import pytest
import yaml
from sweep_bench import PRICES, REPOSITORY, TINY

from experiments import cli, load_results, pipeline
from experiments.config.compose import load_config

AWKWARD = ["prix é.csv", "a (1).csv", "[x].csv", "a,b.csv", r"a\b\[c].csv", "it's & 1e3", "2024"]


@pytest.fixture
def bench(bench):
    bench.command = cli.run
    return bench


def summaries(bench):
    return [load_results(folder).summary for folder in bench.folder.glob("results/adversarial-*")]


@pytest.mark.parametrize("launcher", ["basic", "joblib", "submitit_local"])
def test_each_job_of_a_multirun_is_a_sweep_with_its_own_folder(bench, launcher):
    if launcher != "basic":
        pytest.importorskip(f"hydra_plugins.hydra_{launcher.partition('_')[0]}_launcher")
    bench.write("baselines.py", "raise RuntimeError('a job took this for the suite')")
    bench.write("own conf/algorithm/mine.yaml", "_target_: traced.Traced")
    words = ["-m", "horizons=20,30", "-cd", "own conf", "extra_algorithms=[mine]", "seeds=1"]
    ended = bench.finish(bench.start(*words, f"hydra/launcher={launcher}", "output_dir=."))
    assert ended.status == 0, ended.err
    assert [sorted(summary.algorithm) for summary in summaries(bench)] == [["crp", "mine"]] * 2
    regrets = sorted(summary.regret[0] for summary in summaries(bench))
    assert regrets == pytest.approx([20 * math.log(2), 30 * math.log(2)])


def test_a_failed_job_sets_the_exit_status_and_spares_the_rest(bench):
    ended = bench.run("-m", "n_assets=50,2")
    assert ended.status == 2
    assert "needs T > N" in ended.err and "job #0 failed" in ended.err
    assert len(summaries(bench)) == 1


def test_a_plain_run_leaves_only_its_results(bench):
    before = dict(os.environ)
    assert bench.run("hydra.job.env_set={}").status == 0
    assert {path.name for path in bench.folder.iterdir()} == {"results", "traced.py"}
    assert dict(os.environ) == before


def test_hydra_can_choose_the_folder_and_keep_its_record(bench):
    ended = bench.run("hydra.run.dir=my run é", "hydra.job.chdir=true", "hydra.output_subdir=.h")
    assert ended.status == 0, ended.err
    assert {path.name for path in (bench.folder / "my run é").iterdir()} == {"results", ".h"}


def test_hydras_flags_show_the_config(bench):
    shown = bench.run("-c", "job", "--resolve", "curve_points=${seeds}", "seeds=7")
    assert yaml.safe_load(shown.out)["curve_points"] == 7
    assert "launcher:" in bench.run("--cfg", "hydra").out
    info = bench.finish(bench.start("--info", "defaults"))
    assert "experiment/adversarial" in info.out and not info.err


@pytest.mark.parametrize(
    ("typed", "offered"), [("+experiment=adv", "+experiment=adversarial"), ("n_as", "n_assets.")]
)
def test_shell_completion(bench, monkeypatch, typed, offered):
    monkeypatch.setenv("COMP_LINE", f"python run.py {typed}")
    assert bench.call(cli.run, "-sc", "query=bash").out.split() == [offered]
    assert "@hydra.main" in (REPOSITORY / "run.py").read_text()  # or bash would not ask


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("mode", [[], ["-m"]])
def test_a_path_works_as_typed(bench, name, mode):
    bench.write(name, PRICES)
    folder = name.replace(",", "") if mode else name  # With -m, a comma parts two folders.
    ended = bench.run(*mode, "markets=[file]", f"market.file.path={name}", f"output_dir={folder}_")
    assert ended.status == 0, ended.err
    assert len(list((bench.folder / f"{folder}_").rglob("summary.csv"))) == 1


def test_a_tilde_is_the_home_folder(bench, monkeypatch):
    monkeypatch.setenv("HOME", str(bench.write("home/p.csv", PRICES).parent))
    assert bench.run("markets=[file]", "market.file.path=~/p.csv", "output_dir=~/out").status == 0
    assert list(bench.folder.glob("home/out/results/*/summary.csv"))


@pytest.mark.parametrize("typed", ["'a (1)'", r"a\ \(1\)", "a (1)"])
def test_hydras_own_quoting_still_works(typed):
    assert load_config([*TINY, f"output_dir={typed}"])[0].output_dir == "a (1)"


@pytest.mark.parametrize(
    ("file", "override"),
    [
        ("baselines.py", "extra_algorithms=[baselines.Mine]"),
        ("experiments/mine.py", "extra_markets=[experiments.mine.Mine]"),
        ("experiments/mine.py", "report=experiments.mine"),
        ("baselines.py", "extra_algorithms=[uses.Mine]"),
    ],
)
def test_a_module_that_ours_hides_is_named(bench, file, override):
    bench.write(file, "class Mine: ...")
    bench.write("uses.py", "from baselines import Mine")
    ended = bench.run(override)
    assert ended.status == 2 and "hides your" in ended.err and "rename" in ended.err


def test_a_name_that_both_have_draws_a_warning(bench, caplog):
    bench.write("baselines.py", "class CRP: ...")
    assert bench.run("extra_algorithms=[baselines.CRP]").status == 0
    assert "baselines.CRP is the suite's own" in caplog.text


@pytest.mark.parametrize(
    ("error", "cure"),
    [
        (OSError(errno.ENOSPC, "full"), "free some space"),
        (OSError(errno.EACCES, "denied"), "get permission"),
        (OSError(errno.ECONNRESET, "reset"), "check the connection"),
        (OSError("Timed out trying to connect"), "mend that"),
    ],
)
def test_a_system_error_gets_its_own_cure(bench, monkeypatch, error, cure):
    def fail(*_):
        raise error

    monkeypatch.setattr(pipeline, "run_sweep", fail)
    ended = bench.run()
    assert ended.status == 1 and cure in ended.err
    assert ("space" in ended.err) == (error.errno == errno.ENOSPC)


def test_a_rerun_says_how_it_compares_with_what_it_replaces(bench):
    lines = ["# @package _global_", "algorithms: [crp]", "markets: [leader]", "horizons: [20, 30]"]
    bench.write("own/experiment/small.yaml", "\n".join(lines))

    def rerun():
        return bench.call(cli.run, "-cd", "own", "+experiment=small", "n_jobs=1", "draw=false").out

    assert "replaces" not in rerun()
    assert "Agrees in all 2 cells" in rerun()
    summary = bench.folder / "results/small/summary.csv"
    regret = load_results(summary.parent).summary.regret[0]
    summary.write_text(summary.read_text().replace(str(regret), str(regret / 1.01), 1))
    [line] = [line for line in rerun().splitlines() if "replaces" in line]
    assert "DIFFERS in 1 of 2" in line and "1.0e-02, for crp on leader at N=2, T=20" in line


TILTED = """
import numpy as np


class Tilt:
    def __init__(self, by=0.0):
        self.by = by


class Tilted:
    # On `leader`, its regret is -T ln(weight + tilt.by).
    def __init__(self, n_assets, weight=0.5, tilt=None):
        first = weight + (tilt.by if tilt else 0)
        self.portfolio = np.array([first, 1 - first])

    def update(self, relatives): ...
"""
LISTENER = """
from hydra.experimental.callback import Callback


class Listener(Callback):
    def on_job_end(self, config, job_return, **_):
        print("returned", job_return.return_value)
"""
SWEPT = """# @package _global_
algorithms: [tilted]
markets: [leader]
horizons: [10, 20]
n_jobs: 1
draw: false
hydra:
  mode: MULTIRUN
  sweeper:
    params:
"""


@pytest.fixture
def own(bench):
    bench.write("tilted.py", TILTED)
    bench.write("own/algorithm/tilted.yaml", "_target_: tilted.Tilted")
    return bench


def weights_played(bench):
    """The first asset's weight in each stored run, from the regret of `Tilted` on `leader`."""
    runs = [load_results(path.parent).summary for path in bench.folder.glob("results/*/*.json")]
    return sorted(round(math.exp(-run.regret[0] / run.horizon[0]), 9) for run in runs)


def test_an_experiment_file_can_hold_its_sweep(own):
    own.write("own/experiment/swept.yaml", SWEPT + "      algorithm.tilted.weight: 0.25,0.75")
    ended = own.call(cli.run, "-cd", "own", "+experiment=swept", "seeds=1,2", "name=mine")
    assert ended.status == 0, ended.err
    assert weights_played(own) == [0.25, 0.25, 0.75, 0.75]
    assert len(list(own.folder.glob("results/mine-*"))) == 4


def test_a_job_returns_its_worst_regret_to_the_sweeper(own):
    own.write("listener.py", LISTENER)
    words = ["-m", "algorithms=[crp,tilted.Tilted]", "algorithm.tilted.Tilted.weight=0.25"]
    words += ["horizons=[10,20]", "+hydra.callbacks.mine._target_=listener.Listener"]
    ended = own.run(*words, "budgets.crp=0,1")
    returned = [float(line.split()[1]) for line in ended.out.splitlines() if "returned" in line]
    assert returned == pytest.approx([math.inf, 20 * math.log(4)])


def test_optuna_finds_the_least_worst_regret(own):
    pytest.importorskip("hydra_plugins.hydra_optuna_sweeper")
    header = "defaults: [override /hydra/sweeper: optuna]\nalgorithms"
    tail = "      algorithm.tilted.weight: interval(0.1, 0.9)\n    n_trials: 3\n    n_jobs: 1"
    own.write("own/experiment/swept.yaml", SWEPT.replace("algorithms", header) + tail)
    ended = own.call(cli.run, "-cd", "own", "+experiment=swept")
    assert ended.status == 0, ended.err
    [file] = own.folder.glob("multirun/*/*/optimization_results.yaml")
    best = yaml.safe_load(file.read_text())["best_value"]
    assert best == pytest.approx(-20 * math.log(max(weights_played(own))))


@pytest.mark.parametrize("in_file", [False, True])
def test_a_glob_runs_each_learner_that_it_matches(own, in_file):
    glob = "glob([crp,tilt*,buy*],exclude=buy*)"
    own.write("own/experiment/swept.yaml", SWEPT + in_file * f"      algorithms: {glob}")
    typed = [] if in_file else [f"algorithms={glob}"]
    assert own.call(cli.run, "-cd", "own", "+experiment=swept", *typed).status == 0
    runs = [load_results(folder).config["algorithms"] for folder in own.folder.glob("results/s*")]
    assert sorted(runs) == [["crp"], ["tilted"]]


@pytest.mark.parametrize(
    "sweep", ["algorithms=glob(absent*)", "solver=glob(x*)", "seeds=glob(*)", "seeds=range(3,3)"]
)
def test_a_sweep_over_nothing_is_refused(bench, sweep):
    ended = bench.run("-m", sweep)
    assert ended.status == 2 and "no job would run" in ended.err


def test_inputs_are_found_when_hydra_changes_folder(own):
    own.write("prices.csv", PRICES)
    words = ["hydra.run.dir=job", "hydra.job.chdir=true", "hydra.searchpath=[file://own]"]
    ended = own.run(*words, "algorithms=tilted", "markets=file", "market.file.path=prices.csv")
    assert ended.status == 0, ended.err
    assert own.results_of(ended).folder.parent == own.folder / "job/results"


@pytest.mark.parametrize("source", ["file://own", "own", "pkg://own"])
def test_learners_are_found_through_the_search_path(own, source, monkeypatch):
    monkeypatch.delitem(sys.modules, "own", raising=False)
    own.write("own/__init__.py", "")
    own.write("own/algorithm/heavy.yaml", "defaults: [tilted, _self_]\nweight: 0.75")
    words = [f"hydra.searchpath=[{source}]", "algorithms=heavy"]
    own.results(*words)
    assert weights_played(own) == [0.75]
    assert "tilted.Tilted" in own.run(*words, "--cfg").out


def test_a_nested_target_is_built_and_can_be_overridden(own):
    own.write("own/algorithm/nest.yaml", "defaults: [tilted]\ntilt: {_target_: tilted.Tilt, by: 0}")
    results = own.results("-cd", "own", "algorithms=nest", "algorithm.nest.tilt.by=0.25")
    assert weights_played(own) == [0.75]
    assert results.config["algorithm"]["nest"]["about"]["label"] == "nest (tilt.by=0.25)"


def test_a_missing_value_is_asked_for_only_where_it_is_played(own):
    own.write("own/algorithm/open.yaml", "defaults: [tilted]\nweight: ???")
    assert "add algorithm.open.weight=" in own.run("-cd", "own", "algorithms=open").err
    own.results("-cd", "own", "algorithms=open", "algorithm.open.weight=0.25")
    assert weights_played(own) == [0.25]
    assert own.run("-cd", "own", "dry_run=true").status == 0


def test_a_name_is_the_folders_and_not_the_experiments(bench):
    results = bench.results("name=mine")
    assert (results.folder.name, results.config["name"]) == ("mine", "adversarial")
    assert load_config(["+experiment=table", "name=table"])[1] == "table"


@pytest.mark.parametrize("name", ["adversarial", "Table", "../mine", ".cells", "table."])
def test_a_name_cannot_reach_another_runs_folder(bench, name):
    ended = bench.run(f"name={name}")
    assert ended.status == 2 and f"name={name}" in ended.err
    assert not (bench.folder / "results").exists()
