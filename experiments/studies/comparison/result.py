"""What `compare` returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from barrons.game import Run
from experiments.errors import one_line
from experiments.results.reader import Results

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN: dict[str, Any] = {"na_rep": "-", "float_format": "{:.4g}".format}


class ByLabel(dict[str, Run]):
    """Runs by label. A class's or a config's name finds one too, if it is that learner's alone."""

    def __init__(
        self, runs: dict[str, Run], names: dict[str, str], errors: dict[str, Exception]
    ) -> None:
        super().__init__(runs)
        self._names, self._errors = names, errors

    def label(self, key: str) -> str:
        named = [label for label, name in self._names.items() if name == key]
        if key not in self._names and len(named) != 1:
            raise KeyError(f"{key!r} does not name one learner; the labels are {[*self._names]}")
        return key if key in self._names else named[0]

    def __missing__(self, key: str) -> Run:
        label = self.label(key)
        if label in self._errors:
            raise KeyError(f"{label} failed, and has no run: {one_line(self._errors[label])}")
        return dict(self)[label]


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """Learners on one market. `table` has a row for each; one that failed is in `errors`."""

    table: pd.DataFrame
    runs: ByLabel
    errors: dict[str, Exception]
    periods_per_year: float
    _looks: Results  # the learners' `about` blocks, where labels and styles look for them

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        only: Iterable[str] | None = None,
        over_uniform: bool = True,
    ) -> "Axes":
        """Wealth without fees, as a multiple of the uniform CRP's unless `over_uniform=False`."""
        from experiments.studies.comparison.figures import draw_wealth

        wanted = self.table.index if only is None else [only] if isinstance(only, str) else only
        runs = {label: self.runs.get(label) for label in map(self.runs.label, wanted)}
        if not any(runs.values()):
            raise ValueError("none of these learners has a run to draw; see the table's notes")
        return draw_wealth(ax, runs, self._looks, over_uniform)

    def plot_weights(self, label: str, ax: "Axes | None" = None) -> "Axes":
        """One learner's portfolio through time."""
        from experiments.studies.comparison.figures import draw_weights

        return draw_weights(ax, self.runs[label], self.runs.label(label), self._looks)

    def __repr__(self) -> str:
        figures = self.table.drop(columns="note").to_string(line_width=100, **_SHOWN)
        notes = [f"{label}: {note}" for label, note in self.table["note"].items() if note]
        return "\n".join([figures, self._caption(), *notes])

    def _repr_html_(self) -> str:
        with pd.option_context("display.max_colwidth", None):
            return f"{self.table.to_html(border=0, **_SHOWN)}<p>{self._caption()}</p>"

    def _caption(self) -> str:
        return (
            f"From a wealth of 1, at {self.periods_per_year:g} rounds a year. Regret is in nats. "
            "Only wealth_fee_* bears fees."
        )
