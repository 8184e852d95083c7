"""The paper's Table 1, measured: as Markdown, CSV and LaTeX, and in figures."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.reporting.labels import learner_label
from experiments.reporting.replays import replay_lines, replays, search_advice
from experiments.reporting.scores import SETTING
from experiments.reporting.typeset import markdown, section, terminal, write_pages
from experiments.results.csv_files import write_csv
from experiments.results.reader import Results
from experiments.studies.table import layout
from experiments.studies.table.comparison import Entry, compare, played_scores
from experiments.studies.table.cross import Cross
from experiments.studies.table.growth import Growth

_DETAILS = (
    layout.tuned_table,
    layout.cost_table,
    layout.horizon_table,
    layout.assets_and_gradient_table,
    layout.gradient_table,
    layout.time_table,
)
_BOUNDS = ("Regret bound", "Time bound")  # too wide for a terminal
_TUNED = ("setting", "value", "regret", "games")
_REPLAYS = "replays.csv"


def summarise(results: Results) -> str:
    entries = compare(results)
    tables = (build(results, entries) for build in (layout.compact_table, *_DETAILS[:2]))
    parts = [*(terminal(table, without=_BOUNDS) for table in tables), _searched(results, entries)]
    parts.append(search_advice(results, played_scores(results)))
    return "\n\n".join(filter(None, parts))


def write_tables(results: Results, folder: Path) -> None:
    entries = compare(results)
    compact = layout.compact_table(results, entries)
    details = [build(results, entries) for build in _DETAILS]
    # The two comments let another page lift out the main table.
    page = [f"# {compact.title}", "<!-- compact -->", markdown(compact), "<!-- /compact -->"]
    write_pages(folder, "table", [compact, *details], [*page, *map(section, details)])
    narrow = layout.narrow_table(results, entries)
    write_pages(folder, "narrow", [narrow], [markdown(narrow)])
    records = pd.DataFrame([_record(results, entry) for entry in entries])
    write_csv(records, folder / "table.csv", "%.10g")
    if len(rows := replays(results)):
        write_csv(rows, folder / _REPLAYS)


def draw(results: Results, folder: Path) -> None:
    from experiments.reporting.bracket_plot import draw_brackets
    from experiments.studies.table.figures import draw_growth, draw_trade_off, shown_floors

    entries, design = compare(results), Cross.from_config(results.config)
    draw_trade_off(results, design, entries, folder)
    draw_growth(results, design, entries, layout.parts(results), folder)
    panels = [{**design.centre, "floor": floor} for floor in shown_floors(results, design)]
    draw_brackets(results, played_scores(results), panels, folder / "regret_and_bounds")


def _searched(results: Results, entries: Sequence[Entry]) -> str:
    """The commands behind those regrets at the centre that a search found."""
    if (rows := replays(results)).empty:
        return ""
    worst = pd.DataFrame([entry.score for entry in entries])[[*SETTING, "market"]].merge(rows)
    labels = {entry.name: learner_label(results, entry.name) for entry in entries}
    title = f"Where a searched market was the worst at the centre ({_REPLAYS} replays each)"
    return f"{title}\n{replay_lines(worst, labels)}" if len(worst) else ""


def _record(results: Results, entry: Entry) -> dict[str, Any]:
    about = results.config["algorithm"][entry.name]["about"]
    record = {
        "algorithm": entry.name,
        **{key: about[key] for key in ("label", "caveat")},
        **{key: "" if about["caveat"] else about[key] for key in ("regret_bound", "time_bound")},
        **Cross.from_config(results.config).centre,
        **{key: entry.score[key] for key in ("regret", "market", "max_gradient", "status")},
        "proved_bound": entry.score["bound"],
        "unsearched": entry.score["unsearched"],
        "games": entry.games,
        **{f"tuned_{key}": entry.best[key] if entry.best is not None else None for key in _TUNED},
        "compiled": entry.compiled,
        "regret_seed_min": entry.score["low"],
        "regret_seed_max": entry.score["high"],
        "seconds_per_round": entry.time["value"],
        "timed_round": entry.time["x"],
        "time_status": entry.time["status"],
    }
    for floor, score in entry.by_floor.iterrows():
        for key in ("regret", "market", "max_gradient", "status"):
            record[f"floor_{floor:g}_{key}"] = score[key]
    for name, curve in entry.curves.items():
        record[f"{name}_source"] = "integrated" if curve.integrated else "played"
        laws = ("power", "log_power") if name == "regret_T" else ("power",)
        record |= {f"{name}_{key}": v for key, v in _growth_record(curve.growth, laws).items()}
    return record


def _growth_record(growth: Growth, laws: tuple[str, ...]) -> dict[str, Any]:
    points = growth.points or (None,)
    record: dict[str, Any] = {"verdict": growth.verdict, "from": points[0], "to": points[-1]}
    for law in laws:
        keys = [law, *(f"{law}_{k}" for k in ("low", "high", "slope_min", "slope_max", "residual"))]
        record |= dict.fromkeys(keys)
        if fit := getattr(growth, law):
            values = (fit.exponent, *(fit.interval or (None, None)), *fit.slopes, fit.residual)
            record |= dict(zip(keys, values, strict=True))
    return record
