"""The memory that a game will need, found without playing it, and the memory that there is."""

import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from barrons.game import BLOCK
from barrons.history import new_history, with_room
from experiments.config.schema import About
from experiments.sweep.cell import Cell
from experiments.sweep.cost import demands_of, distinct_rows
from experiments.sweep.ledger import Ledger

_NARROW = (64, 96, 128)  # A wider game is probed at these N, and extended as a quadratic.
_ROWS = 1024  # in a probe
_MOST_PROBED = 30e6  # bytes
_GROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def bytes_needed(
    cells: Iterable[Cell], enough: float = np.inf, played: bool = True
) -> Iterator[tuple[Cell, float]]:
    """Each cell's peak, or only its learner's if it is not `played`. Counting stops at `enough`."""
    learners: dict[tuple[str, int, int], list[float]] = {}
    for cell in cells:
        rows = _rows(cell) if played else 0
        room = 1 << (rows + min(BLOCK, cell.horizon) - 1).bit_length() if played else 0
        needed = _outside_learner(cell, rows, room) if played else 0.0
        if needed <= enough:  # A probe of the learner may compile it.
            if (kind := (cell.algorithm.name, cell.n_assets, cell.horizon)) not in learners:
                learners[kind] = _learner(cell)
            built, a_row = learners[kind]
            needed += built + a_row * room
        yield cell, needed


def machine_bytes() -> float:
    """The machine's memory, or less under a container's, a batch job's or the shell's limit."""
    limits = [psutil.virtual_memory().total]
    if hasattr(psutil, "RLIMIT_AS"):
        limits.append(psutil.Process().rlimit(psutil.RLIMIT_AS)[0])
    with suppress(OSError):  # Only Linux has control groups.
        for line in _MEMBERSHIP.read_text("utf-8").splitlines():
            _, controllers, group = line.split(":", 2)
            own = Path(group.lstrip("/"))
            for folder in (own, *own.parents):
                for name in ("memory.max", "memory.limit_in_bytes"):
                    with suppress(OSError, ValueError):  # It is absent, or says "max".
                        limits.append(int((_GROUPS / controllers / folder / name).read_bytes()))
    return min(limit for limit in limits if limit > 0)


def _rows(cell: Cell) -> int:
    """The distinct rows. A market that does not state them is sampled, as its rows may repeat."""
    if cell.market.about.distinct_rows == About.distinct_rows and cell.data is None:
        with suppress(Exception):  # Its own check comes next.
            small = replace(cell, n_assets=min(cell.n_assets, _NARROW[-1]))
            market, count = small.build_market(), min(_ROWS, cell.horizon)
            if hasattr(market, "respond"):
                portfolios = np.random.default_rng(0).dirichlet(np.ones(small.n_assets), count)
                sample = [np.array(market.respond(portfolio)) for portfolio in portfolios]
            else:
                sample = market.rows(count)
            if (seen := len(np.unique(sample, axis=0))) <= count / 2:
                return max(seen, cell.n_assets)
    return distinct_rows(cell)


def _outside_learner(cell: Cell, rows: int, room: int) -> float:
    """The ledger's history, which doubles as it fills, the blocks, and the measure's arrays."""
    n_assets = cell.n_assets
    a_row = _widened(n_assets, lambda n: [_traced(lambda: with_room(new_history(n), _ROWS))[1]])
    arrays = demands_of(cell).arrays + 4 * (cell.data is not None)
    numbers = n_assets * (arrays * cell.horizon + 4 * min(BLOCK, cell.horizon))
    cones = rows * (3000 + 100 * n_assets) * (cell.solver != "newton")
    return a_row[0] / _ROWS * room + 8 * numbers + cones


def _learner(cell: Cell) -> list[float]:
    """The bytes of a new learner and a new ledger, and of the learner's room for one more row."""
    try:
        return _widened(cell.n_assets, lambda n: _lengthened(replace(cell, n_assets=n)))
    except Exception:  # A learner tied to one size cannot be probed; its own check comes next.
        return [0.0, 0.0]


def _lengthened(cell: Cell) -> list[float]:
    """Builds at ever longer horizons while that is cheap, then follows the last power of T."""

    def built(horizon: int) -> tuple[Any, int]:
        return _traced(
            lambda: (replace(cell, horizon=horizon).build_learner(), Ledger(cell.n_assets))
        )

    horizon = min(cell.horizon, _ROWS)
    replace(cell, horizon=horizon).build_learner()  # The first may compile, which allocates too.
    (learner, _), size = built(horizon)
    a_row = _traced(lambda: getattr(learner, "_reserve", int)(_ROWS))[1] / _ROWS
    power = 0.0
    while horizon < cell.horizon and (size < _MOST_PROBED or horizon == _ROWS):
        longer = min(cell.horizon, 8 * horizon)
        larger = built(longer)[1]
        power = max(0.0, np.log(larger / size) / np.log(longer / horizon))
        horizon, size = longer, larger
    return [size * (cell.horizon / horizon) ** power, a_row]


def _widened(n_assets: int, probe: Callable[[int], list[float]]) -> list[float]:
    if n_assets <= _NARROW[-1]:
        return probe(n_assets)
    sizes = np.array([probe(n) for n in _NARROW]).T
    widened = [np.polyval(np.polyfit(_NARROW, each, 2), n_assets) for each in sizes]
    return np.maximum(widened, sizes[:, -1]).tolist()


def _traced(make: Callable[[], Any]) -> tuple[Any, int]:
    """What `make` returns, and the bytes that it has left allocated."""
    tracemalloc.start()
    try:
        return make(), tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
