"""Harmonic inversion: a signal as a sum of decaying oscillations, by the matrix pencil.

Sampled, an oscillation is a power z^n. The z are the eigenvalues of the shift by one sample, within
the space that the signal's shifted copies span. A long signal is first cut into bands, each
filtered and thinned to a few hundred samples; a filter changes amplitudes, but no z.
"""

import math
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shtc.errors import BadInput
from shtc.field import Array
from shtc.signals import evenly, windowed

SAMPLES = 400   # of one band
NOISE = 1e-10   # relative to the signal; what the filter lets through is less
WEAKEST = 1e-4  # resonance that is reported, relative to the signal's largest value


class Resonance(NamedTuple):
    """amplitude exp(-decay s) cos(2 pi frequency s + phase), at s after the first sample."""
    frequency: float
    q: float      # pi frequency / decay; infinite where the decay is lost in the error
    amplitude: float
    phase: float
    decay: float
    error: float  # of the complex frequency, relative: how far a second fit lies from the first


def exponents(samples: Array, floor: float) -> Array:
    """The logarithms of the z."""
    copies = sliding_window_view(samples, len(samples) * 2 // 5 + 1)
    _, sizes, rows = np.linalg.svd(copies, full_matrices=False)
    rank = min(np.count_nonzero(sizes > floor * math.sqrt(copies.size)), len(sizes) * 3 // 4)
    space = rows[:rank].T
    powers = np.linalg.eigvals(np.linalg.lstsq(space[:-1], space[1:], rcond=None)[0])
    return np.log(powers[powers != 0].astype(complex))


def weights(samples: Array, rates: Array) -> Array:
    """Of exp(rate n), by least squares. Growing ones count from the end, not to overflow."""
    origins = np.where(rates.real > 0, len(samples), 0)
    powers = np.exp(rates * (np.arange(len(samples))[:, None] - origins))
    return np.linalg.lstsq(powers, samples, rcond=None)[0] * np.exp(-rates * origins)


def band_filter(centre: float, stride: int) -> Array:
    """Passes centre ± 1/(4 stride), in cycles a sample, and stops all that would alias into it."""
    if stride == 1:
        return np.ones(1)
    n = np.arange(-15 * stride, 15 * stride + 1)
    return np.sinc(n / stride) * np.kaiser(len(n), 23) / stride * np.exp(-2j * np.pi * centre * n)


def invert_band(signal: Array, low: float, high: float, stride: int) -> list[tuple[Any, Any, Any]]:
    """Exponent, weight and the exponent's error, for each oscillation that two fits agree on."""
    centre, floor = (low + high) / 2, NOISE * float(np.max(abs(signal)))
    taps = band_filter(centre, stride)
    pieces = sliding_window_view(signal, len(taps))[::stride]
    thinned = np.einsum("ij,j", pieces, taps.real) + 1j * np.einsum("ij,j", pieces, taps.imag)
    thinned *= np.exp(-2j * np.pi * centre * stride * np.arange(len(thinned)))
    rates = exponents(thinned, floor)
    others = exponents(thinned[len(thinned) // 50 + 1:len(thinned) * 9 // 10], floor)
    found = []
    for rate, weight in zip(rates, weights(thinned, rates)):
        error = np.min(abs(others - rate), initial=np.inf)
        exponent = rate / stride + 2j * np.pi * centre
        is_steady = error < 0.02 * (abs(rate.real) + 1 / len(thinned))
        if is_steady and low <= exponent.imag / (2 * np.pi) < high and abs(rate.real) < 1:
            gain = taps @ np.exp(exponent * np.arange(len(taps)))
            found.append((exponent, weight / gain, error / stride))
    return found


def occupied(signal: Array) -> float:
    """The highest frequency that may hold a resonance, in cycles a sample."""
    sizes = abs(np.fft.rfft(signal * np.hanning(len(signal))))
    return 1.5 * (np.flatnonzero(sizes >= 1e-2 * WEAKEST * sizes.max())[-1] + 1) / len(signal)


def resonances(time: Any, signal: Any, band: Optional[tuple[float, float]] = None, *,
               start: Optional[float] = None, end: Optional[float] = None) -> list[Resonance]:
    """Those of a real signal between `start` and `end`, in the order of their frequencies.

    `band` is the lowest and highest frequency to report, in cycles per unit time.
    """
    step, samples = evenly(*windowed(time, signal, start, end))
    if band is not None and not (0 <= band[0] < band[1] and band[0] < 0.5 / step):
        raise BadInput("a band is two ascending frequencies, between 0 and the "
                       f"{0.5 / step:.6g} that these samples can show")
    low, high = (0, occupied(samples)) if band is None else (band[0] * step, band[1] * step)
    low, high = max(low, 0.5 / len(samples)), min(high, 0.5)
    stride = math.ceil(len(samples) / SAMPLES)
    width = 0.5 / stride  # The cuts avoid round numbers, where a line might fall between two bands.
    cuts = [low, *np.arange(low + 0.9549 * width, high, 0.9549 * width), high]
    found = []
    for lower, upper in zip(cuts, cuts[1:]):
        for exponent, weight, error in invert_band(samples, lower, upper, stride):
            frequency, decay = exponent.imag / (2 * np.pi * step), -exponent.real / step
            is_lossless = abs(exponent.real) <= 2 * error + 1e-13 * exponent.imag
            found.append(Resonance(*map(float, (
                frequency, math.inf if is_lossless else np.pi * frequency / decay, 2 * abs(weight),
                np.angle(weight), decay, error / abs(exponent)))))
    least = WEAKEST * np.ptp(samples) / 2
    return sorted(line for line in found if abs(line.q) > 1 and line.amplitude > least > 0)
