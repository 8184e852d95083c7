"""Regret at very long horizons, and the power of ln T that it follows."""

from pathlib import Path

from experiments.reporting.labels import (
    caveat_note,
    learner_label,
    market_label,
    number_text,
    text_table,
)
from experiments.reporting.scores import worst_over_markets
from experiments.results.reader import Results
from experiments.studies.long_horizon.log_power import local_log_powers

_HORIZONS_SHOWN = 5


def summarise(results: Results) -> str:
    powers = local_log_powers(worst_over_markets(results.summary))
    names, parts = results.config["algorithms"], []
    for (n_assets, floor), scores in powers.groupby(["n_assets", "floor"]):
        horizons = sorted(scores["horizon"].unique())[-_HORIZONS_SHOWN:]
        rows = []
        for name in names:
            own = scores[scores["algorithm"] == name]
            last, power = own.tail(_HORIZONS_SHOWN), own["power"].dropna()
            rows.append(
                [
                    learner_label(results, name),
                    *map(number_text, last["regret"], last["status"]),
                    f"{power.iloc[-1]:.2f}" if len(power) else "-",
                ]
            )
        parts.append(f"{_what(results).capitalize()} at N = {n_assets}, floor {floor:g}")
        parts.append(text_table(["T", *(f"{t:.3g}" for t in horizons), "k"], rows) + "\n")
    parts.append("k: the power of ln T that matches the growth over a learner's last two horizons")
    return "\n".join(filter(None, [*parts, caveat_note(results, names)]))


def draw(results: Results, folder: Path) -> None:
    from experiments.reporting.regret_plots import draw_against
    from experiments.studies.long_horizon.figures import draw_log_powers

    scores = worst_over_markets(results.summary)
    setting = {key: scores[key].min() for key in ("n_assets", "floor")}
    ylabel = f"{_what(results)} (nats)".replace(" on ", " on the market ", 1).replace("$", r"\$")
    draw_against(results, scores, "horizon", [setting], folder / "regret_vs_horizon", ylabel)
    draw_log_powers(results, local_log_powers(scores), setting, folder / "power_of_log")


def _what(results: Results) -> str:
    markets = results.config["markets"]
    return f"regret on {market_label(results, markets[0])}" if len(markets) == 1 else "worst regret"
