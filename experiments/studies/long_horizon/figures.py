"""The power of ln T that each regret follows."""

from pathlib import Path

import numpy as np
import pandas as pd

from experiments.reporting.labels import learner_label
from experiments.reporting.line_labels import label_ends
from experiments.reporting.notes import FLOOR_NOTE, finish
from experiments.reporting.regret_plots import Setting, line_panels, rows_at, setting_title
from experiments.reporting.style import learner_style, plain
from experiments.results.reader import Results


def draw_log_powers(results: Results, powers: pd.DataFrame, setting: Setting, path: Path) -> None:
    names = results.config["algorithms"]
    figure, [ax] = line_panels(1, len(names))
    for name in reversed(names):  # so that the first is on top
        own = rows_at(powers, {"algorithm": name, **setting})
        middles = np.sqrt(own["horizon"] * own["horizon"].shift())
        label = plain(learner_label(results, name))
        ax.plot(middles, own["power"], label=label, **learner_style(results, name))
    ax.update_datalim([(powers["horizon"].min(), 0)])  # A single horizon gives no point.
    ax.set(xscale="log", xlabel="rounds $T$", title=setting_title(setting))
    ax.set_ylabel(r"the $k$ for which regret grows as $(\ln T)^k$")
    label_ends(ax, ax.get_lines())
    notes = ["k settles if the regret is polylogarithmic, and keeps rising if it is a power of T"]
    notes += ["a line ends where its learner was skipped or ruined", FLOOR_NOTE]
    notes += ["other sizes and floors: summary.csv"] * (len(rows_at(powers, setting)) < len(powers))
    finish(figure, results, names, path, notes)
