"""A run's dealings with the book: which to read, what it has beaten, and what no longer holds."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from experiments.attacks.book import OURS, Book, Record, Size, beats, is_ours, read_book, write_book
from experiments.attacks.verdict import LEEWAY, TABLE
from experiments.config.schema import Config
from experiments.errors import UsageError
from experiments.sweep.cell import Cell, Outcome

_IN_A_CLONE = (OURS.parents[2] / ".git").exists() and (OURS.parents[2] / "run.py").exists()
_STALE = "no longer gives its regret"
_MOST_SHOWN = 12


def own_book(config: Config) -> Path:
    """Where records are written. An installed package is no place for them."""
    if config.book is not None:
        return Path(config.book).expanduser()
    return OURS if _IN_A_CLONE else Path(config.output_dir).expanduser() / OURS.name


def open_book(config: Config) -> Book:
    if not (own := own_book(config)).is_file() and config.book and not config.write_book:
        raise UsageError(f"the book {own} is no file; to start one there, add write_book=true")
    return read_book(*dict.fromkeys([OURS, *[own] * own.is_file()]))


def fault_of(record: Record, regrets: Sequence[float]) -> str:
    """What is wrong with a line, given its replays. A chaotic game must only come near."""
    allowed = (LEEWAY if record.stable else 0.5) * max(1, min(abs(record.regret), 1e300))
    if any(regret == record.regret or abs(regret - record.regret) <= allowed for regret in regrets):
        return ""
    return (
        f"{record.place} {_STALE}: it says {record.regret:.8g}, and gave {regrets[0]:.8g}; if the "
        "learner has changed, delete the line and search again"
    )


def keep_records(config: Config, cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> str:
    """Write what the searches found, if that was asked for. Returns what there is to say."""
    lines = [f"warning: {o.reason}" for o in outcomes if _STALE in o.reason]
    if not (found := [*Book(_searched(cells, outcomes))]):
        return "\n".join(lines)
    book, beaten, fresh = open_book(config), [], 0
    for record in found:
        if (held := book.record(record.learner, record.size)) is None:
            fresh += 1
        elif beats(record.regret, held.regret):
            size = "N={}, T={}, floor {:g}".format(*record.size)
            was = f"{held.regret:.7g} to {record.regret:.7g}"
            beaten.append(f"Beat the record of {record.learner} at {size}: from {was}")
    lines += beaten[:_MOST_SHOWN]
    count = f"Records: {len(beaten)} beaten, {fresh} new"
    if config.write_book:
        write_book(own_book(config), found)
        lines.append(f"{count}; written to {own_book(config)}")
    elif beaten or fresh:
        lines.append(f"{count}; to keep them, run this again with write_book=true")
    return "\n".join(lines)


def _searched(cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> Iterator[Record]:
    """Replays have nothing to add, a light search is no record, and a line names our markets."""
    for cell, outcome in zip(cells, outcomes, strict=True):
        for table in (outcome.tables.get(name, {}) for name in (TABLE, "tuning")):
            for values in zip(*table.values(), strict=True):
                row = dict(zip(table, values, strict=True))
                if not cell.wraps and outcome.status != "failed" and is_ours(row["found"]):
                    numbers = row["regret"], row["games"], row["stable"]
                    market = row["found"], json.loads(row["settings"])
                    yield Record(row["learner"], Size.of(cell), *numbers, *market)
