"""Signs that sound-looking numbers are not what they were taken for."""

import numpy as np
import pandas as pd

from barrons.arrays import Floats
from experiments.data.advice import Refusal
from experiments.data.gaps import row_label
from experiments.data.options import KINDS, Notes

NEAR_ONE = (0.8, 1.25)
ROWS_TO_JUDGE_MEMORY = 20
SUSPICIOUS_FACTOR = 5.0
# Splits, and how far the price may move besides on that day.
SPLITS = np.array([2, 2.5, 3, 4, 5])
MOVE_BESIDE_SPLIT = 0.08
USUAL_MOVES_IN_A_SPLIT = 4
ROUNDS_BETWEEN_SPLITS = 20
# The mean squared step over the variance: about 6 / T for a random walk, 2 for independent draws.
ROUGHNESS_NEAR_ONE = 0.7
ROUGHNESS_ELSEWHERE = 1.5


def refuse_unless_prices(source: str, values: Floats) -> None:
    """Prices remember their last value and relatives do not. Read as prices, they would revert."""
    logs = np.log(values[:2000])
    near_one = NEAR_ONE[0] < np.exp(np.median(logs.mean(axis=0))) < NEAR_ONE[1]
    if not near_one:  # One quote in pence among pounds would outweigh all the other steps.
        logs = logs.clip(*np.quantile(logs, [0.05, 0.95], axis=0, method="nearest"))
    moving = logs[:, np.ptp(logs, axis=0) > 0]
    if len(logs) < ROWS_TO_JUDGE_MEMORY or moving.size == 0:
        doubtful = near_one and not (values[0] == 1).all()
    else:
        roughness = np.median((np.diff(moving, axis=0) ** 2).mean(axis=0) / moving.var(axis=0))
        doubtful = roughness > (ROUGHNESS_NEAR_ONE if near_one else ROUGHNESS_ELSEWHERE)
    # Small gains that all happen to be positive.
    doubtful |= bool(logs.max() < 0 and np.median(np.abs(np.diff(logs, axis=0))) > 0.4)
    if doubtful:
        problem = f"{source}, all columns: the values look like price relatives or returns"
        raise Refusal(problem, "give prices", kind=KINDS)


def _split_like(relatives: Floats) -> np.ndarray:
    """Five-fold moves, and those near a split's ratio that stand out for their asset and day."""
    jumps = (relatives >= SUSPICIOUS_FACTOR) | (relatives <= 1 / SUSPICIOUS_FACTOR)
    least = SPLITS[0] * np.exp(-MOVE_BESIDE_SPLIT)
    large = ((relatives > least) | (relatives < 1 / least)) & ~jumps
    for column in np.flatnonzero(large.any(axis=0)):
        rows = np.flatnonzero(large[:, column])
        if len(rows) > 3 + len(relatives) / ROUNDS_BETWEEN_SPLITS:  # Such moves are its habit.
            continue
        with np.errstate(divide="ignore"):
            sizes, days = np.abs(np.log(relatives[:, column])), np.log(relatives[rows])
        usual = np.quantile(sizes, 0.5, method="lower") if len(sizes) > 1 else 0
        near = np.abs(sizes[rows, None] - np.log(SPLITS)).min(axis=1) < MOVE_BESIDE_SPLIT
        # In a crash, all the assets go at least half as far.
        crash = (days / days[:, [column]] > 0.5).all(axis=1) & (relatives.shape[1] > 1)
        jumps[rows, column] = near & ~crash & (sizes[rows] > USUAL_MOVES_IN_A_SPLIT * usual)
    return jumps


def note_oddities(relatives: pd.DataFrame, kind: str, notes: Notes) -> None:
    """Remark on what is allowed but more often a mistake."""
    values = relatives.to_numpy()
    if kind == "prices":
        if (jumps := _split_like(values)).any():
            row, column = np.argwhere(jumps)[0]
            notes.assumptions.append(
                f"kept {jumps.sum()} jump(s) such as x{values[row, column]:.3g}, "
                f"first {relatives.columns[column]} at {row_label(relatives, row)} "
                "(a split or a typo?)"
            )
    elif kind == "log" and len(values) > 2 and np.median(np.abs(values[:2000] - 1)) > 0.3:
        notes.assumptions.append("most moves exceed 30% (kind='log', but in percent?)")
    elif len(values) > 2 and ((values > 1).mean() > 0.95 or np.median(values[:2000]) > 2):
        notes.assumptions.append(f"the assets nearly always gain (is kind={kind!r} right?)")
    elif kind == "percent" and len(values) > 2 and 0 < np.abs(values - 1).max() < 1e-3:
        notes.assumptions.append("no move reaches 0.1% (should it be kind='returns'?)")
    if isinstance(relatives.index, pd.DatetimeIndex) and len(relatives) > 2:
        days = np.diff(relatives.index.to_numpy()) / np.timedelta64(1, "D")
        if days.max() > max(31, 5 * np.median(days)):
            notes.assumptions.append(
                f"kept a hole of {days.max():.0f} days after "
                f"{row_label(relatives, int(days.argmax()))} as one round"
            )
