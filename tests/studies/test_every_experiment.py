"""Each experiment, tiny, through the command line. One test starts the scripts themselves."""

import subprocess
import sys
from pathlib import Path

import pytest

from experiments import cli, load_results
from experiments.data import DATASETS

ROOT = Path(__file__).parents[2]
EXPERIMENTS = sorted(path.stem for path in ROOT.glob("conf/experiment/*.yaml"))
TINY = ["n_assets=[2,3]", "horizons=[40,80]", "seeds=2", "n_jobs=1"]
SHORT_SEARCH = ["market.record.games=2", "floors=[0.1,0]"]
SHORT_TUNING = ["options.games=1", "options.harder=2", "n_assets=2", "floors=0"]
UNSHOWN = (DeprecationWarning, PendingDeprecationWarning, ResourceWarning)  # to a user
BUDGETS = ("trials", "siege_games", "edits", "games")
CHEAPER = {
    "adversarial": SHORT_SEARCH,
    "compression": ["markets=[text]", f"market.text.path='{ROOT / 'CITATION.cff'}'"],
    "eta_fit": SHORT_TUNING,
    "eta_trial": [f"options.{key}=2" for key in BUDGETS[1:]],
    "lemmas": SHORT_SEARCH[:1],
    "sensitivity": [*SHORT_SEARCH[:1], "markets=[leader,horse_race,record]"],
    "solvers": ["horizons=[10,20]"],
    # With `record` it would tune every learner, which `tuning` does here.
    "table": [
        *("markets=[leader,horse_race,tuned_siege]", "market.tuned_siege.games=2"),
        "floors=[0.1,0]",
    ],
    "tuning": [*SHORT_TUNING, "horizons=80"],
    "worst_case": [*(f"options.{key}=2" for key in (*BUDGETS, "fresh_seeds")), "horizons=40"],
}


def command(script, *arguments, folder):
    line = [sys.executable, str(ROOT / script), *arguments]
    done = subprocess.run(line, cwd=folder, capture_output=True, text=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_an_experiment_runs_and_draws(name, bench, tmp_path, dataset, recwarn):
    overrides = [f"+experiment={name}", *TINY, *CHEAPER.get(name, [])]
    if DATASETS[0] in (ROOT / "conf" / "experiment" / f"{name}.yaml").read_text("utf-8"):
        dataset("djia")
        overrides.append("markets=[djia]")
    ended = bench.call(cli.run, *overrides)
    assert ended.status == 0, ended.err
    assert not [str(each) for each in recwarn if not issubclass(each.category, UNSHOWN)]

    (folder,) = tmp_path.glob(f"results/{name}-*")
    assert folder.name in ended.out
    summary = load_results(folder).summary
    finished = summary[summary["status"] != "skipped"]
    assert len(finished) and set(finished["status"]) <= {"ok", "ruined"}
    assert finished["regret"].notna().all()
    figures = list((tmp_path / "figures" / folder.name).glob("*.pdf"))
    assert figures and not any(b"/Type3" in figure.read_bytes() for figure in figures)


def test_plot_redraws_the_same_figures_from_results_alone(tmp_path):
    overrides = ["+experiment=long_horizon", "algorithms=[crp,eg]", *TINY]
    command("run.py", *overrides, folder=tmp_path)
    drawn = {path: path.read_bytes() for path in tmp_path.glob("figures/*/*")}
    for path in [*drawn, *tmp_path.glob("results/.cells/*")]:
        path.unlink()
    command("plot.py", folder=tmp_path)
    assert drawn and {path: path.read_bytes() for path in tmp_path.glob("figures/*/*")} == drawn
    assert not list(tmp_path.glob("results/.cells/*.cell"))
