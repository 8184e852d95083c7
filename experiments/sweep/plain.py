"""A measure's outcome as plain values, so that a fresh one and a stored one are the same."""

import json
import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

_STATUSES = ("ok", "ruined", "skipped", "failed")


def to_json(value: Any, sort_keys: bool = False) -> str:
    """Also takes NumPy's and pandas's numbers and arrays, and any other real or sequence."""
    return json.dumps(value, sort_keys=sort_keys, default=_plain)


def _plain(value: Any) -> Any:
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    if kind not in ("m", "M"):  # A date would turn into a count of nanoseconds.
        if isinstance(value, np.integer | np.bool_):
            return value.item()
        if isinstance(value, Real):
            return float(value)
        if hasattr(value, "tolist") and not isinstance(value, np.generic):
            return value.tolist()
        if isinstance(value, Sequence) and not isinstance(value, bytes):
            return list(value)
    raise TypeError(
        f"a {type(value).__name__} cannot be stored with a cell; use numbers, text and lists"
    )


def checked_fields(fields: dict[str, Any]) -> dict[str, Any]:
    """An outcome's fields as they would be read back. Raises for any that no table could hold."""
    fields = json.loads(to_json(fields))
    if fields["status"] not in _STATUSES:
        raise ValueError(f"the status is {fields['status']!r}; use one of {', '.join(_STATUSES)}")
    for name, value in [*fields["summary"].items(), *fields["timings"].items()]:
        if not isinstance(value, Real):
            raise ValueError(f"{name} is not a number; put it in one of the outcome's tables")
    for name, value in fields["summary"].items():
        if math.isnan(value):
            raise ValueError(f"{name} came out as NaN")
    for name, table in fields["tables"].items():
        if not (isinstance(table, dict) and all(isinstance(c, list) for c in table.values())):
            raise ValueError(f"the table {name} must be a dictionary with a list for each column")
        if len({len(column) for column in table.values()}) > 1:
            raise ValueError(f"the columns of the table {name} differ in length")
    return fields
