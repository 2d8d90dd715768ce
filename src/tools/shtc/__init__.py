"""Runs shtc, and reads its results.

    result = shtc.run("ring.yaml", {"parameters.n": 3}, ranks=2, output="out/a")
    result.probes["inside.E3"], result.snapshots[-1]["E3"], result.resonances("inside.E3")
"""

from shtc.commands import check, run
from shtc.errors import (BadInput, Error, FileError, Interrupted, NotFound, SolutionFailed,
                         SolverWarning, Stopped)
from shtc.field import Field
from shtc.inversion import Resonance, resonances
from shtc.progress import Progress
from shtc.result import Result, load
from shtc.series import Snapshots
from shtc.signals import spectrum
from shtc.simulation import Simulation
from shtc.snapshot import Snapshot
from shtc.table import Table

__all__ = ["BadInput", "Error", "Field", "FileError", "Interrupted", "NotFound", "Progress",
           "Resonance", "Result", "Simulation", "Snapshot", "Snapshots", "SolutionFailed",
           "SolverWarning", "Stopped", "Table", "check", "load", "resonances", "run", "spectrum"]
