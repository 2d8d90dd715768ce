"""Fields as lines, maps and slices."""

from typing import Any, Callable, Iterable, Mapping, Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shtc import Snapshot
from shtc.field import Array
from shtc_tools import figures
from shtc_tools.command import Failure
from shtc_tools.plot import marks
from shtc_tools.plot.cuts import Cut, Plane, cut_of, extents, field_of
from shtc_tools.plot.scene import Limits, Scene

View = tuple[str, tuple[Plane, ...]]  # what one panel shows


def choose_planes(what: str, extents: Mapping[str, Limits], slack: Mapping[str, float],
                  planes: Sequence[Plane]) -> list[tuple[Plane, ...]]:
    """Each plane gives a panel. A volume without any is cut through its middle three times."""
    for plane in planes:
        if plane.axis not in extents or len(extents) == 1:
            raise Failure(f"cannot cut across {plane.axis}: the points of {what} extend along "
                          f"{' and '.join(extents)} only")
        low, high = extents[plane.axis]
        if not low - slack[plane.axis] <= plane.position <= high + slack[plane.axis]:
            raise Failure(f"the plane {plane.axis}={plane.position:g} misses {what}, "
                          f"whose points lie from {low:g} to {high:g}")
    if not planes and len(extents) == 3:
        planes = [Plane(axis, sum(extents[axis]) / 2) for axis in "zyx"]
    return [(plane,) for plane in planes] or [()]


def choose_views(snapshots: Sequence[Snapshot], names: Sequence[str],
                 planes: Sequence[Plane]) -> list[View]:
    """By default every component that is not zero; on several planes, every field."""
    last = snapshots[-1]
    spans = extents(last)
    if not spans:
        raise Failure(f"{last.path} holds a single point, which makes no picture")
    slack = {axis: (high - low) / max(last.cells["xyz".index(axis)] - 1, 1)
             for axis, (low, high) in spans.items()}
    cuts = choose_planes("the snapshots", spans, slack, planes)
    if not names:
        names = list(last.fields) if len(cuts) > 1 else list(last.components)
        sizes = {name: max(np.max(abs(cut_of(s, name, cut).values))
                           for s in snapshots for cut in cuts) for name in names}
        names = [name for name in names if not sizes[name] <= 1e-12 * max(
            size for other, size in sizes.items() if field_of(last, other) == field_of(last, name))
        ] or names[:1]
    return [(name, cut) for name in names for cut in cuts]


def limits(arrays: Iterable[Array], saturated: float = 0) -> Limits:
    """The range of the values; even about zero where they have both signs.

    The share `saturated` of the arrays may exceed it, so that one sharp pulse does not pale the
    rest of an animation.
    """
    finite = (a[np.isfinite(a)] for a in arrays)
    ranges = np.sort([(a.min(), a.max()) for a in finite if a.size] or [(0, 0)], axis=0)
    skipped = int(saturated * len(ranges))
    low, high = float(ranges[skipped, 0]), float(ranges[-1 - skipped, 1])
    largest = max(-low, high)
    if high - low <= 1e-12 * largest:
        return low - 0.1 * (largest or 10), high + 0.1 * (largest or 10)
    return (-largest, largest) if min(-low, high) > 1e-3 * largest else (low, high)


def edges(points: Array) -> Limits:
    half = (points[1] - points[0]) / 2
    return points[0] - half, points[-1] + half


def shape(cut: Cut) -> float:
    """Height over width of a panel. Very long domains are not drawn to scale."""
    if cut.values.ndim == 1:
        return 0.5
    width, height = (np.ptp(edges(points)) for points in cut.coordinates.values())
    return float(np.clip(height / width, 0.25, 2))


def frame(cut: Cut) -> dict[str, Limits]:
    return {axis: edges(points) for axis, points in cut.coordinates.items()}


def place(cut: Cut) -> str:
    """Rounding errors of a position are hidden, in any units."""
    size = max(high - low for low, high in frame(cut).values())
    return ", ".join(f"{axis} = {round(at / size, 10) * size + 0:.4g}"
                     for axis, at in cut.fixed.items())


def draw(axes: Axes, cut: Cut, bounds: Limits, colours: Any = None) -> Callable[[Array], object]:
    """Returns a function that replaces the values."""
    names, points = list(cut.coordinates), list(cut.coordinates.values())
    axes.set(xlabel=names[0], title=f"{cut.label} at {place(cut)}" if cut.fixed else cut.label)
    if cut.values.ndim == 1:
        margin = 0.05 * (bounds[1] - bounds[0])
        axes.set(xlim=edges(points[0]), ylim=(bounds[0] - margin, bounds[1] + margin))
        axes.grid()
        return axes.plot(points[0], cut.values)[0].set_ydata
    image = axes.imshow(cut.values, origin="lower", extent=(*edges(points[0]), *edges(points[1])),
                        vmin=bounds[0], vmax=bounds[1], aspect="auto", interpolation="antialiased",
                        cmap=colours or ("RdBu_r" if bounds[0] == -bounds[1] else "viridis"))
    axes.set(ylabel=names[1], box_aspect=shape(cut))
    axes.locator_params(nbins=5)
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.04, 1)))
    bar.ax.yaxis.set_offset_position("left")
    return image.set_data


def mark(axes: Axes, cut: Cut, scene: Optional[Scene]) -> None:
    if scene:
        marks.mark(axes, scene.section(frame(cut), cut.fixed), cut.values.ndim)


def arrange(cuts: Sequence[Cut], plane_count: int = 1) -> tuple[Figure, list[Axes]]:
    tallest = max(map(shape, cuts))
    columns = 2 if len(cuts) == 4 or tallest <= 0.5 else 3
    width = (4.6 if tallest <= 0.5 else 3.1) * (1.4 if len(cuts) == 1 else 1)
    return figures.panels(len(cuts), plane_count if plane_count > 1 else columns,
                          (width + 1.6, width * tallest + 1.15))


def caption(snapshot: Snapshot) -> str:
    cells = " × ".join(map(str, snapshot.cells))
    return f"{snapshot.system}, {cells} cells, t = {snapshot.time:.5g}"


class Picture:
    """Panels whose scales hold for all the snapshots. It shows the first until told otherwise."""

    def __init__(self, snapshots: Sequence[Snapshot], views: Sequence[View],
                 bounds: Optional[Limits], scene: Optional[Scene] = None) -> None:
        self.views = views
        names = dict.fromkeys(name for name, _ in views)
        cuts = [cut_of(snapshots[0], *view) for view in views]
        saturated = 0.1 if len(snapshots) > 1 and cuts[0].values.ndim == 2 else 0
        scale = {name: bounds or limits((cut_of(s, *view).values for s in snapshots
                                         for view in views if view[0] == name), saturated)
                 for name in names}
        self.figure, axes = arrange(cuts, len(views) // len(names))
        self.setters = [draw(a, cut, scale[view[0]]) for a, cut, view in zip(axes, cuts, views)]
        for panel, cut in zip(axes, cuts):
            mark(panel, cut, scene)
        marks.add_legend(self.figure, cuts[0].values.ndim)
        self.title = self.figure.suptitle(caption(snapshots[0]))

    def show(self, snapshot: Snapshot) -> None:
        for view, replace in zip(self.views, self.setters):
            replace(cut_of(snapshot, *view).values)
        self.title.set_text(caption(snapshot))
