"""Code lengths in bits a round, from a stored run."""

import math

import pandas as pd

from experiments.reporting.scores import mean_over_seeds
from experiments.results.reader import Results

_KEYS = ["algorithm", "market"]


def code_lengths(results: Results) -> pd.DataFrame:
    """By learner and market: `bits` a round, `regret`, `max_gradient`, and `status`.

    A game that ended early has the status "ruined" or "broke down", the `round` of that, and the
    largest finite gradient up to it. Of several seeds, the earliest ending stands for all.
    """
    scores = mean_over_seeds(results.summary).set_index(_KEYS)
    log_wealth = results.summary.groupby(_KEYS)["log_wealth"].mean()
    scores["bits"] = (-log_wealth / scores["horizon"] / math.log(2)).where(scores["status"] == "ok")
    scores["round"] = math.nan
    if "endings" in results.tables:
        ended = results["endings"].sort_values("round").drop_duplicates(_KEYS).set_index(_KEYS)
        scores.loc[ended.index, "status"] = ended["ending"]
        scores.loc[ended.index, "round"] = ended["round"]
        scores.loc[ended.index, "max_gradient"] = ended["max_finite_gradient"]
    return scores[["bits", "regret", "max_gradient", "status", "round"]]


def reference_bits(results: Results) -> pd.DataFrame:
    """Bits a round, with a row for each market: `best`, `uniform`, and any compressors."""
    references, summary = results["references"], results.summary
    per_round = references.assign(bits=references["bits"] / references["horizon"])
    table = per_round.pivot_table("bits", "market", "name", aggfunc="first", sort=False)
    sound = summary[summary["status"] == "ok"]
    # A learner whose loss is vast leaves few digits of the sum, so take the least regret's.
    best = sound.sort_values("regret").drop_duplicates("market").set_index("market")
    table.insert(0, "best", -(best["log_wealth"] + best["regret"]) / best["horizon"] / math.log(2))
    return table.reindex(results.config["markets"])


def ranked(results: Results, scores: pd.DataFrame) -> list[str]:
    """The learners by their mean regret a round; then those that ended early, and the unplayed."""
    horizons = results.summary.groupby(_KEYS)["horizon"].first()
    order = pd.DataFrame(
        {
            "unplayed": scores["status"].isin(["skipped", "failed"]).groupby("algorithm").all(),
            "ended": scores["round"].notna().groupby("algorithm").any(),
            "regret": (scores["regret"] / horizons).groupby("algorithm").mean(),
        }
    )
    return list(order.sort_values([*order.columns], kind="stable").index)


def unit(results: Results) -> str:
    """What a round is: a byte only if every market is a text, and so was compressed."""
    compressed = results["references"].groupby("market")["name"].nunique() > 1
    return "byte" if compressed.all() else "round"
