"""Checks a record book: every line must be lawful, and those replayed must give their regret."""

import hashlib
import json
import re
from pathlib import Path

from experiments.attacks.book import Record, read_book
from experiments.attacks.keeping import fault_of
from experiments.config.component import Component
from experiments.config.schema import About
from experiments.errors import one_line
from experiments.sweep.cell import Cell
from experiments.sweep.game import play_cell

_OUR_LEARNER = re.compile(r"((?:barrons|baselines)\.[\w.]+)\((.*)\)")
_SAMPLED_ROUNDS = 100_000  # A sample keeps to games of N T up to this.


def audit(path: Path, most: int | None = None) -> int:
    """Print a verdict, replaying `most` records or all, and return the exit status.

    The lines of a user's learner are not replayed: a book must not choose what is imported.
    """
    records = sorted(read_book(path), key=lambda r: hashlib.sha256(str(r).encode()).digest())
    ours = [record for record in records if _OUR_LEARNER.fullmatch(record.learner)]
    short = [r for r in ours if r.stable and r.size.n_assets * r.size.horizon <= _SAMPLED_ROUNDS]
    replayed = {record.place for record in (ours if most is None else short[:most])}
    faults = [fault for record in records if (fault := _fault(record, record.place in replayed))]
    verdict = f"{len(faults)} FAULTY" if faults else "all hold"
    print(f"{path.name}: {len(records)} records read and {len(replayed)} replayed; {verdict}")
    for fault in faults:
        print(f"  {fault}")
    return int(bool(faults))


def _fault(record: Record, replay: bool) -> str:
    try:
        record.component.build(**record.size._asdict(), seed=0)
        if not (replay and (named := _OUR_LEARNER.fullmatch(record.learner))):
            return ""
        settings = re.findall(r"(\w+)=(\[.*?\]|[^,]+)", named[2])
        arguments = {
            k: v if re.fullmatch("market|tuned", v) else json.loads(v) for k, v in settings
        }
        learner = Component("learner", named[1], arguments, About())
        cell = Cell(learner, record.component, *record.size, 0, "newton", "", {})
        return fault_of(record, [play_cell(cell).summary["regret"]])
    except Exception as error:  # A line may hold any mistake.
        return f"{record.place}: {one_line(error)}"
