"""The same problems in Meep, on one core, in real double-precision fields."""

import math
import time
from typing import Any, Callable

import meep
import numpy as np

import mie
import problems

meep.verbosity(0)
VERSION: str = meep.__version__
CHI3 = 0.01
INDEX = math.sqrt(1 + CHI3)
OMEGA = 2 * math.pi * math.sqrt(5) / INDEX


def set_field(simulation: Any, component: int, value: Callable[[Any], float]) -> None:
    simulation.fields.initialize_field(component, lambda point: complex(value(point)))


def kerr_wave(cells: int, step: float = 0.5) -> Any:
    """The wave of cases/waves/kerr-wave.yaml. `step` is c dt/h. B is half a step behind D."""
    simulation = meep.Simulation(cell_size=meep.Vector3(1, 1), resolution=cells, Courant=step,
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
    """In CPU time, which like Run.seconds leaves out the wait for a core."""
    start = time.thread_time()
    for _ in range(steps):
        simulation.fields.step()
    return time.thread_time() - start


def ez_at(simulation: Any, coordinates: Any) -> Any:
    """Ez on a square of the grid's own points, indexed by x and y."""
    return np.array([[simulation.get_field_point(meep.Ez, meep.Vector3(x, y)).real
                      for y in coordinates] for x in coordinates])


def kerr_wave_run(cells: int, steps: int) -> tuple[float, float]:
    """The stepping time to t = 4, and the relative L2 error of Ez there."""
    simulation = kerr_wave(cells, 4 * cells / steps)
    seconds = timed_steps(simulation, steps)
    x = np.arange(-cells // 2, cells // 2, max(1, cells // 64)) / cells
    exact = np.cos(2 * np.pi * (x[:, None] + 2 * x[None, :]) - 4 * OMEGA)
    return seconds, float(np.linalg.norm(ez_at(simulation, x) - exact) / np.linalg.norm(exact))


def sphere(cells: int) -> Any:
    """That of problems.py."""
    radius, width = problems.SPHERE_RADIUS, problems.RING_WIDTH
    glass = meep.Sphere(radius, material=meep.Medium(epsilon=problems.SPHERE_EPSILON))
    simulation = meep.Simulation(cell_size=meep.Vector3(2, 2, 2), resolution=cells / 2,
                                 k_point=meep.Vector3(), geometry=[glass], eps_averaging=False)
    simulation.init_sim()
    simulation.fields.require_component(meep.Ex)

    def ring(x: float, y: float, z: float) -> float:
        return math.exp(-((x + radius)**2 + y * y + z * z) / (2 * width**2)) / width**2

    set_field(simulation, meep.Dx, lambda at: -at.y * ring(at.x, at.y, at.z))
    set_field(simulation, meep.Dy, lambda at: (at.x + radius) * ring(at.x, at.y, at.z))
    return simulation


def ey_at(simulation: Any, point: list[float]) -> float:
    return simulation.get_field_point(meep.Ey, meep.Vector3(*point)).real


def cylinder_run(polarisation: str, cells_a_radius: int) -> tuple[float, Any, Any]:
    """The problem of mie.py: the stepping time, and the probes' times and values."""
    component, extent = getattr(meep, polarisation), 10 * mie.SOURCE_WIDTH
    # A current is minus a source of D or B.
    current = meep.Source(meep.CustomSource(lambda t: -float(mie.signal(t))), component,
                          center=meep.Vector3(mie.SOURCE_X), size=meep.Vector3(extent, extent),
                          amp_func=lambda at: mie.shape(at.x + mie.SOURCE_X, at.y))
    simulation = meep.Simulation(
        cell_size=meep.Vector3(2 * mie.HALF_WIDTH, 2 * mie.HALF_WIDTH), resolution=cells_a_radius,
        geometry=[meep.Cylinder(1, material=meep.Medium(index=mie.INDEX))],
        boundary_layers=[meep.PML(mie.LAYER)], sources=[current])
    simulation.init_sim()
    dt, points = simulation.fields.dt, [meep.Vector3(*at) for at in mie.PROBES]
    seconds, values = 0.0, []
    for _ in range(round(mie.END / dt)):
        seconds += timed_steps(simulation, 1)
        values.append([simulation.get_field_point(component, at).real for at in points])
    lag = 0.5 if polarisation == "Hz" else 0
    return seconds, dt * (np.arange(1, len(values) + 1) - lag), np.transpose(values)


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
        history.append(ez_at(simulation, np.arange(-40, 40) / 50))
    return np.array(history)
