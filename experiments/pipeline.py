"""One run from end to end: config, cells, outcomes, stored results, then the report."""

import sys
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from pathlib import Path

from filelock import FileLock
from joblib import effective_n_jobs

from barrons.errors import SolverError
from experiments.attacks.keeping import keep_records
from experiments.config.schema import Config
from experiments.errors import UsageError
from experiments.reporting.report import load_report, publish_figures, summary_text, write_tables
from experiments.reporting.sources import source_notes
from experiments.results.agreement import agreement_line, departure
from experiments.results.beside import beside, load_stored
from experiments.results.publish import assemble, drop_dangling, make_folder, write_results
from experiments.results.reader import Results, load_results
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.plan import plan_cells
from experiments.sweep.runner import finished_outcomes, run_sweep
from experiments.sweep.store import CellStore


def run_experiment(config: Config, name: str) -> int:
    """Returns the exit status."""
    _require_solver(config.solver.name)
    load_report(config.report)
    cells = plan_cells(config)
    root = Path(config.output_dir).expanduser()
    folder = root / "results" / name
    stored = _stored_learners(folder, config, cells) if config.beside else []
    store = CellStore(folder.parent / ".cells")
    finished = finished_outcomes(cells, store, config.resume)
    print(_forecast(cells, finished, config), flush=True)
    if config.dry_run:
        return 0

    drop_dangling(folder.parent)
    make_folder(folder.parent / ".cells")
    outcomes = run_sweep(cells, finished, store, config)
    records = keep_records(config, cells, outcomes)  # first, so that no later fault loses them
    lock = folder.parent / ".cells" / f"{name}.lock"
    drop_dangling(lock)
    with FileLock(lock):
        kept, comparison = None, ""
        if name == config.name and not stored:
            kept, comparison = _compared(folder, config, cells, outcomes)
        if kept is None:
            write_results(folder, config, cells, outcomes, stored)
        results = kept or load_results(folder)
        if kept is None or not all((folder / n).exists() for n in kept.manifest.get("derived", [])):
            write_tables(results)
        statuses = Counter(outcome.status for outcome in outcomes)
        drawn = False
        if statuses["ok"] + statuses["ruined"]:
            print(f"\n{summary_text(results)}\n")
            drawn = config.draw and publish_figures(results, root / "figures" / name, redraw=False)
    print("Cells: " + ", ".join(f"{count} {status}" for status, count in sorted(statuses.items())))
    for note in filter(None, [comparison, records]):
        print(note)
    print(f"Results: {folder}" + (f"\nFigures: {root / 'figures' / name}" if drawn else ""))
    _list_failures(cells, outcomes)
    return 1 if statuses["failed"] else 0


def _stored_learners(folder: Path, config: Config, cells: Sequence[Cell]) -> list[Results]:
    """The runs that `beside` names, tried against the plan so that a refusal costs no work."""
    planned = assemble(folder, config, cells, [Outcome("skipped") for _ in cells])
    places = config.beside if isinstance(config.beside, list) else [config.beside]
    stored = [load_stored(str(place), planned.config) for place in places]
    notes = source_notes(reduce(beside, stored, planned)) or [
        "This run computes every learner that `beside` offers. To take them from there, "
        "name only your own, as in algorithms=[mine.Momentum]."
    ]
    print("\n".join(notes))
    return stored


def _compared(
    folder: Path, config: Config, cells: Sequence[Cell], outcomes: Sequence[Outcome]
) -> tuple[Results | None, str]:
    """The run in `folder` if it may stay, which keeps a clone clean, and what to say of it."""
    if not (folder / "manifest.json").exists():
        return None, ""
    try:
        old = load_results(folder)
    except UsageError:
        return None, "The run that this replaces could not be read, so the two were not compared."
    if any(cell.alone for cell in cells):
        reason = "its times are results, and belong to one machine"
    elif not config.report.startswith("experiments."):
        reason = "its report is your own, and may have changed"
    else:
        reason = departure(old, assemble(folder, config, cells, outcomes), cells, outcomes)
    line = agreement_line(old, cells, outcomes)
    if reason:
        return None, f"{line} This run replaces it, since {reason}."
    return old, f"{line} Its files stay as they are; delete the folder to have them replaced."


def _require_solver(name: str) -> None:
    if name != "newton":
        from barrons.solvers.conic import require_solver

        try:
            require_solver(name)
        except SolverError as error:
            raise UsageError(str(error)) from None


def _forecast(cells: Sequence[Cell], finished: dict[int, Outcome], config: Config) -> str:
    waiting = [cell for position, cell in enumerate(cells) if position not in finished]
    skipped = sum(bool(cell.skip) for cell in cells)
    text = (
        f"{len(cells)} cells: {len(waiting)} to run, {len(finished) - skipped} already stored, "
        f"{skipped} skipped."
    )
    if not waiting:
        return text
    total = sum(cell.seconds for cell in waiting)
    text += f" Rough cost, without compiling: {_duration(total)} of one core"
    if config.parallel.address is None and (jobs := effective_n_jobs(config.n_jobs)) > 1:
        alone = sum(cell.seconds for cell in waiting if cell.alone)
        wall = max(alone + (total - alone) / jobs, *(cell.seconds for cell in waiting))
        text += f", {_duration(wall)} on {jobs}"
    return text + "."


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s" if seconds >= 1 else "under 1 s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _list_failures(cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> None:
    """Each learner's first failure; summary.csv has them all."""
    shown = set()
    for cell, outcome in zip(cells, outcomes, strict=True):
        if outcome.status == "failed" and cell.algorithm.name not in shown:
            shown.add(cell.algorithm.name)
            print(
                f"error: {cell.algorithm.name} failed on {cell.market.name} "
                f"(N={cell.n_assets}, T={cell.horizon}): {outcome.reason}",
                file=sys.stderr,
            )
