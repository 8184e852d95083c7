"""What the comparison table says of each learner: its curves along the axes, and their fits."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from barrons.arrays import Floats
from experiments.attacks import tuning
from experiments.reporting.scores import with_bounds, worst_over_markets
from experiments.results.reader import IDENTITY, Results
from experiments.studies.table.cross import Cross
from experiments.studies.table.growth import TOO_FEW, Growth, fit_power, fit_power_or_log
from experiments.sweep.cell import NOT_SEARCHED
from experiments.sweep.integrated import MEASURE as INTEGRATED

LINEAR, UNTIMED = "linear phase", "too fast to time"
LINEAR_SHARE = 0.25  # of the uniform CRP's worst regret; a learner above it is in its linear phase
FITTED_SPAN = 100  # T is fitted over this factor, down from the longest horizon that was run
_GROWING = 0.5  # a time with a larger exponent in t is marked as growing


@dataclass(frozen=True)
class Curve:
    """`points` has a row for each `x`, with its `value`, `status`, and whether it is `linear`."""

    points: pd.DataFrame
    growth: Growth
    integrated: bool = False  # whether `growth` is fitted to a flow, and not to these points

    @property
    def partial(self) -> bool:
        """Whether the fit stops short of the axis's far end."""
        return bool(self.growth.points and self.growth.points[-1] < self.points["x"].max())

    @property
    def marks(self) -> str:
        """Those of the fitted points that went without a full search."""
        fitted = self.points[self.points["x"].isin(self.growth.points)]
        return "" if self.integrated else "".join(sorted({*fitted.get("mark", ())}))

    @property
    def unsearched(self) -> bool:
        return bool(self.marks)


@dataclass(frozen=True)
class Entry:
    """A learner's row. A score is a row of `played_scores`."""

    name: str
    score: pd.Series  # at the centre
    by_floor: pd.DataFrame  # the scores along the floor axis, indexed by floor
    time: pd.Series  # at the centre's N and the longest timed horizon
    curves: dict[str, Curve]  # regret_T, regret_N, regret_G, time_N, time_t
    games: int | None = None  # the search behind the score
    best: pd.Series | None = None  # the chosen row of its tuning, at the centre
    compiled: bool | None = None  # whether a whole game runs in compiled code

    @property
    def slows_down(self) -> bool:
        law = self.curves["time_t"].growth.law
        return law is not None and law.exponent > _GROWING


def compare(results: Results) -> list[Entry]:
    design, summary = Cross.from_config(results.config), results.summary
    timed = summary["measure"] == "timing"
    seconds = results["timings"].reindex(columns=[*IDENTITY, "seconds_per_round"])
    seconds = seconds[seconds["measure"] == "timing"].astype(summary[IDENTITY].dtypes.to_dict())
    times = summary[timed].merge(seconds, on=IDENTITY, how="left")
    cells, scores = _played(results), played_scores(results)
    flows = summary[summary["measure"] == INTEGRATED]
    entries = []
    for name in results.config["algorithms"]:
        own = (_at(table, algorithm=name) for table in (scores, cells, times))
        entry = _entry(results, design, name, *own)
        at_centre = {"algorithm": name, **design.centre}
        games = _first(results, "records", **at_centre)
        timing = _first(results, "timings", algorithm=name, measure="timing")
        compiled = None if timing is None else timing.get("compiled")  # older runs do not say
        entry = replace(
            entry,
            games=None if games is None else int(games["games"]),
            best=_first(results, tuning.TABLE, **at_centre, chosen=True),
            compiled=None if pd.isna(compiled) else bool(compiled),
        )
        entries.append(_with_flow(results, design, entry, _at(flows, algorithm=name)))
    return entries


def played_scores(results: Results) -> pd.DataFrame:
    """The worst regret found at each setting, with its proved bound."""
    return _scores(results, _played(results))


def uniform_regret(n_assets: Any, horizon: Any, floor: Any) -> Any:
    """The uniform CRP's regret when one asset always wins: the most that not learning can cost."""
    return horizon * np.log(n_assets / (1 + (n_assets - 1) * floor))


def timed_round(horizon: Any) -> Any:
    """The middle of the half that is timed."""
    return 0.75 * horizon


def _entry(
    results: Results,
    design: Cross,
    name: str,
    scores: pd.DataFrame,
    cells: pd.DataFrame,
    times: pd.DataFrame,
) -> Entry:
    by_floor = _through_centre(scores, design, "floor").set_index("floor", drop=False)
    longer = _at(times, n_assets=design.centre["n_assets"])
    wider = _at(times, horizon=design.timed_horizons[0])
    # Up to this N the learner is another method, whose time says nothing of the sampler's.
    exact = results.config["algorithm"][name]["about"]["exact_up_to"]
    wider = wider[wider["n_assets"].isin([n for n in design.timed_assets if n > exact])]
    curves = {
        **_regret_curves(design, scores, cells),
        "time_N": _time_curve(wider.assign(x=wider["n_assets"])),
        "time_t": _time_curve(longer.assign(x=timed_round(longer["horizon"]))),
    }
    time = curves["time_t"].points.iloc[-1]
    return Entry(name, by_floor.loc[design.centre["floor"]], by_floor, time, curves)


