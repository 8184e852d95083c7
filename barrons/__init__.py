"""Online portfolio selection: the game, BARRONS and Ada-BARRONS."""

from barrons.ada_barrons import AdaBarrons
from barrons.barrons import Barrons
from barrons.errors import SolverError
from barrons.game import Run, play
from barrons.hindsight import BestCRP, best_crp
from barrons.learner import Learner
from barrons.restarting import Restarting
from barrons.version import __version__

__all__ = [
    "AdaBarrons",
    "Barrons",
    "BestCRP",
    "Learner",
    "Restarting",
    "Run",
    "SolverError",
    "__version__",
    "best_crp",
    "play",
]
