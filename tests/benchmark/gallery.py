"""Runs each shipped device, and redraws its picture in docs/images."""

import importlib
import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Callable

import numpy as np
import yaml

import mie
import resonances
import shtc
import solver
import theory
from options import Options
from plates import Plate, at_time, run, save
from shtc_tools.plot import cuts, fields
from shtc_tools.plot.scene import Scene
from table import table

riemann = importlib.import_module("riemann")  # of tests/system, which has no types

IMAGES = solver.ROOT / "docs" / "images"


def fresnel(folder: Path) -> Plate:
    result = run("devices/fresnel", folder, {"output.fields": ["E"]})
    probes = result.probes
    return at_time(result, "E3", 2).compare(
        probes["time"], [probes["air.E3"], probes["glass.E3"]], theory.fresnel(probes["time"]),
        ("time", "E3 in the air and in the glass", "Fresnel"))


def cavity(folder: Path) -> Plate:
    result = run("devices/cavity", folder, {"output.fields": ["E"]})
    found = sorted(line.frequency for line in result.resonances("corner.E3", (0.5, 1.7)))
    plate = at_time(result, "E3", 10)
    plate.axes.set_xticks([1, 2, 3, 4])
    return plate.compare([1, 2, 3, 4], found, theory.CAVITY_MODES, ("mode", "frequency", "exact"),
                         relative=True)


def scatterer(folder: Path, name: str, dimension: int) -> Plate:
    result, series = run(f"devices/{name}", folder), mie.Scatterer(dimension, 2)
    time = result.probes["time"]
    return at_time(result, "E3", 10, 0.7).compare(
        time, result.probes["ahead.E3"], series.exact(time)[0], ("time", "E3 ahead", "Mie"))


def cross_section(folder: Path) -> Plate:
    result = run("devices/cross-section", folder, reference={"parameters.n": 1},
                 subtract="scattered")
    scattered = result.monitors["scattered"]
    return at_time(result, "E3", 10).compare(
        scattered["frequency"], scattered["flux"] / result.reference.monitors["incident"]["flux"],
        mie.cross_section(2, "Ez", 2 * np.pi * scattered["frequency"]),
        ("frequency", "cross-section", "Mie"), relative=True)


def ring(folder: Path) -> Plate:
    result, exact = run("devices/ring", folder), resonances.exact()
    lines = sorted(result.resonances("inside.E3", (0.11, 0.19)))
    plate = at_time(result, "E3", 200)
    plate.axes.set_yscale("log")
    plate.compare(exact.real, [line.q for line in lines], resonances.quality(exact),
                  ("frequency", "Q", "exact"), relative=True)
    shift = np.max(abs([line.frequency for line in lines] / exact.real - 1))
    return plate.conclude(f"Q {plate.verdict}, frequencies within {100 * shift:.2g}%")


def bend(folder: Path) -> Plate:
    result = run("devices/bend", folder, reference={"parameters.bent": 0})
    after, cut = result.monitors["after"], cuts.cut_of(result.monitors["field"], "E3", [])
    transmittance = after["flux"] / result.reference.monitors["before"]["flux"]
    return Plate(result, replace(cut, values=cut.values.real), "E3 at the frequency 0.225").compare(
        theory.BEND_FREQUENCIES,
        np.interp(theory.BEND_FREQUENCIES, after["frequency"], transmittance),
        theory.BEND_TRANSMITTANCE, ("frequency", "transmittance", "Meep"), relative=True)


def third_harmonic(folder: Path) -> Plate:
    result = run("devices/third-harmonic", folder)
    harmonics = result.monitors["harmonics"].field("E3")
    x, (first, third) = harmonics.positions["x"], abs(harmonics[...]) / 2
    return at_time(result, "E3", 24).compare(
        x, third, theory.third_harmonic(x, first), ("x", "third harmonic", "weak coupling"))


def gold(folder: Path) -> Plate:
    result = run("media/gold", folder, reference={"parameters.thickness": 0})
    through = result.monitors["through"]
    return at_time(result, "E3", 2.25).compare(
        1000 / through["frequency"], through["flux"] / result.reference.monitors["through"]["flux"],
        theory.gold_transmittance(through["frequency"]),
        ("wavelength, nm", "transmittance", "Airy"), relative=True)


