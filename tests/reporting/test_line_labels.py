"""Figures name few lines, by a rule that hides neither a user's learner nor the worst one."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from experiments.reporting.labels import LIGHT_MARK, MARKS
from experiments.reporting.line_labels import choose, draw_few, label_ends, spread
from experiments.reporting.notes import own_learners, score_notes
from experiments.reporting.style import new_figure, paper_style
from experiments.results.reader import Results

SHIPPED = ["ada_barrons", "ons", "eg", "ftrl", "crp", "olmar", "pamr", "rmr", "corn"]


def results_of(names, **manifest):
    abouts = {name: {"label": name, "caveat": "", "colour": "", "marker": ""} for name in names}
    config = {"algorithms": names, "algorithm": {name: {"about": abouts[name]} for name in names}}
    return Results(folder=Path(), manifest={"config": config, **manifest}, tables={})


@pytest.mark.parametrize("seed", range(5))
def test_the_kept_and_the_extremes_are_named_and_only_near_lines_count_as_hidden(seed):
    walks = np.random.default_rng(seed).normal(size=(20, 9)).cumsum(axis=0)
    lines = pd.DataFrame(np.hstack([walks, walks[:, :1] + [1e-3, 2e-3]]), columns=[*"abcdefghijk"])
    named = choose(lines, ["a", "b"], [-1])
    ends = lines.iloc[-1]
    assert len(named) == 6 and {"a", "b", ends.idxmax(), ends.idxmin()} <= set(named)
    assert sum(named.values()) == len({"j", "k"} - set(named))


def test_the_line_least_like_the_named_is_named_next():
    middles = dict(zip("abcdefgh", [0, 0, 0, 9, 8.9, -5, 0.5, 3], strict=True))
    lines = pd.DataFrame([middles, {**dict.fromkeys(middles, 0), "b": 1, "c": -1}])
    assert choose(lines, ["a"], [-1]) == {"a": 0, "b": 0, "c": 0, "d": 1, "f": 0, "h": 0}


@pytest.mark.parametrize(
    ("own", "manifest"), [("mine", {}), ("ogd", {"beside": [{"algorithms": SHIPPED}]})]
)
def test_a_users_learner_is_named_though_it_lies_under_another(own, manifest):
    results = results_of([*SHIPPED, own], **manifest)
    lines = pd.DataFrame({name: [0.0, k] for k, name in enumerate(SHIPPED)} | {own: [0.0, 0.0]})
    lines.loc[1, "ftrl"] = -math.inf
    assert own_learners(results) == [own]
    with paper_style():
        figure, [[ax]] = new_figure()
        label_ends(ax, [*draw_few(ax, results, lines, -1).values()])
        figure.draw_without_rendering()
    assert len(ax.get_lines()) >= 10
    assert {own, "ada_barrons", "corn", "ftrl, ruined"} <= {text.get_text() for text in ax.texts}
    boxes = [text.get_window_extent() for text in ax.texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_names_move_no_further_than_keeps_them_apart():
    assert spread(np.array([0.2, 0.5, 0.5, 1.0]), 0.1)[:3] == pytest.approx([0.2, 0.45, 0.55])
    assert spread(np.array([1.0, 1.0]), 0.1) == pytest.approx([0.85, 0.95])


def test_a_note_gives_each_learner_its_own_reason():
    rows = [("ons", "ok", LIGHT_MARK), ("eg", "skipped", LIGHT_MARK), ("crp", "ok", "")]
    scores = pd.DataFrame(rows, columns=["algorithm", "status", "mark"])
    assert score_notes(results_of(SHIPPED), scores) == [
        "missing points were skipped (eg)",
        f"some points: {MARKS[LIGHT_MARK]} (ons)",
    ]
