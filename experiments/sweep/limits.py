"""Refuses, in seconds, a sweep that could never be listed or held in memory."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from experiments.config.schema import Config
from experiments.errors import UsageError
from experiments.sweep.cell import Cell
from experiments.sweep.memory import bytes_needed, machine_bytes

MOST_CELLS = 1_000_000
_SMALL = 200_000  # N max(N, T). No game under this size strains a laptop.


def refuse_too_many(config: Config, plan: Callable[[Config], list[Cell]]) -> None:
    axes = (config.algorithms, config.markets, config.n_assets, config.horizons, config.floors)
    count = math.prod(map(len, axes))
    if count <= MOST_CELLS < count * config.seeds:
        # Only the plan knows which cells are random, and those grow in step with the seeds.
        one, two = (len(plan(replace(config, seeds=seeds))) for seeds in (1, 2))
        count = one + (two - one) * (config.seeds - 1)
    if count > MOST_CELLS:
        raise UsageError(
            f"this sweep has about {count:,} cells, and the limit is {MOST_CELLS:,}; use fewer "
            "seeds or shorter lists, or split it into runs with -m"
        )


def refuse_too_large(cells: Sequence[Cell], config: Config | None = None) -> None:
    """Allocating is no test: the system grants memory that it lacks, and kills on first use."""
    # A cluster's memory is unknown. Its learners are still built here once, to check them.
    remote = config is not None and config.parallel.address is not None
    # If all are skipped, the advice to raise a budget must not lead to a game that cannot fit.
    played = [cell for cell in cells if not cell.skip] or cells
    longest = {
        (cell.algorithm.name, cell.market.name, cell.n_assets, cell.measure, cell.solver): cell
        for cell in sorted(played, key=lambda cell: cell.horizon)
        if cell.n_assets * max(cell.n_assets, cell.horizon) >= _SMALL
    }
    held = machine_bytes()
    for cell, needed in bytes_needed(longest.values(), held, played=not remote):
        if needed > held:
            raise UsageError(
                f"a game of {cell.algorithm.name} on {cell.market.name} at N={cell.n_assets:,} and "
                f"T={cell.horizon:,} needs about {needed / 1e9:,.1f} GB of memory, and there are "
                f"{held / 1e9:,.1f} GB here; use fewer assets (n_assets) or rounds (horizons)"
            )
