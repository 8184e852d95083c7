"""The two commands. Heavy imports wait until they are needed, so that help is quick."""

import argparse
import gc
import logging
import math
import os
import sys
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from typing import TYPE_CHECKING

from experiments.config.catalogue import CONF, Folders, group_files, read_group, source_folder
from experiments.errors import UsageError, system_advice

if TYPE_CHECKING:
    from omegaconf import DictConfig

    from experiments.config.command_line import CommandLine
    from experiments.config.schema import Config


_USAGE = """\
usage: {program} +experiment=NAME [key=value ...] [flags]

Run an experiment, as in: {program} +experiment=adversarial n_assets=[2,5]

  -h, --help             show this, with every key
  -m, --multirun         one run for each value, as in: -m algorithm.ada_barrons.eta=0.1,0.2
  --cfg                  print the checked config, and stop (--cfg job: Hydra's whole one)
  -cd, --config-dir DIR  your own algorithm/, market/ and experiment/ files
  --hydra-help           Hydra's other flags: --info, --resolve, --shell-completion, ...
"""
_PLOT_HELP = """\
Redraw figures/ from results/. Runs no learner. output_dir=DIR names the root of both.

With one or more RUNs (or `published`, after the first) and any of these keys, draw one panel
with its caption and CSV:
  algorithms=[a,b] markets=[a,b] n_assets=N horizon=T floor=F measure=M solver=S
  name=FILE width=INCHES
as in: adversarial algorithms=[ada_barrons,ons,eg] n_assets=2 floor=0.01
The one of N, T and the floor that is left free goes on the axis; with none, the round does.
"""


class JobFailed(Exception):
    """Carries a job's exit status and number, since Hydra takes only an error from a job."""


def run() -> int:
    """Run an experiment."""
    return guarded(lambda: _run(sys.argv[1:]))


