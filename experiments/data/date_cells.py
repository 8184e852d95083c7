"""Cells to dates. The spelling is settled from the whole column, never cell by cell."""

import re
import unicodedata

import numpy as np
import pandas as pd

from experiments.data.advice import Refusal
from experiments.data.options import Notes
from experiments.data.table import LONGEST_VALUE, Table

# How the months begin in English, German, French, Spanish, Italian, Portuguese and Dutch.
MONTH_STEMS = (
    "jan|ene|gen", "feb|fev", "mar|mrz|mrt|maa", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic",
)  # fmt: skip
MONTH = re.compile("(?:" + "|".join(f"({stems})" for stems in MONTH_STEMS) + ")[a-z]*")
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
TIME = re.compile(
    r"(?:,? +|t)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? *(?P<half>[ap]m)?"
    r" *(?:z|utc|gmt|[a-z]{1,3}t)? *(?:(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?$"
)
COMPACT = r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])(?:[0-3]\d)?"
DATE_SHAPE = re.compile(
    rf"{COMPACT}|\d{{1,4}}([-/.]) ?\d\d?\1 ?\d{{1,4}}\.?|\d{{4}}[-/m]\d\d?|\d\d?[-/]\d{{4}}"
    rf"|\d{{4}}[- ]?q[1-4]|\d{{4}}年\d\d?月(\d\d?日)?"
    rf"|(\d{{1,4}}[-/. ]*)?{MONTH.pattern}[-/., ]*\d{{1,4}}([-/, ]+\d{{2,4}})?"
)
PART_NAMES = {"d": "day", "m": "month", "y": "year"}
# Dates as counts: their usual span, their unit in seconds, and the count on 1 January 1970.
EPOCHS = (
    ((10_000, 80_000), 86_400, 25_569),  # Excel
    ((700_000, 770_000), 86_400, 719_529),  # MATLAB
    *(
        ((1e8 * per_second, 5e9 * per_second), 1 / per_second, 0)
        for per_second in (1, 1e3, 1e6, 1e9)
    ),
)
LONGEST_CLOSURE_DAYS = 14


def looks_like_date(cell: str) -> bool:
    return len(cell) <= LONGEST_VALUE and bool(DATE_SHAPE.fullmatch(TIME.sub("", _plain(cell))))


def parse_dates(
    table: Table, column: int, cells: pd.Series, date_format: str | None, notes: Notes
) -> pd.DatetimeIndex:
    """A time per row: as written for daily or slower data, else in UTC if it has an offset."""
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    texts = [_plain(str(cell)) for cell in distinct]
    clock, offset = np.array([_time_of_day(text) for text in texts]).T
    days = [TIME.sub("", text) for text in texts]
    if date_format is None:
        readings = _readings(days)
    else:
        readings = {date_format: _with_format(days, date_format)}
        if readings[date_format].hasnans:
            readings = {date_format: _with_format([str(c).strip() for c in distinct], date_format)}
            # These come with their times, and in UTC if the format has an offset.
            clock = offset * ("%z" in date_format)

    complete = {order: dates for order, dates in readings.items() if not dates.hasnans}
    if not complete:
        best = min(readings.values(), key=lambda dates: np.count_nonzero(dates.isna()))
        row = int(np.argmax(best.isna()[codes]))
        wanted = f"the form {date_format!r}" if date_format else "a form that fits the whole column"
        cure = "correct it" if best.notna().any() else "give its form with date_format="
        raise Refusal(f"{table.cell(row, column)} is not a date in {wanted}", cure)
    order = _choose(complete, dotted="." in days[0])
    if order is None:
        problem = f"{table.cell(0, column)} and the dates below are ambiguous (day or month first?)"
        shape = re.sub(r"\d+", "%{}", days[0])
        year = "Y" if re.search(r"\d{4}", days[0]) else "y"
        forms = [shape.format(*order.replace("y", year)) for order in complete]
        raise Refusal(problem, "write them as 2024-12-31", date_format=forms)
    if order in ("dmy", "mdy") or len(complete) > 1:
        remark = f"dates read as {'/'.join(PART_NAMES[part] for part in order)}"
        (notes.assumptions if len(complete) > 1 else notes.facts).append(remark)

    year_first = np.array([day[:4].isdigit() for day in days])
    in_order = complete[order].is_monotonic_increasing or complete[order].is_monotonic_decreasing
    if year_first.any() and not year_first.all() and not in_order:
        row = int(np.argmax(year_first[codes] != year_first[0]))
        problem = f"{table.cell(row, column)} is spelled unlike the first date, and out of order"
        raise Refusal(problem, "a spreadsheet may have swapped days and months, so export it again")

    stamps = complete[order] + pd.to_timedelta(clock, unit="s")
    if not all(is_daily(stamps[offset == zone]) for zone in np.unique(offset)):
        stamps -= pd.to_timedelta(offset, unit="s")
    return stamps.as_unit("us")[codes]


