"""What the user may state about a file, and what the reader has to tell in return."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

RETURN_KINDS = ("returns", "percent", "log")
KINDS = {
    "relatives": "if 1.01 is a gain of 1%",
    "returns": "if 0.01 is a gain of 1%",
    "percent": "if 1.0 is a gain of 1%",
    "log": "for log returns",
    "prices": "if they are prices",
}
POLICIES = {
    "trim": "to keep the dates that all assets cover",
    "drop": "to leave such assets out",
    "cash": "to hold them as cash meanwhile",
}


@dataclass
class Options:
    """The keywords of `read_market`. None means: work it out from the file."""

    kind: str
    missing: str
    assets: Sequence[str] | None
    field: str | None
    date_column: str | None
    ticker_column: str | None
    date_format: str | None
    decimal: str | None
    separator: str | None
    encoding: str | None
    header: bool | None
    table: str | None

    def __post_init__(self) -> None:
        # YAML turns the ticker 7203 and the sheet 2024 into numbers.
        for name, value in vars(self).items():
            if value is not None and name != "header":
                words = [*map(str, np.atleast_1d(value))] if name == "assets" else str(value)
                setattr(self, name, words)
        for name, allowed in (
            ("kind", ("auto", *KINDS)),
            ("missing", ("refuse", *POLICIES)),
            ("decimal", (None, ".", ",")),
            ("header", (None, True, False)),
        ):
            if getattr(self, name) not in allowed:
                choices = ", ".join(map(repr, allowed))
                raise ValueError(f"{name}={getattr(self, name)!r} is not one of {choices}")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise ValueError(f"separator={self.separator!r} must be one character, such as ';'")
        if self.date_format is not None and "%" not in self.date_format:
            raise ValueError(f"date_format={self.date_format!r} must look like '%d/%m/%Y'")
        if self.assets is not None and not 0 < len(self.assets) == len(set(self.assets)):
            raise ValueError(f"assets={self.assets!r} must list one or more names, each once")
        try:
            codecs.lookup(self.encoding or "utf-8")
        except LookupError:
            raise ValueError(f"encoding={self.encoding!r} is unknown; try 'cp1252'") from None


@dataclass
class Notes:
    """Remarks for the reader's one line. Assumptions are those that could change a result."""

    facts: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    guessed_encoding: bool = False
    # Each kind of values met, with an asset that has it.
    kinds: dict[str, str] = field(default_factory=dict)

    def line(self, summary: str) -> str:
        # The files of a folder mostly repeat each other's remarks.
        remarks = [*dict.fromkeys(self.assumptions), *dict.fromkeys(self.facts)]
        return "; ".join([summary, *remarks])


def listed(names: Sequence[object], most: int = 5) -> str:
    """Names for a one-line message."""
    shown = ", ".join(map(str, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def chosen(source: str, available: Sequence[str], wanted: Sequence[str] | None) -> list[str]:
    """The assets that the option `assets` asks for."""
    if unknown := [name for name in wanted or () if name not in available]:
        choices = listed(available, 10)
        raise ValueError(f"{source}: no asset {listed(unknown)}; choose assets= among {choices}")
    return list(wanted or available)
