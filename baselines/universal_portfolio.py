"""Cover's universal portfolio."""

import math

import numpy as np

from barrons.adversary import Adversary
from barrons.arrays import Floats
from barrons.base import FIRST_GUESS
from barrons.checks import in_range, whole_number
from barrons.history import with_room
from barrons.learner import CompiledLearner, round_loop
from baselines.mixtures.particles import Sampler, new_particles, particle_round
from baselines.mixtures.quadrature import new_quadrature, quadrature_round, refined

_LEAST_PRIOR, _MOST_PRIOR = 0.5, 10.0
_DEFAULT_PARTICLES = 2048
# With fewer, the sample lags behind a moving posterior by more than its reported error.
_LEAST_PARTICLES, _LEAST_PARTICLES_PER_ASSET = 512, 32

_particle_loop = round_loop(particle_round)


class UniversalPortfolio(CompiledLearner):
    """The wealth-weighted mean of all CRPs under a Dirichlet(prior) law.

    Cover 1991 (prior 1) has regret <= (N - 1) ln(T + 1); Cover and Ordentlich 1996 (prior 1/2)
    has regret <= (N - 1)/2 ln(T + 1) + ln 2.

    For two assets the integral is exact to rounding, and `particles` and `seed` have no effect.
    For more it is sampled by sequential Monte Carlo, and the bounds hold up to the standard error
    of the log-wealth, which `diagnostics()` estimates. `particles` is rounded up to a multiple of
    N; the default is 2,048, or 64 N if that is more.
    """

    _loop = round_loop(quadrature_round)

    def __init__(
        self,
        n_assets: int,
        horizon: int | None,
        *,
        prior: float = 0.5,
        particles: int | None = None,
        seed: int = 0,
    ) -> None:
        super().__init__(n_assets, horizon)
        n = self.n_assets
        self.prior = in_range("prior", prior)
        if not _LEAST_PRIOR <= self.prior <= _MOST_PRIOR:
            raise ValueError(
                f"prior must be a number in [{_LEAST_PRIOR:g}, {_MOST_PRIOR:g}], not {prior!r}; "
                "the published choices are 0.5 and 1"
            )
        if particles is None:
            particles = max(_DEFAULT_PARTICLES, 64 * n)
        least = max(_LEAST_PARTICLES, _LEAST_PARTICLES_PER_ASSET * n)
        self.particles = whole_number("particles", particles, least)
        self.seed = whole_number("seed", seed, 0)
        self._sampler: Sampler | None = None
        if n == 2:
            self._state = new_quadrature(self._exact_until(), self.prior)
        else:
            rng = np.random.Generator(np.random.SFC64(self.seed))
            self._state = new_particles(n, self.particles, self.prior, rng)
            self._sampler = Sampler(self.prior, rng, len(self._state.weights))

    def diagnostics(self) -> dict[str, float]:
        """`sampling_error` estimates the standard error of the log-wealth so far, in nats."""
        variance = self._sampler.variance(self._state) if self._sampler else 0.0
        return {"sampling_error": math.sqrt(variance)}

    def advance(
        self,
        rows: Floats,
        portfolios: Floats,
        log_payoffs: Floats,
        adversary: Adversary | None = None,
    ) -> None:
        self.require_rounds(len(rows))
        if self._sampler is None:
            self._integrate(rows, portfolios, log_payoffs, adversary)
            return
        self._reserve(len(rows))
        rule, memory = (adversary.address, adversary.memory) if adversary else (0, np.empty(0))
        done = 0
        while done < len(rows):
            block = rows[done:], portfolios[done:], log_payoffs[done:]
            done += _particle_loop(self._state, *block, self._scaled_row, rule, memory)
            if done < len(rows):  # The loop stopped after playing this round.
                self._sampler.renew(self._state)
                done += 1
        self.rounds_played += done

    def _integrate(
        self, rows: Floats, portfolios: Floats, log_payoffs: Floats, adversary: Adversary | None
    ) -> None:
        """With no horizon, the quadrature is refined each time that the game outlasts it."""
        start = 0
        while start < len(rows):
            limit = self._exact_until()
            part = slice(start, start + limit - self.rounds_played)
            super().advance(rows[part], portfolios[part], log_payoffs[part], adversary)
            if self._exact_until() > limit:
                self._state = refined(self._state, self._exact_until(), self.prior)
            start = part.stop

    def _exact_until(self) -> int:
        limit = FIRST_GUESS
        while limit <= self.rounds_played:
            limit *= 4  # which doubles the nodes
        return self.horizon or limit

    def _reserve(self, rounds: int) -> None:
        self._state = self._state._replace(history=with_room(self._state.history, rounds))
