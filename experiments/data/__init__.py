"""Real markets: the published data sets, and the user's own files."""

from experiments.data.datasets import DATASETS, DatasetUnavailable, load_dataset
from experiments.data.market_data import MarketData
from experiments.data.reader import read_market

__all__ = ["DATASETS", "DatasetUnavailable", "MarketData", "load_dataset", "read_market"]
