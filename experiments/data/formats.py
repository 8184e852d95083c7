"""Open a file of any supported format as a Table. The content tells the format, not the name."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from experiments.data.advice import Refusal
from experiments.data.decoding import decode, split_lines
from experiments.data.frames import frame_table
from experiments.data.lines import Lines, with_separator
from experiments.data.options import Notes, Options, listed
from experiments.data.sections import only_section
from experiments.data.table import Table, check_bytes, check_cells
from experiments.data.text_table import NoTable, find_table
from experiments.data.unpacking import refusing_damage

UNSUPPORTED: dict[bytes | tuple[bytes, ...], str] = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a locked workbook; save it as .xlsx without a password",
    (b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!"): "a zstd, 7z or RAR archive; unpack it first",
    b"%PDF": "a PDF document; download the table as CSV",
}
# The version and byte order that end a MATLAB header. Its banner may claim any version.
MATLAB_HDF5 = (b"\x00\x02IM", b"\x02\x00MI")


def open_table(source: str, content: bytes, options: Options, notes: Notes) -> Table:
    for signature, problem in UNSUPPORTED.items():
        if content.startswith(signature):
            raise ValueError(f"{source}: {problem}")
    if content.startswith(b"PK\x03\x04"):
        return _workbook(source, content, options, notes)
    if content.startswith((b"PAR1", b"ARROW1")):
        return frame_table(source, _arrow(source, content), options)
    if content.startswith(b"\x93NUMPY"):
        with refusing_damage(source, "a .npy array of numbers"):
            return _matrix(source, np.load(io.BytesIO(content), allow_pickle=False), options)
    if content.startswith(b"MATLAB") or (source.lower().endswith(".mat") and 0 in content[:16]):
        if content.startswith(b"MATLAB 7.3") or content[124:128] in MATLAB_HDF5:
            raise ValueError(f"{source}: a MATLAB 7.3 file; save it again with save(..., '-v7')")
        with refusing_damage(source, "a MATLAB file"):
            return _matlab(source, io.BytesIO(content), options)
    lines = split_lines(decode(source, content, options.encoding, notes))
    text = with_separator(source, lines, options.separator)
    if options.table is not None:
        text = only_section(text, options.table)
    return find_table(text, options.header, notes)


def _workbook(source: str, content: bytes, options: Options, notes: Notes) -> Table:
    for title, lines, doubtful in _sheets(source, io.BytesIO(content), options.table):
        with suppress(NoTable):
            text = Lines(f"{source}, sheet {title!r}", lines, ",", "row")
            table = find_table(text, options.header, notes)
            remarks = notes.assumptions if doubtful else notes.facts
            remarks.append(f"took sheet {title!r}" + " (pass table= for another)" * doubtful)
            return table
    raise ValueError(f"{source}: no rows of numbers in the sheets read; give a row per date")


def _sheets(
    source: str, file: io.BytesIO, wanted: str | None
) -> Iterator[tuple[str, list[str], bool]]:
    """Each sheet's title, its lines as CSV, to be read as text is, and if more follow."""
    import openpyxl

    with refusing_damage(source, "an .xlsx workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # About styles, which are not used.
        check_bytes(source, sum(member.file_size for member in zipfile.ZipFile(file).infolist()))
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        if wanted is not None and wanted not in book.sheetnames:
            problem = f"{source}: no sheet {wanted!r} among {listed(book.sheetnames)}"
            raise Refusal(problem, "correct the name", table=book.sheetnames)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in (sheets := [book[wanted]] if wanted else visible):
            sheet.reset_dimensions()  # A wrong size, which some programs write, would cut it short.
            rows = [[_cell_text(cell) for cell in row] for row in sheet.iter_rows()]
            width = max(map(len, rows), default=0)
            writer = csv.writer(text := io.StringIO(), lineterminator="\n")
            writer.writerows(row + [""] * (width - len(row)) for row in rows)
            yield sheet.title, text.getvalue().split("\n"), sheet is not sheets[-1]


def _cell_text(cell: Any) -> str:
    if cell.value is None:
        return ""
    # A cell that shows 1.5% holds 0.015: read what the user sees.
    if cell.data_type == "n" and cell.number_format.rstrip("_) ").endswith("%"):
        return f"{cell.value * 100!r}%"
    return " ".join(str(cell.value).split())


def _arrow(source: str, content: bytes) -> pd.DataFrame:
    from pyarrow import dataset, py_buffer

    form = dataset.ParquetFileFormat() if content.startswith(b"PAR1") else dataset.IpcFileFormat()
    with refusing_damage(source, "Parquet or Feather"):
        file = form.make_fragment(py_buffer(content))
        check_cells(source, file.count_rows(), len(file.physical_schema))
        return file.to_table().to_pandas()


def _matlab(source: str, file: io.BytesIO, options: Options) -> Table:
    import scipy.io

    shapes = {
        name: shape
        for name, shape, kind in scipy.io.whosmat(file)
        if len(shape) == 2 and shape[0] > 1 and kind.startswith(("double", "single", "int", "uint"))
    }
    # The OLPS toolbox calls its matrix `data`.
    variable = options.table or (next(iter(shapes)) if len(shapes) == 1 else "data")
    if variable not in shapes:
        raise Refusal(f"{source}: no matrix {variable!r}", "save a T x N matrix", table=shapes)
    check_cells(source, *shapes[variable])
    array = scipy.io.loadmat(file, variable_names=[variable])[variable]
    return _matrix(f"{source}, variable {variable!r}", array, replace(options, table=None))


def _matrix(source: str, array: np.ndarray, options: Options) -> Table:
    if array.ndim != 2 or array.dtype.kind not in "fiu" or array.size == 0:
        problem = f"{source}: an array of {array.dtype} with shape {array.shape}"
        raise Refusal(problem, "save real numbers, a row per date and a column per asset")
    return replace(frame_table(source, pd.DataFrame(array, dtype=float), options), header=[])
