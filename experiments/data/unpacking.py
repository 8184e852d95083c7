"""The contents of a file, a folder or an archive, within the limit on size."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import IO, Any

from experiments.data.advice import Refusal
from experiments.data.options import Notes
from experiments.data.table import check_bytes

TABLE_NAME = re.compile(
    r"(?!readme\.|licen[cs]e\.)(.+?)(\.(csv|tsv|txt|dat|prn|xls[xm]?|parquet|feather|arrow|zip|gz|bz2|xz))+",
    re.IGNORECASE,
)
COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


@contextmanager
def refusing_damage(source: str, expected: str) -> Iterator[None]:
    """The libraries raise a dozen kinds of exception for a damaged file."""
    try:
        yield
    except Refusal:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:100]
        problem = f"{source}: cannot be read as {expected} ({reason})"
        raise Refusal(problem, "save or download it again") from error


def files_in(path: Path, assets: Sequence[str] | None, notes: Notes) -> Iterator[tuple[str, bytes]]:
    """The source and the unpacked bytes of each table."""
    paths = [path]
    if path.is_dir():
        paths = [each for each in sorted(path.iterdir()) if _is_table(each.name, notes)]
        if assets and set(assets) <= {title(each.name) for each in paths}:
            paths = [each for each in paths if title(each.name) in assets]
    check_bytes(str(path), sum(each.stat().st_size for each in paths))
    n_bytes = 0
    for each in paths:
        with each.open("rb") as file, refusing_damage(str(each), "an archive or a workbook"):
            for source, stream in _unpacked(str(each), file, notes):
                content = io.BytesIO()
                while chunk := stream.read(2**22):
                    check_bytes(f"{path} unpacked", n_bytes := n_bytes + content.write(chunk))
                yield source, content.getvalue()


def title(source: str) -> str:
    """A file's name without its suffixes."""
    match = TABLE_NAME.fullmatch(PurePath(source).name)
    return match[1] if match else PurePath(source).stem


def _is_table(member: str, notes: Notes) -> bool:
    name = PurePath(member).name
    is_hidden = name.startswith((".", "~$")) or member.endswith("/")  # ~$ locks an open workbook.
    if not (is_hidden or TABLE_NAME.fullmatch(name)):
        notes.ignored.append(name)
    return not is_hidden and bool(TABLE_NAME.fullmatch(name))


def _unpacked(source: str, file: Any, notes: Notes) -> Iterator[tuple[str, IO[bytes]]]:
    opening = file.read(262)
    names = (zipped := zipfile.ZipFile(file)).namelist() if opening[:4] == b"PK\x03\x04" else []
    file.seek(0)
    if mark := next(filter(opening.startswith, COMPRESSIONS), None):
        yield from _unpacked(source, COMPRESSIONS[mark](file), notes)
    elif opening[257:] == b"ustar":
        for entry in (tar := tarfile.TarFile(fileobj=file)):
            if entry.isfile() and _is_table(entry.name, notes):
                yield from _unpacked(f"{source}/{entry.name}", tar.extractfile(entry), notes)
    elif names and "[Content_Types].xml" not in names:  # A workbook is a zip file too.
        for name in (name for name in names if len(names) == 1 or _is_table(name, notes)):
            yield from _unpacked(f"{source}/{name}", zipped.open(name), notes)
    else:
        yield source, file
