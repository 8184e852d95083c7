"""Lines of delimited text: their separator, their cells, and which of them look like data."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from experiments.data.advice import Refusal
from experiments.data.date_cells import looks_like_date
from experiments.data.number_cells import looks_like_number
from experiments.data.table import MISSING, ROWS_SAMPLED, TEXT

# In a tie the earlier one wins: a comma may be a decimal mark, a semicolon may not.
SEPARATORS = "\t;|, "
MAX_LINES_ABOVE = 500
CELLS_SAMPLED = 40
CELLS_PER_CHUNK = 1_000_000


@dataclass(frozen=True)
class Lines:
    """A file's lines with their separator. Index i is line i + 1."""

    source: str
    lines: list[str]
    separator: str
    row_word: str = "line"

    def place(self, index: int) -> str:
        return f"{self.source}, {self.row_word} {index + 1}"

    def cells(self, index: int) -> list[str]:
        line = self.lines[index]
        try:
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]  # One enormous cell: this is not the line's separator.
        # A control character that counts as space may be all of a name.
        return [cell if cell == "\x85" else cell.strip() for cell in cells]

    def is_blank(self, index: int) -> bool:
        """Nothing but separators."""
        return not self.lines[index].lstrip(f' \t\u00a0"{self.separator}')

    def is_set_apart(self, words: list[int]) -> bool:
        """Whether these lines may head a new table. One stray line among the data is a fault."""
        return len(words) > 1 or self.is_blank(words[0] - 1)

    def filled(self, start: int = 0) -> Iterator[int]:
        return (i for i in range(start, len(self.lines)) if not self.is_blank(i))

    def sample(self) -> list[list[str]]:
        """The first rows that look like data."""
        rows = map(self.cells, islice(self.filled(), MAX_LINES_ABOVE))
        return list(islice(filter(looks_like_data, rows), ROWS_SAMPLED))


def with_separator(source: str, lines: list[str], separator: str | None) -> Lines:
    """Use the given separator, the one in Excel's `sep=` line, or the one that yields numbers."""
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):
        separator, lines = separator or declared[1], ["", *lines[1:]]

    def rows_split(candidate: str) -> int:
        # In '1926,  2.5' the spaces only pad.
        rows = Lines(source, lines, candidate).sample()
        return sum(len(row) > 1 and not row[0].endswith(",") for row in rows)

    separator = separator or max(SEPARATORS, key=rows_split)
    if separator == " ":
        lines = [line.strip() for line in lines]
    return Lines(source, lines, separator)


def split_columns(text: Lines, rows: list[int], usual: int, n_columns: int) -> list[pd.Series]:
    """In chunks, so that a large file is not held in several forms at once."""
    step, chunks = max(2000, CELLS_PER_CHUNK // n_columns), []
    for start in range(0, len(rows), step):
        lines = [_marked(text, index, usual, n_columns) for index in rows[start : start + step]]
        cells = pc.split_pattern(pa.array(lines, pa.large_string()), "\0")
        chunks.append([pc.list_element(cells, column) for column in range(n_columns)])
    return [pd.Series(pa.chunked_array(parts), dtype=TEXT) for parts in zip(*chunks, strict=True)]


def _marked(text: Lines, index: int, usual: int, n_columns: int) -> str:
    """A line without its quotes, and with a zero byte between its cells."""
    line, separator = text.lines[index], text.separator
    plain = '"' not in line and separator != " " and usual >= n_columns
    if (
        plain
        and line.count(separator) == usual - 1
        and line.endswith(separator * (usual - n_columns))
    ):
        return line.replace(separator, "\0")
    row = text.cells(index)
    split_number = separator == "," and re.search(r"(^|,) *\D?\d{1,3},\d{3}\b", line)
    if line.count('"') % 2:
        cure = "a quote is not closed; close it"
    elif len(row) < n_columns:
        cure = "cells are lacking; fill them in, or keep their separators"
    elif any(row[n_columns:]) or (len(row) > usual and split_number):
        cure = "the columns are shifted; quote or remove any separator inside a number or name"
    else:
        return "\0".join(row)
    raise Refusal(f"{text.place(index)}: {len(row)} cells for {n_columns} columns", cure)


def looks_like_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.lower() not in MISSING][:CELLS_SAMPLED]
    numbers = sum(map(looks_like_number, filled))
    return numbers > 0 and (numbers >= len(filled) / 2 or any(map(looks_like_date, filled)))


def has_decimals(row: list[str]) -> bool:
    return any(re.search(r"\d[.,]\d", cell) and looks_like_number(cell) for cell in row)
