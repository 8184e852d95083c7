"""Find the table among a file's lines: below titles, around blank rows, above footers."""

import re
from collections import Counter
from itertools import islice, zip_longest

import numpy as np

from experiments.data.advice import Refusal
from experiments.data.date_cells import looks_like_date
from experiments.data.lines import Lines, has_decimals, looks_like_data, split_columns
from experiments.data.number_cells import CURRENCY, looks_like_number
from experiments.data.options import Notes
from experiments.data.table import MISSING, Table, check_cells
from experiments.data.vocabulary import DATE_NAMES, FIELDS, key

UNIT = re.compile(rf"(in )?({CURRENCY}|%|percent|shares|units|points)|[(\[].*[)\]]|-+", re.I)


class NoTable(Refusal):
    """The lines hold no rows of numbers."""


def find_table(text: Lines, has_header: bool | None, notes: Notes) -> Table:
    sample = text.sample()
    if not sample:
        marks = sorted(set(re.findall(r"[^\w\s.\"-]", "".join(text.lines[-3:])[:500])))
        cure = "give a table with a row per date and a column per asset"
        raise NoTable(f"{text.place(0)} on: no rows of numbers", cure, separator=marks)
    width = Counter(map(len, sample)).most_common(1)[0][0]
    check_cells(text.source, len(text.lines), width)
    date_column = _date_column(sample)
    if date_column is None:
        start = _first_undated_row(text, sample, has_header)
    else:
        start = _first_dated_row(text, date_column)
    header = [] if has_header is False else _header(text, start, width, date_column)
    rows = _data_rows(text, start, date_column, header, notes)
    if not rows:
        raise NoTable(f"{text.place(start)} on: no sound row of data", "give a row per date")
    # Past the last name, separators may come and go. Without names, every one counts.
    n_columns = max((len(_without_empty_tail(row)) for row in header), default=width)
    n_columns = max(n_columns, (date_column or 0) + 1)
    header = [(row + [""] * n_columns)[:n_columns] for row in header]
    columns = split_columns(text, rows, width, n_columns)
    numbers = np.array(rows, dtype=np.int64) + 1
    return Table(text.source, header, columns, numbers, text.row_word, text.separator == ",")


def _date_column(sample: list[list[str]]) -> int | None:
    dates = Counter(
        column
        for row in sample
        for column, cell in enumerate(row)
        # Away from the first columns, 201105 is a price or a volume.
        if (column < 2 or not re.fullmatch(r"\d{6}", cell)) and looks_like_date(cell)
    )
    return min((c for c, count in dates.items() if count > len(sample) / 2), default=None)


def _is_data(row: list[str], date_column: int | None) -> bool:
    """Whether a row belongs to the table, be it sound or not."""
    if date_column is None:
        if all(cell.lower() in MISSING for cell in row):
            return True
        return looks_like_data(row) and key(row[0]) not in DATE_NAMES
    date = row[date_column] if date_column < len(row) else ""
    if looks_like_date(date):
        return True
    # Numbers beside a word are a total or a header, not a row with a damaged date.
    values = has_decimals(row) or any(map(looks_like_date, row))
    damaged = re.search(r"\d", date) or (date.lower() in MISSING and values)
    return bool(damaged) and looks_like_data(row)


def _without_empty_tail(row: list[str]) -> list[str]:
    return row[: max((i + 1 for i, cell in enumerate(row) if cell), default=0)]


def _next_row(text: Lines, index: int) -> list[str]:
    return next(map(text.cells, text.filled(index + 1)), [""])


def _first_dated_row(text: Lines, date_column: int) -> int:
    def opens_table(index: int) -> bool:
        # A date alone may be a title, or a day without quotes.
        row = text.cells(index)
        quoted = any(map(looks_like_number, row[:date_column] + row[date_column + 1 :]))
        only_dates = len(row) == 1 and looks_like_number(row[0])
        followed = _is_data(_next_row(text, index), date_column)
        return _is_data(row, date_column) and (quoted or followed or only_dates)

    return next(filter(opens_table, text.filled()), next(text.filled()))


