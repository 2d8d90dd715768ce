"""shtc run and shtc check, as functions."""

import json
import math
import os
import shlex
from pathlib import Path
from typing import Any, Optional, Sequence, Union

from shtc import case as cases
from shtc import process
from shtc.case import Case, Overrides, PathLike
from shtc.errors import BadInput, warn
from shtc.progress import Display, Watcher
from shtc.result import Result
from shtc.sketch import resolve
from shtc.supervisor import Supervisor


def predict(case: Case, settings: Sequence[str], ranks: int,
            warner: process.Warner) -> dict[str, Any]:
    words, text = process.command("check", case, settings)
    return json.loads(process.output_of([*words, f"--ranks={ranks}", "--json"], text, warner))


def check(case: Case, overrides: Overrides = None, *, ranks: int = 1) -> dict[str, Any]:
    """Validates a case, and predicts its step, memory and disk, as `shtc check --json` does."""
    return predict(case, cases.settings(case, overrides), ranks, warn)


def launch(launcher: Union[None, str, Sequence[str]], ranks: int) -> list[str]:
    if not (ranks >= 1 and ranks == int(ranks)):
        raise BadInput(f"ranks must be a positive whole number, not {ranks}")
    launcher = launcher or os.environ.get("SHTC_MPIEXEC", "mpirun") * (ranks > 1)
    words = shlex.split(launcher) if isinstance(launcher, str) else list(launcher)
    return [*words, "-n", str(int(ranks))] if words else []


def start_options(overwrite: bool, resume: bool, branch: Optional[PathLike],
                  wall_time: Union[None, float, str]) -> list[str]:
    if wall_time is not None and not isinstance(wall_time, str):
        minutes, seconds = divmod(max(math.ceil(wall_time), 0), 60)
        wall_time = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    valued = {"--from": branch, "--wall-time": wall_time}
    return [*["--overwrite"] * overwrite, *["--resume"] * resume,
            *(f"{name}={os.fspath(value)}" for name, value in valued.items() if value is not None)]


def check_fluxes(names: Sequence[str], case: dict[str, Any]) -> None:
    fluxes = [name for name, monitor in case.get("monitors", {}).items() if "flux" in monitor]
    for name in names:
        if name not in fluxes:
            raise BadInput(f"subtract: '{name}' is not a flux monitor; the case has "
                           f"{', '.join(fluxes) or 'none'}")


def run(case: Case, overrides: Overrides = None, *, output: Optional[PathLike] = None,
        ranks: int = 1, overwrite: bool = False, resume: bool = False,
        branch: Optional[PathLike] = None, wall_time: Union[None, float, str] = None,
        reference: Overrides = None, subtract: Union[str, Sequence[str]] = (),
        progress: Watcher = True, launcher: Union[None, str, Sequence[str]] = None,
        petsc: Sequence[str] = ()) -> Result:
    """Runs a case, which is a dict or a path, to its end.

    `overrides` changes it by dotted keys: {"parameters.n": 2}. With `reference`, a run with those
    further changes comes first, in OUTPUT/reference, and the flux monitors that `subtract` names
    take its fields from their own. `progress` is False for silence, or a function of a Progress.
    Ctrl-C stops the run with a checkpoint, and `resume` goes on from there.
    """
    names = [subtract] if isinstance(subtract, str) else list(subtract)
    if names and reference is None:
        raise BadInput("subtract needs a reference run, such as reference={'parameters.n': 1}")
    if reference is not None and branch is not None:
        raise BadInput("a branch cannot have a reference run, which would lack its past")
    settings = cases.settings(case, overrides)
    prefix, folder = launch(launcher, ranks), cases.folder(case, overrides, output)
    options = [f"--ranks={int(ranks)}", *start_options(overwrite, resume, branch, wall_time)]
    if folder is None or reference is not None:
        resolved = resolve(case, settings)
        check_fluxes(names, resolved)
        folder = resolved["output"]["directory"] if folder is None else folder

    def run_in(directory: str, *changes: Overrides) -> Result:
        more = [setting for part in changes for setting in cases.settings(case, part)]
        words, text = process.command("run", case, [*settings, *more])
        Supervisor(Display(progress)).run(
            [*prefix, *words, f"--output={directory}", *options, "--", *petsc], text)
        return Result(directory)

    if reference is None:
        return run_in(folder)
    if Result.exists(folder) and not (overwrite or resume):
        raise BadInput(f"{folder} already holds results; give resume=True, overwrite=True or "
                       "another output")
    keys = [f"monitors.{name}.subtract" for name in names]
    first = run_in(str(Path(folder, "reference")), reference, dict.fromkeys(keys))
    return run_in(folder, dict.fromkeys(keys, first.directory))
