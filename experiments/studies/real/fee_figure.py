"""Wealth against the fee."""

from pathlib import Path

from matplotlib.ticker import MaxNLocator

from experiments.reporting.labels import market_label
from experiments.reporting.line_labels import draw_few, few_notes, label_ends
from experiments.reporting.notes import finish, whose
from experiments.reporting.path_plots import show_as_wealth
from experiments.reporting.stored_markets import trading_note
from experiments.reporting.style import PAGE, new_figure, plain
from experiments.results.reader import Results


def draw_fees(results: Results, path: Path) -> None:
    """One panel, of the mean over the markets. A line falls under 1 at its break-even fee."""
    curves, every = results["fee_curves"], results.config["algorithms"]
    lead = curves.assign(lead=curves["log_wealth"] - curves["buy_and_hold"])
    by_market = lead.groupby(["algorithm", "fee", "market"])["lead"].mean().unstack("market")
    # A mean over fewer markets could not be compared with the others, so none is taken.
    lines = by_market.mean(axis=1, skipna=False).unstack("algorithm").dropna(axis=1)
    if not (names := [name for name in every if name in lines]):
        return
    figure, [[ax]] = new_figure(width=0.65 * PAGE, height=3.0)
    named = draw_few(ax, results, lines[names], 0, -1)
    ax.axhline(0, color="k", linewidth=0.5, zorder=1.8)
    ax.margins(x=0)
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(lambda fee, _: f"{100 * fee:.3g}%")
    show_as_wealth(ax)
    label_ends(ax, [*named.values()])
    markets = [plain(market_label(results, name)) for name in by_market.columns]
    ax.set(xlabel="fee on each purchase and sale", ylabel="final wealth over buy-and-hold's")
    ax.set_title(f"Geometric mean over {len(markets)} markets" if markets[1:] else markets[0])
    notes = [*few_notes(results, "wealth.md has each break-even fee"), trading_note(results)]
    notes += whose(results, "ruined or not run on a market", (n for n in every if n not in names))
    finish(figure, results, [*named], path, notes)
