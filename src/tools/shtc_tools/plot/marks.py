"""A section of the set-up, drawn over a map or behind a line."""

from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.patheffects import withStroke

from shtc.field import Array
from shtc_tools import figures
from shtc_tools.plot.section import Section

SOURCE, INITIAL, PROBE, MONITOR, LAYER = "#E69F00", "#D55E00", "#009E73", "#B5179E", "0.45"
HATCH: dict[str, Any] = {"fill": False, "hatch": "////", "edgecolor": LAYER, "alpha": 0.5}
SYMBOLS = {"source": ("*", 12, SOURCE), "probe": ("o", 5.5, PROBE)}
MOST_LEVELS = 12  # of a material that counts as piecewise constant
MOST_NAMES = 12


def haloed(linewidth: float) -> dict[str, Any]:
    """The style of a line that shows on any colour."""
    return {"linewidth": linewidth,
            "path_effects": [withStroke(linewidth=1.9 * linewidth, foreground="white", alpha=0.7)]}


def softened(inside: Array) -> Array:
    """So that an outline does not show the steps of the lattice."""
    values = np.pad(inside.astype(float), 1, mode="edge")
    values = (values[:-2] + 2 * values[1:-1] + values[2:]) / 4
    return (values[:, :-2] + 2 * values[:, 1:-1] + values[:, 2:]) / 4


def outline(axes: Axes, coordinates: Sequence[Array], inside: Array, **style: Any) -> None:
    if inside.any() and not inside.all():
        level = 0.45 if inside.mean() < 0.5 else 0.55  # a line one point wide reaches 0.5
        for path in axes.contour(*coordinates, softened(inside), [level], alpha=0).allsegs[0]:
            axes.plot(*path.T, **style)


def shares(values: Array) -> Array:
    """From 0 to 1."""
    finite = values[np.isfinite(values)]
    return np.nan_to_num((values - finite.min()) / np.ptp(finite), posinf=1, neginf=0)


def outline_material(axes: Axes, coordinates: Sequence[Array], values: Array) -> None:
    """Each edge of one that is piecewise constant, and three contours of any other."""
    values = shares(values).round(9)
    levels = np.unique(values)
    is_stepped = len(levels) <= MOST_LEVELS
    for level in levels[:-1] if is_stepped else np.array([0.1, 0.5, 0.9]):
        outline(axes, coordinates, values > level, color="black", gid="material",
                **haloed(0.9 if is_stepped or level == 0.5 else 0.4))


def name(axes: Axes, text: str, at: Any, colour: str, **style: Any) -> None:
    style = {"xytext": (4, 4), **style}
    axes.annotate(figures.literal(text), at, textcoords="offset points", color=colour, fontsize=8,
                  path_effects=[withStroke(linewidth=2.5, foreground="white")],
                  **style).set_in_layout(False)


def mark_points(axes: Axes, section: Section) -> None:
    """Hollow where they lie off the panel's plane. Beneath a line, they sit on the axis."""
    for kind, text, at, is_near in section.points:
        marker, size, colour = SYMBOLS[kind]
        limits = [axes.get_xlim(), axes.get_ylim()]
        if not all(low <= x <= high for x, (low, high) in zip(at, limits)):
            continue
        place = at if len(at) == 2 else (at[0], limits[1][0])
        axes.plot(*place, marker, markersize=size, gid=kind, zorder=4, clip_on=False,
                  markerfacecolor=colour if is_near else "none",
                  markeredgewidth=0.7 if is_near else 1.2,
                  markeredgecolor="black" if is_near else colour)[0].set_in_layout(False)
        if text and len(section.points) <= MOST_NAMES:
            is_late = at[0] > 0.15 * limits[0][0] + 0.85 * limits[0][1]
            name(axes, text, place, "#00694d", xytext=(-4 if is_late else 4, 4),
                 ha="right" if is_late else "left")


def shapes(section: Section) -> list[tuple[Array, str, str]]:
    """Each with the height 1, its colour and its kind."""
    return [*((values / np.nanmax(values), SOURCE, "source") for values in section.smooth_sources),
            *((values, INITIAL, "initial data") for values in section.initial)]


