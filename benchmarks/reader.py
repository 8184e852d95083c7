"""Time and memory of `read_market` on a large price file: `python -m benchmarks.reader`.

Each file is read in a fresh process, so that the peak memory is the reader's own.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

from experiments.data import read_market

LAYOUTS = ("wide", "european", "long")
DAYS_PER_BLOCK = 1000


def write_prices(path: Path, layout: str, n_days: int, n_assets: int) -> None:
    """Random walks with four decimals; `european` has semicolons and decimal commas."""
    rng = np.random.default_rng(0)
    dates = np.datetime_as_string(np.datetime64("1750-01-01") + np.arange(n_days))
    names = [f"S{number}" for number in range(n_assets)]
    last = np.full(n_assets, 100.0)
    separator, decimal = (";", ",") if layout == "european" else (",", ".")
    for start in range(0, n_days, DAYS_PER_BLOCK):
        days = pd.Index(dates[start : start + DAYS_PER_BLOCK], name="Date")
        prices = last * np.exp(rng.normal(0, 0.003, (len(days), n_assets)).cumsum(axis=0))
        last = prices[-1]
        frame = pd.DataFrame(prices.round(4), days, names)
        if layout == "long":
            frame = frame.melt(var_name="Ticker", value_name="Close", ignore_index=False)
        frame.to_csv(path, mode="a", header=start == 0, sep=separator, decimal=decimal)


def measure(path: Path) -> tuple[float, float]:
    """CPU seconds of the read, and the process's peak resident memory in MB, imports included."""
    start = time.process_time()
    read_market(path)
    seconds = time.process_time() - start
    return seconds, peak_bytes() / 1e6


def peak_bytes() -> int:
    if sys.platform == "win32":  # It has no `resource`, and psutil knows the peak only there.
        return psutil.Process().memory_info().peak_wset
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--layout", choices=LAYOUTS, default="wide")
    parser.add_argument("--assets", type=int, default=500)
    parser.add_argument("--days", type=int, nargs="+", default=[10_000, 100_000])
    arguments = parser.parse_args()
    print(f"{'days':>8} {'file MB':>8} {'CPU s':>7} {'peak MB':>8}")
    for n_days in arguments.days:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "prices.csv")
            in_fresh_process(write_prices, path, arguments.layout, n_days, arguments.assets)
            seconds, peak = in_fresh_process(measure, path)
            print(f"{n_days:8} {path.stat().st_size / 1e6:8.0f} {seconds:7.1f} {peak:8.0f}")


if __name__ == "__main__":
    main()
