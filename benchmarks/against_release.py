"""Every learner's speed against the last release: `python -m benchmarks.against_release`.

Each side is a process on one thread, and they play the same games in turn.
"""

import argparse
import os
import runpy
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.clock import ONE_THREAD
from benchmarks.tables import against_target, markdown_table

ROOT = Path(__file__).parents[1]
RELEASE = "a4d7243"
UNPACKED = (ROOT / ".venv" / f"release-{RELEASE}").resolve()  # kept, with its compiled code
MARKETS = {"repeating": "N = 2", "daily": "N = 10"}
SLOWEST = 1.2
PAIRS = 9
GAME_SECONDS = 0.01
LENGTHS = [128 * 2**doublings for doublings in range(10)]

Side = Callable[[str, str, int], list[float]]


@contextmanager
def side(tree: Path, **settings: str) -> Iterator[Side]:
    command = [sys.executable, str(ROOT / "benchmarks" / "release_side.py")]
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(tree)} | settings
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, text=True) as process:

        def game(learner: str, market: str, rounds: int) -> list[float]:
            assert process.stdin and process.stdout
            print(learner, market, rounds, file=process.stdin, flush=True)
            if not (answer := process.stdout.readline()):
                sys.exit(f"{learner} failed in {tree}")
            return [float(word) for word in answer.split()]

        yield game


def against_release(ratio: float) -> str:
    return against_target(f"{ratio:.2f}", ratio > SLOWEST)


def round_cells(old: Side, new: Side, learner: str, market: str) -> list[str]:
    """The rounds of the shortest game worth timing, a round's time, and the median pair's ratio."""
    for warming in (old, new):
        warming(learner, market, LENGTHS[0])
    rounds = next((n for n in LENGTHS if old(learner, market, n)[0] > GAME_SECONDS), LENGTHS[-1])
    pairs = [[each(learner, market, rounds)[0] for each in (old, new)] for _ in range(PAIRS)]
    seconds = statistics.median(ours for _, ours in pairs)
    ratio = statistics.median(ours / theirs for theirs, ours in pairs)
    return [f"{rounds:,}", f"{1e6 * seconds / rounds:,.2f}", against_release(ratio)]


def first_call_cells(learner: str) -> list[str]:
    seconds = []
    for tree in (UNPACKED, ROOT):
        with tempfile.TemporaryDirectory() as empty, side(tree, NUMBA_CACHE_DIR=empty) as game:
            seconds.append(game(learner, "first", 100)[1])
    return [f"{seconds[1]:.1f}", against_release(seconds[1] / seconds[0])]


def unpack_release() -> None:
    UNPACKED.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=UNPACKED.parent) as scratch:
        archive, tree = Path(scratch, "release.zip"), Path(scratch, "release")
        if subprocess.call(
            ["git", "archive", "-o", archive, RELEASE, "barrons", "baselines"], cwd=ROOT
        ):
            sys.exit(f"git has no commit {RELEASE}; run this in a clone with the full history")
        shutil.unpack_archive(archive, tree)
        tree.rename(UNPACKED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="time every learner's first call")
    every_first_call = parser.parse_args().all
    if not UNPACKED.exists():
        unpack_release()
    released = runpy.run_path(str(UNPACKED / "baselines" / "__init__.py"))["__all__"]
    learners = ["AdaBarrons", "Barrons", *sorted(released)]
    with side(UNPACKED) as old, side(ROOT) as new:
        lines = [
            [
                f"`{name}`",
                *(cell for market in MARKETS for cell in round_cells(old, new, name, market)),
            ]
            for name in learners
        ]
    ratio = f"Over {RELEASE}"
    header = [
        cell for size in MARKETS.values() for cell in (f"{size}: rounds", "µs a round", ratio)
    ]
    print(markdown_table(["Learner", *header], lines))
    firsts = learners if every_first_call else learners[:1]
    lines = [[f"`{name}`", *first_call_cells(name)] for name in firsts]
    print(markdown_table(["Learner", "First call, s", ratio], lines))


if __name__ == "__main__":
    main()
