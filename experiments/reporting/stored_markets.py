"""Wealth, regret and the financial measures, market by market."""

import math
from pathlib import Path

import pandas as pd

from experiments.reporting.labels import (
    caveat_note,
    learner_label,
    market_label,
    text_table,
)
from experiments.reporting.scores import mean_over_seeds
from experiments.results.csv_files import write_csv
from experiments.results.reader import Results

_SIZE = ["n_assets", "horizon", "floor"]


def summarise(results: Results, markets: list[str] | None = None) -> str:
    markets = markets or results.config["markets"]
    names, wealth = results.config["algorithms"], final_wealth(results, markets)
    rows = [
        [learner_label(results, name), *(wealth_text(*wealth.loc[(name, m)]) for m in markets)]
        for name in names
    ]
    rows += reference_rows(results, markets)
    parts = [
        "Final wealth from 1, without fees (geometric mean over seeds)",
        text_table(["", *(market_label(results, market) for market in markets)], rows),
    ]
    if len(markets) == 1 and not (measures := _finance(results)).empty:
        own = measures[measures["market"] == markets[0]].drop(
            columns=["wealth", "periods_per_year"]
        )
        columns = own.columns.drop(["algorithm", "market"]).tolist()
        rows = [
            [learner_label(results, row["algorithm"])]
            + ["-" if pd.isna(row[column]) else f"{row[column]:.4g}" for column in columns]
            for _, row in own.iterrows()
        ]
        parts += ["\n" + text_table(["", *columns], rows)]
    return "\n".join(filter(None, [*parts, trading_note(results), caveat_note(results, names)]))


def draw(results: Results, folder: Path, markets: list[str] | None = None) -> None:
    from experiments.reporting.path_plots import draw_wealth

    markets = markets or results.config["markets"]
    cells = _cells(results, markets)
    sizes = cells.drop_duplicates("market").set_index("market")[_SIZE].to_dict("index")
    settings = {market: {str(k): v for k, v in sizes[market].items()} for market in markets}
    draw_wealth(results, settings, folder / "wealth", trading_note(results))


def write_tables(results: Results, folder: Path) -> None:
    if not (measures := _finance(results)).empty:
        write_csv(measures, folder / "performance.csv", "%.6g")


def final_wealth(results: Results, markets: list[str]) -> pd.DataFrame:
    """By learner and market: `log_wealth`, as a mean over seeds, and `status`."""
    cells, keys = _cells(results, markets), ["algorithm", "market"]
    status = mean_over_seeds(cells).set_index(keys)["status"]
    return pd.DataFrame({"log_wealth": cells.groupby(keys)["log_wealth"].mean(), "status": status})


def reference_wealth(results: Results, markets: list[str]) -> pd.DataFrame:
    """By market, the log-wealth of `best_crp`, `best_asset` and `uniform`; NaN where unknown."""
    cells = _cells(results, markets)
    sound = cells[cells["status"] == "ok"]
    known = {"best_crp": (sound["log_wealth"] + sound["regret"]).groupby(sound["market"]).mean()}
    if "uniform" in (curves := results.tables.get("curves", pd.DataFrame())):
        ends = curves[curves["round"] == curves["horizon"]].groupby("market")
        known |= {name: ends[name].first() for name in ("best_asset", "uniform")}
    return pd.DataFrame(known).reindex(index=markets, columns=["best_crp", "best_asset", "uniform"])


def reference_rows(results: Results, markets: list[str]) -> list[list[str]]:
    wealth = reference_wealth(results, markets)
    return [
        [label, *("-" if math.isnan(value) else wealth_text(value, "ok") for value in wealth[key])]
        for key, label in (("best_asset", "Best stock"), ("best_crp", "Best CRP"))
        if wealth[key].notna().any()
    ]


def wealth_text(log_wealth: float, status: str) -> str:
    """Through logarithms, since the wealth may lie beyond a double."""
    if status != "ok":
        return status
    if -5 < log_wealth < math.log(1000) or log_wealth == -math.inf:
        return f"{math.exp(log_wealth):.4f}"
    power, rest = divmod(log_wealth / math.log(10), 1)
    digits, _, carry = f"{10**rest:.3e}".partition("e")
    return f"{digits}e{int(power) + int(carry)}"


def trading_note(results: Results) -> str:
    """What a reader must know of a run that does not trade in the usual way."""
    options, notes = results.config["options"], []
    if (every := options.get("rebalance_every", 1)) != 1:
        notes.append(f"learners and CRPs rebalance every {every:g} rounds")
    if options.get("free_cash"):
        notes.append("cash bears no fee")
    return "; ".join(notes)


def _cells(results: Results, markets: list[str]) -> pd.DataFrame:
    """Each market's cells at its largest size; a stored market has but one."""
    cells = results.summary[results.summary["market"].isin(markets)]
    largest = cells.sort_values(_SIZE).drop_duplicates("market", keep="last")
    return cells.merge(largest[["market", *_SIZE]])


def _finance(results: Results) -> pd.DataFrame:
    """A row per market and learner, a column per measure, averaged over seeds."""
    if "finance" not in results.tables:
        return pd.DataFrame()
    finance = results["finance"]
    wide = finance.groupby(["market", "algorithm", "name"])["value"].mean().unstack("name")
    order = pd.MultiIndex.from_product(
        [results.config["markets"], results.config["algorithms"]], names=["market", "algorithm"]
    )
    return wide.loc[order[order.isin(wide.index)], finance["name"].unique()].reset_index()
