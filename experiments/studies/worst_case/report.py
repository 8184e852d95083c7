"""Each learner's worst regret found, what found it, and the command that replays it."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.reporting.labels import caveat_note, learner_label, number_text, text_table
from experiments.reporting.replays import replay_command
from experiments.reporting.scores import SETTING
from experiments.results.csv_files import write_csv
from experiments.results.reader import Results
from experiments.studies.worst_case.analysis import (
    ATTACKS,
    SIZE,
    longest,
    most_broken,
    shortfalls,
    worst_attacks,
    worst_sequences,
)

_FOUND = 1e-6  # a search this close to the true worst regret has found it


def summarise(results: Results) -> str:
    parts = [*_on_unit_vectors(results), *_by_attack(results)]
    return "\n".join(filter(None, [*parts, caveat_note(results, results.config["algorithms"])]))


def write_tables(results: Results, folder: Path) -> None:
    if "attacks" in results.tables:
        worst = worst_attacks(results)
        worst["command"] = [_command(results, row) for row in worst.to_dict("records")]
        columns = [*SETTING, "status", "regret", "bound", "minimax", "attack", *ATTACKS, "command"]
        write_csv(worst[columns], folder / "worst.csv")


def draw(results: Results, folder: Path) -> None:
    from experiments.reporting.bracket_plot import draw_brackets
    from experiments.reporting.regret_plots import ends
    from experiments.studies.worst_case.figures import draw_failures

    if "attacks" in results.tables:
        attacks = worst_attacks(results)
        horizon, sizes = attacks["horizon"].max(), ends(attacks["n_assets"])
        for floor in attacks["floor"].unique():
            rows = attacks[attacks["floor"] == floor].assign(start_regret=lambda t: t["markets"])
            end = f"_floor{floor:g}" if floor else ""
            panels = [{"n_assets": n, "horizon": horizon, "floor": floor} for n in sizes]
            draw_brackets(results, rows, panels, folder / f"attacks{end}")
            for n_assets, ranked in most_broken(rows, len(rows)).groupby("n_assets"):
                draw_failures(results, ranked, folder / f"failures_n{n_assets}{end}")
    if "wealths" in results.tables:
        exact = longest(worst_sequences(results), "exhaustive").drop(columns="start_regret")
        horizons = exact.groupby("n_assets")["horizon"].first()
        panels = [{"n_assets": n, "horizon": horizons[n]} for n in ends(exact["n_assets"])]
        note = "exact, over every market in which one asset pays each round and the rest nothing"
        draw_brackets(results, exact, panels, folder / "exhaustive", "worst regret (nats)", note)


def _command(results: Results, row: dict[Any, Any]) -> str:
    if not isinstance(row["found"], str):
        return ""
    return replay_command(results.config, {**row, "seeds": row["scored_seeds"]})


def _by_attack(results: Results) -> Iterator[str]:
    if "attacks" not in results.tables:
        return
    worst = worst_attacks(results)
    worst = worst[worst["horizon"] == worst["horizon"].max()]
    for (n_assets, horizon, floor), rows in worst.groupby([*SIZE, "floor"]):
        yield (
            f"\nWorst regret found at N = {n_assets}, T = {horizon:,} and floor {floor:g}, in "
            "nats, and what each attack reached"
        )
        tried = [name for name in ATTACKS if rows[name].notna().any()]
        lines = [
            [
                learner_label(results, str(name)),
                *("-" if pd.isna(row[each]) else number_text(row[each]) for each in tried),
                number_text(row["regret"], row["status"]),
                number_text(row["bound"]) if row["bound"] < math.inf else "none",
            ]
            for name, row in rows.set_index("algorithm")
            .loc[results.config["algorithms"]]
            .iterrows()
        ]
        yield text_table(
            ["", *(name.replace("_", " ") for name in tried), "worst", "proved bound"], lines
        )
        if (rows[tried].max(axis=1) > rows["regret"] * (1 + _FOUND)).any():
            yield "An attack that passed the worst did so by luck, and did not hold on a replay."
        if ((rows["scored_seeds"] > 1) & (rows["regret"] > rows["bound"])).any():
            yield "A random learner's mean over seeds can pass its bound by sampling error."
    yield "\nTo replay (worst.csv has every learner and size):"
    yield from (_command(results, row) for row in most_broken(worst).to_dict("records"))


def _on_unit_vectors(results: Results) -> list[str]:
    if "sequences" not in results.tables:
        return []
    worst, parts = worst_sequences(results), []
    exact = worst[worst["measure"] == "exhaustive"]
    if "wealths" in results.tables:
        error = (results["wealths"]["total_wealth"] - 1).abs().max()
        parts += [
            "Worst regret over all sequences of unit vectors, in nats",
            _table(results, longest(exact, "exhaustive"), 6),
            f"Each learner's final wealths sum to 1 within {error:.1e}.\n",
        ]
    searched = worst[worst["measure"] == "search"].merge(exact[SIZE], "left", indicator=True)
    if not (beyond := searched[searched["_merge"] == "left_only"]).empty:
        title = "Worst regret found among unit vectors, in nats: a lower bound on the true worst"
        parts += [title, _table(results, beyond, 2)]
    if len(short := shortfalls(worst)):
        found = (short < _FOUND).sum()
        parts.append(
            f"Where the true worst is known, the search found it in {found['end']} of "
            f"{len(short)} cases; in {found['start']} it was one of the markets it started from."
        )
    return parts


def _table(results: Results, worst: pd.DataFrame, digits: int) -> str:
    sizes = worst.drop_duplicates(SIZE).sort_values(SIZE)
    rows = [["minimax", *(f"{value:.{digits}f}" for value in sizes["minimax"])]]
    for name in results.config["algorithms"]:
        own = worst[worst["algorithm"] == name].sort_values(SIZE)
        texts = (
            f"{regret:.{digits}f}" if status == "ok" else number_text(regret, status)
            for regret, status in zip(own["regret"], own["status"], strict=True)
        )
        rows.append([learner_label(results, name), *texts])
    return text_table(["", *(f"N={n} T={t}" for n, t in sizes[SIZE].to_numpy())], rows)
