"""What eta, gamma and each of its ideas buy Ada-BARRONS."""

from pathlib import Path

import pandas as pd

from experiments.reporting.labels import (
    learner_label,
    mark_notes,
    market_label,
    number_text,
    text_table,
)
from experiments.reporting.replays import TABLES
from experiments.reporting.scores import mean_over_seeds, worst_over_markets
from experiments.results.csv_files import write_csv
from experiments.results.reader import Results
from experiments.studies.sensitivity.analysis import longest, rate_scores, studies
from experiments.studies.sensitivity.commands import variant_replays
from experiments.studies.sensitivity.variants import ABLATIONS, RATES, bases, variants


def summarise(results: Results) -> str:
    scores = longest(worst_over_markets(results.summary, results.config["markets"]))
    rows = []
    for name, label in _labels(results).items():
        row = [label]
        for own in scores[scores["algorithm"] == name].to_dict("records"):
            score = own["mark"] + number_text(own["regret"], own["status"])
            row += [score, market_label(results, own["market"])]
        rows.append(row)
    header = [word for n in sorted(set(scores["n_assets"])) for word in (f"N = {n}", "market")]
    horizon, floor = scores["horizon"].iloc[0], scores["floor"].iloc[0]
    title = f"Worst regret over the markets, in nats, at T = {horizon:,} and floor {floor:g}"
    note = "\n".join(["† settings outside the learner's theorem", *mark_notes(scores["mark"])])
    return "\n".join([title, text_table(["", *header], rows), note, *_rates_table(results)])


def write_tables(results: Results, folder: Path) -> None:
    if results.tables.keys() & TABLES:
        write_csv(variant_replays(results), folder / "replays.csv")


def draw(results: Results, folder: Path) -> None:
    from experiments.studies.sensitivity.figures import draw_ablations, draw_rates, draw_sweep

    table, scores = studies(results), worst_over_markets(results.summary)
    for setting in ("eta", "gamma"):
        sweep = table[table["setting"] == setting]
        if (sweep["algorithm"] != sweep["base"]).any():
            draw_sweep(results, sweep, scores, folder / setting)
    ablations = longest(table[table["setting"] == "without"])
    listed: pd.DataFrame = ablations[["algorithm", "base", "value"]].drop_duplicates()
    means = listed.merge(longest(mean_over_seeds(results.summary)), on="algorithm")
    draw_ablations(results, means, folder / "ablations")
    if len(rates := rate_scores(results)):
        draw_rates(results, rates, folder / "rates")


def _rates_table(results: Results) -> list[str]:
    if (rates := rate_scores(results)).empty:
        return []
    rates = rates[rates["horizon"] == rates["horizon"].max()]
    rates = rates.assign(text=[*map(number_text, rates["regret"], rates["status"])])
    columns = [(n, setting) for n in sorted(set(rates["n_assets"])) for setting in RATES]
    table = rates.pivot(index="value", columns=["n_assets", "setting"], values="text")[columns]
    header = ["η †", *(f"N = {n}, {RATES[setting]}" for n, setting in columns)]
    rows = [[f"{eta:g}", *texts] for eta, *texts in table.itertuples()]
    horizon = rates["horizon"].iloc[0]
    return [f"\nWith the rising rates and without, at T = {horizon:,}", text_table(header, rows)]


def _labels(results: Results) -> dict[str, str]:
    """Every row's label, each variant under its base."""
    learners = results.config["algorithm"]
    changed = variants(learners, results.config["options"])
    labels = {}
    for name in dict.fromkeys([*bases(learners), *learners]):
        labels[name] = learner_label(results, name)
        for each in changed:
            if each.base == name:
                text = ABLATIONS.get(each.value) or f"{each.setting} = {each.value:.3g}"
                labels[each.name] = f"  {text} †"
    return labels
