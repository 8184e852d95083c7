"""Wealth on the real markets beside worst regret on the adversarial ones."""

import math
from pathlib import Path

from experiments.reporting.bracket_plot import DOT, draw_regrets, learner_rows, write_values
from experiments.reporting.labels import mark_notes, number_text
from experiments.reporting.notes import FLOOR_NOTE, finish
from experiments.reporting.path_plots import show_as_wealth
from experiments.reporting.regret_plots import WORST, scale_values, setting_title
from experiments.reporting.stored_markets import trading_note, wealth_text
from experiments.results.reader import Results
from experiments.studies.real.analysis import TradeOff


def draw_trade_off(results: Results, scores: TradeOff, path: Path) -> None:
    """A row per learner, from the safest at the least floor."""
    floor = scores.floors[-1]
    worst = scores.at(floor)
    figure, (left, right), names = learner_rows(results, worst["regret"], 2)
    draw_regrets(left, worst.reindex(names))
    scale_values(left, "x", worst["regret"].to_numpy(float))
    size = setting_title({"n_assets": scores.n_assets, "horizon": scores.horizon, "floor": floor})
    left.set(title=f"On adversarial markets\n{size}", xlabel=WORST)

    lead, count = scores.lead.reindex(names), len(scores.markets)
    right.plot(lead["log_wealth"], range(len(names)), **DOT)
    show_as_wealth(right, "x")
    write_values(right, [*map(_multiple, lead["log_wealth"], lead["status"])])
    over = f"{count} real markets (geometric mean)" if count > 1 else "the real market"
    right.set(title=f"On {over}\nwithout fees", xlabel="final wealth over that of equal weights")
    notes = [FLOOR_NOTE, *["other floors: wealth.md"] * (len(scores.floors) > 1)]
    notes += [trading_note(results), *mark_notes(worst["mark"])]
    finish(figure, results, names, path, notes)


def _multiple(log_wealth: float, status: str) -> str:
    modest = status == "ok" and abs(log_wealth) < 15
    return number_text(math.exp(log_wealth)) if modest else wealth_text(log_wealth, status)
