"""Flux spectra, and the maps of the other monitors."""

from dataclasses import replace
from typing import Iterator, Optional, Sequence

import numpy as np
from matplotlib.figure import Figure

import shtc
from shtc_tools import figures
from shtc_tools.command import note
from shtc_tools.plot import cuts, fields, marks
from shtc_tools.plot.scene import Limits, Scene

TITLES = {"maximum": "maximum", "rms": "root mean square"}


def reference_flux(result: shtc.Result, name: str) -> Optional[shtc.Table]:
    try:
        return result.reference.monitors.get(name)
    except shtc.BadInput:
        return None


def flux(result: shtc.Result, name: str) -> Figure:
    figure, (axes,) = figures.panels(1, 1, (6.4, 3.8))
    subtracts = "subtract" in result.case["monitors"][name]
    own = "less the reference's fields" if subtracts else "this run"
    for table, label, dashes in ((result.monitors[name], own, "-"),
                                 (reference_flux(result, name), "the reference run", "--")):
        if isinstance(table, shtc.Table) and table:
            order = np.argsort(table["frequency"])
            axes.plot(table["frequency"][order], table["flux"][order], dashes, label=label,
                      marker="." if len(order) < 30 else "")
    axes.axhline(0, color="0.4", linewidth=0.6)
    axes.set(xlabel=figures.FREQUENCY, ylabel="flux", title=figures.literal(f"Flux: {name}"))
    axes.margins(x=0.01)
    axes.grid()
    if len(axes.lines) > 2 or subtracts:
        axes.legend()
    return figure


def fourier(data: shtc.Snapshot, views: Sequence[fields.View], number: int,
            scene: Optional[Scene]) -> Figure:
    """The real part and the modulus of each component; of a field, its magnitude."""
    panels = []
    for view in views:
        cut = cuts.cut_of(data, *view, number)
        panels += [cut] if np.isrealobj(cut.values) else [
            replace(cut, label=f"Re {cut.label}", values=cut.values.real),
            replace(cut, label=f"|{cut.label}|", values=abs(cut.values))]
    planes = len({view[1] for view in views})
    figure, axes = fields.arrange(panels, 2 if len(panels) > len(views) else planes)
    for panel, cut in zip(axes, panels):
        fields.draw(panel, cut, fields.limits(c.values for c in panels if c.label == cut.label))
        fields.mark(panel, cut, scene)
    marks.add_legend(figure, panels[0].values.ndim)
    return figure


def chosen_frequencies(frequencies: Sequence[float], wanted: Sequence[float]) -> list[int]:
    """The nearest to those wanted; by default the first, the middle one and the last."""
    nearest = [int(np.argmin(abs(np.array(frequencies) - f))) for f in wanted]
    return sorted(set(nearest or [0, len(frequencies) // 2, len(frequencies) - 1]))


def monitor_figures(result: shtc.Result, scene: Optional[Scene], names: Sequence[str],
                    planes: Sequence[cuts.Plane], frequencies: Sequence[float],
                    bounds: Optional[Limits]) -> Iterator[tuple[str, Figure]]:
    """Each with its file's name. Fields and planes count for the maps that have them."""
    for name, data in result.monitors.items():
        monitor, title = result.case["monitors"][name], figures.literal(name)
        if "flux" in monitor:
            yield f"monitor-{name}", flux(result, name)
            continue
        extents = cuts.extents(data)
        if not extents:
            note(f"the monitor {name} holds a single point, which makes no picture")
            continue
        own = [field for field in names if field in data]
        across = [plane for plane in planes if len(extents) > 1 and plane.axis in extents
                  and extents[plane.axis][0] <= plane.position <= extents[plane.axis][1]]
        views = fields.choose_views([data], own, across)
        if "fourier" not in monitor:
            picture = fields.Picture([data], views, bounds, scene)
            kind = next(text for key, text in TITLES.items() if key in monitor)
            end = min(data.time, monitor.get("end", data.time))
            picture.title.set_text(f"{title}: {kind}, up to t = {end:.5g}")
            yield f"monitor-{name}", picture.figure
            continue
        for number in chosen_frequencies(monitor["frequencies"], frequencies):
            figure = fourier(data, views, number, scene)
            figure.suptitle(f"{title}: transform at frequency {monitor['frequencies'][number]:.5g}")
            yield f"monitor-{name}" + f".{number}" * (len(monitor["frequencies"]) > 1), figure
