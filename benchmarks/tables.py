"""Results in the form that docs/findings/performance.md holds them."""

from collections.abc import Iterable, Sequence
from typing import Any

from benchmarks.clock import Timed

RACE_HEADER = ["Ours, ms", "Theirs, ms", "Ratio", "At least", "Our wealth", "Theirs"]


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> str:
    """The first `labels` columns stand to the left, and the figures to the right."""
    rule = ["---"] * labels + ["--:"] * (len(header) - labels)
    return "".join(f"| {' | '.join(line)} |\n" for line in (header, rule, *rows))


def against_target(figure: str, missed: bool) -> str:
    return f"{figure} MISSED" if missed else figure


def race_cells(ours: Timed[Any], theirs: Timed[Any], target: float) -> list[str]:
    """Both times, how many times faster we are, and how many we should be."""
    ratio = theirs.seconds / ours.seconds
    times = [f"{1e3 * s:,.{2 if s < 0.01 else 0}f}" for s in (ours.seconds, theirs.seconds)]
    return [*times, against_target(f"{ratio:,.1f}", ratio < target), f"{target:g}"]
