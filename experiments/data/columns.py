"""What a single column holds, judged by its name and its first cells."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from experiments.data.date_cells import looks_like_date
from experiments.data.number_cells import looks_like_number
from experiments.data.table import MISSING, ROWS_SAMPLED, Table
from experiments.data.vocabulary import COUNTER_NAMES, DATE_NAMES, key


class Column:
    def __init__(self, table: Table, at: int) -> None:
        self.table, self.at, self.cells = table, at, table.columns[at]
        self.name = table.name(at)
        self.key = key(self.name)
        self.sample = [
            "" if c is pd.NaT else str(c).strip() for c in self.cells.array[:ROWS_SAMPLED]
        ]

    def is_words(self) -> bool:
        cells = [cell for cell in self.sample if cell.lower() not in MISSING]
        return bool(cells) and not any(map(looks_like_number, cells))

    def is_remarks(self) -> bool:
        """Text without a digit, and not just marks of missing values or spreadsheet errors."""
        if self.cells.dtype.kind in "fiu" or re.search(r"\d", self.sample[0]):
            return False
        cells = {str(cell).strip().lower() for cell in self.cells.unique()} - set(MISSING)
        return bool(cells) and not any(re.search(r"\d|^#|^-?inf", cell) for cell in cells)

    def holds_dates(self) -> bool:
        cells = [cell for cell in self.sample if cell]
        if not cells:  # An asset that is listed late.
            cells = [str(cell).strip() for cell in self.cells[~self.table.is_missing(self.at)][:1]]
        # Away from the first columns, 201105 is a price or a volume.
        spelled = self.at < 2 or any(
            re.search(r"\d\D+\d+\D|[a-z]|\d[-/]\d|^\d{8}$", c.lower()) for c in cells
        )
        return spelled and sum(map(looks_like_date, cells)) > len(cells) / 2

    def is_another(self, date: "Column") -> bool:
        """By its cells, or by its name: pandas calls the second 'Date' 'Date.1'."""
        is_namesake = self.key.rstrip("0123456789") == date.key and date.key in DATE_NAMES
        # Beside dates that are spelled out, 20110503 is a price.
        return is_namesake or (self.holds_dates() and (date.whole.size > 0 or not self.whole.size))

    @cached_property
    def whole(self) -> np.ndarray:
        """The values if they are whole numbers, or else none."""
        if not all(re.fullmatch(r"\d+(\.0+)?", cell) for cell in self.sample):
            return np.empty(0)
        return pd.to_numeric(self.cells, errors="coerce").to_numpy(float, na_value=np.nan)

    def counts_rows(self, date: "Column | None" = None) -> bool:
        if len(numbers := self.whole) < 2:
            return False
        header, before_date = self.table.header, date is not None and self.at < date.at
        # Over two rows of names, pandas heads its index with the names of those rows.
        after_reset = len(header) == 2 and date and date.at == 1 and (np.diff(numbers) > 0).all()
        is_index = after_reset or re.fullmatch(r"|index|level\d|unnamed\d+.*", self.key)
        if header and is_index and (self.at == 0 or before_date):
            return before_date or (numbers.min() < 1000 and len(np.unique(numbers)) == len(numbers))
        in_steps = (np.abs(np.diff(numbers)) == 1).all() and np.ptp(numbers) == len(numbers) - 1
        likely = self.key in COUNTER_NAMES or len(numbers) >= 8 or before_date
        return bool(in_steps and numbers.min() <= 1 and likely)


def filled_columns(table: Table) -> list[Column]:
    columns = (Column(table, at) for at in range(len(table.columns)))
    return [c for c in columns if c.name or not table.is_missing(c.at).all()]


def named_among(columns: list[Column], names: tuple[str, ...]) -> list[Column]:
    """The columns that bear one of `names`, in the order of `names`."""
    return [column for name in names for column in columns if column.key == name]
