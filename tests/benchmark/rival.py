"""The same problems in Meep, on one core, in real double-precision fields."""

import math
import time
from typing import Any, Callable, Iterator, Sequence

import meep
import numpy as np

import devices
import dipole_box
import problems
from devices import Device, Trial
from dipole_box import Box, Outcome

meep.verbosity(0)
VERSION: str = meep.__version__
SUBPIXEL_TOLERANCE = 1e-2  # as accurate here as the default, and far quicker to set up in 3D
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


def dipole(signal: Callable[[float], Any], field: str, at: Sequence[float]) -> Any:
    """A current is minus a source of D or B."""
    return meep.Source(meep.CustomSource(lambda t: -float(signal(t))), getattr(meep, field),
                       center=meep.Vector3(*at))


def field_at(simulation: Any, field: str, at: Sequence[float]) -> float:
    return simulation.get_field_point(getattr(meep, field), meep.Vector3(*at)).real


def box_rounds(box: Box) -> Iterator[Outcome]:
    """Meep is slow to set up, and goes on in each round; its steps all cost the same."""
    start = time.thread_time()
    glass = meep.Sphere(problems.SPHERE_RADIUS,
                        material=meep.Medium(epsilon=problems.SPHERE_EPSILON))
    simulation = meep.Simulation(
        cell_size=meep.Vector3(2, 2, 2), resolution=box.cells / 2,
        default_material=meep.Medium(chi3=dipole_box.CHI3 if box.is_kerr else 0),
        geometry=[] if box.is_kerr else [glass], eps_averaging=box.is_smoothed,
        subpixel_tol=SUBPIXEL_TOLERANCE, sources=[dipole(box.signal, "Ez", box.source)])
    simulation.init_sim()
    simulation.fields.step()  # allocates fields
    stepping = timed_steps(simulation, dipole_box.STEPS - 1) / (1 - 1 / dipole_box.STEPS)
    whole, field = time.thread_time() - start, field_at(simulation, "Ez", box.probe)
    while True:
        yield Outcome(stepping, whole, field)
        stepping = 4 * timed_steps(simulation, dipole_box.STEPS // 4)


def run_device(device: Device, resolution: int) -> Trial:
    """With a step just below the limit, which is both its fastest and its most accurate."""
    start, layer = time.thread_time(), devices.LAYER_CELLS / resolution
    shape = meep.Sphere if device.dimension == 3 else meep.Cylinder
    simulation = meep.Simulation(
        cell_size=meep.Vector3(*[2 * (device.half_width + layer)] * device.dimension),
        resolution=resolution, Courant=0.99 / math.sqrt(device.dimension),
        geometry=[shape(radius, material=meep.Medium(index=index))
                  for radius, index in zip(device.radii, (device.index, 1))],
        subpixel_tol=SUBPIXEL_TOLERANCE, boundary_layers=[meep.PML(layer)],
        sources=[dipole(device.signal, device.field, device.source)])
    simulation.init_sim()
    dt, stepping, values = simulation.fields.dt, 0.0, []
    every = max(1, round(device.interval / dt))
    for _ in range(round(device.end / dt / every)):
        stepping += timed_steps(simulation, every)
        values.append([field_at(simulation, device.field, at) for at in device.probes])
    whole, lag = time.thread_time() - start, 0.5 if device.field == "Hz" else 0
    times = dt * (every * np.arange(1, len(values) + 1) - lag)
    return Trial(resolution, device.errors(times, np.transpose(values)), stepping, whole)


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
