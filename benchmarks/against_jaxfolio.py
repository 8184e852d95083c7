"""Our EG and best CRP against jaxfolio's on nyse_o, on one thread: `make bench`."""

import math
import sys

import numpy as np
from threadpoolctl import threadpool_limits

from barrons import best_crp, play
from barrons.arrays import Floats
from baselines import EG
from benchmarks.clock import timed
from benchmarks.peers import ask_peer, peer_python
from benchmarks.tables import RACE_HEADER, markdown_table, race_cells
from experiments import load_dataset

ETA = 0.05
TARGET = 5
# By the bits of its floats (32 is its default), how far the peer's wealth may be from ours.
AGREEMENT = {32: 1e-4, 64: 1e-7}
SETTINGS = {
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false",
    "NPROC": "1",
    # Left alone, glibc may give back the peer's memory after each call, and so slow it.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**30),
}


def wealth_and_gap(weights: list[float], relatives: Floats) -> tuple[float, float]:
    payoffs = relatives @ weights / sum(weights)
    return float(payoffs.prod()), float(((1 / payoffs) @ relatives).max() - len(relatives))


def main() -> None:
    python = peer_python(__doc__, "jaxfolio")
    relatives = load_dataset("nyse_o").relatives
    lines = []
    for bits, tolerance in AGREEMENT.items():
        settings = SETTINGS | {"JAX_ENABLE_X64": str(int(bits == 64))}
        their_eg, kelly = ask_peer(python, "jaxfolio_side", relatives, str(ETA), **settings)
        with threadpool_limits(1):
            best = timed(lambda: best_crp(relatives))
            eg = timed(lambda: play(EG, relatives, eta=ETA))
        kelly_wealth, kelly_gap = wealth_and_gap(kelly.value, relatives)
        for name, against, ours, theirs, their_wealth in (
            ("EG", "online_gradient", eg, their_eg, their_eg.value),
            ("best_crp", "kelly", best, kelly, kelly_wealth),
        ):
            wealths = np.array([math.exp(ours.value.log_wealth), their_wealth])
            if not math.isclose(*wealths, rel_tol=tolerance):
                sys.exit(f"{name} and {against} compute different things: wealths of {wealths}")
            cells = [*race_cells(ours, theirs, TARGET), *(f"{wealth:.6f}" for wealth in wealths)]
            lines.append([f"`{name}`", f"`{against}`, {bits} bits", *cells])
    print(markdown_table(["Ours", "Against", *RACE_HEADER], lines, labels=2))
    our_gap = wealth_and_gap(best.value.weights.tolist(), relatives)[1]
    print(f"The gap that each side's weights certify: ours {our_gap:.1e}, theirs {kelly_gap:.1e}\n")


if __name__ == "__main__":
    main()
