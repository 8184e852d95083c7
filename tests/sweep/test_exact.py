"""The universal portfolio's regret where it is computed, and not sampled."""

import math
from fractions import Fraction

import numpy as np
import pytest

from barrons import play
from baselines import UniversalPortfolio
from experiments.reporting.scores import worst_over_markets
from experiments.sweep.exact import mixture_log_wealth


def in_fractions(wins, floor, prior):
    """The product of the payoffs as a polynomial, and the Dirichlet moment of each term."""

    def rising(x, k):
        return math.prod(x + i for i in range(k))

    terms = {0: Fraction(1)}
    for n in wins:
        product = dict.fromkeys(range(len(terms) + n), Fraction(0))
        for k in range(n + 1):
            own = math.comb(n, k) * floor ** (n - k) * (1 - floor) ** k * rising(prior, k)
            for total, term in terms.items():
                product[total + k] += term * own
        terms = product
    wealth = sum(term / rising(len(wins) * prior, total) for total, term in terms.items())
    return math.log(wealth.numerator) - math.log(wealth.denominator)


@pytest.mark.parametrize("floor", [Fraction(0), Fraction(1, 100), Fraction(9, 10)])
@pytest.mark.parametrize("wins", [(90, 0, 0), (30, 30, 30, 30), (70, 9, 1, 0, 0)])
def test_it_agrees_with_exact_arithmetic(wins, floor):
    found = mixture_log_wealth(np.array(wins, float), float(floor), 0.5)
    assert found == pytest.approx(in_fractions(wins, floor, Fraction(1, 2)), abs=1e-10)


@pytest.mark.parametrize(("wins", "floor"), [((15000, 5000), 0.01), ((14000, 6000), 0.5)])
def test_long_games_agree_with_the_quadrature(wins, floor):
    rows = np.repeat([[1, floor], [floor, 1]], wins, axis=0)
    played = play(UniversalPortfolio, rows).log_wealth
    assert mixture_log_wealth(np.array(wins, float), floor, 0.5) == pytest.approx(played, abs=1e-6)


def test_a_size_too_slow_to_sample_is_computed_and_marked(bench):
    size = [
        "n_assets=10",
        "horizons=1e5",
        "floors=0.01",
        "markets=[leader,horse_race,starve,record]",
    ]
    ended = bench.run("algorithms=universal_portfolio", *size)
    (score,) = worst_over_markets(bench.results_of(ended).summary).itertuples()
    assert (score.market, round(score.regret, 3)) == ("leader", 49.157)
    assert "°49.2" in ended.out and "one-winner markets alone" in ended.out


def test_a_sum_too_large_for_memory_is_not_planned(bench):
    size = ["n_assets=5", "horizons=1e9", "floors=0", "markets=[leader]", "seeds=1"]
    ended = bench.run("algorithms=universal_portfolio", *size, "dry_run=true")
    assert "0 to run" in ended.out and "1 skipped" in ended.out
