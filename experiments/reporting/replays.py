"""The commands that play a searched market again, exactly, and that search harder."""

import json
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import pandas as pd

from experiments.config.catalogue import read_group, run_command
from experiments.reporting.labels import LIGHT_MARK, number_text
from experiments.reporting.scores import SETTING, mean_over_seeds, worst_over_markets
from experiments.results.reader import IDENTITY, Results

TABLES = ("records", "sieges")
_REPLAYED_IN = "adversarial"
_SIEGE = ("start", "low", "high", "lull", "strike")
_AXES = {"n_assets": "n_assets", "horizons": "horizon", "floors": "floor"}
_USUAL_SECONDS = 600  # the default of max_cell_seconds

listed_group = cache(read_group)


def replays(results: Results) -> pd.DataFrame:
    """A row per searched market: its `regret`, the worst of the `others`, and its `command`.

    Empty if the run has none.
    """
    keys = [*SETTING, "market"]
    if (found := _found(results)).empty:
        return pd.DataFrame(columns=[*keys, "regret", "others", "command"])
    summary = results.summary[results.summary["measure"].isin(found["measure"])]
    others = worst_over_markets(summary[~summary["market"].isin(found["market"])])
    rows = found.drop_duplicates(keys).merge(mean_over_seeds(summary)[[*keys, "regret", "seeds"]])
    rows = rows.merge(others[SETTING].assign(others=others["regret"]), how="left")
    rows["command"] = [replay_command(results.config, row) for row in rows.to_dict("records")]
    return rows[[*keys, "regret", "others", "command"]]


def replay_lines(rows: pd.DataFrame, labels: Mapping[str, str]) -> str:
    """Rows of `replays` for a reader, each under its learner's label."""
    lines = []
    for row in rows.to_dict("records"):
        others = "" if pd.isna(row["others"]) else f", against {number_text(row['others'])}"
        lines += [
            f"{labels[row['algorithm']]}: {number_text(row['regret'])}{others}",
            f"  {row['command']}",
        ]
    return "\n".join(lines)


def replay_command(config: dict[str, Any], row: Mapping[Any, Any]) -> str:
    """For a cell's identity, its `seeds`, and the market that was `found`, with its `settings`."""
    name, market = row["algorithm"], row["found"]
    # A user's own market is named by its class, and takes no setting on the command line.
    settings = {} if "." in market else json.loads(row["settings"])
    words = [
        f"+experiment={_REPLAYED_IN}",
        *learner_words(name, config["algorithm"].get(name, {})),
        f"markets={market}",
        *(f"{key}={row[column]}" for key, column in _AXES.items()),
        f"seeds={row['seeds']:.0f}",
        *(f"market.{market}.{key}={override_value(value)}" for key, value in settings.items()),
    ]
    if row["solver"] != "newton":
        words.append(f"solver={row['solver']}")
    # The replay must be allowed the time that the run was.
    allowed = config["budgets"].get(name, config["max_cell_seconds"])
    if name in listed_group("experiment")[_REPLAYED_IN].get("budgets", {}):
        words.append(f"budgets.{name}=inf")
    elif allowed > _USUAL_SECONDS:
        words.append(f"max_cell_seconds={allowed:g}")
    return run_command(words)


def search_advice(results: Results, scores: pd.DataFrame) -> str:
    """For each learner that was lightly searched, the command that searches hard."""
    lines = []
    for name, rows in scores[scores["mark"] == LIGHT_MARK].groupby("algorithm"):
        sizes = (f"{k}={override_value(sorted({*rows[c].tolist()}))}" for k, c in _AXES.items())
        learner = learner_words(str(name), results.config["algorithm"].get(name, {}))
        lines.append(run_command(["+experiment=worst_case", *learner, *sizes, "write_book=true"]))
    # Results hold no paths, so the command cannot name them.
    title = f"{LIGHT_MARK} To search hard and keep the records (add any book= or output_dir=):"
    return "\n  ".join([title, *lines]) if lines else ""


def _found(results: Results) -> pd.DataFrame:
    columns = [*IDENTITY, "found", "settings"]
    records, sieges = (results.tables.get(name, pd.DataFrame()) for name in TABLES)
    if len(sieges):
        settings = [*map(json.dumps, sieges[[*_SIEGE]].to_dict("records"))]
        sieges = sieges.assign(found="siege", settings=settings)
    return pd.concat([table[columns] for table in (records, sieges) if len(table)] or [records])


def learner_words(name: str, entry: dict[str, Any]) -> list[str]:
    """Name the learner, and spell out whatever our own YAML does not say of it."""
    listed = listed_group("algorithm").get(name, {"_target_": name})
    changes = {k: v for k, v in entry.items() if k != "about" and listed.get(k, ...) != v}
    return [
        f"algorithms={override_value(name)}",
        *(f"algorithm.{name}.{key}={override_value(value)}" for key, value in changes.items()),
        *(f"~algorithm.{name}.{key}" for key in listed if entry and key not in entry),
    ]


def override_value(value: Any) -> str:
    """In the grammar of an override."""
    if isinstance(value, list):
        return f"[{','.join(map(override_value, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}:{override_value(item)}' for key, item in value.items())}}}"
    if not isinstance(value, str):
        return "null" if value is None else str(value)
    bare = re.fullmatch(r"(?!(null|true|false|inf|nan)$)[a-z_][\w.]*", value, re.IGNORECASE)
    is_campaign = re.fullmatch(r"\d+x[\w.:/@+-]+", value)  # Unquoted, it suits any shell.
    return value if bare or is_campaign else '"' + value.replace('"', r"\"") + '"'
