"""The set-up of a case, before any run."""

from dataclasses import replace
from typing import Sequence

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from shtc.field import AXES
from shtc_tools.plot import fields, marks
from shtc_tools.plot.cuts import Cut, Plane
from shtc_tools.plot.scene import Scene

SHADES = LinearSegmentedColormap.from_list("materials", ["white", "#8fb3d1"])


def cuts_of(scene: Scene, planes: Sequence[Plane]) -> list[Cut]:
    """Each material that varies, on each plane; or with none, the bare planes."""
    extents = {axis: (low, high) for axis, (low, high) in zip(AXES, scene.domain.T)}
    blanks, sketches = [], []
    for across in fields.choose_planes("the grid", extents, dict.fromkeys(extents, 0), planes):
        fixed = {plane.axis: plane.position for plane in across}
        halves = {axis: np.linspace(*limits, 5)[1::2] for axis, limits in extents.items()
                  if axis not in fixed}
        blanks.append(Cut("", np.full([2] * len(halves), np.nan), halves, fixed))
        sketches.append(scene.sketch(scene.box({axis: extents[axis] for axis in halves}, fixed)))
    sections = [scene.section(fields.frame(blank), blank.fixed) for blank in blanks]
    names = dict.fromkeys(name for section in sections for name in section.materials)
    return [replace(blank, label=name, values=sketch.materials[name].squeeze(),
                    coordinates={axis: sketch.coordinates[axis] for axis in blank.coordinates})
            for name in names for blank, sketch in zip(blanks, sketches) if sketch] or blanks


def setup(scene: Scene, planes: Sequence[Plane]) -> Figure:
    cuts = cuts_of(scene, planes)
    labels = dict.fromkeys(cut.label for cut in cuts)
    figure, panels = fields.arrange(cuts, len(cuts) // len(labels))
    for axes, cut in zip(panels, cuts):
        bounds = fields.limits(other.values for other in cuts if other.label == cut.label)
        fields.draw(axes, cut, bounds, SHADES)
        if not cut.label:
            axes.set_title(fields.place(cut))
            if cut.values.ndim == 1:
                axes.set_yticks([])
            else:
                axes.images[0].colorbar.ax.set_visible(False)
        fields.mark(axes, cut, scene)
    system, scheme = scene.case["system"], scene.case["scheme"]
    cells = " × ".join(map(str, scene.case["grid"]["cells"]))
    figure.suptitle(f"{system if isinstance(system, str) else 'custom'}, {cells} cells, "
                    f"{scheme['name']} of order {scheme['order']}")
    marks.add_legend(figure, cuts[0].values.ndim)
    return figure
