"""The signals of probes.csv and their spectra."""

from typing import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shtc_tools import figures
from shtc_tools.command import Failure
from shtc_tools.plot.history import draw_curve
from shtc_tools.plot.results import Table
from shtc_tools.plot.snapshot import Array

FEWEST_SAMPLES = 8
DECADES = 7  # of a spectrum, below its peak


def spectrum(time: Array, signal: Array) -> tuple[Array, Array]:
    """Frequencies in cycles per unit time, and amplitudes: A sin(2 pi f t) gives A at f.

    Steps are uneven, so the signal is resampled. Its mean is removed, and a Hann window applied.
    """
    even, step = np.linspace(time[0], time[-1], len(time), retstep=True)
    samples, window = np.interp(even, time, signal), np.hanning(len(time))
    samples -= np.average(samples, weights=window)
    padded = max(4 * len(time), 1 << 17)  # so that a peak does not fall between two frequencies
    amplitudes = abs(np.fft.rfft(samples * window, padded)) * 2 / window.sum()
    return np.fft.rfftfreq(padded, float(step)), amplitudes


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


def draw_spectra(axes: Axes, time: Array, probes: dict[str, Array]) -> None:
    axes.set(xlabel="frequency (cycles per unit time)", ylabel="amplitude")
    if len(time) < FEWEST_SAMPLES or not any(np.ptp(v) > 0 for v in probes.values()):
        axes.text(0.5, 0.5, "no oscillation yet", ha="center", transform=axes.transAxes)
        return
    spectra = [spectrum(time, values) for values in probes.values()]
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


def probes(table: Table, wanted: Sequence[str]) -> Figure:
    chosen = signals(table, wanted)
    figure, axes = figures.panels(2 * len(chosen), 2, (5.6, 2.9))
    for left, right, (component, curves) in zip(axes[::2], axes[1::2], chosen.items()):
        for values in curves.values():
            draw_curve(left, table["time"], values, "")
        left.set_title(component)
        if len(curves) <= len(figures.COLOURS):  # or the colours repeat
            right.legend(left.lines, [figures.literal(f" {name}") for name in curves],
                         loc="upper right", ncol=1 + len(curves) // 5)
        draw_spectra(right, table["time"], curves)
    return figure
