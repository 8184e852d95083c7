"""Writes the stored results into the pages that quote them: python -m docs.quotes

A page marks a quoted value as <!--=EXPRESSION-->text<!--/-->. The expression is Python, over the
public names of this file, and a number that it gives is printed by `n`. A test fails while any
text differs from what its expression gives.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from experiments import load_results
from experiments.reporting.labels import learner_label
from experiments.reporting.scores import with_bounds, worst_over_markets

ROOT = Path(__file__).parents[1]
QUOTE = re.compile(r"<!--=(.*?)-->(.*?)<!--/-->", re.DOTALL)
_LARGEST_IN_FULL = 1e7


def rows(run: str, table: str = "summary", **where: Any) -> pd.DataFrame:
    """Those of a table in results/RUN whose columns have these values."""
    found = _scores(run) if table == "worst" else _results(run)[table]
    for column, wanted in where.items():
        found = found[found[column] == wanted]
    if found.empty:
        raise LookupError(f"results/{run} has no row in {table} with {where}")
    return found


def one(run: str, table: str, column: str, **where: Any) -> Any:
    return rows(run, table, **where)[column].item()


def worst(
    learner: str,
    n_assets: int = 2,
    horizon: float = 1e5,
    floor: float = 0.01,
    run: str = "adversarial",
    column: str = "regret",
) -> Any:
    """A learner's worst regret over a run's markets. The default size is the table's centre."""
    size = {"n_assets": n_assets, "horizon": horizon, "floor": floor}
    return one(run, "worst", column, algorithm=learner, **size)


def marked(*setting: Any, **named: Any) -> str:
    """`worst`, behind the mark that says how it was searched."""
    of_mark: dict[str, Any] = {**named, "column": "mark"}
    return worst(*setting, **of_mark) + n(worst(*setting, **named))


def scores(learner: str, run: str = "adversarial", **where: Any) -> pd.Series:
    """Its worst regret at each N, T and floor."""
    found = rows(run, "worst", algorithm=learner, **where)
    return found.set_index(["n_assets", "horizon", "floor"])["regret"]


def bound_shares(learner: str) -> pd.Series:
    """Its worst regret over its proved bound, in each setting of the main job."""
    found = with_bounds(_results("adversarial"), rows("adversarial", "worst", algorithm=learner))
    return found["regret"] / found["bound"]


def stored_csv(path: str, *index: str) -> pd.DataFrame:
    """A table that a report derived, under results/."""
    return pd.read_csv(ROOT / "results" / path).set_index([*index])


def tuned(learner: str, column: str = "regret", n_assets: int = 2, which: str = "chosen") -> Any:
    """At its best setting in `tuning`, or with which="as_set" at its own."""
    return one("tuning", "tuning", column, algorithm=learner, n_assets=n_assets, **{which: True})


def bits(name: str, text: str) -> float:
    """Bits a byte of a learner, of a reference such as gzip, or of the "best" CRP."""
    games = rows("compression", market=text, status="ok").set_index("algorithm")
    nats = {**-games["log_wealth"], "best": -(games["log_wealth"] + games["regret"]).max()}
    known = rows("compression", "references", market=text).groupby("name")["bits"].first()
    return (known[name] if name in known else nats[name] / math.log(2)) / games["horizon"].max()


def labelled(names: str, run: str = "adversarial") -> dict[str, str]:
    """The learners of these names, parted by spaces, by their labels."""
    return {learner_label(_results(run), name): name for name in names.split()}


def n(value: float, digits: int = 3) -> str:
    """To so many digits, but never rounded past the decimal point."""
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "ruined"
    if value and not 1e-3 <= abs(value) < _LARGEST_IN_FULL:
        return e(value)
    places = digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}")) or 1))
    return f"{value:,.{max(0, places)}f}"


def e(value: float) -> str:
    """As 2.4e9."""
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa.removesuffix('.0')}e{int(exponent)}"


def pc(share: float, places: int = 0) -> str:
    return f"{share:.{places}%}"


def grid(
    corner: str,
    lines: Mapping[str, Any] | Iterable[Any],
    columns: Mapping[str, Any] | Iterable[Any],
    value: Callable[[Any, Any], Any],
) -> str:
    """A Markdown table of value(line, column). A mapping's keys are the headings."""
    down, across = (
        each if isinstance(each, Mapping) else {str(item): item for item in each}
        for each in (lines, columns)
    )
    body = [[name, *(_text(value(x, y)) for y in across.values())] for name, x in down.items()]
    table = [[corner, *across], ["---", *["--:"] * len(across)], *body]
    return "\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in table) + "\n"


def stored_table(path: str) -> str:
    """The first table in a Markdown file under results/."""
    tables = re.findall(r"(?:^\|.*\n)+", (ROOT / "results" / path).read_text("utf-8"), re.MULTILINE)
    return f"\n\n{tables[0]}\n"


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def refreshed(text: str) -> str:
    return QUOTE.sub(
        lambda m: f"<!--={m[1]}-->{_text(eval(m[1].strip(), globals()))}<!--/-->", text
    )


def _text(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:,}" if type(value) is int else n(value)


@cache
def _results(run: str) -> Any:
    return load_results(ROOT / "results" / run)


@cache
def _scores(run: str) -> pd.DataFrame:
    summary, config = _results(run).summary, _results(run).config
    played = summary["measure"] == config["measure"].rpartition(".")[2]
    return worst_over_markets(summary[played], config["markets"])


if __name__ == "__main__":
    for page in pages():
        if (new := refreshed(old := page.read_text("utf-8"))) != old:
            page.write_text(new, "utf-8")
            print(f"rewrote {page.relative_to(ROOT)}")
