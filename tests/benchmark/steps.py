"""What one step costs in 2D against one of Meep, at order 2."""

import statistics
from typing import Any

import problems
import rival
import solver
from options import Options
from table import grid_name, median_ratio, scheme_name, table

SCHEMES = ("fdtd", "htc", "simm")
KERR_STEPS = 200
GOALS = {"maxwell-simm": 1.5, "maxwell-htc": 2.5}  # in Meep's Kerr steps


def run_kerr_wave(scheme: str, cells: int) -> solver.Run:
    return solver.run("waves/kerr-wave", problems.kerr_wave({"name": scheme}, cells, KERR_STEPS))


def meep_nanoseconds(simulation: Any, steps: int, cells: int) -> float:
    return 1e9 * rival.timed_steps(simulation, steps) / steps / cells


def kerr_wave(options: Options) -> str:
    cells, rows = 64 if options.small else 256, []
    simulation = rival.kerr_wave(cells)
    rounds = [(meep_nanoseconds(simulation, KERR_STEPS, cells**2),
               [run_kerr_wave(scheme, cells) for scheme in SCHEMES]) for _ in range(options.rounds)]
    theirs = [nanoseconds for nanoseconds, _ in rounds]
    for i, scheme in enumerate(SCHEMES):
        ours = [runs[i].cell_nanoseconds for _, runs in rounds]
        rows.append((scheme_name(scheme), rounds[-1][1][i].iterations,
                     f"{statistics.median(ours):.0f}", f"{statistics.median(theirs):.1f}",
                     median_ratio(ours, theirs)))
    return table([f"Kerr wave, {grid_name([cells] * 2)}", "Picard, linear a step", "ns a cell",
                  "Meep, ns a cell", "over Meep's"], rows)


def papers_cases(options: Options) -> str:
    """Only the grid is the same on both sides: Meep has no energy like the paper's."""
    rows = []
    for name, goal in GOALS.items():
        runs, theirs = [], []
        for _ in range(options.rounds):
            runs.append(solver.run(f"paper/{name}", problems.paper(name, options.small)))
            cells, steps = runs[-1].summary["cells"], runs[-1].summary["steps"]
            theirs.append(meep_nanoseconds(rival.kerr_wave(cells[0]), steps, cells[0]**2))
        ours = [run.cell_nanoseconds for run in runs]
        rows.append((f"`{name}`", grid_name(cells), runs[-1].iterations,
                     f"{statistics.median(ours):.0f}", f"{statistics.median(theirs):.1f}",
                     median_ratio(ours, theirs), goal))
    return table(["`cases/paper/`", "grid", "Picard, linear a step", "ns a cell",
                  "Meep on another problem, ns a cell", "over Meep's", "goal"], rows)


def against_meep(options: Options) -> str:
    return f"{kerr_wave(options)}\n{papers_cases(options)}"
