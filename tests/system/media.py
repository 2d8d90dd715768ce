"""Media with their theory, and pulses through them in one dimension."""

import numpy as np

from harness import changed

POLES = {"drude": [{"plasma": 3, "damping": 1.5}],
         "lorentz": [{"plasma": 2, "damping": 3}, {"plasma": 6, "resonance": 9, "damping": 4}]}
ABSORPTION = {"coefficient": 0.3, "at": 1, "power": 1.3, "band": [0.5, 2]}
MEDIA = {"conductor": {"conductivity": 1.5}, "drude": {"poles": POLES["drude"]},
         "lorentz": {"poles": POLES["lorentz"], "conductivity": 0.5},
         "tissue": {"absorption": ABSORPTION}}


def scheme(name, order, time_order):
    return {"name": name, "order": order, "time_order": time_order}


def permittivity(medium, omega, epsilon=1):
    """With fields that turn as exp(-i omega t)."""
    poles = sum(pole["plasma"]**2
                / (pole.get("resonance", 0)**2 - omega**2 - 1j * pole.get("damping", 0) * omega)
                for pole in medium.get("poles", []))
    return epsilon + poles + 1j * medium.get("conductivity", 0) / omega


def confined(medium, shape):
    """The medium where the formula `shape` is 1."""
    result = dict(medium)
    if "conductivity" in medium:
        result["conductivity"] = f"{medium['conductivity']}*{shape}"
    if "poles" in medium:
        result["poles"] = [{**pole, "plasma": f"{pole['plasma']}*{shape}"}
                           for pole in medium["poles"]]
    if "absorption" in medium:
        law = medium["absorption"]
        result["absorption"] = {**law, "coefficient": f"{law['coefficient']}*{shape}"}
    return result


def waves_in(medium):
    """The system that suits a medium, a component to drive, and its dual."""
    return ("acoustics", "rho", "s") if "absorption" in medium else ("maxwell", "D3", "E3")


def pulse_case(medium, width=0.5, changes=None):
    """A sheet at x = 0 sends out a pulse of frequency 1."""
    system, driven, _ = waves_in(medium)
    signal = f"sin(2*pi*(t - {5 * width}))*exp(-((t - {5 * width})/{width})^2)"
    return changed({"system": system, "energy": "linear", "medium": medium,
                    "grid": {"lower": -2, "upper": 3, "boundary": "pml"},
                    "sources": {driven: f"delta(x)*{signal}"},
                    "probes": {"near": {"at": [0.75]}, "far": {"at": [1.25]}},
                    "output": {"diagnostics_every": 100}}, changes or {})


def spectrum(probes, column, omega):
    time = probes["time"]
    return np.trapz(probes[column] * np.exp(1j * np.outer(omega, time)), time)


def wave_numbers(probes, dual, omega, distance, roughly):
    """From the probes `near` and `far`. The phase is known only up to whole turns."""
    ratio = spectrum(probes, f"far.{dual}", omega) / spectrum(probes, f"near.{dual}", omega)
    return roughly + np.log(ratio * np.exp(-1j * roughly * distance)) / (1j * distance)
