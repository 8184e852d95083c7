"""The examples of the README and of the library's pages run as they stand."""

import pickle
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from barrons import AdaBarrons, play

ROOT = Path(__file__).parents[1]
PRICES = pd.DataFrame(
    50 * np.random.default_rng(0).lognormal(0, 0.02, (40, 2)).cumprod(axis=0),
    pd.bdate_range("2024-01-01", periods=40),
    ["oak", "ash"],
)


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)


@pytest.mark.parametrize("page", ["README.md", "docs/using/library.md", "docs/using/compare.md"])
@pytest.mark.filterwarnings("error")
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    PRICES.to_csv("prices.csv")
    runs = []
    for example in examples(page):
        exec(example, names := {})
        runs += [names["run"]] if "run" in names else []
    plt.close("all")
    assert runs and all(list(run.weights.index) == list(PRICES.index[1:]) for run in runs)


def test_the_daily_routine_plays_one_unbroken_game(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (routine,) = examples("docs/using/day-by-day.md")

    def evening(prices):
        prices.to_csv("prices.csv")
        exec(routine, {})
        return pickle.loads(Path("learner.pickle").read_bytes())[0]

    whole = play(AdaBarrons(2, None), (PRICES / PRICES.shift())[1:])
    for day, columns in ((0, "oak ash"), (1, "ash oak"), (1, "oak ash"), (20, "ash oak")):
        learner = evening(PRICES[: day + 1][columns.split()])
        assert learner.rounds_played == day
        np.testing.assert_allclose(learner.portfolio, whole.portfolios[day], rtol=0, atol=1e-14)
    with pytest.raises(SystemExit, match="reach back"):
        evening(PRICES[25:])
    with pytest.raises(ValueError, match="missing"):
        evening(PRICES.drop(PRICES.index[30]).reindex(PRICES.index))
    assert evening(PRICES[20:]).rounds_played == 39
