"""Any file of bytes as a market."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from barrons.checks import whole_number
from experiments.data.market_data import MarketData
from experiments.markets.text.models import model_names, probabilities

DEFAULT_CONTEXT, MOST_CONTEXT = 5, 64
MOST_VALUES = 140_000_000  # 20 MB of text at the default context, and 1.1 GB of relatives


@dataclass(frozen=True, eq=False, kw_only=True)
class TextMarket(MarketData):
    """`relatives[t, i]` is the probability that the model `assets[i]` gave to `text[t]`."""

    text: bytes = field(repr=False)


def read_text(
    path: str | os.PathLike[str], *, longest_context: int = DEFAULT_CONTEXT
) -> TextMarket:
    """The market of a file: a round for each byte, and `longest_context + 2` models as assets."""
    most = _most_bytes(longest_context)
    try:
        # YAML makes a number of a file called 1984.
        with Path(str(path)).expanduser().open("rb") as file:
            text = file.read(most + 1)
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}; name a file that you may read") from None
    return text_market(str(path), text, longest_context)


def text_market(source: str, text: bytes, longest_context: int) -> TextMarket:
    most, longest = _most_bytes(longest_context), int(longest_context)
    if not text:
        raise ValueError(f"{source} is empty, and each byte is a round; name a file with content")
    if len(text) > most:
        raise ValueError(
            f"{source} has more than {most:,} bytes, the limit at longest_context={longest}; use "
            "a part of the file, or a shorter context"
        )
    note = f"{source}: {len(text):,} bytes, with models of order 0 to {longest}"
    return TextMarket(probabilities(text, longest), model_names(longest), None, note, text=text)


def _most_bytes(longest_context: int) -> int:
    longest = whole_number("longest_context", longest_context, 0)
    if longest > MOST_CONTEXT:
        raise ValueError(f"longest_context must be at most {MOST_CONTEXT}, not {longest}")
    return MOST_VALUES // len(model_names(longest))
