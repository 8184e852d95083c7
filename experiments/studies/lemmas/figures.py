"""The largest ratio of each inequality's sides."""

from pathlib import Path

import pandas as pd

from experiments.reporting.labels import learner_label
from experiments.reporting.notes import PAPER, finish
from experiments.reporting.style import COLUMN, learner_style, new_figure, plain
from experiments.results.reader import Results
from experiments.studies.lemmas.inequalities import TITLES


def draw_ratios(results: Results, ratios: pd.DataFrame, folder: Path) -> None:
    """A band per inequality, and in it a height per learner, since their ratios often coincide."""
    names = [name for name in results.config["algorithms"] if name in set(ratios["algorithm"])]
    height = len(TITLES) * max(0.36, 0.12 * len(names)) + 0.7
    figure, [[ax]] = new_figure(width=COLUMN, height=height)
    figure.suptitle(f"The inequalities of {PAPER}", fontsize=8)
    places = range(len(TITLES))
    for rank, name in enumerate(names, 1):
        own = ratios[ratios["algorithm"] == name].set_index("name").reindex([*TITLES])
        heights = [place + rank / (len(names) + 1) for place in places]
        style = {**learner_style(results, name), "linestyle": ""}
        ax.plot(own["ratio"], heights, label=plain(learner_label(results, name)), **style)
    ax.axvline(1, color="k", linewidth=0.8, label="fails past this line")
    ax.set(xscale="log", xlabel="largest left side / right side", ylim=(len(TITLES), 0))
    ax.set_yticks([p + 0.5 for p in places], [t.replace(": ", "\n") for t in TITLES.values()])
    ax.set_yticks(places, minor=True)
    ax.grid(False, axis="y")
    ax.grid(True, axis="y", which="minor", color="0.8")
    ax.tick_params(axis="y", which="both", length=0)
    missing = len(ratios) < len(names) * len(TITLES)
    notes = ["no mark where a lemma's conditions were never met"] if missing else []
    finish(figure, results, names, folder / "ratios", notes, ax.get_lines())
