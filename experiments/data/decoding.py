"""Bytes to numbered lines."""

import json
import re

from experiments.data.advice import Refusal
from experiments.data.options import Notes

# Stray byte-order marks, zero-width characters, direction marks and the end-of-file mark of DOS.
INVISIBLE = "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\x1a"
MAX_LINES_IN_A_CELL = 8
CODE_PAGES = ("gbk", "cp932", "cp949", "cp1251")
GUESSED_ENCODING = "read as cp1252 (if names look wrong, pass encoding=, such as 'gbk' or 'cp1251')"


def decode(source: str, content: bytes, encoding: str | None, notes: Notes) -> str:
    """The text of a file, with \\n between lines and without invisible characters."""
    # JSON's rule knows the byte-order marks, and UTF-16 and UTF-32 without one.
    codec = encoding or json.detect_encoding(content)
    try:
        text = content.decode(codec)
    except UnicodeDecodeError as error:
        if codec == "utf-8" and encoding is None:
            notes.guessed_encoding = True
            return decode(source, content, "cp1252", notes)
        line = content.count(b"\n", 0, error.start) + 1
        problem = f"{source}, line {line}: not {codec} text"
        raise Refusal(problem, "save it as CSV in UTF-8", encoding=CODE_PAGES) from None
    text = text.rstrip("\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"{source}, line {line}: binary data, not text; save the table as CSV")
    for character in INVISIBLE:
        text = text.replace(character, "")
    opening = text[:1000].lstrip()
    if re.match(r"<(!doctype|!--|\?xml|html|head|body|table|meta|script|div)\b", opening, re.I):
        raise Refusal(f"{source}, line 1: a web page, perhaps to sign in", "download the CSV again")
    if re.match(r'\{\s*"|\[\s*[\[{]', opening):
        raise ValueError(f"{source}, line 1: JSON, not a table; download or save it as CSV")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def split_lines(text: str) -> list[str]:
    """Item i is line i + 1. A record with line breaks in quotes is moved to its first line."""
    lines = text.split("\n")
    if '"' not in text:
        return lines
    for start, line in enumerate(lines):
        if line.count('"') % 2 == 0:
            continue
        for end in range(start + 1, min(start + MAX_LINES_IN_A_CELL, len(lines))):
            if lines[end].count('"') % 2:
                joined = " ".join(lines[start : end + 1])
                lines[start : end + 1] = [joined] + [""] * (end - start)
                break
    return lines
