"""A learner or a market as the config names it: something to call, and its arguments."""

import inspect
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from experiments.config.clashes import load_advice
from experiments.config.schema import About
from experiments.errors import UsageError, one_line, unknown


@dataclass(frozen=True)
class Component:
    name: str
    target: str
    arguments: dict[str, Any]
    about: About

    @classmethod
    def from_config(cls, name: str, entry: dict[str, Any]) -> "Component":
        arguments = {k: v for k, v in entry.items() if k not in ("_target_", "about")}
        component = cls(name, entry["_target_"], arguments, About(**entry["about"]))
        taken = parameters(component.target)
        if not any(p.kind is p.VAR_KEYWORD for p in taken.values()):
            for key in arguments.keys() - taken.keys():
                raise unknown(f"setting of {name}", key, taken)
        return component

    @property
    def targets(self) -> list[str]:
        """All that building it calls: its own target, then those nested in its arguments."""
        return [self.target, *_nested_targets(self.arguments)]

    def takes(self, parameter: str) -> bool:
        """Whether the sweep may pass this argument: the target has it, and the config does not."""
        return parameter in parameters(self.target) and parameter not in self.arguments

    def build(self, **offered: Any) -> Any:
        """Call the target with its arguments, and with those of `offered` that it takes."""
        taken = {key: value for key, value in offered.items() if self.takes(key)}
        for name, parameter in parameters(self.target).items():
            variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
            given = name in taken or name in self.arguments
            if parameter.default is parameter.empty and not (variadic or given):
                raise UsageError(
                    f"{self.target} needs `{name}`; set it in the YAML, or use a name that the "
                    f"sweep fills in: {', '.join(offered)}"
                )
        arguments = {key: _instantiated(value) for key, value in self.arguments.items()}
        return locate(self.target)(**taken, **arguments)

    def attempt(self, work: Callable[[], Any]) -> Any:
        """The result of `work`, with any error as one line under this component's name."""
        try:
            return work()
        except Exception as error:  # A user's class may raise anything.
            raise UsageError(f"{self.name}: {one_line(error)}") from None


def _nested_targets(value: Any) -> Iterator[str]:
    if isinstance(value, dict) and "_target_" in value:
        yield value["_target_"]
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _nested_targets(item)


def _instantiated(value: Any) -> Any:
    """Built afresh for each game, so that no state passes from one to the next."""
    if not any(_nested_targets(value)):
        return value
    from hydra.utils import instantiate

    return instantiate([value], _convert_="all")[0]


@cache
def locate(target: str) -> Callable[..., Any]:
    module, _, name = str(target).rpartition(".")
    try:
        return getattr(import_module(module), name)
    except Exception as error:  # A user's module may raise anything on import.
        advice = load_advice(module, error) or (
            "name it as module.Class, with the module in the current folder or installed"
        )
        raise UsageError(f"cannot load {target} ({one_line(error)}); {advice}") from None


def evaluate(formula: str, **variables: float) -> float:
    """The value of one of the config's cost formulas. Like `_target_`, they are trusted code."""
    try:
        return float(eval(_compiled(str(formula)), {"min": min, **vars(math)}, variables))
    except Exception as error:
        raise UsageError(
            f"cannot evaluate {formula!r} ({one_line(error)}); write arithmetic in "
            f"{', '.join(variables)}"
        ) from None


@cache
def _compiled(formula: str) -> Any:
    return compile(formula, "formula", "eval")


@cache
def parameters(target: str) -> dict[str, inspect.Parameter]:
    located = locate(target)
    try:
        return dict(inspect.signature(located).parameters)
    except (TypeError, ValueError):
        raise UsageError(f"{target} is not a Python class or function; name one") from None
