"""A file's cells, whatever its format, before they are given a meaning."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from experiments.data.advice import Refusal

# Arrow keeps a column's text in one buffer, not as a Python object per cell.
TEXT = pd.StringDtype("pyarrow")

MISSING = (
    *("", ".", "-", "--", "\u2013", "\u2014", "?", "na", "n/a", "n.a.", "nan", "nd", "null"),
    *("none", "<na>", "\\n", "#n/a", "#n/a n/a", "#na", "#nv"),
)
ROWS_SAMPLED = 20
# No number or date has more characters.
LONGEST_VALUE = 80
MAX_BYTES = 2 * 2**30
MAX_CELLS = 200_000_000


@dataclass(frozen=True)
class Table:
    """Up to three header rows over columns that are typed (binary formats) or text."""

    source: str
    header: list[list[str]]
    columns: list[pd.Series]
    row_numbers: np.ndarray
    row_word: str = "line"
    # True where the format makes a point in 1.234 a decimal point.
    point_is_decimal: bool = True
    # Names the asset of a table that has fields (Open, Close) but no ticker.
    title: str = "asset_1"

    def name(self, column: int) -> str:
        return next((row[column] for row in reversed(self.header) if row[column]), "")

    def is_missing(self, column: int) -> np.ndarray:
        cells = self.columns[column]
        if cells.dtype.kind in "fiuM":
            return cells.isna().to_numpy()
        return cells.fillna("").str.strip().str.lower().isin(MISSING).to_numpy()

    def only(self, rows: np.ndarray) -> "Table":
        """The rows that a mask selects, under their old numbers."""
        columns = [column[rows].reset_index(drop=True) for column in self.columns]
        return replace(self, columns=columns, row_numbers=self.row_numbers[rows])

    def repeating(self) -> list[str | int]:
        """Those of the first columns that repeat their values, as tickers do."""
        counts = enumerate(cells.nunique() for cells in self.columns[:12])
        return [self.name(c) or c + 1 for c, n in counts if 1 < n <= len(self.row_numbers) / 2]

    def column_label(self, column: int) -> str:
        name = self.name(column)
        return f"column {name!r}" if name else f"column {column + 1}"

    def cell(self, row: int, column: int) -> str:
        """The place and the content of a cell, to open a message with."""
        place = (
            f"{self.source}, {self.row_word} {self.row_numbers[row]}, {self.column_label(column)}"
        )
        return f"{place}: {str(self.columns[column].iloc[row]).strip()[:40]!r}"


def check_bytes(source: str, n_bytes: int) -> None:
    if n_bytes > MAX_BYTES:
        raise Refusal(f"{source}: past the limit of {MAX_BYTES:,} bytes", "keep less of it")


def check_cells(source: str, n_rows: int, n_columns: int) -> None:
    if n_rows * n_columns > MAX_CELLS:
        size = f"{n_rows:,} rows by {n_columns:,} columns"
        raise Refusal(f"{source}: {size} are past the limit of {MAX_CELLS:,} cells", "keep fewer")
