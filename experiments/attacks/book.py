"""The record book: for each learner, N, T and floor, the market that has hurt it most.

docs/using/attacks.md gives the format.
"""

import inspect
import json
import math
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from experiments.config.catalogue import read_group
from experiments.config.component import Component, locate
from experiments.errors import UsageError, one_line, unknown
from experiments.sweep.cell import MARKET_FLOOR, Cell

OURS = Path(__file__).with_name("records.tsv")
_HEADER = "# learner\tN\tT\tfloor\tregret\tgames\trounding\tmarket"
_ROUNDING = ("chaotic", "stable")
_PLAIN = (str, int, float, type(None))


class Size(NamedTuple):
    n_assets: int
    horizon: int
    floor: float

    @classmethod
    def of(cls, cell: Cell) -> "Size":
        return cls(cell.n_assets, cell.horizon, cell.floor)


@dataclass(frozen=True)
class Record:
    learner: str  # as `learner_text` writes it
    size: Size
    regret: float
    games: int  # the search spent on it, in games of T rounds
    stable: bool  # whether the regret survives a change in the last digits
    market: str
    arguments: dict[str, Any]
    place: str = field(default="", compare=False)  # the file and line that it was read from

    def __str__(self) -> str:
        settings = (f"{key}={_text(value)}" for key, value in self.arguments.items())
        numbers = (*map(_text, self.size), f"{self.regret:.10g}", str(self.games))
        market = " ".join([self.market, *settings])
        return "\t".join([self.learner, *numbers, _ROUNDING[self.stable], market])

    @property
    def component(self) -> Component:
        return our_market(self.market, self.arguments)


class Book:
    """The records of some files. Of two lines for one setting, the higher stands."""

    def __init__(self, records: Iterable[Record] = ()) -> None:
        self._games: dict[tuple[str, int, int], dict[float, Record]] = {}
        for record in records:
            self.enter(record)

    def __iter__(self) -> Iterator[Record]:
        return (record for floors in self._games.values() for record in floors.values())

    def enter(self, record: Record) -> None:
        floors = self._games.setdefault((record.learner, *record.size[:2]), {})
        held = floors.get(record.size.floor, record)
        higher = record if beats(record.regret, held.regret) else held
        floors[record.size.floor] = replace(higher, games=max(held.games, record.games))

    def record(self, learner: str, size: Size) -> Record | None:
        """A market that keeps to a floor keeps to every lower one, so a higher floor's may win."""
        floors = self._games.get((learner, *size[:2]), {})
        if (own := floors.get(size.floor)) is None or f"floor={MARKET_FLOOR}" in learner:
            return own
        worst = max((r for f, r in floors.items() if f >= size.floor), key=lambda r: r.regret)
        if not beats(worst.regret, own.regret):
            return own
        pinned = {"floor": worst.size.floor, **worst.arguments}
        return replace(worst, size=size, games=own.games, arguments=pinned)


def beats(regret: float, held: float) -> bool:
    """By more than the digits that a line keeps."""
    return regret > held + 1e-8 * max(1.0, abs(held))


def read_book(*paths: Path) -> Book:
    """The result is shared, so do not enter anything in it."""
    return _book(tuple((path, path.read_bytes()) for path in paths))


def write_book(path: Path, records: Iterable[Record]) -> None:
    """Add to a book. It is replaced whole or not at all, and no record in it falls."""
    added = [_parsed(str(record), f"a new line for {path}") for record in records]
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    with FileLock(path.with_name(f".{path.name}.lock")):
        held = path.read_text(encoding="utf-8-sig") if path.exists() else _HEADER
        book = Book([*(read_book(path) if path.exists() else ()), *added])
        lines = [line for line in held.splitlines() if line.startswith("#")]
        lines += map(str, sorted(book, key=lambda record: (record.learner, record.size)))
        try:
            draft.write_bytes("\n".join([*lines, ""]).encode())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def learner_text(learner: Component) -> str:
    """Its class, and the settings that are not the class's defaults. Its name plays no part."""
    made = locate(learner.target)
    named = f"{getattr(made, '__module__', '')}.{getattr(made, '__qualname__', '<')}"
    defaults = {name: p.default for name, p in inspect.signature(made).parameters.items()}
    settings = [
        f"{key}={_text(value)}"
        for key, value in sorted(learner.arguments.items())
        if key not in defaults or not isinstance(defaults[key], _PLAIN) or value != defaults[key]
    ]
    return f"{learner.target if '<' in named else named}({', '.join(settings)})"


def our_market(name: str, arguments: dict[str, Any]) -> Component:
    """A line can name only a market of ours, so that reading a stranger's book runs no code."""
    if not is_ours(name):
        raise unknown("market", name, _markets())
    if not all(isinstance(value, _PLAIN) for value in arguments.values()):
        raise ValueError("a market's settings must be numbers or text")
    return Component.from_config(name, {**arguments, **_markets()[name]})


def is_ours(market: str) -> bool:
    return market in _markets()


@cache
def _markets() -> dict[str, Any]:
    return {
        name: {key: entry[key] for key in ("_target_", "about")}
        for name, entry in read_group("market").items()
        if entry["_target_"].startswith("experiments.markets.")
        and {"horizon", "floor"} <= inspect.signature(locate(entry["_target_"])).parameters.keys()
    }


@lru_cache(maxsize=4)
def _book(files: tuple[tuple[Path, bytes], ...]) -> Book:
    return Book(
        _parsed(line, f"{path.name if path == OURS else path}, line {number}")
        for path, content in files
        for number, line in enumerate(content.decode("utf-8-sig", "replace").splitlines(), 1)
        if line.strip() and not line.startswith("#")
    )


def _parsed(line: str, place: str) -> Record:
    try:
        if len(fields := line.strip().split("\t")) != _HEADER.count("\t") + 1:
            raise ValueError(f"it has {len(fields)} fields, and needs 8, parted by tabs")
        learner, n_assets, horizon, floor, regret, games, rounding, market = fields
        size = Size(int(n_assets), int(horizon), float(floor))
        if not (2 <= size.n_assets < size.horizon and 0 <= size.floor < 1):
            raise ValueError("it needs 2 <= N < T, and a floor from 0 up to 1")
        if not (float(regret) > -math.inf and int(games) >= 0 and rounding in _ROUNDING):
            raise ValueError("it needs a regret, a count of games, and `stable` or `chaotic`")
        name, *settings = market.split()
        arguments = {key: _value(text) for key, _, text in (s.partition("=") for s in settings)}
        our_market(name, arguments)
        if not size.floor <= arguments.get("floor", size.floor) < 1:
            raise ValueError(f"its market breaks the floor of {size.floor:g}")
    except (ValueError, TypeError) as error:
        raise UsageError(f"{place}: {one_line(error)}; mend the line, or delete it") from None
    stable = rounding == "stable"
    return Record(learner, size, float(regret), int(games), stable, name, arguments, place)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value, sort_keys=True).removesuffix(".0")


def _value(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
