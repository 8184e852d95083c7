"""One game of Ada-BARRONS, and where in it each of the paper's inequalities is tightest."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from barrons import AdaBarrons
from experiments.studies.lemmas import inequalities as paper
from experiments.studies.lemmas.epochs import Epoch, epochs_of, leaders_of
from experiments.studies.lemmas.inequalities import Sides
from experiments.sweep.cell import Cell, Outcome
from experiments.sweep.cost import Demands
from experiments.sweep.game import play_cell


@Demands(nanoseconds="1000 + 150 * N + R * (0.5 + N / 6)", arrays=9, curve=False)
def lemmas(cell: Cell) -> Outcome:
    if not isinstance(cell.build_learner(), AdaBarrons):
        return Outcome("skipped", "the lemmas are about Ada-BARRONS")
    if not all(cell.algorithm.arguments.get(idea, True) for idea in ("barrier", "rising_rates")):
        return Outcome("skipped", "the lemmas do not cover an ablation")

    n_assets, horizon = cell.n_assets, cell.horizon
    game = play_cell(cell, block=horizon)
    epochs = epochs_of(game.learner, game.last.rows, game.last.portfolios)

    found: dict[str, list[Sides]] = defaultdict(list)
    for epoch in epochs:
        if len(epoch.rows):  # A restart in round T opens an epoch with no rounds.
            for name, sides in _within(epoch, game.learner, horizon):
                found[name].append(sides._replace(round=epoch.start + sides.round))
    found["epochs"] = [Sides(len(epochs), paper.most_epochs(n_assets, horizon), horizon)]
    tightest = [max(each, key=lambda sides: sides.left / sides.right) for each in found.values()]
    table: dict[str, list[Any]] = {
        "name": list(found),
        "left": [float(sides.left) for sides in tightest],
        "right": [float(sides.right) for sides in tightest],
        "round": [sides.round for sides in tightest],
    }
    return Outcome(game.status, "", game.summary, {"inequalities": table})


def _within(epoch: Epoch, learner: AdaBarrons, horizon: int) -> Iterator[tuple[str, Sides]]:
    """The inequalities whose conditions this epoch meets."""
    x = epoch.portfolios
    yield "step_sum", paper.step_sum(x, epoch.rows, epoch.beta, horizon)
    if stable := learner.eta <= paper.LARGEST_ETA:
        yield "x_stability", paper.x_stability(x, learner.eta)
    if learner.gamma <= paper.LARGEST_GAMMA:
        leaders = leaders_of(epoch, learner.gamma)
        yield "u_stability", paper.u_stability(leaders, learner.gamma)
        if stable and epoch.restarted:
            yield "restart_stability", paper.restart_stability(x, leaders)
