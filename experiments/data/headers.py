"""Tell from the header which columns are assets, and which are fields such as Open or Volume."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from experiments.data.advice import Refusal
from experiments.data.options import Notes, Options, chosen, listed
from experiments.data.table import Table
from experiments.data.vocabulary import FIELDS, PRICE_FIELDS, RETURN_FIELDS, key, split_field

# These also name assets, so they prove nothing by themselves.
AMBIGUOUS_FIELDS = {"low", "open", "high", "per", "bid", "nav", "prc", *RETURN_FIELDS}


class Fields(NamedTuple):
    """The column to read for an asset, that field's name, and the asset's other fields."""

    column: int
    name: str
    others: dict[int, str]


def choose_field(table: Table, fields: dict[int, str], options: Options, notes: Notes) -> Fields:
    """Choose among one asset's fields."""
    if options.field is not None:
        matches = [
            [c for c, name in fields.items() if name == options.field],
            [c for c, name in fields.items() if key(name) == key(options.field)],
            [c for c in fields if str(c + 1) == options.field],
        ]
    else:
        wanted = PRICE_FIELDS if options.kind in ("auto", "prices") else RETURN_FIELDS
        matches = [[c for c, name in fields.items() if key(name) == field] for field in wanted]
        if len(fields) == 1:
            unfit = FIELDS.difference(PRICE_FIELDS, RETURN_FIELDS)
            matches.append([c for c, name in fields.items() if key(name) not in unfit])
    best = next(filter(None, matches), [])
    if len(best) != 1:
        counts = Counter(fields.values())
        choices = [name if name and counts[name] == 1 else c + 1 for c, name in fields.items()]
        sought = f"single column {options.field!r}" if options.field else "clear column to read"
        problem = f"{table.source}, header: no {sought} among {listed(choices, 10)}"
        raise Refusal(problem, "name the prices Close", field=choices)
    others = dict(fields)
    if name := others.pop(best[0]):
        notes.facts.append(f"column {name!r}")
    return Fields(best[0], name, others)


def _two_levels(table: Table, columns: list[int]) -> list[tuple[str, str]] | None:
    """The field and the asset of each column, if the header gives both."""
    if len(table.header) == 2:
        # Merged cells name only the first column of their group.
        filled = pd.Series([name or None for name in table.header[0]]).ffill().fillna("")
        upper = filled[columns].tolist()
        lower = [table.header[1][c] for c in columns]
        upper_share, lower_share = (np.mean([key(n) in FIELDS for n in x]) for x in (upper, lower))
        fields, assets = (upper, lower) if upper_share >= lower_share else (lower, upper)
        return list(zip(fields, assets, strict=True))
    splits = [split_field(table.name(c)) for c in columns]
    pairs = [pair for pair in splits if pair is not None]
    fields_of_one = max(Counter(asset for _, asset in pairs).values(), default=0)
    # 'Low Beta' and 'High Beta' are assets; only a price field marks a split header.
    if fields_of_one < 2 or not any(key(field) in PRICE_FIELDS for field, _ in pairs):
        return None
    # A name without a field is that of an asset with only its price.
    return [pair or ("", table.name(c)) for c, pair in zip(columns, splits, strict=True)]


def asset_columns(
    table: Table, columns: list[int], options: Options, notes: Notes
) -> dict[str, Fields]:
    """The columns of each asset that was asked for."""
    if table.header and (pairs := _two_levels(table, columns)):
        by_asset: dict[str, dict[int, str]] = {}
        for column, (field, asset) in zip(columns, pairs, strict=True):
            by_asset.setdefault(asset or table.title, {})[column] = field
        return {
            asset: choose_field(table, by_asset[asset], options, notes)
            for asset in chosen(table.source, list(by_asset), options.assets)
        }

    names = {column: table.name(column) for column in columns}
    listed_by_name = options.assets is not None and set(options.assets) <= set(names.values())
    if not listed_by_name and (options.field is not None or _are_fields(table, names, notes)):
        chosen(table.source, [table.title], options.assets)
        return {table.title: choose_field(table, names, options, notes)}
    if not table.header:
        notes.facts.append("no header, so the assets are numbered")
    for number, (column, name) in enumerate(names.items(), 1):
        if not table.header or (name and not any(map(str.isprintable, name))):
            names[column] = f"asset_{number}"
    wanted = chosen(table.source, list(names.values()), options.assets)
    counts = Counter(names.values())
    for column, name in names.items():
        if (not name or counts[name] > 1) and name in wanted:
            problem = f"repeats the name {name!r}" if name else "has values but no name"
            others = [other for other in wanted if other and counts[other] == 1]
            problem = f"{table.source}, header: column {column + 1} {problem}"
            raise Refusal(problem, "give it a name of its own", assets=[others])
    column_of = {name: column for column, name in names.items()}
    return {name: Fields(column_of[name], "", {}) for name in wanted}


def _are_fields(table: Table, names: dict[int, str], notes: Notes) -> bool:
    known = {key(name) for name in names.values()} & FIELDS
    telling = known - AMBIGUOUS_FIELDS
    priced_return = len(names) == 2 and known & {*PRICE_FIELDS} and known & {*RETURN_FIELDS}
    if len(known) > 2 or priced_return or (telling and len(known) * 2 > len(names)):
        return True
    if "close" in known:
        notes.assumptions.append(f"took {listed([*names.values()])} for one asset's fields")
        return True
    plain = [name for name in names.values() if not re.search(r"(?i)(\b|_)volume(\b|_)", name)]
    if telling or len(plain) < len(names):
        raise Refusal(
            f"{table.source}, header: {listed(list(names.values()), 8)} may be one asset's "
            "fields or several assets",
            "keep only prices, under the assets' names",
            ticker_column=table.repeating(),
            assets=[plain],
            field=plain,
        )
    return False
