"""The cylinder of mie.py made of a Drude metal, in the polarisation that has plasmons."""

from typing import Any

import numpy as np

import mie

PLASMA, DAMPING = 2.2, 0.1
LAYER_CELLS = 8
BAND = np.linspace(1.1, 1.5, 801)  # of angular frequencies, around the plasmons


class Wire(mie.Scatterer):
    def response(self, k: Any) -> Any:
        return mie.cylinder_response(np.sqrt(1 - PLASMA**2 / (k * (k + 1j * DAMPING))), "Hz", k)


WIRE, VACUUM = Wire(2, 1, "Hz"), mie.Scatterer(2, 1, "Hz")


def settings(resolution: int) -> dict[str, Any]:
    """For cases/devices/cylinder.yaml."""
    return {"parameters.resolution": resolution, "parameters.n": 1,
            "medium.poles": [{"plasma": f"{PLASMA}*(x^2 + y^2 < 1)", "damping": DAMPING}],
            "sources": {"B3": f"delta(x + {mie.DISTANCE})*delta(y)*sin(2*pi*{mie.FREQUENCY}*(t - "
                              f"{mie.DELAY}))*exp(-(t - {mie.DELAY})^2/(2*{mie.DURATION}^2))"},
            "probes": {f"p{i}": {"at": at} for i, at in enumerate(WIRE.probes)}}


def resonance(times: Any, values: Any) -> float:
    """Where the probes have the most scattered power, for each unit of the source's."""
    waves = np.exp(1j * np.outer(times, BAND)) * np.gradient(times)[:, None]
    scattered = (values - VACUUM.exact(times)) @ waves
    return float(BAND[np.argmax(np.linalg.norm(scattered, axis=0)
                                / np.abs(mie.signal(times) @ waves))])


def errors(times: Any, values: Any) -> tuple[float, float]:
    """Relative: of the resonance, and of the whole signal in L2."""
    return (abs(resonance(times, values) / resonance(times, WIRE.exact(times)) - 1),
            WIRE.error(times, values))


def errors_of_probes(probes: dict[str, Any]) -> tuple[float, float]:
    return errors(np.array(probes["time"]),
                  np.array([probes[f"p{i}.H3"] for i in range(len(WIRE.probes))]))
