"""Each learner's worst regret at each value tried, and its best value."""

from pathlib import Path

import pandas as pd

from experiments.reporting.labels import learner_label, number_text, text_table
from experiments.reporting.typeset import count_text
from experiments.results.reader import Results

SIZE = ["n_assets", "horizon", "floor"]


def summarise(results: Results) -> str:
    parts = []
    for (n_assets, _, floor), rows in results["tuning"].groupby(SIZE):
        lines = [
            _line(results, name, own)
            for name in results.config["algorithms"]
            if len(own := rows[rows["algorithm"] == name].sort_values("value"))
        ]
        header = ["", "as set", "regret", "best", "regret", "games", "binds below", "binds above"]
        size = f"N = {n_assets}, T = {count_text(rows['horizon'].iloc[0])} and floor {floor:g}"
        parts += [f"Worst regret found, in nats, at {size}", text_table(header, lines), ""]
    faults = results["tuning"][results["tuning"]["fault"] != "-"]
    parts += [f"{r.learner} broke down: {r.fault}" for r in faults.itertuples()]
    note = (
        "games: the search that the best value stood up to. binds: the worst market at the least "
        "and at the greatest value.\nNo proved bound is claimed for a changed setting."
    )
    return "\n".join([*parts, note])


def draw(results: Results, folder: Path) -> None:
    from experiments.studies.tuning.figures import draw_curves

    for (n_assets, horizon, floor), rows in results["tuning"].groupby(SIZE):
        draw_curves(results, rows, folder / f"tuning_n{n_assets}_t{horizon}_floor{floor:g}")


def _line(results: Results, name: str, own: pd.DataFrame) -> list[str]:
    line = [learner_label(results, name)]
    for mark in ("as_set", "chosen"):
        row = own[own[mark]].iloc[0]
        value = "its default" if pd.isna(row["value"]) else f"{row['value']:.3g}"
        line += [f"{row['setting']} = {value}", number_text(row["regret"])]
    ends = own.dropna(subset="value").iloc[[0, -1]]
    at_end = " (an end: try further)" * bool(ends["chosen"].any())
    line[-2] += at_end
    return [*line, f"{row['games']:,}", *ends["found"].fillna("breaks down")]
