"""What all our learners share, compiled or not: a size, a repr, and the public edge's checks."""

import inspect
import math
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from barrons.arrays import Floats
from barrons.checks import as_round, whole_number
from barrons.labels import Labels, asset_labels, index_labels, merely_counts, pairing
from barrons.saving import Saveable

Growth = Literal["double", "square"]
FIRST_GUESS = 1024  # at the horizon: about four years of trading days


class HorizonNeeded(ValueError):
    """A tuning has asked for T, and there is none. Says how `Restarting` should guess it."""

    growth: Growth
    first_guess: int


class _ShownAsBuilt(Saveable):
    """Keeps the call that built it: for its repr, and to be built anew if it has no horizon.

    This is a class of its own so that `inspect.signature` meets an `__init__` before `__new__`.
    """

    _call: tuple[tuple[Any, ...], dict[str, Any]]
    _call_is_lost = False

    def __new__(cls, *arguments: Any, **settings: Any) -> Self:
        def blank() -> Any:
            built = object.__new__(cls)
            built._call = arguments, settings
            return built

        # Reading a signature is slow, and a search builds many learners.
        likely = settings.get("horizon", arguments[1] if len(arguments) > 1 else 0) is None
        if likely and (named := _by_name(cls, arguments, settings)).pop("horizon", 0) is None:
            try:  # Whether the tuning uses T depends on the settings, so the constructor is asked.
                cls.__init__(blank(), *arguments, **settings)
            except HorizonNeeded as need:
                return _restarting(cls, named, need)
        return blank()

    def _upgrade(self, saved_format: int) -> None:
        self._call_is_lost = self._call == ((), {})  # 0.1.0 did not keep it.

    def __repr__(self) -> str:
        if self._call_is_lost:
            return f"<{type(self).__name__}, saved without its settings>"
        arguments, settings = self._call
        call = inspect.signature(type(self).__init__).bind_partial(self, *arguments, **settings)
        call.apply_defaults()
        shown: list[str] = []
        for name, value in list(call.arguments.items())[1:]:
            kind = call.signature.parameters[name].kind
            if kind is inspect.Parameter.VAR_POSITIONAL:
                shown += map(_literal, value)
            else:
                named = value if kind is inspect.Parameter.VAR_KEYWORD else {name: value}
                shown += [f"{key}={_literal(item)}" for key, item in named.items()]
        return f"{type(self).__name__}({', '.join(shown)})"


def _restarting(cls: type, named: dict[str, Any], need: HorizonNeeded) -> Any:
    from barrons.restarting import Restarting  # which is itself a learner

    return Restarting(cls, growth=need.growth, first_guess=need.first_guess, **named)


def _by_name(cls: type, arguments: tuple[Any, ...], settings: dict[str, Any]) -> dict[str, Any]:
    names = [*inspect.signature(cls).parameters]
    if "n_assets" not in names:  # as in `play`, such a class takes the two sizes first
        names[:2] = "n_assets", "horizon"
    return dict(zip(names, arguments, strict=False)) | settings


def given_arguments(learner: object) -> dict[str, Any] | None:
    """What the call that built a learner passed, by name; None if it kept no record."""
    if not isinstance(learner, _ShownAsBuilt) or learner._call_is_lost:
        return None
    return _by_name(type(learner), *learner._call)


def _literal(value: Any) -> str:
    if inspect.isclass(value) or inspect.isfunction(value):
        return value.__name__
    return repr(value.tolist() if hasattr(value, "tolist") else value)


class BaseLearner(_ShownAsBuilt):
    # The order of `portfolio`: that of the first labels seen, in a setting or in the relatives.
    _asset_labels: Labels | None = None

    def __init__(self, n_assets: int, horizon: int | None) -> None:
        self.n_assets = whole_number("n_assets", n_assets, 2)
        self.horizon = None if horizon is None else whole_number("horizon", horizon, 1)
        self.rounds_played = 0
        for setting in self._call[1].values():
            if getattr(setting, "shape", None) == (self.n_assets,):
                self.match_assets(index_labels(setting))

    def require_rounds(self, count: int) -> None:
        if self.horizon is not None and self.rounds_played + count > self.horizon:
            raise ValueError(
                f"round {self.rounds_played + count} is past the learner's horizon of "
                f"{self.horizon}; make a new learner, with a horizon that covers every round or "
                "with horizon=None"
            )

    def _tuning_horizon(self, growth: Growth, least: float = 0) -> int:
        """T, for a constructor that tunes by it. With none, the class gives way to `Restarting`.

        `growth` is "square" if the regret bound is in powers of ln T, and else "double". `least`
        is the shortest horizon that the bound covers.
        """
        if self.horizon is None:
            need = HorizonNeeded(
                f"{type(self).__name__} is tuned by its horizon; give one, or wrap the class in "
                "barrons.Restarting"
            )
            need.growth, need.first_guess = growth, max(FIRST_GUESS, math.ceil(least))
            raise need
        return self.horizon

    def match_assets(self, labels: Labels | None) -> list[int] | None:
        """Where each of the learner's assets stands among `labels`; None if each is in place."""
        if labels is None:
            return None
        known, labels = self._asset_labels, list(labels)
        order = pairing(labels, known, "these assets and those that the learner has seen")
        if order is None and (known is None or merely_counts(known)):
            self._asset_labels = labels
        return order

    def _checked_round(self, relatives: ArrayLike) -> Floats:
        """What `update` was given, as a 1 x N array in the learner's order of assets."""
        rows = as_round(relatives, self.n_assets, self.rounds_played + 1)
        if type(relatives) is np.ndarray:
            return rows
        columns = asset_labels(relatives)  # of a frame with one row
        order = self.match_assets(index_labels(relatives) if columns is None else columns)
        return rows if order is None else rows.take(order, axis=1)
