"""The worst regrets of a `worst_case` run, beside the minimax regret and the proved bounds."""

import json
import math

import pandas as pd

from experiments.attacks.families import families
from experiments.config.bounds import proved_bound
from experiments.config.schema import About
from experiments.reporting.scores import SETTING
from experiments.results.reader import IDENTITY, Results
from experiments.studies.worst_case.minimax import minimax_regret

SIZE = ["n_assets", "horizon"]
ATTACKS = ["markets", "unit_vectors", "book", "shorter", *families()]


def worst_sequences(results: Results) -> pd.DataFrame:
    """A row per learner, size and measure, that of its worst seed, with `sequence` and `minimax`.

    `start_regret` is the worst that a search began from. A row that did not finish has no numbers.
    """
    rows = _with_sequences(results)
    rows = rows[rows["measure"] != "attack"].reset_index(drop=True)
    keys = ["algorithm", *SIZE, "measure"]
    rows["start_regret"] = float("nan")
    if "starts" in results.tables:
        starts = rows[IDENTITY].merge(results["starts"], "left", IDENTITY)
        rows["start_regret"] = starts.groupby(keys)["start_regret"].transform("max")
    ranked = rows.sort_values("regret", ascending=False, na_position="first", kind="stable")
    worst = ranked.drop_duplicates(keys).sort_values(keys, ignore_index=True)
    sizes = worst[SIZE].drop_duplicates()
    sizes["minimax"] = [minimax_regret(n, t) for n, t in sizes.itertuples(index=False)]
    return worst.merge(sizes, "left", SIZE)


def worst_attacks(results: Results) -> pd.DataFrame:
    """A row per learner, size and floor: the cell with the most regret, whatever its measure.

    It has the market, as `found` and `settings`; what each of `ATTACKS` reached; and the learner's
    proved `bound`. An attack that did not finish stands for all, since the rest would flatter.
    """
    rows, attacks = _with_sequences(results), results["attacks"]
    rows = rows[(rows["measure"] == "attack") | rows["status"].isin(["ok", "ruined"])]
    chosen = attacks[attacks["chosen"]].drop(columns=["regret", "chosen"])
    rows = rows.merge(chosen, "left", IDENTITY)
    units = rows["sequence"].notna()
    rows.loc[units, "attack"], rows.loc[units, "found"] = "unit_vectors", "replay"
    rows.loc[units, "scored_seeds"] = 1
    rows.loc[units, "settings"] = [json.dumps({"sequence": s}) for s in rows["sequence"][units]]

    stages = pd.concat([attacks, rows[units]]).pivot_table("regret", SETTING, "attack", "max")
    ranked = rows.sort_values("regret", ascending=False, na_position="first", kind="stable")
    worst = ranked.drop_duplicates(SETTING).sort_values(SETTING, ignore_index=True)
    worst = worst.join(stages.reindex(columns=ATTACKS), SETTING)
    learners = results.config["algorithm"]
    settings = [*worst[SETTING].itertuples(index=False)]
    return worst.assign(
        bound=[proved_bound(About(**learners[name]["about"]), *size) for name, *size in settings],
        minimax=[math.nan if floor else minimax_regret(n, t) for _, n, t, floor in settings],
    )


def most_broken(worst: pd.DataFrame, most: int = 4) -> pd.DataFrame:
    """For each N and floor, the learners on which the attacks gained most over the markets."""
    rows = worst[worst["found"].notna() & (worst["horizon"] == worst["horizon"].max())]
    gain = (rows["regret"] / rows["markets"].clip(lower=1)).fillna(0)
    ranked = rows.loc[gain.sort_values(ascending=False, kind="stable").index]
    return ranked.groupby(["n_assets", "floor"]).head(most)


def _with_sequences(results: Results) -> pd.DataFrame:
    if "sequences" not in results.tables:
        return results.summary.assign(sequence=None)
    return results.summary.merge(results["sequences"], "left", IDENTITY)


def longest(worst: pd.DataFrame, measure: str) -> pd.DataFrame:
    """One measure's rows at the longest horizon that it has for each N."""
    rows = worst[worst["measure"] == measure]
    return rows[rows["horizon"] == rows.groupby("n_assets")["horizon"].transform("max")]


def shortfalls(worst: pd.DataFrame) -> pd.DataFrame:
    """How far the search's `start` and `end` lie under the true worst regret, where it is known."""
    done = worst[worst["status"] == "ok"].set_index(["algorithm", *SIZE])
    exact, searched = (done[done["measure"] == name] for name in ("exhaustive", "search"))
    start, end = (exact["regret"] - searched[column] for column in ("start_regret", "regret"))
    return pd.DataFrame({"start": start, "end": end}).dropna()
