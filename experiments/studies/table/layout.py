"""The comparison in words and numbers: the main tables, and those that stand behind them."""

import math
from collections.abc import Callable, Sequence

import pandas as pd

from experiments.reporting.labels import (
    MARKS,
    caveat_note,
    learner_label,
    market_label,
    number_text,
)
from experiments.reporting.typeset import Math, Table, Text, count_text, formula, plain_text
from experiments.results.reader import Results
from experiments.studies.table.comparison import LINEAR, LINEAR_SHARE, Curve, Entry, timed_round
from experiments.studies.table.cross import Cross, names
from experiments.studies.table.growth import BEND, CANNOT_TELL, LOG_POWER, POWER, Fit

_NONE = "-"
_BENDS, _PARTIAL, _INTEGRATED, _SLOWER = "≈", "§", "∫", "↑"
_PYTHON = "A round in Python costs microseconds by itself, so such times compare languages"
_FIT_NOTES = (
    "Interval: 95% bootstrap over seeds; no spread means that no seed moves the fit. Slopes: the "
    "least and the greatest exponent between neighbouring points. They show the misfit, which the "
    "interval does not.",
)


def narrow_table(results: Results, entries: Sequence[Entry]) -> Table:
    """For a README, or one column of a paper."""
    design, config = Cross.from_config(results.config), results.config
    shown = [e for e in entries if e.name not in names(config["options"], "full_only")] or entries
    rows: list[list[Text]] = [
        [
            learner_label(results, e.name),
            _bound(results, e.name, "regret_bound"),
            _score(results, e.score)[0],
            _best(e),
            _microseconds(e) + _SLOWER * e.slows_down + " (Python)" * (e.compiled is False),
        ]
        for e in shown
    ]
    header: list[tuple[str, Text]] = [("l", "Algorithm"), ("l", "Bound"), ("r", "As set")]
    header += [("r", "Tuned"), ("r", "μs")]
    caption = (
        f"The worst regret found, in nats, at {design.text()}: as set, by the algorithm's theorem "
        "if it has one, and tuned to its best rate or barrier. μs: the microseconds that round "
        f"{timed_round(design.timed_horizons[-1]):,.0f} takes, in compiled code."
    )
    notes = [caveat_note(results, [e.name for e in shown]), *_mark_notes(design, rows)]
    for entry in shown:
        limit = config["algorithm"][entry.name]["about"]["exact_up_to"]
        if design.centre["n_assets"] <= limit:
            notes.append(f"{learner_label(results, entry.name)} is far slower past N = {limit}")
    joined = ["; ".join(filter(None, notes)) + "."] * any(notes)
    return Table("narrow", "Regret and time", caption, header, {"": rows}, joined, wide=False)


def compact_table(results: Results, entries: Sequence[Entry]) -> Table:
    """Each learner's bound beside the worst regret found, and the growth of that."""

    def row(entry: Entry) -> list[Text]:
        return [
            _bound(results, entry.name, "regret_bound"),
            _proved(entry.score),
            *_score(results, entry.score),
            _NONE if entry.games is None else f"{entry.games:,}",
            *(_law(entry.curves[f"regret_{symbol}"], symbol) for symbol in "TNG"),
        ]

    header: list[tuple[str, Text]] = [("l", "Regret bound"), ("r", "Proved"), ("r", "Found")]
    header += [("l", "Worst market"), ("r", "Games"), *_growth_header("TNG")]
    seeds = results.config["seeds"]
    caption = (
        f"In nats, at {Cross.from_config(results.config).text()}. The true worst case is at least "
        f"the worst found on {_markets(results)} (random runs by their mean over {seeds} "
        f"seed{'s' * (seeds > 1)}), and at most what is proved, which is given where a theorem has "
        "explicit constants. Games: the search behind the number. The last columns give the "
        "growth, with G = 1/floor."
    )
    notes = [
        "An exponent describes only the range fitted, and an offset can lift it above the bound's: "
        "N - 1 reads as a power of N above 1, and ln T - c as a power of ln T above 1.",
        *_learner_notes(results, entries),
    ]
    return _table(
        results, entries, "comparison", "Bounds and measurements", caption, header, row, notes
    )


def cost_table(results: Results, entries: Sequence[Entry]) -> Table:
    design = Cross.from_config(results.config)

    def row(entry: Entry) -> list[Text]:
        laws = (_law(entry.curves[f"time_{symbol}"], symbol) for symbol in "Nt")
        language = {True: "compiled", False: "Python", None: _NONE}[entry.compiled]
        return [_bound(results, entry.name, "time_bound"), _microseconds(entry), language, *laws]

    header: list[tuple[str, Text]] = [("l", "Time bound"), ("r", "μs"), ("l", "Code")]
    header += _growth_header("Nt")
    caption = (
        f"A round at N = {design.centre['n_assets']} near t = "
        f"{timed_round(design.timed_horizons[-1]):,.0f}, {_timed_on(results)}, and its growth."
    )
    notes = [f"{_PYTHON}."] * any(entry.compiled is False for entry in entries)
    return _table(results, entries, "time", "Time per round", caption, header, row, notes)


