"""A learner's score: its worst regret over a family of markets, each averaged over its seeds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from experiments.config.bounds import is_open, proved_bound
from experiments.config.schema import About
from experiments.reporting.labels import LIGHT_MARK, ONE_WINNER_MARK, UNSEARCHED_MARK
from experiments.results.reader import Results
from experiments.sweep.cell import LIGHTLY_SEARCHED, NOT_SEARCHED, ONE_WINNER

SETTING = ["algorithm", "n_assets", "horizon", "floor"]
_MARKS = {ONE_WINNER: ONE_WINNER_MARK, NOT_SEARCHED: UNSEARCHED_MARK, LIGHTLY_SEARCHED: LIGHT_MARK}


def finished(summary: pd.DataFrame) -> pd.DataFrame:
    return summary[summary["status"].isin(["ok", "ruined"])]


def mean_over_seeds(summary: pd.DataFrame) -> pd.DataFrame:
    """A row per setting and market: mean `regret`, its range `low` to `high`, and `status`.

    One unfinished seed leaves the row unfinished, and one ruin makes the mean infinite.
    """
    keys = [*SETTING, "market"]
    flagged = summary.assign(**{s: summary["status"] == s for s in ("failed", "skipped", "ruined")})
    rows = flagged.groupby(keys, as_index=False).agg(
        regret=("regret", "mean"),
        low=("regret", "min"),
        high=("regret", "max"),
        max_gradient=("max_gradient", "max"),
        seeds=("seed", "size"),
        **{status: (status, "any") for status in ("failed", "skipped", "ruined")},
    )
    statuses = ["failed", "skipped", "ruined"]
    rows["status"] = np.select([rows[status] for status in statuses], statuses, "ok")
    rows.loc[rows["ruined"], "regret"] = np.inf
    rows.loc[rows["failed"] | rows["skipped"], ["regret", "low", "high"]] = np.nan
    return rows.drop(columns=statuses)


def worst_over_markets(summary: pd.DataFrame, markets: Sequence[str] = ()) -> pd.DataFrame:
    """A row per setting: that of its worst market, with `max_gradient` taken over all markets.

    A worst case over part of the family would flatter, so an unfinished market stands for all.
    The exception is a search that was skipped for its cost, which only sets a `mark`.
    A tie goes to the first in `markets`: an ambush that never springs is only the leader.
    """
    places = {market: place for place, market in enumerate(markets)}
    reasons = summary.get("reason", pd.Series("", summary.index))
    left_out = reasons.astype(str).str.startswith(NOT_SEARCHED)
    by_setting = left_out.groupby([summary[column] for column in SETTING])
    rows = mean_over_seeds(summary[~left_out | by_setting.transform("all")])
    settings = pd.MultiIndex.from_frame(rows[SETTING])
    marked = [summary.loc[reasons.astype(str).str.startswith(why), SETTING] for why in _MARKS]
    tests = [settings.isin(pd.MultiIndex.from_frame(cells)) for cells in marked]
    rows["mark"] = np.select(tests, [*_MARKS.values()], "")
    rows["unsearched"] = rows["mark"] != ""
    rows = rows.sort_values("market", key=lambda names: names.map(places), kind="stable")
    rows["max_gradient"] = rows.groupby(SETTING)["max_gradient"].transform("max")
    ranked = rows.sort_values("regret", ascending=False, na_position="first", kind="stable")
    return ranked.drop_duplicates(SETTING).sort_values(SETTING, ignore_index=True)


def with_bounds(results: Results, scores: pd.DataFrame) -> pd.DataFrame:
    """The scores with their proved `bound`, or inf. One near its bound needs no search."""
    abouts = {name: About(**entry["about"]) for name, entry in results.config["algorithm"].items()}
    bounds = [
        proved_bound(abouts[name], n_assets, horizon, floor)
        for name, n_assets, horizon, floor in scores[SETTING].itertuples(index=False)
    ]
    open_ = is_open(scores["regret"], bounds) | (scores["mark"] == ONE_WINNER_MARK)
    marks = scores["mark"].where(open_, "")
    return scores.assign(bound=bounds, mark=marks, unsearched=marks != "")