def mark_map(axes: Axes, section: Section) -> None:
    for values in section.materials.values():
        outline_material(axes, section.coordinates, values)
    for box in section.layers:
        axes.add_patch(Rectangle(box[0], *(box[1] - box[0]), linewidth=0, gid="layer", **HATCH))
    for strength, colour, kind in shapes(section):
        outline(axes, section.coordinates, strength > 0.2, color=colour, gid=kind, **haloed(1.2))
        if np.all(strength > 0.2):
            axes.axvspan(*axes.get_xlim(), color=colour, alpha=0.08, gid=kind)
    for points in section.supports:
        axes.plot(*points.T, ".", color=SOURCE, markersize=2.5, gid="source", rasterized=True)
    for text, box in section.monitors.items():
        x, y = box[[0, 1, 1, 0, 0], 0], box[[0, 0, 1, 1, 0], 1]
        ends = [0, 2] if np.any(box[0] == box[1]) else [0, 1, 2, 3, 4]  # dashes must not overlap
        axes.plot(x[ends], y[ends], "--", color=MONITOR, gid="monitor", **haloed(1.2))
        is_upright = box[0, 0] == box[1, 0]
        corner = max(box[0, 0], axes.get_xlim()[0]), min(box[1, 1], axes.get_ylim()[1])
        name(axes, text, corner, MONITOR, xytext=(3, -3), va="top", rotation=90 * is_upright)


def mark_line(axes: Axes, section: Section) -> None:
    across = axes.get_xaxis_transform()
    for values in section.materials.values():
        values = shares(values)
        height = values if values[0] <= 0.5 else 1 - values  # the background stays clear
        axes.fill_between(section.coordinates[0], height, transform=across, color="0.5", alpha=0.18,
                          linewidth=0, gid="material", zorder=0)
    for box in section.layers:
        axes.axvspan(*box[:, 0], linewidth=0, gid="layer", **HATCH)
    for strength, colour, kind in shapes(section):
        axes.fill_between(section.coordinates[0], 0.12 * strength, linewidth=0, transform=across,
                          color=colour, alpha=0.7, gid=kind)
    for points in section.supports:
        axes.plot(points[:, 0], np.zeros(len(points)), "|", transform=across, color=SOURCE,
                  markersize=14, gid="source")
    for text, box in section.monitors.items():
        for x in set(box[:, 0]):
            axes.axvline(x, linestyle="--", color=MONITOR, linewidth=1.2, gid="monitor")
        name(axes, text, (box[0, 0], axes.get_ylim()[1]), MONITOR, xytext=(3, -3), va="top",
             rotation=90)


def mark(axes: Axes, section: Section, dimension: int) -> None:
    axes.set_autoscale_on(False)
    (mark_map if dimension == 2 else mark_line)(axes, section)
    mark_points(axes, section)


def add_legend(figure: Figure, dimension: int) -> None:
    """Of the kinds of mark that the figure has, in a strip below it."""
    keys = {"material": Line2D([], [], color="black", linewidth=0.8) if dimension == 2
            else Patch(color="0.5", alpha=0.18),
            "layer": Patch(linewidth=0, **HATCH),
            "source": Line2D([], [], color=SOURCE, marker="*", markersize=10),
            "initial data": Line2D([], [], color=INITIAL),
            "probe": Line2D([], [], color=PROBE, marker="o", linestyle=""),
            "monitor": Line2D([], [], color=MONITOR, linestyle="--")}
    drawn = {artist.get_gid() for axes in figure.axes for artist in axes.get_children()}
    kinds = [kind for kind in keys if kind in drawn]
    if kinds:
        height = figure.get_figheight() + 0.3
        figure.set_figheight(height)
        figure.get_layout_engine().set(rect=(0, 0.3 / height, 1, 1 - 0.3 / height))
        figure.legend([keys[kind] for kind in kinds], kinds, loc="lower center", ncol=len(kinds),
                      frameon=False, columnspacing=1.2, handletextpad=0.5)
