"""The sampled universal portfolio against intervals that hold the true one's wealth."""

import math

import pytest

from barrons import play
from baselines import UniversalPortfolio

# For the uniform prior, by interval arithmetic: chok2026certified in docs/references.bib.
CERTIFIED = {
    "djia": (0.8109873, 0.8109909),
    "msci": (0.9261721, 0.9261747),
    "sp500": (1.636812, 1.636883),
    "tse": (1.594859, 1.594870),
    "nyse_o": (27.0456, 27.1551),
    "nyse_n": (31.0073, 31.2475),
}
SAMPLING_NATS = 3e-4


@pytest.mark.parametrize("name", CERTIFIED)
def test_the_wealth_on_a_real_market_is_the_certified_one(name, dataset):
    low, high = map(math.log, CERTIFIED[name])
    run = play(UniversalPortfolio, dataset(name), prior=1)
    assert low - SAMPLING_NATS <= run.log_wealth <= high + SAMPLING_NATS
