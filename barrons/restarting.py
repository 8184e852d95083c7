"""Play with no horizon, by guessing one; see docs/algorithms/no-horizon.md."""

from collections.abc import Callable
from typing import Any

from barrons.adversary import Adversary
from barrons.arrays import Floats
from barrons.base import FIRST_GUESS, BaseLearner, Growth
from barrons.blocks import play_block
from barrons.checks import as_portfolio, whole_number
from barrons.errors import SolverError
from barrons.learner import CompiledLearner, Learner

_POWER_AND_FACTOR = {"double": (1, 2), "square": (2, 1)}


class Restarting(CompiledLearner):
    """Plays `make(n_assets, guess, **settings)` for `guess` rounds, then a new one for longer.

    A class whose tuning uses T returns one of these for `horizon=None`. Past the first guess H,
    a regret bound B(T) becomes:

    - with growth="square", for B = (ln T)^p: at most B(T^2)/(1 - 2^-p);
    - with growth="double", for B = T^a: at most B(T + H)/(1 - 2^-a).

    Each restart forgets the market. `current` is the learner now in play, and lends the public
    attributes that this one lacks, such as `eta`.
    """

    def __init__(
        self,
        make: Callable[..., Learner],
        n_assets: int,
        *,
        growth: Growth = "double",
        first_guess: int = FIRST_GUESS,
        **settings: Any,
    ) -> None:
        super().__init__(n_assets, None)
        if growth not in _POWER_AND_FACTOR:
            raise ValueError(f"growth must be 'double' or 'square', not {growth!r}")
        self.make, self.growth, self.settings = make, growth, settings
        self._past_restarts: list[int] = []
        self._begin(whole_number("first_guess", first_guess, 2))

    @property
    def restarts(self) -> list[int]:
        """The rounds, counted from 1, after which it restarted: for a guess, or of its own."""
        own = getattr(self.current, "restarts", [])
        return [*self._past_restarts, *(self._begun + t for t in own)]

    def diagnostics(self) -> dict[str, float]:
        """Those of the learner now in play."""
        return getattr(self.current, "diagnostics", dict)()

    def advance(
        self,
        rows: Floats,
        portfolios: Floats,
        log_payoffs: Floats,
        adversary: Adversary | None = None,
    ) -> None:
        start = 0
        while start < len(rows):
            end = self._begun + self.guess
            stop = min(len(rows), start + end - self.rounds_played)
            block = rows[start:stop], portfolios[start:stop], log_payoffs[start:stop]
            try:
                play_block(self.current, *block, self.rounds_played + 1, adversary)
            except SolverError as error:
                if isinstance(self.current, BaseLearner):
                    self.rounds_played = self._begun + self.current.rounds_played
                raise SolverError(f"counting from round {self._begun + 1}, {error}") from None
            self.rounds_played += stop - start
            start = stop
            if self.rounds_played == end:
                self._past_restarts = sorted({*self.restarts, end})
                power, factor = _POWER_AND_FACTOR[self.growth]
                self._begin(factor * self.guess**power)

    def _weights(self) -> Floats:
        name = f"the portfolio in round {self.rounds_played + 1}"
        return as_portfolio(name, self.current.portfolio, self.n_assets)

    def _begin(self, guess: int) -> None:
        self.current = self.make(self.n_assets, guess, **self.settings)
        self.guess, self._begun = guess, self.rounds_played

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "current":
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return getattr(self.current, name)