def _played(results: Results) -> pd.DataFrame:
    return results.summary[~results.summary["measure"].isin(["timing", INTEGRATED, tuning.MEASURE])]


def _with_flow(results: Results, design: Cross, entry: Entry, flows: pd.DataFrame) -> Entry:
    """The entry with its regret's growth taken from its flow, if it has one."""
    if (flows["status"] == "skipped").all():
        return entry
    curves = dict(entry.curves)
    far = flows[flows["horizon"].isin(design.integrated_horizons)]
    for key, curve in _regret_curves(design.far, _scores(results, far), far).items():
        # A flow that failed its check against play holds on no axis.
        growth = Growth("failed") if (flows["status"] == "failed").any() else curve.growth
        curves[key] = Curve(curves[key].points, growth, integrated=True)
    return replace(entry, curves=curves)


def _regret_curves(design: Cross, scores: pd.DataFrame, cells: pd.DataFrame) -> dict[str, Curve]:
    # A search that was skipped found nothing, which leaves the worst to the other markets.
    left_out = cells["reason"].astype(str).str.startswith(NOT_SEARCHED)
    samples = cells.assign(value=cells["regret"].mask(left_out, 0.0))

    def along(axis: str) -> list[pd.DataFrame]:
        return [_on_axis(table, design, axis) for table in (scores, samples)]

    return {
        "regret_T": _horizon_curve(*along("horizon")),
        "regret_N": _regret_curve(*along("n_assets")),
        "regret_G": _regret_curve(*along("floor")),
    }


def _at(table: pd.DataFrame, **setting: Any) -> pd.DataFrame:
    return table[np.all([table[key] == value for key, value in setting.items()], axis=0)]


def _first(results: Results, table: str, **setting: Any) -> pd.Series | None:
    rows = _at(results[table], **setting) if table in results.tables else pd.DataFrame()
    return rows.iloc[0] if len(rows) else None


def _through_centre(table: pd.DataFrame, design: Cross, axis: str) -> pd.DataFrame:
    return _at(table, **{key: value for key, value in design.centre.items() if key != axis})


def _on_axis(table: pd.DataFrame, design: Cross, axis: str) -> pd.DataFrame:
    """The rows on one axis, in the order of their `x`: T, N, or G where it is finite."""
    rows = _through_centre(table, design, axis)
    rows = rows.assign(x=1 / rows[axis] if axis == "floor" else rows[axis])
    return rows[np.isfinite(rows["x"])].sort_values("x", ignore_index=True)


def _scores(results: Results, cells: pd.DataFrame) -> pd.DataFrame:
    scores = with_bounds(results, worst_over_markets(cells, results.config["markets"]))
    ceiling = uniform_regret(scores["n_assets"], scores["horizon"], scores["floor"])
    return scores.assign(
        value=scores["regret"],
        linear=(scores["status"] == "ok") & (scores["regret"] > LINEAR_SHARE * ceiling),
    )


def _horizon_curve(points: pd.DataFrame, samples: pd.DataFrame) -> Curve:
    run = points[points["status"] != "skipped"]
    window = run[run["x"] >= run["x"].max() / FITTED_SPAN]
    # A learner that is linear at some horizon had not left that phase at a shorter one.
    window = window.assign(linear=window["linear"][::-1].cummax())
    return Curve(points, _growth(window if len(run) else points, samples, fit_power_or_log))


def _regret_curve(points: pd.DataFrame, samples: pd.DataFrame) -> Curve:
    return Curve(points, _growth(points, samples, fit_power))


def _time_curve(cells: pd.DataFrame) -> Curve:
    samples = cells.assign(value=cells["seconds_per_round"])
    # A ruined learner is spared its updates, so its time is not that of a round.
    status = samples["status"].mask((samples["status"] == "ok") & (samples["value"] <= 0), UNTIMED)
    points = (
        samples.assign(status=status)
        .groupby("x", as_index=False)
        .agg(value=("value", "mean"), status=("status", lambda s: min(set(s) - {"ok"} or {"ok"})))
    )
    points = points.assign(value=points["value"].where(points["status"] == "ok"), linear=False)
    return Curve(points, _growth(points, samples, fit_power))


def _growth(
    points: pd.DataFrame, samples: pd.DataFrame, fit: Callable[[Floats, Floats], Growth]
) -> Growth:
    statuses = set(points["status"])
    if faults := statuses - {"ok", "skipped"}:  # Fitting around a ruin would flatter.
        return Growth(min(faults))
    run = points[points["status"] == "ok"]
    x = run["x"][~run["linear"]].to_numpy(dtype=float)
    growth = fit(x, _by_seed(samples, x)) if len(x) else Growth(TOO_FEW)
    if growth.verdict == TOO_FEW and run["linear"].tail(1).any():
        return Growth(LINEAR)
    return Growth("skipped") if statuses == {"skipped"} else growth


def _by_seed(samples: pd.DataFrame, x: Floats) -> Floats:
    """values[point, market, seed]. A run with nothing random in it stands for every seed."""
    fitted = samples[samples["x"].isin(x)]
    table = fitted.pivot(index=["x", "market"], columns="seed", values="value").ffill(axis=1)
    return table.to_numpy(dtype=float).reshape(len(x), -1, table.shape[1])
