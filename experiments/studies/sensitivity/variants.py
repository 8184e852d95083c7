"""Ada-BARRONS with one setting changed. The plan runs these, and the report reads them back."""

from typing import Any, NamedTuple

from experiments.errors import UsageError, unknown

ADA_BARRONS = "barrons.AdaBarrons"
ABLATIONS = {
    "barrier": "no barrier",
    "rising_rates": "no rising rates",
    "restarts": "no restarts",
}
# The test of the rates: each eta with the rising rates, and held where it starts.
RATES = {"rate": "rates rise", "held_rate": "rates held at η"}


class Variant(NamedTuple):
    base: str  # the learner that it changes
    setting: str  # eta, gamma, `without` for an ablation, or one of `RATES`
    value: Any

    @property
    def name(self) -> str:
        return f"{self.base}:{self.setting}={self.value}"

    def entry(self, base: dict[str, Any]) -> dict[str, Any]:
        """Its entry in the catalogue of learners, given its base's."""
        entry = {**base, "about": {**base["about"], "caveat": "outside its theorem"}}
        if self.setting in RATES:
            return {**entry, "eta": self.value, "rising_rates": self.setting == "rate"}
        if self.setting != "without":
            return {**entry, self.setting: self.value}
        if self.value == "barrier":  # eta only weighs the barrier: one learner, so one record.
            return {**entry, "barrier": False, "eta": None}
        if self.value == "rising_rates":
            return {**entry, "rising_rates": False}
        kept = {key: value for key, value in entry.items() if key not in ("gamma", "lazy")}
        return {**kept, "_target_": "barrons.Barrons"}  # at Algorithm 2's first beta, 1/2


def bases(algorithm: dict[str, Any]) -> list[str]:
    """The run's learners that are Ada-BARRONS. The others are there for comparison."""
    return [name for name, entry in algorithm.items() if entry["_target_"] == ADA_BARRONS]


def variants(algorithm: dict[str, Any], options: dict[str, Any]) -> list[Variant]:
    """Each eta for the first Ada-BARRONS, and each gamma and ablation for all of them."""
    if not (names := bases(algorithm)):
        raise UsageError("sensitivity varies Ada-BARRONS; add ada_barrons to algorithms")
    etas, gammas = _numbers(options, "etas"), _numbers(options, "gammas")
    for idea in (ideas := _listed(options["without"])):
        if not isinstance(idea, str) or idea not in ABLATIONS:
            raise unknown("ablation in options.without", idea, ABLATIONS)
    found = [Variant(names[0], "eta", eta) for eta in etas]
    for name in names:
        found += [Variant(name, "gamma", gamma) for gamma in gammas]
        found += [Variant(name, "without", idea) for idea in dict.fromkeys(ideas)]
    return found


def rate_variants(algorithm: dict[str, Any], options: dict[str, Any]) -> list[Variant]:
    """The first Ada-BARRONS at each of `options.rates`, with and without its rising rates."""
    rates = _numbers({"rates": [], **options}, "rates")
    return [Variant(bases(algorithm)[0], setting, rate) for setting in RATES for rate in rates]


def _numbers(options: dict[str, Any], key: str) -> list[float]:
    values = _listed(options[key])
    if not all(type(value) in (int, float) for value in values):
        raise UsageError(f"options.{key} takes numbers, as in [0.01,0.1], not {options[key]!r}")
    return sorted(set(map(float, values)))


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
