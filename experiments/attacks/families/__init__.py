"""The attacks. Each file here is a family of markets with a search over it, and has:

- `ORDER`: its place among the others; one that builds on what they found comes late.
- `SHARE`: the part that it may spend of the games that are left when its turn comes.
- `search(trials, random)`: calls `trials.attempt` until it is done, or that raises.
- `carried(arguments, old, new)`, optionally: the settings that the market named like the file
  might have at a new `Size`.
"""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType


@cache
def families() -> dict[str, ModuleType]:
    found = {m.name: import_module(f"{__name__}.{m.name}") for m in iter_modules(__path__)}
    return dict(sorted(found.items(), key=lambda item: item[1].ORDER))
