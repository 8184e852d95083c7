"""One look for every figure: sized for a paper, colour-blind safe, and readable in grey."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from experiments.reporting.labels import caveat_note, learner_label
from experiments.reporting.sources import source_notes
from experiments.results.reader import Results

COLUMN, PAGE = 3.4, 7.0  # inches: one column of a two-column paper, and both

# For learners whose YAML names none. No built-in learner uses these.
_SPARE_COLOURS = ("#E7298A", "#66A61E", "#7570B3", "#A6761D", "#1B4F72", "#B03A2E")
_SPARE_MARKERS = ((4, 1, 0), (6, 1, 0), (3, 1, 0), (6, 2, 0), (7, 1, 0))
_ENLARGED_MARKERS = ("*", "o", "", "1", "2", "3", "4")


@contextmanager
def paper_style() -> Iterator[None]:
    settings: Any = {
        **sns.axes_style("ticks"),
        "font.family": "DejaVu Sans",  # ships with matplotlib, so figures match on any machine
        "font.size": 7.5,
        "axes.titlesize": 8,
        "legend.fontsize": 7,
        "xtick.labelsize": 7,
        "ytick.labelsize": 7,
        "axes.grid": True,
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "0.92",
        "grid.linewidth": 0.5,
        "lines.linewidth": 1.0,
        "lines.markersize": 4,
        "legend.frameon": False,
        "pdf.fonttype": 42,  # TrueType: publishers refuse Type 3
    }
    # From matplotlib's own defaults, so that no matplotlibrc has a say.
    with matplotlib.style.context(["default", settings]):
        yield


def new_figure(
    rows: int = 1, columns: int = 1, *, width: float = PAGE, height: float = 2.6, **sharing: Any
) -> tuple[Figure, Any]:
    """A figure and its two-dimensional array of axes. `height` is the whole figure's."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def learner_style(results: Results, name: str) -> dict[str, Any]:
    """Keyword arguments for `plot`. Settings outside a theorem are dashed."""
    learners = results.config["algorithm"]
    about = learners[name]["about"]
    unstyled = [other for other in learners if not learners[other]["about"]["colour"]]
    spare = unstyled.index(name) if name in unstyled else 0
    return {
        "color": about["colour"] or _SPARE_COLOURS[spare % len(_SPARE_COLOURS)],
        "marker": about["marker"] or _SPARE_MARKERS[spare % len(_SPARE_MARKERS)],
        "linestyle": "--" if about["caveat"] else "-",
        # Hollow, so that learners that coincide stay visible.
        "markerfacecolor": "none",
        "markeredgewidth": 0.8,
        "markersize": 5.5 if about["marker"] in _ENLARGED_MARKERS else 4,
    }


def plain(text: str) -> str:
    """Keep matplotlib from reading a user's dollar signs as mathematics."""
    return text.replace("$", r"\$")


def add_legend(
    figure: Figure,
    results: Results,
    names: Sequence[str],
    *,
    extra: Sequence[Line2D] = (),
    notes: Sequence[str] = (),
    columns: int | None = None,
    markers: bool = True,
) -> None:
    """The learners, then `extra` labelled lines, under the axes; `notes` go above them.

    `markers=False` leaves the learners out, for figures that name them on an axis.
    """
    handles = [
        Line2D([], [], label=plain(learner_label(results, name)), **learner_style(results, name))
        for name in (names if markers else ())
    ]
    sources = map(plain, source_notes(results, brief=True))
    lines = [note for note in (*notes, caveat_note(results, names), *sources) if note]
    wide = figure.get_figwidth() > 5
    figure.legend(
        handles=[*handles, *extra],
        loc="outside lower center",
        ncols=columns or (4 if wide else 2),
        handlelength=2.6,
        columnspacing=1.2,
        title=_packed(lines, int(18 * figure.get_figwidth())) or None,
        title_fontsize=6.5,
    )


def _packed(notes: Sequence[str], width: int) -> str:
    """As many notes to a line as fit."""
    lines: list[str] = []
    for note in notes:
        if lines and len(joined := f"{lines[-1]}; {note}") <= width:
            lines[-1] = joined
        else:
            lines.append(note)
    return "\n".join(lines)


def save(figure: Figure, folder: Path, name: str) -> None:
    """Write the PDF and the PNG, with no date in them, so that a redraw changes no byte."""
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and high > 100 * low:
            axis.set_minor_locator(NullLocator())  # Too dense to read, and most of the drawing time
    figure.savefig(folder / f"{name}.png", dpi=170)
    figure.set_layout_engine(None)  # Laying out is slow, and the PNG's text is the wider.
    figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})
