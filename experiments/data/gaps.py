"""What to do where an asset has no quote."""

import numpy as np
import pandas as pd

from experiments.data.advice import Refusal
from experiments.data.date_cells import when
from experiments.data.options import POLICIES, Notes, listed

# Holidays and short suspensions are bridged; a longer gap is for the user to decide on.
LONGEST_BRIDGED_GAP = 10


def row_label(frame: pd.DataFrame, row: int) -> str:
    label = frame.index[row]
    return when(label) if isinstance(label, pd.Timestamp) else f"{frame.index.name} {label}"


def close_gaps(
    source: str, frame: pd.DataFrame, are_prices: bool, missing: str, notes: Notes
) -> pd.DataFrame:
    """Return the prices or relatives with no NaN left, or refuse."""
    absent = np.isnan(frame.to_numpy())
    if not absent.any():
        return frame
    closed = np.asarray(absent.all(axis=1))
    if closed.all():
        raise ValueError(f"{source}: every value is missing; give a table of numbers")
    if closed.any():
        notes.assumptions.append(
            f"left out {closed.sum()} row(s) with no value at all, "
            f"from {row_label(frame, int(closed.argmax()))}"
        )
        frame = frame.iloc[np.flatnonzero(~closed)]

    # A missing price is made good by the next quote. A missing return is lost.
    longest = LONGEST_BRIDGED_GAP if are_prices else 0
    problems = _problems(frame, longest)
    complete = np.flatnonzero(frame.notna().all(axis=1))
    if problems and missing == "trim" and len(complete):
        common = frame.iloc[complete[0] : complete[-1] + 1]
        notes.assumptions.append(f"trimmed {len(frame) - len(common)} row(s) that some assets lack")
        frame, problems = common, _problems(common, longest)
    if missing == "drop" and 0 < len(problems) < frame.shape[1]:
        notes.assumptions.append(f"dropped {listed(list(problems))} for missing values")
        frame = frame.drop(columns=list(problems))
    elif problems and missing != "cash":
        name, problem = next(iter(problems.items()))
        others = f" (and {len(problems) - 1} more assets have gaps)" if len(problems) > 1 else ""
        raise Refusal(f"{source}: {name!r} {problem}{others}", "add values", missing=POLICIES)
    elif problems:
        notes.assumptions.append(f"held {listed(list(problems))} as cash where not quoted")

    if not are_prices:
        return frame.fillna(1.0)
    bridged = frame.isna().sum().drop(list(problems), errors="ignore")
    if bridged.any():
        notes.assumptions.append(
            f"carried {bridged.sum()} missing price(s) forward in "
            f"{listed(list(bridged.index[bridged > 0]))}"
        )
    return frame.ffill().bfill().fillna(1.0)


def _problems(frame: pd.DataFrame, longest: int) -> dict[str, str]:
    return {name: gap for name in frame.columns if (gap := _unbridgeable_gap(frame, name, longest))}


def _unbridgeable_gap(frame: pd.DataFrame, name: str, longest: int) -> str | None:
    """The asset's first such gap, in words."""
    quoted = np.flatnonzero(frame[name].notna())
    if len(quoted) == 0:
        return "has no values"
    if quoted[0] > 0:
        return f"has no value before {row_label(frame, quoted[0])} (a late listing?)"
    if quoted[-1] < len(frame) - 1:
        return f"has no value after {row_label(frame, quoted[-1])} (a delisting?)"
    gaps = np.diff(quoted) - 1
    if not (gaps > longest).any():
        return None
    first = (gaps > longest).argmax()
    return f"lacks {gaps[first]} value(s) from {row_label(frame, quoted[first] + 1)}"
