"""Checks stored runs against today's config and code: python -m experiments.verify"""

import argparse
import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from experiments.attacks.audit import audit
from experiments.attacks.book import OURS
from experiments.cli import guarded
from experiments.config.component import Component, locate
from experiments.config.compose import load_config
from experiments.config.schema import Config
from experiments.data import DatasetUnavailable, load_dataset
from experiments.errors import UsageError, one_line
from experiments.markets.text import load_text
from experiments.moves import current_name
from experiments.results.agreement import Row, differences
from experiments.results.publish import stored_config
from experiments.results.reader import IDENTITY, Results, load_results
from experiments.sweep.cell import Cell
from experiments.sweep.runner import completed

_CHEAP_SECONDS, _AFFORDABLE_SECONDS = 0.25, 3.0
_MOST_SHOWN = 8
_RECORDS = 60  # replayed, of the book
# These reach the numbers only through which cells exist and are skipped, which is compared.
_DESCRIPTIVE = (
    ("", "description"),
    ("algorithm", "about"),
    ("market", "about"),
    ("solver", "cost"),
)


@dataclass
class Check:
    name: str
    sample: list[tuple[Cell, Row]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    omissions: list[str] = field(default_factory=list)


def verify(root: Path, user_dir: Path | None = None, n_jobs: int = -1) -> int:
    """Print a verdict on each run under `root`/results, and return the exit status."""
    runs = [load_results(p.parent) for p in sorted(root.glob("results/[!.]*/manifest.json"))]
    published = [run for run in runs if run.folder.name == run.config["name"]]
    if not published:
        raise UsageError(f"{root / 'results'} holds no run made without overrides; make one first")
    missing: dict[Any, str] = {}
    checks = [_prepare(run, user_dir, missing) for run in published]

    work = [(check, cell, row) for check in checks for cell, row in check.sample]
    cells = {position: replace(cell, alone=False) for position, (_, cell, _) in enumerate(work)}
    machine = Config(n_jobs=n_jobs)
    machine.parallel.backend = "loky"
    outcomes = dict(completed(cells, machine))
    for position, (check, cell, row) in enumerate(work):
        check.faults += [f"{_name(row)}: {d}" for d in differences(cell, row, outcomes[position])]

    for check in checks:
        _print(check)
    if others := len(runs) - len(published):
        print(f"not checked: {others} made with overrides")
    return int(any(check.faults for check in checks))


def sample(cells: Sequence[Cell]) -> list[Cell]:
    """Three cheap cells for each learner, solver and measure, and one for each market.

    The choice depends on the config alone, never on a clock.
    """
    learners, markets = defaultdict(list), defaultdict(list)
    for cell in sorted(cells, key=lambda c: hashlib.sha256(repr(_identity(c)).encode()).digest()):
        learners[cell.algorithm.name, cell.solver, cell.measure].append(cell)
        markets[cell.market.name].append(cell)
    chosen = []
    for group in learners.values():
        cheap = _cheap(group)
        # The longest too, since a small change to a rate takes many rounds to show.
        chosen += [*cheap[:2], *sorted(cheap, key=lambda cell: cell.horizon)[-1:]]
    for group in markets.values():
        chosen += _cheap([cell for cell in group if not cell.random_learner] or group)[:1]
    return list({_identity(cell): cell for cell in chosen}.values())


def _prepare(results: Results, user_dir: Path | None, missing: dict[Any, str]) -> Check:
    check = Check(results.folder.name)
    try:
        config, _ = load_config([f"+experiment={check.name}"], user_dir)
        current = json.loads(json.dumps(stored_config(config)))
        check.faults += _config_changes(results.config, current)
        if check.faults:
            return check
        absent = {m: why for m in config.markets if (why := _unavailable(config, m, missing))}
        config.markets = [name for name in config.markets if name not in absent]
        cells = locate(config.plan)(config) if config.markets else []
    except UsageError as error:
        check.faults.append(str(error))
        return check
    for reason in dict.fromkeys(absent.values()):
        names = ", ".join(name for name in absent if absent[name] == reason)
        check.omissions.append(f"{names}: data unavailable ({reason})")

    rows: list[Any] = results.summary.to_dict("records")
    # Which solvers an experiment includes can depend on this machine's licences.
    ours, theirs = {cell.solver for cell in cells}, {row["solver"] for row in rows}
    if cells and theirs - ours:
        check.omissions.append(f"{', '.join(sorted(theirs - ours))}: cannot solve here")
    planned = {_identity(cell): cell for cell in cells if cell.solver in theirs}
    stored = {
        tuple(row[column] for column in IDENTITY): row
        for row in rows
        if row["solver"] in ours and row["market"] not in absent
    }
    check.faults += _plan_changes(planned, stored, results.manifest.get("data", {}))
    finished = [
        cell
        for identity, cell in planned.items()
        if identity in stored and stored[identity]["status"] in ("ok", "ruined") and not cell.skip
    ]
    steady = [cell for cell in finished if cell.leeway < math.inf]
    if unsteady := len(finished) - len(steady):
        check.omissions.append(f"{unsteady} searches or chaotic games, which rounding can move")
    check.faults += _record_changes(planned, results)
    check.sample = [(cell, stored[_identity(cell)]) for cell in sample(steady)]
    reached = {cell.algorithm.name for cell, _ in check.sample}
    reached |= {c.algorithm.name for c in finished} - {c.algorithm.name for c in steady}
    if cells and (costly := sorted({cell.algorithm.name for cell in cells} - reached)):
        check.omissions.append(f"{', '.join(costly)}: no finished cell is cheap enough")
    _recheck_skips(check, planned, stored)
    return check


def _recheck_skips(
    check: Check, planned: dict[tuple[Any, ...], Cell], stored: dict[tuple[Any, ...], Row]
) -> None:
    """A skip that the plan does not make must be the measure's own, and so must happen again."""
    by_reason = defaultdict(list)
    for identity, row in stored.items():
        cell = planned.get(identity)
        if row["status"] == "skipped" and cell and not cell.skip and cell.leeway < math.inf:
            by_reason[row["reason"]].append(cell)
    for cells in by_reason.values():
        if cheap := _cheap(cells):
            check.sample.append((cheap[0], stored[_identity(cheap[0])]))
        else:
            check.faults.append(f"{_name(cells[0].identity)}: was skipped, is now run")


def _config_changes(then: Any, now: Any, place: tuple[str, ...] = ()) -> Iterator[str]:
    if not (isinstance(then, dict) and isinstance(now, dict)):
        if _located(then) != _located(now):
            yield f"{'.'.join(place)} was {then!r}, is now {now!r}"
        return
    for key in {**then, **now}:
        owner = place[0] if len(place) == 2 else ".".join(place)
        # A key that is newer than the run changes nothing while it is null.
        if (owner, key) not in _DESCRIPTIVE and (place or key in then or now[key] is not None):
            yield from _config_changes(then.get(key, "unset"), now.get(key, "unset"), (*place, key))


def _located(value: Any) -> Any:
    """A dotted name as it is spelt today; any other value as it is."""
    return current_name(value) if isinstance(value, str) else value


def _plan_changes(
    planned: dict[tuple[Any, ...], Cell], stored: dict[tuple[Any, ...], Row], data: dict[str, str]
) -> Iterator[str]:
    for identity, row in stored.items():
        if identity not in planned:
            yield f"{_name(row)}: stored, but no longer planned"
    for identity, cell in planned.items():
        if identity not in stored:
            yield f"{_name(cell.identity)}: planned, but not stored"
        elif cell.skip and stored[identity]["status"] != "skipped":
            yield f"{_name(cell.identity)}: was {stored[identity]['status']}, is now skipped"
    for market, digest in {c.market.name: c.data_digest for c in planned.values()}.items():
        if digest != data.get(market, ""):
            yield f"the data of {market} have changed"


def _record_changes(planned: dict[tuple[Any, ...], Cell], results: Results) -> Iterator[str]:
    rows: list[Any] = results["records"].to_dict("records") if "records" in results.tables else []
    for row in rows:
        cell = planned.get(tuple(row[column] for column in IDENTITY))
        if cell and (line := cell.options.get("attack", {}).get("record")):
            then = row["found"], json.loads(row["settings"]), row["regret"] * line["stable"]
            now = line["market"], line["arguments"], line["regret"] * line["stable"]
            if then[:2] != now[:2] or abs(then[2] - now[2]) > cell.leeway * max(1, abs(now[2])):
                yield f"{_name(row)}: played another record than that of {line['place']}"
    for identity, tried in (
        results["tuning"].groupby(IDENTITY) if "tuning" in results.tables else ()
    ):
        starts = planned[identity].options["starts"] if identity in planned else []
        values: list[Any] = tried.to_dict("records")
        for row, own in zip(values, (start["own"] for start in starts), strict=False):
            if own and [row["found"], json.loads(row["settings"])] != [*own.values()][:2]:
                yield f"{_name(row)}: {row['learner']} played another record than the book's"


def _unavailable(config: Config, name: str, missing: dict[Any, str]) -> str:
    """Why a market's data cannot be had, or nothing if they can."""
    market = Component.from_config(name, config.market[name])
    if (loader := locate(market.target)) not in (load_dataset, load_text):
        return ""
    # A loader's sets come in one download, and each failed try can take minutes.
    if loader not in missing:
        try:
            market.build(data_dir=config.data_dir)
        except DatasetUnavailable as error:
            missing[loader] = one_line(error)
    return missing.get(loader, "")


def _cheap(cells: list[Cell]) -> list[Cell]:
    cheapest = min(cells, key=lambda cell: cell.seconds)
    if cheapest.seconds > _CHEAP_SECONDS:
        return [cheapest] if cheapest.seconds <= _AFFORDABLE_SECONDS else []
    return [cell for cell in cells if cell.seconds <= _CHEAP_SECONDS]


def _identity(cell: Cell) -> tuple[Any, ...]:
    return tuple(cell.identity.values())


def _name(row: Row) -> str:
    return (
        "{algorithm} on {market} (N={n_assets}, T={horizon}, floor={floor:g}, seed={seed}, "
        "{solver}, {measure})".format(**row)
    )


def _print(check: Check) -> None:
    if check.faults:
        print(f"{check.name}: STALE; if the change is meant, rerun +experiment={check.name}")
    elif check.sample:
        print(f"{check.name}: {len(check.sample)} cells rerun, and all agree")
    else:
        print(f"{check.name}: NO CELL RERUN; only its config was checked")
    for fault in check.faults[:_MOST_SHOWN]:
        print(f"  {fault}")
    if len(check.faults) > _MOST_SHOWN:
        print(f"  and {len(check.faults) - _MOST_SHOWN} more")
    for omission in check.omissions:
        print(f"  not checked: {omission}")


def main() -> int:
    parser = argparse.ArgumentParser("python -m experiments.verify", description=__doc__)
    parser.add_argument("root", nargs="?", type=Path, default=Path(), help="holds results/ (.)")
    parser.add_argument("-cd", "--config-dir", type=Path, help="your own config files")
    parser.add_argument("--n-jobs", type=int, default=-1, help="workers (every core)")
    parser.add_argument("--book", type=Path, help="check this record book alone, every line of it")
    given = parser.parse_args()
    if given.book:
        return guarded(lambda: audit(given.book))
    return guarded(
        lambda: verify(given.root, given.config_dir, given.n_jobs) | audit(OURS, _RECORDS)
    )


if __name__ == "__main__":
    raise SystemExit(main())
