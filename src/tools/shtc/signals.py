"""Signals in time. Their samples need not be evenly spaced, as a run's steps are not."""

from typing import Any, Optional

import numpy as np

from shtc.errors import BadInput
from shtc.field import Array

FEWEST_SAMPLES = 8


def windowed(time: Any, signal: Any, start: Optional[float],
             end: Optional[float]) -> tuple[Array, Array]:
    if np.iscomplexobj(signal):
        raise BadInput("the signal must be real")
    time, signal = np.asarray(time, dtype=float), np.asarray(signal, dtype=float)
    if time.ndim != 1 or time.shape != signal.shape or not np.all(np.diff(time) > 0):
        raise BadInput("times must ascend, and have one value each")
    inside = (time >= (-np.inf if start is None else start)) & (
        time <= (np.inf if end is None else end))
    if np.count_nonzero(inside) < FEWEST_SAMPLES:
        span = f"; the times run from {time[0]:g} to {time[-1]:g}" if time.size else ""
        raise BadInput(f"the window holds {np.count_nonzero(inside)} samples, and needs "
                       f"{FEWEST_SAMPLES}{span}")
    if not np.all(np.isfinite(signal[inside])):
        raise BadInput("the signal is not finite")
    return time[inside], signal[inside]


def evenly(time: Array, signal: Array) -> tuple[float, Array]:
    """The usual step, and values that far apart from the first time on.

    They come from polynomials through the nearest eight samples, so even ones stay as they are.
    """
    step = float(np.median(np.diff(time)))
    apart = np.diff(time, prepend=-np.inf) > step / 4  # a close pair would magnify its errors
    time, signal = (time[apart] - time[0]) / step, signal[apart]
    even, width = np.arange(int(time[-1] + 1e-6) + 1), min(8, len(time))
    first = np.clip(np.searchsorted(time, even) - width // 2, 0, len(time) - width)
    values = np.zeros(len(even))
    for j in range(width):
        term = signal[first + j]
        for k in set(range(width)) - {j}:
            term *= (even - time[first + k]) / (time[first + j] - time[first + k])
        values += term
    return step, values


def spectrum(time: Any, signal: Any, *, start: Optional[float] = None,
             end: Optional[float] = None) -> tuple[Array, Array]:
    """Frequencies in cycles per unit time, and amplitudes: A sin(2 pi f t) gives A at f.

    The signal's mean is removed, and a Hann window applied.
    """
    step, samples = evenly(*windowed(time, signal, start, end))
    window = np.hanning(len(samples))
    samples -= np.average(samples, weights=window)
    padded = max(4 * len(samples), 1 << 17)  # so that a peak does not fall between two frequencies
    amplitudes = abs(np.fft.rfft(samples * window, padded)) * 2 / window.sum()
    return np.fft.rfftfreq(padded, step), amplitudes
