"""All that a panel's reader must be told, who has read neither our pages nor the papers."""

import re
from collections.abc import Iterator

import pandas as pd

from experiments.reporting.labels import market_label
from experiments.reporting.panel.selection import LEARNER, ROUND, Panel
from experiments.reporting.sources import release_text
from experiments.results.beside import origin

INTEGRATED = "integrated"  # the measure whose regrets were not played

_AGAINST = {
    "horizon": " against the horizon T",
    "n_assets": " against the number of assets N",
    "floor": " against the floor",
    ROUND: " by round",
    LEARNER: "",
}
_TERMS = (
    "A learner invests in N assets for T rounds. Its regret is the natural logarithm (hence nats) "
    "of the factor by which its wealth trails that of the best portfolio of fixed weights, "
    "rebalanced each round and chosen in hindsight{}. The floor is the least that an asset "
    "returns in a round, as a share of the best asset's return."
)
# In another paper, a bare number would point to one of its own results.
_NUMBERED = re.compile(r"\b(Theorem|Lemma|Corollary|Proposition|Algorithm) \d+(\.\d+)*")


def caption(panel: Panel, *, bars: bool) -> str:
    sentences = [*_subject(panel), *_marks(panel, bars)]
    labels = _labels(panel, panel.points)
    if "η" in " ".join([labels, *sentences]):
        sentences.append("η is a learning rate.")
    return " ".join([*sentences, _source(panel)])


def _subject(panel: Panel) -> Iterator[str]:
    forms = {"n_assets": "N = {:,}", "horizon": "T = {:,}", "floor": "floor {:.3g}"}
    setting = ", ".join(forms[key].format(value) for key, value in panel.setting.items())
    markets = ", ".join(market_label(panel.results, name) for name in panel.markets)
    yield f"Regret in nats{_AGAINST[panel.axis]}, at {setting}."
    yield _TERMS.format(" for the rounds so far" * (panel.axis == ROUND))
    stored = set(panel.markets) & set(panel.results.manifest.get("data", {}))
    kind = "market" if stored else "synthetic market"
    if len(panel.markets) == 1:
        yield f"The {kind} is the one that the source below calls {markets}."
    else:
        yield f"Each learner has the worst of {len(panel.markets)} {kind}s, which the source below"
        yield f"defines ({markets}); this bounds its worst case from below."
        if panel.axis == ROUND:
            worst = panel.points.dropna(subset=ROUND).drop_duplicates("algorithm")
            named = (
                f"{market_label(panel.results, market)} for {_labels(panel, own)}"
                for market, own in worst.groupby("market", sort=False)
                if isinstance(market, str)
            )
            yield f"The worst at the end, and so drawn: {'; '.join(named)}."
    if panel.measure == INTEGRATED:
        yield "These values come from integrating a differential equation for each learner, and"
        yield "not from playing it."
        if "played_regret" in panel.points and panel.axis != LEARNER:
            yield "Markers show played games."
    elif panel.measure != "regret":
        yield f"The source calls this measurement {panel.measure}."
    if panel.solver != "newton":
        yield f"The learners' optimisation problems were solved with {panel.solver}."


def _marks(panel: Panel, bars: bool) -> Iterator[str]:
    points = panel.points
    if (seeds := points["seeds"].max()) > 1:
        yield f"A random run counts by its mean over {seeds} random seeds."
    if bars:
        yield "Bars span the seeds."
    if panel.axis == "floor" and (points["floor"] == 0).any():
        yield "No line leads to floor 0, where learners are tuned differently."
    for text, marked in {
        "Ruined (all wealth lost, so infinite regret), and marked at the edge": points["status"]
        == "ruined",
        "Missing where not run": points["status"] == "skipped",
        "Missing where a run failed": points["status"] == "failed",
        "Not everywhere attacked by a search for worse markets, for its cost": points["unsearched"]
        & (points["status"] == "ok"),
    }.items():
        if marked.any():
            yield f"{text}: {_labels(panel, points[marked])}."
    for name in panel.learners:
        about = panel.results.config["algorithm"][name]["about"]
        if about["caveat"]:
            caveat = _NUMBERED.sub(
                lambda found: f"its authors' {found[1].lower()}", about["caveat"]
            )
            yield f"† {about['label']} has no known guarantee at these settings:"
            yield f"{caveat.rstrip('.')}."


def _source(panel: Panel) -> str:
    """The suite, and the run that computed each learner shown."""
    left, parts = panel.points, []
    for source in panel.results.manifest.get("beside", []):
        theirs = left["algorithm"].isin(source["algorithms"])
        if theirs.any():
            parts.append(f"{release_text(source)}, for {_labels(panel, left[theirs])}")
        left = left[~theirs]
    if len(left):
        whose = f", for {_labels(panel, left)}" if parts else ""
        parts.insert(0, release_text(origin(panel.results)) + whose)
    return f"Source: the experiment suite {'; '.join(parts)}."


def _labels(panel: Panel, rows: pd.DataFrame) -> str:
    learners = panel.results.config["algorithm"]
    shown = [name for name in panel.learners if name in set(rows["algorithm"])]
    return " and ".join(learners[name]["about"]["label"] for name in shown)