def plot() -> int:
    """Redraw figures from stored results, or draw one panel of one run."""
    parser = argparse.ArgumentParser(
        description=_PLOT_HELP, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("words", nargs="*", metavar="RUN", help="names under results/ (all)")
    words = parser.parse_args().words
    keys = dict(word.split("=", 1) for word in words if "=" in word)
    return guarded(lambda: _plot([word for word in words if "=" not in word], keys))


def _plot(names: list[str], keys: dict[str, str]) -> int:
    from experiments.reporting.report import draw_panel, redraw

    root = Path(keys.pop("output_dir", ".")).expanduser()
    if keys:
        draw_panel(root, names, keys)
    else:
        redraw(root, names)
    return 0


def _run(words: list[str]) -> int:
    from experiments.config.command_line import CommandLine

    line = CommandLine.parse(words)
    if line.has("-h", "--help"):
        _help(line.folders)
    elif not (line.overrides or line.flags):
        print(_experiments(line.folders))
    elif line.flags == ["--cfg"]:
        from omegaconf import OmegaConf

        from experiments.config.compose import load_config

        overrides = [word for word in line.overrides if word != "job"]
        print(OmegaConf.to_yaml(load_config(overrides, line.folders)[0]), end="")
    else:
        return _hand_to_hydra(line)
    return 0


def _hand_to_hydra(line: "CommandLine") -> int:
    import hydra
    from hydra.errors import HydraException
    from omegaconf.errors import OmegaConfBaseException

    from experiments.config.command_line import refusal
    from experiments.config.compose import register_schema, sweeper_params

    try:
        register_schema(line.folders)
        params = sweeper_params(line)
    except (HydraException, OmegaConfBaseException) as error:
        raise refusal(error) from None
    environment = {"HYDRA_FULL_ERROR": "1"}  # so that errors reach `guarded`
    if line.multirun or params is not None:
        # A launcher's fresh interpreter must find this copy of the suite, and find it first.
        paths = [str(Path(__file__).resolve().parents[1]), os.environ.get("PYTHONPATH")]
        environment |= {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "PYTHONSAFEPATH": "1"}
    application = hydra.main(str(CONF.resolve()), "config", version_base="1.3")(_job)
    typed, before = sys.argv, dict(os.environ)
    sys.argv = [typed[0], *line.for_hydra(params)]
    os.environ.update(environment)
    try:
        application()
    except JobFailed as failure:
        status, job = failure.args
        print(
            f"error: job #{job} failed; its output, or its launcher's log, says why",
            file=sys.stderr,
        )
        return status
    except SystemExit as stop:
        return int(stop.code or 0)
    except (HydraException, OmegaConfBaseException) as error:
        raise refusal(error) from None
    except ValueError as error:
        if type(error) is ValueError and "--" in str(error):  # Hydra, on flags that conflict
            raise UsageError(str(error)) from None
        raise
    finally:
        sys.argv = typed
        for name in environment:
            os.environ.pop(name)
        os.environ.update({name: before[name] for name in environment if name in before})
    return 0


def _job(composed: "DictConfig") -> float | None:
    """One sweep. A launcher may call this in another process, or on another machine.

    In a multirun it returns the objective of a sweeper such as Optuna's.
    """
    from hydra.core.hydra_config import HydraConfig
    from hydra.types import RunMode

    from experiments.config.compose import checked_config

    hydra, job_folder, objective = HydraConfig.get(), Path.cwd(), None
    multirun = hydra.mode == RunMode.MULTIRUN

    def sweep() -> int:
        nonlocal objective
        sources = [s for s in hydra.runtime.config_sources if s.provider.endswith("command-line")]
        folders = [source_folder(f"{source.schema}://{source.path}") for source in sources]
        config, name = checked_config(composed, hydra, folders)
        if job_folder != Path.cwd():
            config.output_dir = str(job_folder / Path(config.output_dir).expanduser())

        from experiments.pipeline import run_experiment

        status = run_experiment(config, name)
        if multirun and not (status or config.dry_run):
            objective = _worst_regret(config, name)
        return status

    # Under hydra.job.chdir only the output moves. Inputs stay where the command was typed.
    with chdir(hydra.runtime.cwd):
        status = guarded(sweep, hydra.runtime.cwd)
    if status:
        # In a multirun the other jobs go on; an exit would stop them.
        raise JobFailed(status, hydra.job.num) if multirun else SystemExit(status)
    return objective


def _worst_regret(config: "Config", name: str) -> float:
    """Over the run's own learners, markets and sizes. A skipped game counts as infinite."""
    from experiments.reporting.scores import worst_over_markets
    from experiments.results.reader import load_results

    summary = load_results(Path(config.output_dir).expanduser() / "results" / name).summary
    own = summary[summary["algorithm"].isin(config.algorithms)]
    scores = [worst_over_markets(rows) for _, rows in own.groupby(["measure", "solver"])]
    regrets = [score["regret"].mask(score["status"] == "skipped", math.inf) for score in scores]
    worst = max((float(each.max()) for each in regrets if each.notna().any()), default=math.inf)
    print(f"Worst regret, a sweeper's objective: {worst:.6g}")
    return worst


def _help(user_dir: Folders) -> None:
    print(_USAGE.format(program=Path(sys.argv[0]).name), _experiments(user_dir), sep="\n")
    for group in ("algorithm", "market"):
        print(f"\n{group.title()}s: {', '.join(group_files(group, user_dir))}")
    keys = (CONF / "config.yaml").read_text(encoding="utf-8").partition("\n\n")[2]
    print(f"\nKeys, with the defaults that an experiment may change:\n\n{keys}", end="")


def _experiments(user_dir: Folders) -> str:
    return "\n".join(
        f"+experiment={name:<13} {entry.get('description', '')}"
        for name, entry in read_group("experiment", user_dir).items()
    )


def guarded(command: Callable[[], int], folder: str = "") -> int:
    """Run a command, and turn what a user can put right into one line and an exit status."""
    _prepare_process(folder or str(Path.cwd()))
    try:
        return command()
    except UsageError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # Whoever reads our output, such as `head`, has had enough.
        return 1
    except OSError as error:
        print(f"error: {error}; {system_advice(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\ninterrupted; the same command carries on from here", file=sys.stderr)
        return 130


def _prepare_process(folder: str) -> None:
    gc.set_threshold(100_000)  # Else a sixth of a short run goes on searching the libraries.
    if folder not in sys.path:
        sys.path.append(folder)  # where a user's own learners and markets are found
    # Hydra's --info prints through the root logger, and a second handler would echo it.
    if not {"-i", "--info"} & {word.partition("=")[0] for word in sys.argv}:
        logging.basicConfig(format="%(message)s")
        for name in ("experiments", "hydra", "hydra_plugins"):
            logging.getLogger(name).setLevel(logging.INFO)
    if hasattr(sys.stdout, "reconfigure"):  # Labels hold Greek, which some consoles lack.
        sys.stdout.reconfigure(errors="backslashreplace")
