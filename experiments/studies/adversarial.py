"""Worst regret over a family of markets, against T, N and the floor."""

import math
from pathlib import Path

import pandas as pd

from experiments.reporting import stored_markets
from experiments.reporting.labels import (
    caveat_note,
    learner_label,
    mark_notes,
    number_text,
    text_table,
)
from experiments.reporting.replays import replay_lines, replays, search_advice
from experiments.reporting.scores import mean_over_seeds, with_bounds, worst_over_markets
from experiments.results.csv_files import write_csv
from experiments.results.reader import Results

_REPLAYS = "replays.csv"


def summarise(results: Results) -> str:
    parts = []
    if not (generated := _generated(results)).empty:
        scores = _scores(results, generated)
        parts += [_score_table(results, scores), _largest_gains(results)]
        parts.append(search_advice(results, scores))
    if stored := _stored(results):
        parts.append(stored_markets.summarise(results, stored))
    return "\n\n".join(filter(None, parts))


def write_tables(results: Results, folder: Path) -> None:
    if len(rows := replays(results)):
        write_csv(rows, folder / _REPLAYS)


def draw(results: Results, folder: Path) -> None:
    from experiments.reporting.bracket_plot import draw_brackets
    from experiments.reporting.path_plots import draw_weights
    from experiments.reporting.regret_plots import draw_against, draw_by_market, ends

    if stored := _stored(results):
        stored_markets.draw(results, folder, stored)
    if (generated := _generated(results)).empty:
        return
    scores = _scores(results, generated)
    # Each figure has the longest game, and the two ends of one other axis.
    sizes, floors = ends(scores["n_assets"]), ends(scores["floor"])
    longest = {"horizon": scores["horizon"].max()}
    for axis, name, settings in (
        ("horizon", "horizon", [{"n_assets": n, "floor": floors[0]} for n in sizes]),
        ("n_assets", "assets", [{**longest, "floor": floor} for floor in reversed(floors)]),
        ("floor", "floor", [{"n_assets": n, **longest} for n in sizes]),
    ):
        draw_against(results, scores, axis, settings, folder / f"regret_vs_{name}")
    hardest = [{"n_assets": n, **longest, "floor": floors[0]} for n in sizes]
    draw_brackets(results, scores, hardest, folder / "regret_and_bounds")
    draw_by_market(results, mean_over_seeds(generated), hardest[0], folder / "regret_by_market")
    if "weights" in results.tables:
        for market in set(results["weights"]["market"]) & set(generated["market"]):
            floor = generated["floor"][generated["market"] == market].min()
            setting = {**hardest[0], "floor": floor}
            draw_weights(results, market, setting, folder / f"weights_{market}")


def _scores(results: Results, generated: pd.DataFrame) -> pd.DataFrame:
    return with_bounds(results, worst_over_markets(generated))


def _score_table(results: Results, scores: pd.DataFrame) -> str:
    n_assets, horizon = scores["n_assets"].min(), scores["horizon"].max()
    shown = scores[(scores["n_assets"] == n_assets) & (scores["horizon"] == horizon)]
    names = results.config["algorithms"]
    rows = []
    for name in names:
        own = shown[shown["algorithm"] == name].sort_values("floor", ascending=False)
        texts = map(number_text, own["regret"], own["status"])
        rows.append([learner_label(results, name), *map(str.__add__, own["mark"], texts)])
        if (own["bound"] < math.inf).any():
            bounds = [number_text(bound) if bound < math.inf else "-" for bound in own["bound"]]
            rows.append(["  proved bound", *bounds])
    floors = [f"{floor:g}" for floor in sorted(shown["floor"].unique(), reverse=True)]
    lines = [
        f"Worst regret over the markets, in nats, at N = {n_assets} and T = {horizon:,}",
        text_table(["floor", *floors], rows),
        caveat_note(results, names),
        *mark_notes(shown["mark"]),
    ]
    return "\n".join(filter(None, lines))


def _largest_gains(results: Results) -> str:
    """For each learner, the searched market that most outdid the other markets, if any did."""
    if (rows := replays(results)).empty:
        return ""
    # Under a nat, a ratio says nothing.
    rows["gain"] = rows["regret"] / rows["others"].astype(float).fillna(0.0).clip(lower=1.0)
    gained = rows[~(rows["regret"] <= 1.01 * rows["others"]) & rows["regret"].notna()]
    best = gained.sort_values("gain", ascending=False, kind="stable").drop_duplicates("algorithm")
    if best.empty:
        return f"No searched market beat the others by 1%; {_REPLAYS} replays each."
    labels = {name: learner_label(results, name) for name in best["algorithm"]}
    title = f"Where a searched market gained most on the others ({_REPLAYS} replays each)"
    return f"{title}\n{replay_lines(best, labels)}"


def _stored(results: Results) -> list[str]:
    """The markets with an N and a T of their own, which no worst case over a family can include."""
    config, summary = results.config, results.summary
    on_grid = summary["n_assets"].isin(config["n_assets"]) & summary["horizon"].isin(
        config["horizons"]
    )
    stored = {*summary["market"][~on_grid], *results.tables.get("finance", summary[:0])["market"]}
    return [name for name in config["markets"] if name in stored]


def _generated(results: Results) -> pd.DataFrame:
    return results.summary[~results.summary["market"].isin(_stored(results))]
