"""The pictures of docs/gallery.md: a device's field beside its check against theory."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import shtc
import solver
from shtc_tools import figures
from shtc_tools.plot import cuts, fields
from shtc_tools.plot.scene import Scene


def run(case: str, folder: Path, changes: Optional[solver.Settings] = None,
        **options: Any) -> shtc.Result:
    return shtc.run(solver.ROOT / "cases" / f"{case}.yaml", changes, output=folder, progress=False,
                    **options)


def save(figure: Figure, path: Path) -> None:
    """With a palette, to keep the file small. This kind keeps the colours of small marks."""
    figure.savefig(path, dpi=100)
    with Image.open(path) as image:
        reduced = image.convert("RGB").quantize(256, method=Image.Quantize.MAXCOVERAGE)
    reduced.save(path, optimize=True)


@dataclass
class Plate:
    """The left panel is drawn at once, and the right by `compare`."""
    result: shtc.Result
    cut: cuts.Cut
    title: str
    saturation: float = 1  # the share of the largest value at which the colours end

    def __post_init__(self) -> None:
        self.figure, (left, self.axes) = figures.panels(2, 2, (4.7, 3.1))
        low, high = fields.limits([self.cut.values])
        fields.draw(left, self.cut, (self.saturation * low, self.saturation * high))
        fields.mark(left, self.cut, Scene.of_run(self.result))
        left.set_title(self.title)
        self.verdict = ""

    def compare(self, x: Any, measured: Any, exact: Any, labels: tuple[str, str, str],
                relative: bool = False) -> "Plate":
        """Labels are those of the two axes and of the theory. Curves are the rows. The error is the
        largest one, relative to each value or else to the peak."""
        measured, exact = np.atleast_2d(measured), np.atleast_2d(exact)
        few = len(x) < 30
        for ours, theirs in zip(measured, exact):
            self.axes.plot(x, ours, "o" if few else "-", linewidth=2.6, alpha=0.6, label="shtc")
            self.axes.plot(x, theirs, "k+" if few else "k--", linewidth=0.9, label=labels[2])
        self.axes.set(xlabel=labels[0], ylabel=labels[1])
        self.axes.legend(self.axes.lines[:2], ["shtc", labels[2]])
        self.axes.grid()
        error = np.max(abs(measured - exact) / (abs(exact) if relative else np.max(abs(exact))))
        return self.conclude(f"within {100 * error:.2g}%" + ("" if relative else " of the peak"))

    def conclude(self, verdict: str) -> "Plate":
        self.verdict = verdict
        self.axes.set_title(verdict)
        return self


def at_time(result: shtc.Result, name: str, time: float, saturation: float = 1) -> Plate:
    snapshot = result.snapshots.at(time)
    return Plate(result, cuts.cut_of(snapshot, name, []), f"{name} at t = {snapshot.time:.4g}",
                 saturation)
