"""Runs cells on all cores, longest first, and stores each as it finishes."""

import contextlib
import sys
import traceback
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from experiments.config.clashes import PACKAGES
from experiments.config.component import locate
from experiments.config.schema import Config
from experiments.errors import one_line
from experiments.sweep.backends import workers
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.plain import checked_fields
from experiments.sweep.provenance import Loaded, watching
from experiments.sweep.store import CellStore
from experiments.sweep.stream import warm_up
from experiments.sweep.theorems import held_to_bounds

_BAR = "{percentage:3.0f}%|{bar}| {desc} [{elapsed}]"
_BATCH_SECONDS = 0.1

Batch = list[tuple[int, Cell, str]]  # positions, cells, and their keys


def finished_outcomes(cells: Sequence[Cell], store: CellStore, resume: bool) -> dict[int, Outcome]:
    """By position, the outcomes that need no work: cells that are skipped, or stored."""
    outcomes = {}
    for position, cell in enumerate(cells):
        if cell.skip:
            outcomes[position] = Outcome("skipped", cell.skip)
        elif resume and (stored := store.load(cell.key)):
            outcomes[position] = stored
    return outcomes


def run_sweep(
    cells: Sequence[Cell], finished: dict[int, Outcome], store: CellStore, config: Config
) -> list[Outcome]:
    """Every cell's outcome, in order. Failures are not stored, so the next run retries them."""
    outcomes = dict(finished)
    waiting = {position: cell for position, cell in enumerate(cells) if position not in finished}
    cost = sum(cell.seconds for cell in waiting.values())
    # The bar advances by estimated cost: by count it would mislead, as the longest go first.
    with tqdm(total=cost * (1 + 1e-9), bar_format=_BAR, disable=not waiting, mininterval=1) as bar:
        for position, outcome, loaded in _arrivals(waiting, config):
            if outcome.status != "failed":
                store.save(cells[position].key, outcome, loaded)
            outcomes[position] = outcome
            bar.set_description_str(f"{len(outcomes)}/{len(cells)} cells", refresh=False)
            bar.update(cells[position].seconds)
    # Last, so that stored cells meet the bounds too.
    return held_to_bounds(cells, [outcomes[position] for position in range(len(cells))])


def run_cell(cell: Cell, key: str | None = None) -> Outcome:
    """Measure one cell. `key` is what the process that planned it computed."""
    try:
        if key is not None and key != cell.key:
            raise ValueError(
                "the worker's code or libraries differ from the planner's; install the same "
                "versions everywhere, and restart dask workers after editing any source"
            )
        _use_one_thread(cell)
        outcome: Outcome = locate(cell.measure)(cell)
        if not isinstance(outcome, Outcome):
            raise TypeError(
                f"{cell.measure} returned a {type(outcome).__name__}; return an Outcome"
            )
        return Outcome(**checked_fields(vars(outcome)))
    except (Exception, SystemExit) as error:  # One cell's fault must not cost the others.
        return Outcome("failed", one_line(error) + _place(error, cell))


def _place(error: BaseException, cell: Cell) -> str:
    """The last line of a user's learner or market that the error passed through."""
    packages = {part.target.partition(".")[0] for part in (cell.algorithm, cell.market)}
    packages -= {*PACKAGES}
    place = ""
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__", "").partition(".")[0] in packages:
            place = f" ({Path(frame.f_code.co_filename).name}, line {line})"
    return place


def completed(waiting: dict[int, Cell], config: Config) -> Iterator[tuple[int, Outcome]]:
    """Run numbered cells, with no store, and yield each outcome as it arrives."""
    return ((position, outcome) for position, outcome, _ in _arrivals(waiting, config))


def _arrivals(waiting: dict[int, Cell], config: Config) -> Iterator[tuple[int, Outcome, Loaded]]:
    order = sorted(waiting.items(), key=lambda item: -item[1].seconds)
    if shared := [(position, cell) for position, cell in order if not cell.alone]:
        with workers(config):
            # Different learners compile side by side, before two workers can start on the same.
            kinds = {cell.algorithm.target: cell for _, cell in shared}
            Parallel(batch_size=1)(delayed(_compile)(kinds[target]) for target in sorted(kinds))
            batches = map(delayed(_run_batch), _batches(shared))
            for batch in Parallel(return_as="generator_unordered", batch_size=1)(batches):
                yield from batch
    for position, cell in order:
        if cell.alone:
            yield _run_numbered(position, cell, None)


def _batches(cells: Sequence[tuple[int, Cell]]) -> Iterator[Batch]:
    """A trip to a worker takes longer than a short game. A user's game may not be short."""
    batch: Batch = []
    for position, cell in cells:
        batch.append((position, cell, cell.key))
        targets = cell.algorithm.target, cell.market.target, cell.measure
        is_ours = all(target.partition(".")[0] in PACKAGES for target in targets)
        if not is_ours or sum(each.seconds for _, each, _ in batch) >= _BATCH_SECONDS:
            yield batch
            batch = []
    yield batch


def _run_batch(batch: Batch) -> list[tuple[int, Outcome, Loaded]]:
    return [_run_numbered(*job) for job in batch]


def _run_numbered(position: int, cell: Cell, key: str | None) -> tuple[int, Outcome, Loaded]:
    with watching(cell.settings) as loaded:
        outcome = run_cell(cell, key)
    return position, outcome, loaded


def _compile(cell: Cell) -> None:
    # The cell itself will meet any error, and record it.
    with contextlib.suppress(Exception, SystemExit), watching(cell.settings):
        _ = cell.key  # A worker must hash the source as it imports it, not after some later edit.
        warm_up(cell)


def _use_one_thread(cell: Cell) -> None:
    """Threaded BLAS would oversubscribe the cores, and let `n_jobs` change the last digits."""
    for target in (cell.algorithm.target, cell.market.target, cell.wraps or cell.measure):
        locate(target)  # Only a library that is loaded can be limited.
    _limit_threads(len(sys.modules))


@cache
def _limit_threads(_modules_loaded: int) -> None:
    threadpool_limits(1)
