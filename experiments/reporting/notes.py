"""What a figure says under its panels, so that it can stand alone in someone else's paper."""

import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from experiments.config.catalogue import group_files
from experiments.reporting.labels import MARKS, learner_label
from experiments.reporting.style import add_legend, plain, save
from experiments.results.reader import Results

PAPER = "Luo, Wei and Zheng (2018)"
FLOOR_NOTE = "floor: the least that an asset pays in a round, as a share of the most"

_LETTERS_PER_INCH = 18


def own_learners(results: Results) -> list[str]:
    """Those that no figure may leave unnamed: a user's, and any run beside stored ones."""
    sources, shipped = results.manifest.get("beside", []), group_files("algorithm")
    stored = {name for source in sources for name in source["algorithms"]}
    return [
        name
        for name in results.config["algorithms"]
        if name not in shipped or (sources and name not in stored)
    ]


def whose(results: Results, note: str, names: Iterable[str]) -> list[str]:
    """The note with the learners that it is about, if there are any."""
    labels = [plain(learner_label(results, name)) for name in dict.fromkeys(names)]
    return [f"{note} ({'; '.join(labels)})"] if labels else []


def score_notes(results: Results, scores: pd.DataFrame) -> list[str]:
    """Whose points are missing, and whose may be too low."""
    status, marks = scores["status"], scores["mark"].where(scores["status"] == "ok")
    reasons = {
        "∞: ruined": status == "ruined",
        "missing points were skipped": status == "skipped",
        "missing points failed": status == "failed",
        **{f"some points: {meaning}": marks == mark for mark, meaning in MARKS.items()},
    }
    return [n for why, at in reasons.items() for n in whose(results, why, scores["algorithm"][at])]


def finish(
    figure: Figure,
    results: Results,
    names: Sequence[str],
    path: Path,
    notes: Iterable[str] = (),
    keys: Sequence[Line2D] = (),
) -> None:
    """Lengthen the figure by its notes and its keys, and save it."""
    letters = int(_LETTERS_PER_INCH * figure.get_figwidth())
    lines = [textwrap.fill(note, letters) for note in dict.fromkeys(notes)]
    add_legend(figure, results, names, extra=keys, notes=lines, markers=False)
    added = figure.legends[0].get_window_extent().height / figure.dpi
    figure.set_figheight(figure.get_figheight() + added)
    save(figure, path.parent, path.name)