def is_daily(stamps: pd.DatetimeIndex) -> bool:
    """Whether most days have no more than one time."""
    _, stamps_per_day = np.unique(stamps.unique().normalize(), return_counts=True)
    return len(stamps) == 0 or bool(np.median(stamps_per_day) < 2)


def when(stamp: pd.Timestamp) -> str:
    return str(stamp).removesuffix(" 00:00:00")


def _plain(cell: str) -> str:
    letters = unicodedata.normalize("NFKD", cell.lower())
    text = " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
    text = WEEKDAY.sub("", text.strip("'=\""))
    return re.sub(r"(?<=\d)(st|nd|rd|th)\b| de(?= )|(?<=^\d{8})\.0$|(?<=^\d{6})\.0$", "", text)


def _time_of_day(text: str) -> tuple[float, float]:
    """Seconds since midnight, and seconds ahead of UTC."""
    time = TIME.search(text)
    if time is None:
        return 0.0, 0.0
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"] == "pm")
    offset = 3600 * int(time["hours"] or 0) + 60 * int(time["minutes"] or 0)
    clock = 3600 * hour + 60 * int(time["minute"]) + float(time["second"] or 0)
    return clock, -offset if time["sign"] == "-" else offset


def _with_format(texts: list[str], date_format: str) -> pd.DatetimeIndex:
    try:
        dates = pd.to_datetime(texts, format=date_format, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise Refusal(f"date_format={date_format!r} is not valid ({error})", "correct it") from None
    return dates.tz_localize(None)


def _readings(days: list[str]) -> dict[str, pd.DatetimeIndex]:
    """The column under each reading that it may have, with NaT where a cell does not fit."""
    numbers = pd.to_numeric(pd.Series(days), errors="coerce")
    for span, unit, origin in EPOCHS:
        counts = numbers.where(numbers.between(*span)) - origin
        # YYYYMMDDHHMM has twelve digits, and is no count of milliseconds.
        if counts.notna().mean() > 0.5 and not re.fullmatch(COMPACT + r"\d{4}", days[0]):
            stamps = pd.DatetimeIndex(pd.to_datetime(counts * unit, unit="s"))
            return {"count": stamps.round("s" if unit > 1 else "us")}
    readings: dict[str, pd.DatetimeIndex] = {}
    for order in ("ymd", "dmy", "mdy"):
        dates = _with_format([_as_iso(day, order) for day in days], "%Y-%m-%d")
        if not any(dates.equals(other) for other in readings.values()):
            readings[order] = dates
        if all(day[:4].isdigit() for day in days):
            break  # The year comes first, so there is no other reading.
    return readings


def _as_iso(day: str, order: str) -> str:
    """Rewrite a date whose parts come in `order`, unless it shows its own. '' if it cannot be."""
    if re.fullmatch(COMPACT, day):
        return f"{day[:4]}-{day[4:6]}-{day[6:] or 1}"
    if period := re.fullmatch(r"(1[89]\d\d|20\d\d)(?:[- ]?q([1-4]))?", day):
        return f"{period[1]}-{3 * int(period[2] or 1) - 2}-1"
    if not DATE_SHAPE.fullmatch(day):
        return ""
    parts = re.findall(r"\d+", day)
    if len(parts[0]) == 4:
        order = "ymd"
    date = {"d": "1"}
    if month := MONTH.search(day):
        date["m"] = str(month.lastindex)
        # No one writes 24-Mar-06 for 6 March 2024.
        order = "y" if len(parts) == 1 else "yd" if len(parts[0]) == 4 else "dy"
    elif len(parts) == 2:
        order = order.replace("d", "")
    if len(parts) != len(order):
        return ""
    date.update(zip(order, parts, strict=True))
    year = int(date["y"])
    if len(date["y"]) == 2:
        year += 2000 if 2000 + year <= pd.Timestamp.now().year + 1 else 1900
    return f"{year}-{date['m']}-{date['d']}" if 1700 <= year <= 2200 else ""


def _choose(readings: dict[str, pd.DatetimeIndex], dotted: bool) -> str | None:
    if len(readings) == 1:
        return next(iter(readings))
    even = [order for order, dates in readings.items() if _evenly_spaced(dates)]
    if len(even) == 1:
        return even[0]
    # Those who write 06.03.2024 put the day first.
    return "dmy" if dotted and set(readings) == {"dmy", "mdy"} else None


def _evenly_spaced(dates: pd.DatetimeIndex) -> bool:
    gaps = np.diff(np.unique(dates.to_numpy())) / np.timedelta64(1, "D")
    if len(gaps) == 0 or gaps.min() <= 3:
        return bool(gaps.max(initial=0) <= LONGEST_CLOSURE_DAYS)
    return bool(gaps.max() - gaps.min() <= max(7, 0.05 * gaps.min()))
