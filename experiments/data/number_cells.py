"""Cells to numbers: decimal and thousands marks, currencies, percent signs and missing values."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from barrons.arrays import Floats
from experiments.data.advice import Refusal
from experiments.data.options import RETURN_KINDS, Notes, Options
from experiments.data.table import LONGEST_VALUE, MISSING, TEXT, Table

# CRSP, SAS and Stata give the reason for a missing return as a letter.
LETTER_CODE = r"^\.?[a-z]$"
# A split, as in 3:2 or 3-for-2.
RATIO = r"^([1-9]\d?) ?(?::|/|-?for-?) ?([1-9]0?)$"
CURRENCY = (
    "(?:us|ca|au|nz|hk|[acrs])?[$€£¥₹₩₽₺₪₿]|usd|eur|gbp|gbx|jpy|chf|cad|aud|nzd|cny|hkd|sgd|inr|"
    "krw|brl|mxn|zar|sek|nok|dkk|pln|czk|huf|kr|zł"
)
# Applied in order to text in lower case. The patterns suit both Arrow and Python.
CLEANING = (
    ("[\u00a0\u2009\u202f]", " "),
    ("[\u2212\u2013]", "-"),
    ('^\'|^="|"$', ""),
    (f"^([-+(]?) *(?:{CURRENCY}) *", r"\1"),
    (f" *(?:{CURRENCY})(\\)?)$", r"\1"),
    (r"^\((.+)\)(%?)$", r"-\1\2"),
    (r"^([\d.,]+)-$", r"-\1"),
    (r"^\+| +$", ""),
    (" +%$", "%"),
)


def _number_pattern(decimal: str, thousands: str) -> str:
    group = f"[{thousands} '\u2019]"
    # The last form is India's 12,34,567.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:,\d\d)+{group}\d{{3}}"
    return rf"^-?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d+)?%?$"


NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_ANY_NUMBER = re.compile("|".join(NUMBER.values()))


def looks_like_number(cell: str) -> bool:
    cell = cell.strip().lower()
    if len(cell) > LONGEST_VALUE:
        return False
    if _ANY_NUMBER.match(cell):
        return True
    for pattern, replacement in CLEANING:
        cell = re.sub(pattern, replacement, cell)
    return _ANY_NUMBER.match(cell) is not None


def parse_numbers(
    table: Table, columns: Sequence[int], options: Options, notes: Notes
) -> tuple[Floats, bool]:
    """The values, NaN where missing, and whether they bear percent signs (1.5% gives 1.5)."""
    in_text = [c for c in columns if table.columns[c].dtype.kind not in "fiu"]
    decimal = options.decimal or _decimal_mark(table, in_text, notes)
    if decimal == ",":
        notes.facts.append("decimal commas")
    values = np.empty((len(table.row_numbers), len(columns)), order="F")
    has_percent = np.zeros(values.shape, dtype=bool, order="F")
    for position, column in enumerate(columns):
        if table.columns[column].dtype.kind in "fiu":
            values[:, position] = table.columns[column].to_numpy(np.float64, na_value=np.nan)
        else:
            cells = _cells(table.columns[column])
            if options.kind in RETURN_KINDS:
                cells = pc.if_else(pc.match_substring_regex(cells, LETTER_CODE), None, cells)
            parsed = _parse_text(table, column, columns, cells, decimal)
            values[:, position], has_percent[:, position] = parsed
    if has_percent.any() and (bare := ~has_percent & (np.abs(values) > 0)).any():
        row, position = np.argwhere(bare)[0]
        problem = f"{table.cell(row, columns[position])} has no % sign, unlike other cells"
        signed = has_percent.any(axis=0)
        groups = [[table.name(c) for c in np.array(columns)[kept]] for kept in (signed, ~signed)]
        raise Refusal(problem, "write all in one unit", assets=groups)
    return values, bool(has_percent.any())


def parse_loosely(table: Table, column: int, decimal: str | None) -> Floats:
    """A column that was not asked for: whatever is no number is NaN, and % signs are dropped."""
    if table.columns[column].dtype.kind in "fiu":
        return table.columns[column].to_numpy(np.float64, na_value=np.nan)
    cells = _cleaned(_cells(table.columns[column]))
    if _first(pc.match_substring_regex(cells, RATIO)) is not None:
        parts = table.columns[column].astype(TEXT).str.extract(RATIO).astype(float)
        return (parts[0] / parts[1]).to_numpy()
    sound = {mark: pc.match_substring_regex(cells, NUMBER[mark]) for mark in decimal or ".,"}
    marks = sorted(sound, key=lambda mark: (mark == ".") != table.point_is_decimal)
    mark = max(marks, key=lambda mark: pc.sum(sound[mark]).as_py() or 0)
    return _bare_floats(pc.if_else(sound[mark], cells, None), mark)


def _cells(column: pd.Series) -> pa.ChunkedArray:
    """Trimmed text in lower case, null where missing."""
    cells = pc.ascii_lower(pc.utf8_trim_whitespace(pa.array(column.astype(TEXT))))
    return pc.if_else(pc.is_in(cells, pa.array(MISSING, cells.type)), None, cells)


def _cleaned(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if _first(pc.match_substring_regex(cells, r"[^\d.,-]|-$")) is not None:
        for pattern, replacement in CLEANING:
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    return cells


def _first(mask: pa.ChunkedArray) -> int | None:
    row = pc.index(mask, True).as_py()
    return None if row < 0 else row


def _decimal_mark(table: Table, columns: Sequence[int], notes: Notes) -> str:
    """The first cell that can be read in only one way settles the mark for the whole table."""
    doubtful: dict[str, str] = {}
    some_unmarked = False
    for column in columns:
        cells = _cleaned(_cells(table.columns[column]))
        point, comma = (pc.match_substring_regex(cells, NUMBER[mark]) for mark in ".,")
        if (row := _first(pc.xor(point, comma))) is not None:
            return "." if point[row].as_py() else ","
        for mark in ".,":
            if (row := _first(pc.and_(point, pc.match_substring(cells, mark)))) is not None:
                doubtful.setdefault(mark, table.cell(row, column))
        some_unmarked |= _first(pc.match_substring_regex(cells, "^[^.,]+$")) is not None
    if not doubtful or (set(doubtful) == {"."} and table.point_is_decimal):
        return "."
    mark, cell = doubtful.popitem()
    if doubtful or some_unmarked:
        problem = f"{cell} may have a decimal or a thousands mark, and no other cell settles it"
        raise Refusal(problem, "remove the thousands marks", decimal=".,")
    # Were the mark one of thousands, all prices would scale alike and the relatives stay put.
    notes.facts.append(f"every number has three digits after {mark!r}, taken as decimals")
    return mark


def _parse_text(
    table: Table, column: int, columns: Sequence[int], cells: pa.ChunkedArray, decimal: str
) -> tuple[Floats, np.ndarray | bool]:
    # Plain numbers convert at once. The slower way below also finds a bad cell.
    with suppress(pa.ArrowInvalid):
        if decimal == ".":
            return _floats(cells), False
        if _first(pc.match_substring(cells, ".")) is None:
            return _floats(pc.replace_substring(cells, ",", ".")), False
    cells = _cleaned(cells)
    if (row := _first(pc.invert(pc.match_substring_regex(cells, NUMBER[decimal])))) is not None:
        text = cells[row].as_py()
        cure = "correct it, or empty the cell if there was no quote"
        if text.isascii() and looks_like_number(text):
            cure = f"the table's decimal mark is {decimal!r}, so use that one throughout"
        raise Refusal(
            f"{table.cell(row, column)} is not a finite number",
            cure,
            kind=RETURN_KINDS if re.match(LETTER_CODE, text) else [],
            assets=[[table.name(c) for c in columns if c != column]],
            date_column=[table.name(column) or column + 1] if row == 0 else [],
        )
    has_percent = pc.fill_null(pc.ends_with(cells, "%"), False).to_numpy(zero_copy_only=False)
    return _bare_floats(cells, decimal), has_percent


def _bare_floats(cells: pa.ChunkedArray, decimal: str) -> Floats:
    digits = pc.replace_substring_regex(cells, rf"[^\de+{decimal}-]", "")
    return _floats(pc.replace_substring(digits, ",", "."))


def _floats(cells: pa.ChunkedArray) -> Floats:
    return pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False)