def tuned_table(results: Results, entries: Sequence[Entry]) -> Table:
    """Every learner alike: as it is set, and at the best setting that was found for it."""

    def row(entry: Entry) -> list[Text]:
        games = _NONE if entry.games is None else f"{entry.games:,}"
        if (best := entry.best) is None:
            return [_score(results, entry.score)[0], games, _NONE, _NONE, _NONE]
        setting = "as set" if best["as_set"] else f"{best['setting']} = {best['value']:.3g}"
        return [_score(results, entry.score)[0], games, _best(entry), setting, f"{best['games']:,}"]

    header = [
        ("r", "As set"),
        ("r", "Games"),
        ("r", "Tuned"),
        ("l", "Best setting"),
        ("r", "Games"),
    ]
    caption = (
        f"The worst regret found, in nats, at {Cross.from_config(results.config).text()}, with the "
        "games of search behind it. A learner with a theorem and no † is set as it asks. A tuned "
        "setting is the best of those tried at this size, and no theorem covers it."
    )
    notes = [f"{_NONE}: it lists no setting under about.tuning, or is another row's variant."]
    return _table(results, entries, "tuned", "As set, and tuned", caption, header, row, notes)


def horizon_table(results: Results, entries: Sequence[Entry]) -> Table:
    def row(entry: Entry) -> list[Text]:
        curve = entry.curves["regret_T"]
        growth = curve.growth
        fits = [*_fit(growth.power), *_fit(growth.log_power)]
        better = {POWER: "power of T", LOG_POWER: "power of ln T"}
        return [_range(curve), *fits, better.get(growth.verdict, growth.verdict)]

    header = [("l", "T fitted"), *_fit_header("T"), *_fit_header("ln T"), ("l", "Better fit")]
    caption = f"The worst regret at {Cross.from_config(results.config).text('horizon')}."
    return _table(results, entries, "horizon", "Growth in T", caption, header, row, _FIT_NOTES)


def assets_and_gradient_table(results: Results, entries: Sequence[Entry]) -> Table:
    design = Cross.from_config(results.config)
    caption = (
        f"The worst regret against N at {design.text('n_assets')}, and against "
        f"G = 1/floor at {design.text('floor')}."
    )
    return _powers(results, entries, "regret", "NG", "Growth in N and G", caption)


def time_table(results: Results, entries: Sequence[Entry]) -> Table:
    design = Cross.from_config(results.config)
    caption = (
        f"Against N near t = {timed_round(design.timed_horizons[0]):,.0f}, and against t at "
        f"N = {design.centre['n_assets']}, {_timed_on(results)}."
    )
    return _powers(results, entries, "time", "Nt", "Growth of the time per round", caption)


def gradient_table(results: Results, entries: Sequence[Entry]) -> Table:
    """The centre's floor, the least positive one, and floor 0, which no fit can include."""
    design, floors = Cross.from_config(results.config), results.config["floors"]
    least = min([floor for floor in floors if floor > 0] or floors)
    shown = sorted({design.centre["floor"], least, min(floors)}, reverse=True)

    def row(entry: Entry) -> list[Text]:
        scores = [entry.by_floor.loc[floor] for floor in shown]
        return [text for s in scores for text in (*_score(results, s), _gradient(s))]

    header = [
        column
        for floor in shown
        for column in (("r", f"Floor {floor:g}"), ("l", "Worst market"), ("r", "Gradient"))
    ]
    caption = (
        f"At each floor, the worst regret and the largest gradient entry met in any run, at "
        f"{design.text('floor')}."
    )
    notes = ["At floor 0, a learner that is tuned to the floor plays its smoothed form."]
    return _table(results, entries, "gradient", "Gradients met", caption, header, row, notes)


def parts(results: Results) -> dict[str, list[str]]:
    """The learners under each heading, in the run's order. One that no part lists comes last."""
    listed = results.config["options"]["parts"]
    grouped: dict[str, list[str]] = {part: [] for part in [*listed, "Added"]}
    for name in results.config["algorithms"]:
        grouped[next((part for part in listed if name in listed[part]), "Added")].append(name)
    return {part: own for part, own in grouped.items() if own}


def _table(
    results: Results,
    entries: Sequence[Entry],
    key: str,
    title: str,
    caption: str,
    header: Sequence[tuple[str, Text]],
    row: Callable[[Entry], list[Text]],
    notes: Sequence[str],
) -> Table:
    rows: dict[str, list[Text]] = {
        e.name: [learner_label(results, e.name), *row(e)] for e in entries
    }
    body = {part: [rows[name] for name in own] for part, own in parts(results).items()}
    marks = _mark_notes(Cross.from_config(results.config), list(rows.values()))
    notes = [*(f"{note}." for note in marks), *notes]
    return Table(key, title, caption, [("l", "Algorithm"), *header], body, notes)


