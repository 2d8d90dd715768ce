"""The paper's cases to their end on two ranks: the first table of docs/verification.md."""

import tempfile
from pathlib import Path

import h5py
import numpy as np

import problems
import solver
from options import Options
from table import grid_name, table


def involution_scale(folder: Path, field: str) -> float:
    """The field's largest amplitude in a snapshot, over the least spacing."""
    scales = []
    for path in folder.glob("snapshots/*.h5"):
        with h5py.File(path) as file:
            spacing = np.min((file.attrs["upper"] - file.attrs["lower"]) / file.attrs["cells"])
            scales.append(np.max(np.abs(file[field])) / spacing)
    return float(np.max(scales))


def row(name: str, settings: solver.Settings) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        result = solver.run_into(Path(folder), f"paper/{name}", settings,
                                 launcher=solver.TWO_RANKS)
        errors = result.summary["largest_errors"]
        involutions = [error / involution_scale(Path(folder), key.partition("_")[2])
                       for key, error in errors.items() if key.startswith(("div_", "curl_"))]
    return [f"`{name}`", grid_name(result.summary["cells"]), f"{result.summary['steps']:,}",
            f"{errors['energy_error']:.2g}",
            f"{np.max(involutions):.2g}" if involutions else "none",
            result.iterations, f"{result.summary['seconds']['total']:.0f} s"]


def whole_runs(options: Options) -> str:
    end = {"time.end": 1e-3} if options.small else {}
    rows = [row(name, {**problems.PAPER_CHANGES.get(name, {}), **end})
            for name in problems.PAPER_ENDS]
    return table(["`cases/paper/`", "grid", "steps", "energy error", "involutions",
                  "Picard, linear a step", "time"], rows)
