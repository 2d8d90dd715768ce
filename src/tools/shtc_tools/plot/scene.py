"""What a case puts where, in the plane or along the line of one panel."""

from pathlib import Path
from typing import Any, Mapping, Optional, Sequence

import numpy as np

import shtc
from shtc.case import sides
from shtc.field import AXES, Array
from shtc.sketch import Sketch, Source
from shtc_tools.command import note
from shtc_tools.plot.section import Section, covered, varies

Limits = tuple[float, float]
FAINTEST = 0.02  # part of a delta's support that is marked, relative to the strongest


class Scene:
    def __init__(self, path: Path, case: Mapping[str, Any], settings: Sequence[str] = ()) -> None:
        """`case` is what the solver makes of the file and the settings."""
        self.path, self.case, self.settings = path, case, settings
        grid = case["grid"]
        self.domain = np.array([grid["lower"], grid["upper"]], dtype=float)
        self.spacing = (self.domain[1] - self.domain[0]) / grid["cells"]
        depth = (np.transpose(sides(case)) == "pml") * grid.get("pml_cells", 0) * self.spacing
        self.interior = self.domain + [[1], [-1]] * depth
        self.needs_solver = any(map(case.get, ("materials", "medium", "sources", "initial")))
        self.sketches: list[tuple[Array, Sketch]] = []

    @staticmethod
    def of_run(result: shtc.Result) -> "Scene":
        """Its initial data are past."""
        return Scene(result.directory / "case.yaml", {**result.case, "initial": None},
                     ["initial=null"])

    def sketch(self, box: Array) -> Optional[Sketch]:
        """Boxes within a cell of each other, as of cell and vertex fields, share one."""
        for known, sketch in self.sketches:
            if np.all(abs(known - box) <= 0.75 * self.spacing) and np.array_equal(
                    known[0] == known[1], box[0] == box[1]):
                return sketch
        if not self.needs_solver:
            return None
        try:
            sketch = Sketch(self.path, self.settings, box)
        except shtc.Error as error:
            note(f"materials and sources are not marked: {error}")
            self.needs_solver = False
            return None
        for problem in sketch.unread if not self.sketches else ():
            note(f"a material is not outlined: {problem}")
        self.sketches.append((box, sketch))
        return sketch

    def layers(self, free: list[int]) -> list[Array]:
        boxes = []
        for axis, side in np.argwhere((self.interior != self.domain).T):
            box = self.domain.copy()
            box[1 - side, axis] = self.interior[side, axis]
            boxes += [box[:, free]] if axis in free else []
        return boxes

    def region(self, monitor: Mapping[str, Any]) -> Array:
        corners = monitor.get("box")
        box = np.array([corners["lower"], corners["upper"]] if corners
                       else self.interior if "flux" in monitor else self.domain, dtype=float)
        for plane in (monitor.get("plane"), monitor.get("flux")):
            for axis, position in plane.items() if isinstance(plane, dict) else ():
                box[:, AXES.index(axis)] = position
        return box

    def is_near(self, low: Array, high: Array, box: Array) -> Any:
        """Whether points, or a box, come within a cell of the panel's plane."""
        misses = (low > box[1] + self.spacing) | (high < box[0] - self.spacing)
        return ~np.any(misses & (box[0] == box[1]), axis=-1)

    def add_source(self, section: Section, source: Source, box: Array, free: list[int]) -> None:
        if source.points is None:
            strength = source.strength.squeeze()
            section.smooth_sources += [strength] if np.any(strength > 0) else []
            return
        points = source.points[source.strength >= FAINTEST * source.strength.max(initial=0),
                               :len(self.spacing)]
        near = self.is_near(points, points, box)
        if source.dimension == 0 or len(points) and np.all(
                np.ptp(points[:, free], axis=0) < self.spacing[free] / 4):
            for at in np.unique(np.round(points[:, free] / self.spacing[free], 1), axis=0):
                same = np.all(abs(points[:, free] / self.spacing[free] - at) < 0.1, axis=1)
                section.points.append(("source", "", points[same][0, free], any(near[same])))
        elif len(free) == 2 and (area := covered(points[near][:, free], box[:, free],
                                                 section.coordinates)) is not None:
            section.smooth_sources.append(area)
        elif np.any(near):
            section.supports.append(points[near][:, free])

    def box(self, limits: Mapping[str, Limits], fixed: Mapping[str, float]) -> Array:
        ends = [limits.get(axis) or (fixed[axis],) * 2 for axis in AXES[:len(self.spacing)]]
        return np.clip(np.transpose(ends), self.domain[0], self.domain[1])

    def section(self, limits: Mapping[str, Limits], fixed: Mapping[str, float]) -> Section:
        free, box = [AXES.index(axis) for axis in limits], self.box(limits, fixed)
        section = Section(layers=self.layers(free))
        for name, probe in self.case.get("probes", {}).items():
            at = np.array(probe["at"][:len(self.spacing)], dtype=float)
            section.points.append(("probe", name, at[free], bool(self.is_near(at, at, box))))
        for name, monitor in self.case.get("monitors", {}).items():
            region = self.region(monitor)
            if self.is_near(region[0], region[1], box) and not np.all(
                    abs(region - box)[:, free] <= self.spacing[free]):
                section.monitors[name] = region[:, free]
        if sketch := self.sketch(box):
            section.coordinates = [sketch.coordinates[axis] for axis in limits]
            section.materials = {name: values.squeeze() for name, values in sketch.materials.items()
                                 if varies(values)}
            departures = [abs(v - np.nanmedian(v)).squeeze() for v in sketch.initial if varies(v)]
            if departures:
                section.initial = [np.max([d / np.nanmax(d) for d in departures], axis=0)]
            for source in sketch.sources:
                self.add_source(section, source, box, free)
        return section
