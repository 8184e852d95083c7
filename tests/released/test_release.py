"""What each release offered still works: 0.1.0 is commit ff819fa, and 0.2.0 is a4d7243.

A release's own code wrote all that is in its folder, so never regenerate any of it. The two JSON
files list the names in its docs, configs and `__all__`, and the keys of its config files. Each
subfolder is a small run. `tests/barrons/saved/` has the learners that each release pickled.
"""

import inspect
import json
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
import yaml

from experiments import cli, load_results
from experiments.config.catalogue import CONF
from experiments.moves import MOVES

HERE = Path(__file__).parent
COMMANDS = {
    "0.1.0/adversarial": "algorithms=[eg,crp] markets=[leader,starve] horizons=[10,20] floors=0.1",
    "0.2.0/adversarial": "algorithms=[eg,crp] markets=[leader,tuned_siege] horizons=[20,40] "
    "floors=0.1 curve_points=4 market.tuned_siege.games=8",
    "0.2.0/worst_case": "+experiment=worst_case algorithms=[eg,crp] markets=[leader,starve] "
    "horizons=[4,40] seeds=1 options.trials=4 options.siege_games=4 options.edits=4 "
    "options.fresh_seeds=2",
}
ROWS = {
    "0.1.0/adversarial": {"summary": 8, "timings": 8, "curves": 32},
    "0.2.0/adversarial": {"summary": 8, "timings": 8, "curves": 32, "sieges": 4},
    "0.2.0/worst_case": {
        "summary": 10,
        "timings": 0,
        "attacks": 8,
        "curves": 160,
        "sequences": 6,
        "starts": 4,
        "wealths": 2,
        "weights": 320,
    },
}


def listed(file):
    return [
        pytest.param(name, held, id=f"{path.parent.name}-{name}")
        for path in sorted(HERE.glob(f"*/{file}"))
        for name, held in json.loads(path.read_text()).items()
    ]


def find(dotted):
    module, _, name = dotted.rpartition(".")
    return getattr(import_module(module), name, None) or import_module(dotted)


@pytest.mark.parametrize(("dotted", "released"), listed("names.json"))
def test_a_released_name_takes_its_released_arguments(dotted, released):
    found = find(dotted)
    assert set(released.get("members", [])) <= {*dir(found), *getattr(found, "__annotations__", ())}
    if released.keys() - {"members"}:
        signature, positional = inspect.signature(found), released.get("positional", [])
        keyword = released.get("keyword", [])
        assert list(signature.parameters)[: len(positional)] == positional
        signature.bind(*positional, **dict.fromkeys(keyword))
        # This fails on an argument that has lost its default, and on a new one without any.
        signature.bind(**dict.fromkeys({*positional, *keyword} - {*released.get("optional", [])}))


def test_every_released_module_path_imports():
    for old, new in MOVES.items():
        module = import_module(f"experiments.{new}")
        name = next(name for name in reversed(vars(module)) if not name.startswith("_"))
        assert getattr(import_module(f"experiments.{old}"), name) is getattr(module, name)


@pytest.mark.parametrize(("file", "keys"), listed("config_keys.json"))
def test_a_released_config_file_keeps_its_keys(file, keys):
    now = yaml.safe_load((CONF / file).read_text("utf-8"))
    if file.startswith("experiment/"):  # It holds only what differs from the defaults.
        now = yaml.safe_load((CONF / "config.yaml").read_text("utf-8")) | now
    assert set(keys) <= {*now, *(f"options.{key}" for key in now.get("options", {}))}


@pytest.mark.parametrize("run", ROWS)
def test_a_released_folder_opens_whole_and_redraws(bench, run):
    shutil.copytree(HERE / run, bench.folder / "results" / "old")
    ended = bench.call(cli.plot)
    assert ended.status == 0, ended.err
    figures = bench.folder / "figures" / "old"
    assert list(figures.glob("*.pdf"))
    if run.endswith("adversarial"):
        assert bench.call(cli.plot, "old", "horizon=20", "name=one").status == 0
        assert (figures / "regret_vs_horizon.pdf").is_file()
        assert (figures / "panels/one.pdf").is_file()
    tables = load_results("results/old").tables
    assert {name: len(table) for name, table in tables.items()} == ROWS[run]


@pytest.mark.parametrize("run", COMMANDS)
def test_a_released_command_gives_the_released_numbers(bench, run):
    """In these games no market is worse than `leader`, so a better search changes nothing."""
    old = load_results(HERE / run)
    parts = [f"{key}={old.config[key]}" for key in ("plan", "measure", "report")]
    words = [*COMMANDS[run].split(), *parts, "n_assets=2", "n_jobs=1", "draw=false"]
    if not words[0].startswith("+"):
        words.insert(0, "+experiment=adversarial")
    ended = bench.call(cli.run, *words)
    assert ended.status == 0, ended.err
    new = bench.results_of(ended).summary
    assert set(old.summary) <= set(new)

    def worst(summary):
        return summary.groupby(["algorithm", "horizon"]).regret.max().to_dict()

    assert worst(new) == pytest.approx(worst(old.summary), abs=1e-9)
    both = old.summary.merge(new, on=["algorithm", "market", "horizon", "seed", "measure"])
    fixed = both[both.market.isin(["leader", "starve"])]
    assert len(fixed) == old.summary.market.isin(["leader", "starve"]).sum()
    assert fixed.regret_y.tolist() == pytest.approx(fixed.regret_x.tolist(), abs=1e-9)


@pytest.mark.parametrize("file", ["adversarial/replays.csv", "worst_case/worst.csv"])
def test_a_released_replay_command_gives_its_regret(bench, file):
    row = pd.read_csv(HERE / "0.2.0" / file).iloc[-1]
    ended = bench.call(cli.run, *shlex.split(row.command)[2:], "n_jobs=1", "draw=false")
    assert bench.results_of(ended).summary.regret.tolist() == pytest.approx([row.regret], abs=1e-9)


@pytest.mark.parametrize("flag", ["-cd", "--config-dir"])
def test_the_released_flags(bench, flag):
    bench.write("own/algorithm/mine.yaml", "_target_: traced.Traced")
    ended = bench.call(cli.run, flag, "own", "--cfg", "+experiment=adversarial", "algorithms=mine")
    assert yaml.safe_load(ended.out)["algorithms"] == ["mine"]
