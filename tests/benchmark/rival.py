"""The same problems in Meep, on one core, in real double-precision fields."""

import math
import time
import warnings
from typing import Any, Callable

import meep
import numpy as np

# Meep flushes subnormal numbers to zero, which NumPy remarks on.
warnings.filterwarnings("ignore", "The value of the smallest subnormal")
meep.verbosity(0)
VERSION: str = meep.__version__
CHI3 = 0.01
INDEX = math.sqrt(1 + CHI3)
OMEGA = 2 * math.pi * math.sqrt(5) / INDEX


def set_field(simulation: Any, component: int, value: Callable[[Any], float]) -> None:
    simulation.fields.initialize_field(component, lambda point: complex(value(point)))


def kerr_wave(cells: int) -> Any:
    """The wave of cases/waves/kerr-wave.yaml. Meep keeps B half a step behind D."""
    simulation = meep.Simulation(cell_size=meep.Vector3(1, 1), resolution=cells,
                                 k_point=meep.Vector3(), default_material=meep.Medium(chi3=CHI3))
    simulation.init_sim()
    for component in (meep.Ez, meep.Hz):
        simulation.fields.require_component(component)
    lag, a, b = OMEGA * simulation.fields.dt / 2, 2 / math.sqrt(5), -1 / math.sqrt(5)

    def wave(amplitude: float, shift: float) -> Callable[[Any], float]:
        return lambda at: amplitude * math.cos(2 * math.pi * (at.x + 2 * at.y) + shift)

    sine = -math.pi / 2
    for component, value in (
            (meep.Dx, wave(a * INDEX**2, sine)), (meep.Dy, wave(b * INDEX**2, sine)),
            (meep.Dz, wave(INDEX**2, 0)), (meep.Bx, wave(a * INDEX, lag)),
            (meep.By, wave(b * INDEX, lag)), (meep.Bz, wave(-INDEX, lag + sine))):
        set_field(simulation, component, value)
    return simulation


def timed_steps(simulation: Any, steps: int) -> float:
    start = time.perf_counter()
    for _ in range(steps):
        simulation.fields.step()
    return time.perf_counter() - start


def ez_at(simulation: Any, coordinates: Any) -> Any:
    """Ez on a square of the grid's own points, indexed by x and y."""
    return np.array([[simulation.get_field_point(meep.Ez, meep.Vector3(x, y)).real
                      for y in coordinates] for x in coordinates])


def kerr_wave_run(cells: int) -> tuple[float, float]:
    """The stepping time to t = 4, and the relative L2 error of Ez there."""
    simulation = kerr_wave(cells)
    seconds = timed_steps(simulation, round(4 / simulation.fields.dt))
    x = np.arange(-cells // 2, cells // 2, max(1, cells // 64)) / cells
    exact = np.cos(2 * np.pi * (x[:, None] + 2 * x[None, :]) - 4 * OMEGA)
    return seconds, float(np.linalg.norm(ez_at(simulation, x) - exact) / np.linalg.norm(exact))


def pulse_history(half_width: float, layer: float) -> Any:
    """Ez within [-0.8, 0.8]^2 at intervals of 0.1, for the pulse of reflection.py."""
    simulation = meep.Simulation(cell_size=meep.Vector3(2 * half_width, 2 * half_width),
                                 resolution=50, boundary_layers=[meep.PML(layer)] if layer else [])
    simulation.init_sim()
    simulation.fields.require_component(meep.Ez)
    simulation.fields.step()  # allocates the layers' own fields
    set_field(simulation, meep.Dz,
              lambda at: math.exp(-((at.x - 0.15)**2 + (at.y - 0.1)**2) / 0.02))
    history = []
    for _ in range(30):
        timed_steps(simulation, 10)
        history.append(ez_at(simulation, np.arange(-40, 40, 2) / 50))
    return np.array(history)