def _first_undated_row(text: Lines, sample: list[list[str]], has_header: bool | None) -> int:
    def words(row: list[str]) -> int:
        return sum(c.lower() not in MISSING and not looks_like_number(c) for c in row)

    def opens_table(row: list[str]) -> bool:
        # 'Rows,10' above the table is half numbers too.
        return _is_data(row, None) and (words(row) <= usual or has_decimals(row))

    usual = sorted(map(words, sample))[(len(sample) - 1) // 2]
    first = next(text.filled())
    rows = ((index, text.cells(index)) for index in text.filled())
    start = next((index for index, row in rows if opens_table(row)), first)
    if start != first or has_header is False:
        return start
    names = [cell for cell in text.cells(start) if cell]
    if has_header is None:
        whole = all(map(str.isdigit, names)) and len(set(names)) == len(names) > 1
        if not (whole and has_decimals(_next_row(text, start))):
            return start
        if names != [str(number) for number in range(len(names))]:
            problem = f"{text.place(start)}: these whole numbers may be names or values"
            raise Refusal(problem, "name the columns in words", header=[True, False])
    return next(text.filled(start + 1), start)


def _names(row: list[str], date_column: int | None) -> list[str]:
    """The filled cells, but for those over the dates. Assets may each have a 'Date' column."""
    over_dates = "" if date_column is None else "".join(row[date_column : date_column + 1])
    repeated = over_dates if key(over_dates) in DATE_NAMES else ""
    return [cell for c, cell in enumerate(row) if cell not in ("", repeated) and c != date_column]


def _is_units(row: list[str], upper: list[str], date_column: int | None) -> bool:
    """Whether `row` only describes the columns, which `upper` names in full, each differently."""
    units, names = _names(row, date_column), _names(upper, date_column)
    named = all(name for c, (unit, name) in enumerate(zip_longest(row, upper)) if unit and c)
    complete = named and len(set(names)) == len(names) >= len(units) > 0
    if not complete or has_decimals(row) or any(key(cell) in FIELDS for cell in units):
        return False
    upper_dates, own_dates = _heads_dates(upper, date_column), _heads_dates(row, date_column)
    if len(set(units)) == 1 < len(units) and not any(key(name) in FIELDS for name in upper):
        return True
    if all(map(UNIT.fullmatch, units)):
        return not own_dates
    one_ticker = len(set(units)) == 1 and all(key(name) in FIELDS for name in names)
    return upper_dates and not (own_dates or one_ticker or any(map(looks_like_number, units)))


def _heads_dates(row: list[str], date_column: int | None) -> bool:
    return any(
        key(c) in DATE_NAMES and "yyyy" not in c.lower() for c in row[: (date_column or 0) + 1]
    )


def _header(text: Lines, start: int, width: int, date_column: int | None) -> list[list[str]]:
    """The row of names above the data, under a second one if the names have two levels."""

    def names(row: list[str]) -> list[str]:
        return _names(row, date_column)

    above = list(islice((i for i in reversed(range(start)) if not text.is_blank(i)), 3))
    rows = [text.cells(index) for index in above]
    date_name = ""
    # pandas gives the date column's name a row of its own; a row of units may also come last.
    if len(rows) > 1 and names(rows[1]) and not names(rows[0]):
        date_name = "".join(rows[0]) if key("".join(rows[0])) in DATE_NAMES else ""
        above, rows = above[1:], rows[1:]
    if len(rows) > 1 and not date_name and _is_units(rows[0], rows[1], date_column):
        above, rows = above[1:], rows[1:]
    if not rows or (len(_without_empty_tail(rows[0])) == 1 < width and len(rows[0]) in (1, width)):
        if rows and re.search(r"\w[,;|\t]\w.*[,;|\t]", rows[0][0]):
            problem = f"{text.place(above[0])}: the names are not separated by {text.separator!r}"
            raise Refusal(problem, "use one separator throughout", header=[False])
        one_name = rows and rows[0] != [rows[0][0], ""] and text.separator == ","
        if one_name and date_column is None and width == 2 and not has_decimals(text.cells(start)):
            problem = f"{text.place(start)}: two columns, or one with decimal commas"
            raise Refusal(problem, "name each column", header=[False], separator=";")
        return []

    row, upper = rows[0], rows[1] if len(rows) > 1 else []
    two_levels = bool(names(upper)) and any(
        all(key(name) in FIELDS for name in names(level))
        or len({key(name) for name in names(level)} & FIELDS) > max(1, len(set(level)) / 2 - 1)
        for level in (upper, row)
    )
    numbers = any(map(looks_like_number, names(row))) and len(names(upper)) == len(names(row))
    if has_decimals(row) or (numbers and not two_levels):
        raise Refusal(
            f"{text.place(above[0])}: neither names nor sound data", "correct or delete it"
        )
    # R's write.table quotes its names and gives none to the row labels.
    if len(row) == width - 1 and text.lines[above[0]][0] == '"' and key(row[0]) not in DATE_NAMES:
        row = ["", *row]
    row[0] = row[0].removeprefix("# ")
    if date_column is not None and date_column < len(row) and (date_name or two_levels):
        row[date_column] = date_name or "Date"
    return [upper, row] if two_levels else [row]


def _data_rows(
    text: Lines, start: int, date_column: int | None, header: list[list[str]], notes: Notes
) -> list[int]:
    """The lines of the first table. Text may follow it, but may not interrupt it."""
    separator = re.escape(text.separator)
    earlier_cells = f"(?:[^{separator}]*{separator} *){{{date_column or 0}}}"
    # Spares nearly all lines the slow test. Their cells are still checked, by column.
    plainly_data = re.compile(rf'{earlier_cells} *"?\d[\d./:+ T-]*"?{separator}')
    rows: list[int] = []
    interruption: list[int] = []
    for index in range(start, len(text.lines)):
        line = text.lines[index]
        if not plainly_data.match(line) or interruption:
            if text.is_blank(index) or line.startswith("# "):
                continue
            row = text.cells(index)
            if not _is_data(row, date_column):
                repeats_header = _without_empty_tail(row) in map(_without_empty_tail, header)
                # Joined files repeat the header; only dates can show that they join up.
                if interruption or not repeats_header or date_column is None:
                    interruption.append(index)
                continue
        if interruption:
            names, place = text.cells(interruption[-1]), text.place(interruption[0])
            if not (text.is_set_apart(interruption) and any(names[1:])) or has_decimals(names):
                stray = f"{place}: {text.lines[interruption[0]][:40]!r}"
                raise Refusal(f"{stray} is not a row of data", "correct or delete it")
            notes.assumptions.append(
                f"took the first table and left out the one at {place} (or choose with table=)"
            )
            return rows
        rows.append(index)
    if interruption:
        last = text.cells(interruption[0])
        remarks = notes.assumptions if any(map(looks_like_number, last)) else notes.facts
        remarks.append(f"left out the text below the table ({last[0][:30]!r})")
    return rows