def soliton(folder: Path) -> Plate:
    result = run("media/soliton", folder)
    probes, given = result.probes, result.case["parameters"]
    time = np.linspace(0, probes["time"][-1], 2**15)
    carrier = abs(2 * np.pi * np.fft.fftfreq(len(time), time[1]) - 1) < 0.5
    envelope = 2 * abs(np.fft.ifft(np.fft.fft(np.interp(time, probes["time"], probes["end.E3"]))
                                   * carrier))
    delay = (time - time[np.argmax(envelope)]) / given["duration"]
    near = abs(delay) < 6
    return at_time(result, "E3", time[-1] / 2).compare(
        delay[near], envelope[near], given["amplitude"] / np.cosh(delay[near]),
        ("time from the peak, in durations", "envelope at the end", "sech"))


def bowl(folder: Path) -> Plate:
    result = run("media/bowl", folder, {"parameters.surface": -1})
    cut = cuts.cut_of(result.monitors["peak"], "s", [])
    x, off_axis = cut.coordinates["x"], np.hypot(cut.coordinates["y"][0], cut.fixed["z"])
    beyond = (x > 0.01) & (x < 0.044)
    return Plate(result, cut, "peak pressure, Pa").compare(
        1000 * x[beyond], cut.values[0, beyond] / 1000, theory.rayleigh(x[beyond], off_axis) / 1000,
        ("x, mm", "along the axis, kPa", "Rayleigh"))


def focusing(folder: Path) -> Plate:
    result = run("devices/focusing", folder)
    probes, cut = result.probes, cuts.cut_of(result.snapshots.at(0.25), "rho", [])
    plate = Plate(result, replace(cut, values=(cut.values - 1) / 0.001), "compression at t = 0.25")
    return plate.compare(probes["time"], (probes["focus.rho"] - 1) / 0.001,
                         theory.poisson(probes["time"]), ("time", "compression", "Poisson"))


def shock_tube(folder: Path) -> Plate:
    result, exact = run("waves/shock-tube", folder, {"output.fields": ["rho", "u"]}), riemann.gas()
    cut = cuts.cut_of(result.snapshots[-1], "rho", [])
    density = np.interp(cut.coordinates["x"], exact.x, exact.y)
    plate = at_time(result, "u1", 0.4).compare(cut.coordinates["x"], cut.values, density,
                                               ("x", "density", "exact"))
    return plate.conclude(f"mean error {np.mean(abs(cut.values - density)):.2g}")


DEVICES: dict[str, Callable[[Path], Plate]] = {
    "fresnel": fresnel, "cavity": cavity, "cross-section": cross_section,
    "cylinder": lambda folder: scatterer(folder, "cylinder", 2),
    "sphere": lambda folder: scatterer(folder, "sphere", 3), "ring": ring, "bend": bend,
    "gold": gold, "third-harmonic": third_harmonic, "soliton": soliton, "bowl": bowl,
    "focusing": focusing, "shock-tube": shock_tube}
# The pictures of pages that print their own case: the page, what to take from its run, the field.
LESSONS: dict[str, tuple[str, Callable[[shtc.Result], shtc.Snapshot], str]] = {
    "lens": ("tutorial.md", lambda result: result.snapshots.at(2.4), "E3"),
    "ultrasound": ("guides/ultrasound.md", lambda result: result.monitors["peak"], "s")}


def draw(name: str) -> str:
    """Returns how near theory the device came."""
    with tempfile.TemporaryDirectory() as folder:
        if name in DEVICES:
            plate = DEVICES[name](Path(folder))
            save(plate.figure, IMAGES / f"{name}.png")
            return plate.verdict
        page, choose, field = LESSONS[name]
        text = (IMAGES.parent / page).read_text(encoding="utf-8")
        case = yaml.safe_load(re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)[0])
        result = shtc.run(case, output=folder, progress=False)
        picture = fields.Picture([choose(result)], [(field, ())], None, Scene.of_run(result))
        save(picture.figure, IMAGES / f"{name}.png")
        return ""


def redraw(options: Options) -> str:
    return table(["picture", "against theory"],
                 [[name, draw(name)] for name in [*DEVICES, *LESSONS]])
