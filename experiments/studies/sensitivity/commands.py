"""The commands that replay the searched markets. A variant's name means nothing to another run."""

from dataclasses import replace

import pandas as pd

from experiments.reporting.replays import TABLES, replays
from experiments.results.reader import Results
from experiments.studies.sensitivity.variants import rate_variants, variants


def variant_replays(results: Results) -> pd.DataFrame:
    """`replays`, with each variant spelt out as its base and what it changes."""
    learners, options = results.config["algorithm"], results.config["options"]
    spelt = {name: (name, entry) for name, entry in learners.items()}
    for each in (*variants(learners, options), *rate_variants(learners, options)):
        spelt[each.name] = each.base, each.entry(learners[each.base])
    parts = []
    found = [key for key in TABLES if key in results.tables]
    for name in dict.fromkeys(name for key in found for name in results[key]["algorithm"]):
        base, entry = spelt[name]
        tables = {
            key: results[key][results[key]["algorithm"] == name].assign(algorithm=base)
            for key in ("summary", *found)
        }
        manifest = {**results.manifest, "config": {**results.config, "algorithm": {base: entry}}}
        own = replays(replace(results, manifest=manifest, tables=tables))
        parts.append(own.assign(algorithm=name))
    return pd.concat(parts, ignore_index=True)
