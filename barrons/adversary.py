"""Markets that see the portfolio before they answer, callable from any learner's compiled loop."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import carray, config, types
from numba.core.ccallback import CFunc

from barrons.arrays import Floats
from barrons.compiler import EntryCompiler
from barrons.jit import enable_cache, primitive, specialise

Rule = Callable[[Floats, Floats, Floats], None]

_INTERPRETED: dict[int, Rule] = {}  # by address, under NUMBA_DISABLE_JIT=1


class Adversary:
    """A kernel `rule(portfolio, memory, row)` that fills `row`, and the memory that it keeps.

    Loops reach the rule by its address, so each learner is compiled once for all markets.
    """

    def __init__(self, rule: Rule, memory: Floats) -> None:
        self.rule = rule
        self.memory = memory

    @property
    def address(self) -> int:
        if config.DISABLE_JIT:
            _INTERPRETED[id(self.rule)] = self.rule
            return id(self.rule)
        return _entry_point(self.rule).address

    def respond(self, portfolio: Floats) -> Floats:
        """The price relatives of the coming round."""
        row = np.empty(len(portfolio))
        self.rule(np.array(portfolio, dtype=np.float64), self.memory, row)
        return row


@primitive(lambda address, *arrays: _INTERPRETED[address](*arrays))
def call_rule(_: Any, address: Any, portfolio: Any, memory: Any, row: Any) -> Any:
    """In a kernel, call the rule at `address`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        arguments = []
        for kind, value in zip(signature.args[1:], values[1:], strict=True):
            array = context.make_array(kind)(context, builder, value)
            arguments += [array.data, array.nitems]
        prototype = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(builder.inttoptr(values[0], prototype.as_pointer()), arguments)

    return types.void(address, portfolio, memory, row), emit


_rule: Any = None  # Bound anew in each copy of the template below.


def _from_pointers(portfolio: Any, n: int, memory: Any, size: int, row: Any, width: int) -> None:
    _rule(carray(portfolio, n), carray(memory, size), carray(row, width))


@cache
def _entry_point(rule: Rule) -> Any:
    function = specialise(_from_pointers, rule, _rule=rule)
    arguments = (types.CPointer(types.float64), types.intp) * 3
    compiled = CFunc(
        function, (arguments, types.void), locals={}, options={}, pipeline_class=EntryCompiler
    )
    enable_cache(compiled, function)
    compiled.compile()
    return compiled
