"""The five figures of Lucca and Dumbser (2025), from the runs of cases/paper."""

from pathlib import Path
from typing import Iterator

from matplotlib.figure import Figure

from shtc import Result
from shtc_tools import figures
from shtc_tools.command import Failure, note
from shtc_tools.plot import fields, history
from shtc_tools.plot.cuts import cut_of

Runs = dict[str, Result]  # by scheme

# The component and the time of each system's snapshot figure.
SYSTEMS = {"maxwell": ("B3", 0.5), "acoustics": ("rho", 0.25), "glm": None}
TITLES = {"maxwell": "Nonlinear Maxwell", "acoustics": "Nonlinear acoustics",
          "glm": "Nonlinear Maxwell-GLM"}


def find_runs(directory: Path, system: str) -> Runs:
    runs = {}
    for scheme in ("simm", "htc"):
        folder = directory / f"{system}-{scheme}"
        if Result.exists(folder) and Result(folder).snapshots:
            runs[scheme] = Result(folder)
        else:
            note(f"{folder} is missing: run cases/paper/{folder.name}.yaml to add it")
    return runs


def label(scheme: str, run: Result) -> str:
    """With the grid as run, which need not be the paper's."""
    return f"{scheme.upper()}, {' × '.join(map(str, run.snapshots[-1].cells))}"


def compare_fields(runs: Runs, name: str, time: float) -> Figure:
    snapshots = [run.snapshots.at(time) for run in runs.values()]
    cuts = [cut_of(snapshot, name, ()) for snapshot in snapshots]
    bounds = fields.limits(cut.values for cut in cuts)
    figure, panels = fields.arrange(cuts)
    for axes, cut, snapshot, (scheme, run) in zip(panels, cuts, snapshots, runs.items()):
        if abs(snapshot.time - time) > 1e-9:
            note(f"{run.directory} has no snapshot at t = {time:g}; drawing t = {snapshot.time:g}")
        fields.draw(axes, cut, bounds)
        axes.set_title(f"{label(scheme, run)}: {name} at t = {snapshot.time:.5g}")
    return figure


def compare_errors(runs: Runs) -> Figure:
    tables: dict[str, history.Table] = {scheme: run.diagnostics for scheme, run in runs.items()
                                        if run.diagnostics}
    involutions = history.involutions(tables.get("simm", {}))
    figure, panels = figures.panels(2 if involutions else 1, 2)
    for scheme, table in tables.items():
        history.draw_curve(panels[0], table["time"], table["energy_error"],
                           label(scheme, runs[scheme]))
    panels[0].set_title(f"Relative energy error, {history.ENERGY_ERROR}")
    panels[0].legend()
    if involutions:
        history.draw_norms(panels[1], tables["simm"], involutions)
        panels[1].set_title("Involutions of SIMM, maximum norm")
    return figure


def paper_figures(directory: Path) -> Iterator[tuple[str, Figure]]:
    """Those for which there are runs, each with its file name."""
    runs = {system: find_runs(directory, system) for system in SYSTEMS}
    if not any(runs.values()):
        raise Failure(f"{directory} holds none of the paper's runs")
    for index, (system, view) in enumerate(SYSTEMS.items()):
        if not runs[system]:
            continue
        drawn = {"fields": compare_fields(runs[system], *view)} if view else {}
        drawn["errors"] = compare_errors(runs[system])
        for number, (kind, figure) in enumerate(drawn.items(), start=2 * index + 1):
            figure.suptitle(TITLES[system])
            yield f"figure{number}-{system}-{kind}", figure
