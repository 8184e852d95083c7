"""What `horizon=None` costs in regret, at the table's centre: `python -m benchmarks.no_horizon`.

Each figure is the worst over the ten fixed adversarial markets, of a mean over three seeds.
"""

from collections import defaultdict
from dataclasses import replace
from statistics import fmean

from benchmarks.tables import markdown_table
from experiments.config.compose import load_config
from experiments.sweep.cell import Cell
from experiments.sweep.plan import grid
from experiments.sweep.regret import regret

MARKETS = (
    "leader alternate comeback late_switch last_round rare_event horse_race starve ambush greedy"
)
CENTRE = ["n_assets=2", "horizons=1e5", "floors=0.01", "seeds=3", "curve_points=1"]
LEARNERS = [
    *("ada_barrons", "ada_barrons_eta300", "barrons", "bisons", "bisons_practical", "pae_dons"),
    *("eg", "ogd", "soft_bayes", "lb_omd", "lb_ada_curv_ons", "universal_portfolio"),
]


def worst(cells: list[Cell], **changes: object) -> tuple[float, str]:
    regrets = defaultdict(list)
    for cell in cells:
        learner = replace(cell.algorithm, arguments={**cell.algorithm.arguments, **changes})
        regrets[cell.market.name].append(regret(replace(cell, algorithm=learner)).summary["regret"])
    return max((fmean(values), market) for market, values in regrets.items())


def table_row(name: str, **changes: object) -> list[str]:
    markets = f"markets=[{','.join(MARKETS.split())}]"
    cells = grid(
        load_config(["+experiment=adversarial", f"algorithms={name}", markets, *CENTRE])[0]
    )
    told, untold = worst(cells), worst(cells, horizon=None, **changes)
    label = ", ".join([f"`{name}`", *(f"`{key}={value}`" for key, value in changes.items())])
    figures = (f"{value:,.1f} ({market})" for value, market in (told, untold))
    return [label, *figures, f"{untold[0] / told[0]:.2f}"]


def main() -> None:
    rows = [*map(table_row, LEARNERS), table_row("soft_bayes", anytime=True)]
    print(markdown_table(["Learner", "Told T", "`horizon=None`", "Ratio"], rows))


if __name__ == "__main__":
    main()
