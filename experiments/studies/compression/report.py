"""Bits a byte, regret, and the gradients met, for each learner and text."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from experiments.reporting.labels import caveat_note, learner_label, market_label, number_text
from experiments.reporting.typeset import Table, Text, terminal, write_pages
from experiments.results.reader import Results
from experiments.studies.compression.analysis import code_lengths, ranked, reference_bits, unit

_REFERENCES = {"best": "Best CRP", "uniform": "Uniform CRP"}


def summarise(results: Results) -> str:
    return "\n\n".join(map(terminal, _tables(results)))


def write_tables(results: Results, folder: Path) -> None:
    write_pages(folder, "code_lengths", _tables(results))


def draw(results: Results, folder: Path) -> None:
    from experiments.studies.compression.figures import draw_code_lengths, draw_weights

    draw_code_lengths(results, folder)
    for market in results.config["markets"]:
        draw_weights(results, market, folder)


def _tables(results: Results) -> list[Table]:
    scores, markets = code_lengths(results), results.config["markets"]
    names, each = ranked(results, scores), unit(results)
    header: list[tuple[str, Text]] = [("l", "")]
    header += [("r", market_label(results, market)) for market in markets]

    def rows(text: Callable[[Any], str]) -> list[list[Text]]:
        return [
            [learner_label(results, name), *(text(scores.loc[(name, m)]) for m in markets)]
            for name in names
        ]

    references: list[list[Text]] = [
        [_REFERENCES.get(str(name), str(name)), *map(_reference_text, bits)]
        for name, bits in reference_bits(results).items()
    ]
    notes = [*filter(None, [caveat_note(results, names)])]
    lengths = Table(
        "code-lengths",
        "Code lengths",
        f"Bits a {each}. A learner's or a CRP's is an ideal code length: no file is written.",
        header,
        {"": rows(_bits_text), "For scale": references},
        [*notes, *_notes(results, {*scores["status"]})],
    )
    regrets = Table(
        "code-regrets",
        "Regret",
        "Regret in nats. It is negative where a learner beats every fixed mixture.",
        header,
        {"": rows(_regret_text)},
        notes,
    )
    gradients = Table(
        "code-gradients",
        "Largest gradient",
        "The largest gradient met: a round's best probability over the mixture's.",
        header,
        {"": rows(_gradient_text)},
        notes,
    )
    return [lengths, regrets, gradients]


def _notes(results: Results, statuses: set[str]) -> list[str]:
    notes = {
        "ruined": "ruined at n: in round n its code became infinite, or too long for a double",
        "broke down": "broke down at n: after round n it found no next weights in double precision",
        "skipped": "skipped: not played; summary.csv says why",
    }
    shown = [note for status, note in notes.items() if status in statuses]
    if unit(results) == "byte":
        shown.append("The models are plain on purpose: this compares mixers, not compressors.")
    return shown


def _bits_text(score: Any) -> str:
    if not math.isnan(score["round"]):
        return f"{score['status']} at {score['round']:,.0f}"
    if score["status"] == "ok" and score["bits"] < 1000:
        return f"{score['bits']:.4f}"
    return number_text(score["bits"], score["status"])


def _regret_text(score: Any) -> str:
    if score["status"] == "ok" and abs(score["regret"]) < 1e7:
        return f"{score['regret']:,.2f}"
    return number_text(score["regret"], score["status"])


def _gradient_text(score: Any) -> str:
    gradient = score["max_gradient"]
    if math.isnan(gradient):
        return str(score["status"])
    text = "over 1e308" if gradient == math.inf else number_text(gradient)
    return text if score["status"] == "ok" else f"{text}, then {score['status']}"


def _reference_text(bits: float) -> str:
    return "-" if math.isnan(bits) else f"{bits:.4f}"
