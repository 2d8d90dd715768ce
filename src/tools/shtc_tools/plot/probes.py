"""The signals of probes.csv and their spectra."""

from typing import Mapping, Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shtc import Resonance, spectrum
from shtc.field import Array
from shtc.signals import FEWEST_SAMPLES
from shtc_tools import figures
from shtc_tools.command import Failure
from shtc_tools.plot.history import Table, draw_curve

Window = tuple[Optional[float], Optional[float]]
DECADES = 7  # of a spectrum, below its peak
MOST_LABELS = 6  # of resonances in a panel


def field_of(component: str) -> str:
    return component.rstrip("123")


def check_names(table: Table, wanted: Sequence[str]) -> None:
    components = {column.rpartition(".")[2] for column in table if "." in column}
    for name in wanted:
        if name not in components | set(map(field_of, components)):
            raise Failure(f"the probes have no '{name}'; they have {' '.join(sorted(components))}")


def signals(table: Table, wanted: Sequence[str]) -> dict[str, dict[str, Array]]:
    """By component and probe. By default the components of the state that are not zero."""
    found: dict[str, dict[str, Array]] = {}
    for column, values in table.items():
        probe, dot, component = column.rpartition(".")
        if dot:
            found.setdefault(component, {})[probe] = values
    chosen = [name for name in found if name in wanted or field_of(name) in wanted]
    if not chosen:
        state = list(found)[:len(found) // 2]  # the duals follow
        sizes = {name: max(np.max(abs(v)) for v in found[name].values()) for name in state}
        chosen = [name for name in state if sizes[name] > 1e-12 * max(  # fields differ in units
            size for other, size in sizes.items() if field_of(other) == field_of(name))
        ] or state[:1]
    return {name: found[name] for name in chosen}


def draw_spectra(axes: Axes, time: Array, probes: dict[str, Array], window: Window) -> None:
    axes.set(xlabel=figures.FREQUENCY, ylabel="amplitude")
    is_short = len(time) < FEWEST_SAMPLES and window == (None, None)
    spectra = [] if is_short else [spectrum(time, values, start=window[0], end=window[1])
                                   for values in probes.values()]
    if not any(np.ptp(values) > 0 and amplitudes.any()
               for values, (_, amplitudes) in zip(probes.values(), spectra)):
        axes.text(0.5, 0.5, "no oscillation yet", ha="center", transform=axes.transAxes)
        return
    for frequencies, amplitudes in spectra:
        axes.semilogy(frequencies, amplitudes, linewidth=1.1)
    envelope = np.max([amplitudes for _, amplitudes in spectra], axis=0)
    peak = np.argmax(envelope)
    # Up to the last strong line, and far enough to show the peak's fifth harmonic.
    reach = max(1.5 * frequencies[envelope >= 1e-3 * envelope[peak]][-1], 6 * frequencies[peak])
    axes.set(xlim=(0, min(reach, frequencies[-1])),
             ylim=(envelope[peak] / 10**DECADES, 3 * envelope[peak]),
             title=f"Spectrum, peak at {frequencies[peak]:.4g}")
    axes.grid()


def mark_resonances(axes: Axes, lines: Sequence[Resonance]) -> None:
    """The strongest, once each though several probes have found them."""
    shown: list[Resonance] = []
    for line in sorted(lines, key=lambda line: -line.amplitude):
        if all(abs(line.frequency / other.frequency - 1) > 1e-3 for other in shown):
            shown.append(line)
    if not shown or not axes.lines:
        return
    del shown[MOST_LABELS:]
    low, high = min(shown).frequency, max(shown).frequency
    margin = max(0.3 * (high - low), 0.1 * high)
    axes.set_xlim(max(0, low - margin), high + margin)
    for line in shown:
        axes.axvline(line.frequency, color="0.3", linewidth=0.7, linestyle=":")
        axes.text(line.frequency, 0.03, f"Q = {line.q:.4g}", rotation=90, ha="right", va="bottom",
                  fontsize=8, transform=axes.get_xaxis_transform())


def probes(table: Table, wanted: Sequence[str], window: Window = (None, None),
           resonances: Optional[Mapping[str, Sequence[Resonance]]] = None) -> Figure:
    chosen, time = signals(table, wanted), table["time"]
    figure, axes = figures.panels(2 * len(chosen), 2, (5.6, 2.9))
    for left, right, (component, curves) in zip(axes[::2], axes[1::2], chosen.items()):
        for values in curves.values():
            draw_curve(left, time, values, "")
        left.set_title(component)
        if len(curves) <= len(figures.COLOURS):  # or the colours repeat
            right.legend(left.lines, [figures.literal(f" {name}") for name in curves],
                         loc="upper right", ncol=1 + len(curves) // 5)
        draw_spectra(right, time, curves, window)
        for start, end in ((time[0], window[0]), (window[1], time[-1])):
            if start is not None and end is not None and start < end:
                left.axvspan(start, end, color="white", alpha=0.65, linewidth=0, zorder=2.2)
        if resonances:
            mark_resonances(right, [line for probe in curves
                                    for line in resonances[f"{probe}.{component}"]])
    return figure
