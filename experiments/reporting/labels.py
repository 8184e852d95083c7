"""How learners, markets and numbers are named to a reader, in text and in figures alike."""

import math
from collections.abc import Iterable, Sequence

from experiments.results.reader import Results

UNSEARCHED_MARK, LIGHT_MARK, ONE_WINNER_MARK = "‡", "*", "°"
MARKS = {
    UNSEARCHED_MARK: "not searched, for its cost",
    LIGHT_MARK: "lightly searched, so the number may flatter",
    ONE_WINNER_MARK: "exact, over the oblivious one-winner markets alone",
}
UNSEARCHED_NOTE = f"{UNSEARCHED_MARK} {MARKS[UNSEARCHED_MARK]}"

_ROUNDING = 1e-9  # nats: a regret this small is the rounding of two equal sums


def learner_label(results: Results, name: str) -> str:
    about = results.config["algorithm"][name]["about"]
    return about["label"] + (" †" if about["caveat"] else "")


def market_label(results: Results, name: str) -> str:
    return results.config["market"][name]["about"]["label"]


def caveat_note(results: Results, names: Iterable[str]) -> str:
    """The footnote for the daggers among these learners, if there are any."""
    marked = any(results.config["algorithm"][name]["about"]["caveat"] for name in names)
    return "† settings outside the learner's theorem" if marked else ""


def mark_notes(marks: Iterable[str]) -> list[str]:
    used = set(marks)
    return [f"{mark} {meaning}" for mark, meaning in MARKS.items() if mark in used]


def number_text(value: float, status: str = "ok") -> str:
    """Three digits or so, or the status of a cell that has no finite number."""
    if status != "ok" or not math.isfinite(value):
        return "ruined" if value == math.inf else status
    size = abs(value)
    if size < _ROUNDING:
        return "0.00"
    if size >= 1e7 or 0 < size < 0.005:
        return f"{value:.1e}"
    return f"{value:,.0f}" if size >= 99.95 else f"{value:.{1 if size >= 9.995 else 2}f}"


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Aligned columns: the first to the left, the rest to the right."""
    lines = [list(header), *map(list, rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
        for line in lines
    )
