"""Whether the solvers agree, and how fast each is."""

from pathlib import Path

from experiments.reporting.labels import caveat_note, learner_label, text_table
from experiments.results.reader import Results

_DIFFERENCES = ["portfolio", "share_of_movement", "regret", "restart_round"]


def summarise(results: Results) -> str:
    names, summary, timings = results.config["algorithms"], results.summary, results["timings"]
    largest = results["differences"].groupby(["solver", "algorithm"])[_DIFFERENCES].max()
    solvers = sorted(set(summary["solver"]), key=lambda solver: (solver != "newton", solver))
    rows = []
    for solver in solvers:
        for name in names:
            row = [f"{learner_label(results, name)}: {solver}"]
            compared = solver != "newton" and (solver, name) in largest.index
            row += [f"{largest[d][solver, name]:.2g}" if compared else "-" for d in _DIFFERENCES]
            own = timings[(timings["solver"] == solver) & (timings["algorithm"] == name)]
            times = own["seconds_per_round"] if len(own) else None
            row.append("-" if times is None else f"{times.min():.1e} to {times.max():.1e}")
            rows.append(row)
    header = ["", "weight", "of movement", "regret", "restart round", "seconds a round"]
    parts = ["Largest differences from Newton, and the range of times", text_table(header, rows)]
    others = summary[summary["solver"] != "newton"]
    for solver, statuses in others[others["status"] != "skipped"].groupby("solver")["status"]:
        failed = (statuses == "failed").sum()
        verdict = f"FAILS, or disagrees with Newton, in {failed} of" if failed else "agrees in all"
        parts.append(f"{solver!s} {verdict} {len(statuses)} cells.")
    if "mosek" not in solvers:
        parts.append("MOSEK was not run.")
    return "\n".join(filter(None, [*parts, caveat_note(results, names)]))


def draw(results: Results, folder: Path) -> None:
    from experiments.studies.solvers.figures import draw_solvers

    draw_solvers(results, folder)