def _mark_notes(design: Cross, rows: Sequence[Sequence[Text]]) -> list[str]:
    """What each mark means, of those that these rows have."""
    meanings = {
        **{mark: f"{mark} {meaning}" for mark, meaning in MARKS.items()},
        _BENDS: f"{_BENDS} a local slope is over {BEND} from the exponent",
        _PARTIAL: f"{_PARTIAL} the fit stops before the end of the axis",
        _SLOWER: f"{_SLOWER} later rounds cost more",
        CANNOT_TELL: f"{CANNOT_TELL}: a power of T or of ln T",
        LINEAR: f"{LINEAR}: over {LINEAR_SHARE:.0%} of the uniform portfolio's worst regret",
    }
    if design.integrated:
        far = count_text(design.integrated_horizons[-1])
        integrated = f"{_INTEGRATED} integrated on one market, leader, at T = {far}, and not played"
        meanings = {_INTEGRATED: integrated, **meanings}
    cells = " ".join(plain_text(cell) for row in rows for cell in row[1:])
    return [meaning for mark, meaning in meanings.items() if mark in cells]


def _powers(
    results: Results, entries: Sequence[Entry], measure: str, symbols: str, title: str, caption: str
) -> Table:
    def row(entry: Entry) -> list[Text]:
        cells: list[Text] = []
        for symbol in symbols:
            curve = entry.curves[f"{measure}_{symbol}"]
            law = curve.growth.law
            cells += [_range(curve) if law else curve.growth.verdict, *_fit(law)]
        return cells

    header = [column for s in symbols for column in [("l", f"{s} fitted"), *_fit_header(s)]]
    return _table(results, entries, f"{measure}-growth", title, caption, header, row, _FIT_NOTES)


def _markets(results: Results) -> str:
    count = len(results.config["markets"])
    return f"{count} market{'s' * (count > 1)}"


def _timed_on(results: Results) -> str:
    market = results.config["options"]["timed_market"].replace("_", "-")
    solver = results.config["solver"]["name"]
    cpu = (
        "see the notes for the machines"
        if "beside" in results.manifest
        else results.manifest["cpu"]
    )
    return f"on {market} rows ({solver} solver, {cpu})"


def _learner_notes(results: Results, entries: Sequence[Entry]) -> list[str]:
    notes = []
    for entry in entries:
        caveat = results.config["algorithm"][entry.name]["about"]["caveat"]
        remark = results.config["options"]["remarks"].get(entry.name)
        if words := "; ".join(filter(None, [caveat, remark])):
            notes.append(f"{learner_label(results, entry.name)}: {words}.")
    return notes


def _bound(results: Results, name: str, key: str) -> Text:
    about = results.config["algorithm"][name]["about"]
    return formula(about[key]) if about[key] and not about["caveat"] else _NONE


def _score(results: Results, score: pd.Series) -> list[Text]:
    market = _NONE if score["status"] == "skipped" else market_label(results, score["market"])
    return [score["mark"] + number_text(score["regret"], score["status"]), market]


def _best(entry: Entry) -> str:
    return _NONE if entry.best is None else number_text(entry.best["regret"])


def _proved(score: pd.Series) -> str:
    return number_text(score["bound"]) if score["bound"] < math.inf else _NONE


def _microseconds(entry: Entry) -> str:
    return number_text(1e6 * entry.time["value"], entry.time["status"])


def _growth_header(symbols: str) -> list[tuple[str, Text]]:
    return [("l", ("In ", Math(symbol))) for symbol in symbols]


def _gradient(score: pd.Series) -> Text:
    if score["status"] not in ("ok", "ruined") or math.isnan(size := score["max_gradient"]):
        return _NONE
    if size == math.inf:
        return Math(r"\infty") if score["status"] == "ruined" else "over 1e307"
    return number_text(size)


def _law(curve: Curve, symbol: str) -> Text:
    if (fit := curve.growth.law) is None:
        return curve.growth.verdict + _marks(curve)
    base = rf"(\ln {symbol})" if curve.growth.verdict == LOG_POWER else symbol
    power = Math(f"{base}^{{{_decimal(fit.exponent)}}}")
    return (f"{_BENDS} " * fit.bends, power, f" {_PARTIAL}" * curve.partial, _marks(curve))


def _marks(curve: Curve) -> str:
    return f" {_INTEGRATED}" * curve.integrated + f" {curve.marks}".rstrip()


def _fit_header(base: str) -> list[tuple[str, Text]]:
    return [("r", f"Power of {base}"), ("l", "Interval"), ("l", "Slopes")]


def _fit(fit: Fit | None) -> list[Text]:
    if fit is None:
        return [_NONE] * 3
    interval = "no spread"
    if fit.interval:  # Rounded outwards, so that it never looks narrower than it is.
        low, high = math.floor(100 * fit.interval[0]), math.ceil(100 * fit.interval[1])
        interval = f"[{_decimal(low / 100)}, {_decimal(high / 100)}]"
    return [_decimal(fit.exponent), interval, " to ".join(map(_decimal, fit.slopes))]


def _range(curve: Curve) -> str:
    if not (points := curve.growth.points):
        return _NONE
    ends = (count_text(x) if x >= 100 else f"{x:.3g}" for x in (points[0], points[-1]))
    return " to ".join(ends) + _marks(curve)


def _decimal(value: float) -> str:
    return f"{value:z.2f}"
