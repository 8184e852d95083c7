"""Sets the learners of a stored run among those of another, on the games that both played."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from experiments.config.catalogue import read_group
from experiments.errors import UsageError
from experiments.moves import current_name
from experiments.results.reader import IDENTITY, Results, load_results

PUBLISHED = "published"
NOT_STORED = "not stored"  # opens the reason of a cell that the stored run did not play

_SIZE = ["n_assets", "horizon", "floor", "solver"]
_GAME = ["market", *_SIZE, "measure"]
_PACKAGED = Path(__file__).parents[1] / PUBLISHED
_PUBLISHED_RUNS = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "results"
_CARRIED = ("adversarial", "table", "real")  # by the wheel
# These options choose cells or lay them out. Any other may change a cell's numbers.
_CHOOSING = {
    *("centre", "also_centred_at", "parts", "full_only", "remarks", "attack", "adversaries"),
    *("integrated", "integrated_horizons", "timed_market", "timed_horizons", "timed_assets"),
}
_SAME_REGRET = 1e-6


def load_stored(where: str, config: dict[str, Any]) -> Results:
    """A run's folder, or for `published`, the release's own run of this config's experiment."""
    if where != PUBLISHED:
        return load_results(Path(where).expanduser())
    if config["name"] not in _CARRIED:
        raise UsageError(
            f"`{PUBLISHED}` is for the experiments {', '.join(_CARRIED)}, and not "
            f"{config['name']}; name a run's folder in its place"
        )
    return load_results(_PUBLISHED_RUNS / config["name"])


def beside(own: Results, stored: Results) -> Results:
    """`own`, with the rows of `stored`'s other learners in every table, and in its config.

    A game that a stored learner lacks is a skipped cell, so that no worst case is taken over
    fewer markets than its neighbours'. A stored namesake that differs is called NAME_in_RUN.
    """
    for difference in _incomparable(own, stored):
        raise UsageError(f"{stored.folder} cannot stand beside this run: {difference}")
    games = own.summary[_GAME].drop_duplicates()
    matching = _matching(own, stored, games)
    if not _among(matching, games).any():
        raise UsageError(
            f"{stored.folder} shares no game with this run; it has {_contents(stored)}. Play some "
            "of those, with the markets' settings and data unchanged"
        )
    names = _names(own, stored, matching)
    cells = matching[matching["algorithm"].isin(names)]
    borrowed = {
        name: table[_among(table, cells[IDENTITY])] for name, table in stored.tables.items()
    }
    borrowed["summary"] = _stacked(cells, _absent(own, stored, games, cells, list(names)))
    tables = dict(own.tables)
    for name, rows in borrowed.items():
        if len(rows):
            rows = _stacked(tables.get(name, rows[:0]), _renamed(rows, names))
            tables[name] = rows.sort_values(IDENTITY, kind="stable", ignore_index=True)
    last = ["status", "reason"]
    tables["summary"] = tables["summary"][[*tables["summary"].columns.drop(last), *last]]
    shown = {old: new for old, new in names.items() if old in set(borrowed["summary"]["algorithm"])}
    manifest = {
        **own.manifest,
        "config": _config(own, stored, shown),
        "beside": [*own.manifest.get("beside", []), *_sources(stored, shown)],
    }
    return replace(own, manifest=manifest, tables=tables)


def origin(results: Results) -> dict[str, Any]:
    """Where the cells that a run computed itself came from."""
    manifest = results.manifest
    return {
        "run": results.folder.resolve().name,
        "version": manifest["packages"]["barrons"],
        **{key: manifest[key] for key in ("commit", "cpu")},
    }


def _incomparable(own: Results, stored: Results) -> Iterator[str]:
    """Differences that a cell's identity does not show."""
    ours, theirs = own.config, stored.config
    if current_name(ours["measure"]) != current_name(theirs["measure"]):
        yield f"its measure is {theirs['measure']}; choose a run of the same experiment"
    if ours["seeds"] > theirs["seeds"]:
        yield f"it has fewer seeds; set seeds={theirs['seeds']}"
    options = sorted(ours["options"].keys() & theirs["options"].keys() - _CHOOSING)
    pairs = {f"options.{key}": (ours["options"][key], theirs["options"][key]) for key in options}
    if own.manifest["data"]:
        pairs |= {key: (ours[key], theirs[key]) for key in ("fees", "periods_per_year")}
    for key, (here, there) in pairs.items():
        if here != there:
            wanted = "null" if there is None else str(there).replace(" ", "")
            yield f"it has {key}={wanted}; use the same, or compute the other learners too"


def _matching(own: Results, stored: Results, games: pd.DataFrame) -> pd.DataFrame:
    """The stored cells of these games, and those of a measure that only some learners have."""
    cells, listed = stored.summary, read_group("market")
    alike = [
        market
        for market in games["market"].unique()
        if _market(own, market, listed) == _market(stored, market, listed)
    ]
    cells = cells[cells["market"].isin(alike) & (cells["seed"] < own.config["seeds"])]
    # Such a measure may have horizons of its own, as an integrated regret does.
    in_reach = _among(cells, games[_SIZE]) | ~cells["horizon"].isin(stored.config["horizons"])
    special = cells["measure"].isin(_special_measures(own, stored))
    return cells[_among(cells, games) | (special & (in_reach | (cells["status"] == "failed")))]


