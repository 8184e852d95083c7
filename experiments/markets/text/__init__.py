"""Text as a market: an asset is a model, and pays the probability that it gave to the next byte."""

from experiments.markets.text.corpus import TEXTS, load_text
from experiments.markets.text.market import TextMarket, read_text

__all__ = ["TEXTS", "TextMarket", "load_text", "read_text"]
