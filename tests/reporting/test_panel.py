"""`plot.py RUN key=value ...` draws one panel, whose numbers have closed forms here."""

import math
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

from experiments import cli

ALL_IN = """
import numpy as np


class AllIn:
    def __init__(self, n_assets, horizon):
        self.portfolio = np.eye(n_assets)[-1]

    def update(self, relatives):
        pass
"""


@pytest.fixture
def plot(bench):
    bench.write("mine.py", ALL_IN)
    grid = ["markets=[leader,alternate]", "horizons=[20,40]", "floors=[0.5,0]"]
    run = bench.results("algorithms=[crp,buy_and_hold,mine.AllIn]", *grid).folder.name

    def plot(*words):
        ended = bench.call(cli.plot, run, *words)
        if ended.status:
            return ended.err
        stem = ended.out.removeprefix("Panel: ").partition(".pdf")[0]
        return Path(stem), pd.read_csv(f"{stem}.csv"), Path(f"{stem}.txt").read_text("utf-8")

    return plot


def test_the_free_quantity_goes_on_the_axis(plot):
    stem, points, caption = plot("algorithms=[crp]", "floor=0.5")
    assert points["horizon"].tolist() == [20, 40] and set(points["market"]) == {"leader"}
    assert points["regret"].tolist() == pytest.approx([-t * math.log(0.75) for t in (20, 40)])
    assert "against the horizon T, at N = 2, floor 0.5" in caption and "from below" in caption
    assert not any(word in caption for word in ("Bars", "seeds", "Ruined", "Missing", "†"))
    with Image.open(f"{stem}.png") as picture:
        assert picture.width / picture.info["dpi"][0] == pytest.approx(3.4, abs=0.01)
    assert f"{{{stem.name}.pdf}}" in Path(f"{stem}.tex").read_text("utf-8")
    assert plot("algorithms=[buy_and_hold]", "floor=0.5")[0] != stem


def test_one_setting_gives_regret_by_round_up_to_a_ruin(plot):
    _, points, caption = plot("horizons=4e1", "floors=0", "markets=leader")
    uniform, ruined = (points[points["algorithm"] == name] for name in ("crp", "mine.AllIn"))
    assert uniform["round"].max() == 40
    assert uniform["regret"].tolist() == pytest.approx(uniform["round"] * math.log(2))
    assert ruined[["round", "regret"]].to_numpy().tolist() == [[1, math.inf]]
    assert "by round" in caption and "Ruined" in caption and "from below" not in caption


def test_a_run_without_curves_gives_a_dot_for_each_learner(bench):
    run = bench.results("curve_points=1").folder.name
    assert bench.call(cli.plot, run, "n_assets=2", "name=dots").status == 0
    points = pd.read_csv(bench.folder / "figures" / run / "panels" / "dots.csv")
    assert points["regret"].tolist() == pytest.approx([20 * math.log(2)])


@pytest.mark.parametrize(("width", "inches"), [("5.5", 5.5), ("6.35cm", 2.5), ("289.08pt", 4)])
def test_a_panel_is_as_wide_as_asked(plot, width, inches):
    stem, _, _ = plot("floor=0.5", f"width={width}")
    with Image.open(f"{stem}.png") as picture:
        assert picture.width / picture.info["dpi"][0] == pytest.approx(inches, abs=0.01)
    assert f"[width={inches:g}in]" in Path(f"{stem}.tex").read_text("utf-8")


def test_a_caption_stands_alone(bench):
    caveat = "algorithm.crp.about.caveat='η is larger than Theorem 4 allows'"
    run = bench.results(caveat, "horizons=[20,40]").folder.name
    assert bench.call(cli.plot, run, "name=alone").status == 0
    caption = (bench.folder / "figures" / run / "panels/alone.txt").read_text("utf-8")
    assert "Theorem 4" not in caption and "larger than its authors' theorem allows" in caption
    for term in ("N assets", "T rounds", "regret is", "nats)", "floor is", "η is a learning rate"):
        assert term in caption


def test_a_panel_draws_from_several_runs_and_keeps_namesakes_apart(bench):
    first = bench.results("floors=0.5", "horizons=[20,40]").folder.name
    second = bench.results("floors=0.5", "algorithm.crp.weights=[0.8,0.2]").folder.name
    ended = bench.call(cli.plot, first, second, "name=both")
    assert ended.status == 0, ended.err
    stem = bench.folder / "figures" / first / "panels/both"
    points = pd.read_csv(f"{stem}.csv")
    expected = [-20 * math.log(0.75), -40 * math.log(0.75), -20 * math.log(0.9), math.nan]
    assert points["regret"].tolist() == pytest.approx(expected, nan_ok=True)
    caption = Path(f"{stem}.txt").read_text("utf-8")
    assert f"run {first}" in caption and f"run {second}" in caption and "Missing" in caption


def test_each_refusal_names_its_cure(bench, plot):
    for words, message in {
        "n_assets=2": "horizon= one of 20, 40; floor= one of 0, 0.5",
        "horizon=30": "choose from: 20, 40",
        "horizon=long": "takes numbers",
        "algorithms=[crq]": "did you mean 'crp'",
        "algorithms=[]": "empty entry",
        "flor=0": "did you mean 'floor'",
        "floor=0 name=../x": "cannot name a figure",
        "floor=0 another": "holds no manifest",
        "algorithms=[crp, eg]": "without spaces",
        "floor=0 width=wide": "5.5, 14cm or 397pt",
        "floor=0 width=397": "from 2 to 20 inches",
    }.items():
        assert message in plot(*words.split())
    assert not (bench.folder / "figures").exists()