def _special_measures(own: Results, stored: Results) -> list[str]:
    """The measures that the plan of both runs gives to some learners and not to others."""
    if current_name(own.config["plan"]) != current_name(stored.config["plan"]):
        return []
    listed = stored.summary[stored.summary["algorithm"].isin(stored.config["algorithms"])]
    learners = listed.groupby("measure")["algorithm"].nunique()
    special = learners < listed["algorithm"].nunique()
    if all(own.config[key] == stored.config[key] for key in ("markets", "options")):
        special |= ~learners.index.isin(own.summary["measure"])
    return learners.index[special].tolist()


def _absent(
    own: Results, stored: Results, games: pd.DataFrame, cells: pd.DataFrame, names: list[str]
) -> pd.DataFrame:
    """A skipped cell for each game that a stored learner should have, and lacks."""
    listed = pd.DataFrame({"algorithm": [n for n in names if n in stored.config["algorithms"]]})
    wanted = games.merge(listed, how="cross")
    usual = ~wanted["measure"].isin(_special_measures(own, stored))
    wanted = wanted[usual | _among(wanted, stored.summary[["algorithm", "measure"]])]
    # A variant that the plan added is played at few sizes, and needs every market only there.
    played = cells.loc[~_among(cells, listed), ["algorithm", *_SIZE, "measure"]]
    wanted = _stacked(wanted, games.merge(played.drop_duplicates()))
    absent = wanted[~_among(wanted, cells[["algorithm", *_GAME]])]
    return absent.assign(
        seed=0, status="skipped", reason=f"{NOT_STORED} in {origin(stored)['run']}"
    )


def _names(own: Results, stored: Results, cells: pd.DataFrame) -> dict[str, str]:
    """What each stored learner is called here. One that this run repeats is left out."""
    taken, run = set(own.summary["algorithm"]), origin(stored)["run"]
    both = cells.merge(own.summary[[*IDENTITY, "regret"]], on=IDENTITY).dropna(
        subset=["regret_x", "regret_y"]
    )
    close = np.isclose(both["regret_x"], both["regret_y"], rtol=_SAME_REGRET, atol=_SAME_REGRET)
    departing = set(both["algorithm"][~close])
    names = {}
    for name in dict.fromkeys([*stored.config["algorithms"], *cells["algorithm"]]):
        ours, theirs = (_settings(r.config["algorithm"].get(name, {})) for r in (own, stored))
        if name not in taken:
            names[name] = name
        elif name in departing or ours != theirs:
            names[name] = re.sub(r"\W", "_", f"{name}_in_{run}")  # as an override can spell it
            while names[name] in taken:
                names[name] += "_"
    return names


def _config(own: Results, stored: Results, names: dict[str, str]) -> dict[str, Any]:
    ours, theirs = own.config, stored.config
    entries = dict(ours["algorithm"])
    for old, new in names.items():
        if (entry := theirs["algorithm"].get(old)) and new != old:
            label = f"{entry['about']['label']} [{origin(stored)['run']}]"
            entry = {
                **entry,
                "about": {**entry["about"], "label": label, "colour": "", "marker": ""},
            }
        if entry:
            entries[new] = entry
    return {
        **ours,
        "algorithm": entries,
        "algorithms": [
            *ours["algorithms"],
            *(names[n] for n in theirs["algorithms"] if n in names),
        ],
    }


def _sources(stored: Results, names: dict[str, str]) -> Iterator[dict[str, Any]]:
    """The run that computed each learner, which the stored one may itself have stood beside."""
    left = dict(names)
    for source in [*stored.manifest.get("beside", []), origin(stored)]:
        if learners := [left.pop(n) for n in source.get("algorithms", [*left]) if n in left]:
            yield {**source, "algorithms": learners}


def _market(results: Results, name: str, listed: dict[str, Any]) -> Any:
    """What decides a market's rows. A plan may add a listed market that the config lacks."""
    entry = results.config["market"].get(name) or listed.get(name, {})
    return results.manifest.get("data", {}).get(name) or _settings(entry)


def _settings(entry: dict[str, Any]) -> dict[str, Any]:
    settings = {key: value for key, value in entry.items() if key != "about"}
    return {**settings, "_target_": current_name(entry.get("_target_", ""))}


def _contents(stored: Results) -> str:
    keys = ("markets", "n_assets", "horizons", "floors")
    lists = [f"{key}=[{','.join(map(str, stored.config[key]))}]" for key in keys]
    return " ".join([*lists, f"solver={stored.config['solver']['name']}"])


def _among(table: pd.DataFrame, rows: pd.DataFrame) -> np.ndarray:
    """Which rows of `table` equal one of `rows`, in the columns that those have."""
    known = set(rows.itertuples(index=False, name=None))
    own = table[rows.columns].itertuples(index=False, name=None)
    return np.array([row in known for row in own], dtype=bool)


def _renamed(table: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    return table.assign(algorithm=table["algorithm"].map(names))


def _stacked(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """An empty table has no say in the columns' types."""
    return pd.concat([t for t in (first, second) if len(t)] or [first], ignore_index=True)
