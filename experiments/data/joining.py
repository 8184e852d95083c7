"""Put assets that come with dates of their own on one calendar."""

import numpy as np
import pandas as pd

from experiments.data.advice import Refusal
from experiments.data.date_cells import is_daily, when
from experiments.data.options import Notes, listed
from experiments.data.table import check_cells

# Midnight in Sydney is 13:00 in UTC, so no market's day begins earlier than this before UTC's.
LONGEST_SHIFT = pd.Timedelta(hours=11)
SAME_SESSION = pd.Timedelta(hours=3)
MONDAY, FRIDAY = 0, 4
# The code of each period in pandas, and its days.
PERIODS = {"year": ("Y", 365), "quarter": ("Q", 91), "month": ("M", 30), "week": ("W", 7)}


def join(source: str, frames: list[pd.DataFrame], notes: Notes) -> pd.DataFrame:
    """One frame from dated ones. If each asset has one value a day, the times are dropped."""
    if not all(_stamps(frame).is_normalized for frame in frames):
        series = {name: frame[name].dropna() for frame in frames for name in frame.columns}
        daily = [name for name, column in series.items() if is_daily(_stamps(column))]
        if len(daily) == len(series):
            frames = _by_day(source, series, notes)
        elif sparse := [name for name in daily if len(series[name]) > 1]:
            notes.assumptions.append(
                f"kept the times of day, though {listed(sparse)} have one value a day "
                "(daily data among intraday data?)"
            )
    if len(frames) > 1:
        # Left to align the dates itself, pandas 2 loses most of them if they are evenly spaced.
        dates = pd.DatetimeIndex(np.unique(np.concatenate([frame.index for frame in frames])))
        check_cells(source, len(dates), sum(frame.shape[1] for frame in frames))
        values = np.hstack([frame.reindex(dates) for frame in frames])
        frames = [pd.DataFrame(values, dates, [name for f in frames for name in f], copy=False)]
    return _by_period(source, frames[0], notes) if _stamps(frames[0]).is_normalized else frames[0]


def _by_period(source: str, frame: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Assets with a value a month, say, join by month, whichever of its days labels them."""
    quoted, dates = frame.notna().to_numpy(), _stamps(frame)
    days = dates.to_numpy().astype("datetime64[D]").astype(int)
    spacing = min((np.median(np.diff(days[q])) for q in quoted.T if q.sum() > 1), default=0)
    if quoted.all() or spacing < 4:
        return frame
    word = min(PERIODS, key=lambda word: abs(np.log(spacing / PERIODS[word][1])))
    code, length = PERIODS[word]
    # A period may also be labelled by the eve of its first day, as weeks are by Sunday.
    labels = ((dates + pd.Timedelta(days=ahead)).to_period(code) for ahead in (0, 1))
    fitting = [p for p in labels if all(p[q].is_unique for q in quoted.T)]
    is_periodic = fitting and abs(spacing / length - 1) < 0.2
    if is_periodic and (periods := min(fitting, key=pd.PeriodIndex.nunique)).has_duplicates:
        row = int(periods.duplicated().argmax())
        notes.assumptions.append(
            f"joined the assets by {word}, such as {when(dates[row - 1])} with "
            f"{when(dates[row])} (wrong unless each value is of the {word}'s end)"
        )
        return frame.groupby(periods).first().set_axis(dates[~periods.duplicated("last")])
    quoted = quoted[quoted.any(axis=1)]
    if len(quoted) > 8 and (quoted[1:] & quoted[:-1]).sum() < quoted.sum() / 5:
        raise Refusal(f"{source}: the assets take turns to be quoted", "give them the same dates")
    return frame


def _stamps(dated: pd.DataFrame | pd.Series) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(dated.index)


def _by_day(source: str, series: dict[str, pd.Series], notes: Notes) -> list[pd.DataFrame]:
    stamps = {name: _stamps(column) for name, column in series.items() if len(column)}
    days = _trading_days(stamps, notes)
    frames = []
    for name, column in series.items():
        frame = column.to_frame().set_axis(days.get(name, column.index))
        if (clash := frame.index[frame.index.duplicated() & (column.diff() != 0)]).size:
            problem = f"{source}: {name!r} has one value a day, but two on {when(clash[0])}"
            raise Refusal(problem, "delete the wrong one")
        frames.append(frame[~frame.index.duplicated()])
    return frames


def _trading_days(stamps: dict[str, pd.DatetimeIndex], notes: Notes) -> dict[str, pd.DatetimeIndex]:
    """A stamp written in another zone than the market's may fall on the day before or after.

    That would let one asset lead the others by a round. The weekends show it.
    """
    days = {name: index.normalize() for name, index in stamps.items()}
    clocks = {name: pd.Series(stamps[name] - days[name]) for name in stamps}
    if len({(clock.min(), clock.max()) for clock in clocks.values()}) < 2:
        return days
    moved = []
    for name, index in stamps.items():
        for shift in () if index.is_normalized else (LONGEST_SHIFT, -LONGEST_SHIFT):
            shifted = (index + shift).normalize()
            if days[name].day_of_week.max() > FRIDAY >= shifted.day_of_week.max():
                days[name] = shifted
                moved.append(name)
    if moved:
        notes.assumptions.append(
            f"moved {listed(moved)} by a day, off the weekends (stamped in another time zone?)"
        )
    usual = pd.Series({name: clock.median() for name, clock in clocks.items()})
    weeks = {(index.day_of_week.min(), index.day_of_week.max()) for index in days.values()}
    if usual.max() - usual.min() > SAME_SESSION and weeks != {(MONDAY, FRIDAY)}:
        notes.assumptions.append(
            f"joined {usual.idxmin()} and {usual.idxmax()} by date, though their times of day "
            "differ (if a time zone puts one on the wrong day, give local dates)"
        )
    return days
