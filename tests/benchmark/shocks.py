"""What scheme.dissipation: shocks adds to a step, on a wave that is smooth and on one that has
broken everywhere."""

import statistics
from typing import Any

import solver
from options import Options
from table import grid_name, median_ratio, scheme_name, table

SCHEMES = (("fdtd", 2), ("fdtd", 4), ("htc", 4), ("simm", 2))
CFL = 0.5
SPEEDS = {"gas": 1.2, "water, strong": 1.3}  # the largest, where it is not near 1


def oblique_wave(system: str, cells: list[int], is_broken: bool) -> dict[str, Any]:
    """Two periods along each axis, of a sine or a sawtooth. Its peak is a few per cent faster than
    its foot, or if it is strong, starts more than twice as fast."""
    phase = f"2*({' + '.join('xyz'[:len(cells)])})"
    shape = f"2*mod({phase}, 1) - 1" if is_broken else f"sin(2*pi*{phase})"
    water = {"system": "acoustics", "energy": "liquid",
             "parameters": {"density": 1, "c": 1, "beta": 3.5}}
    models: dict[str, dict[str, Any]] = {
        "water": {**water, "initial": {"rho": f"0.006*({shape})"}},
        "water, strong": {**water, "initial": {"rho": f"0.1*({shape})"}},
        "Kerr": {"system": "maxwell", "energy": "kerr", "parameters": {"chi3": 0.01},
                 "initial": {"D1": shape, "D2": f"-({shape})"}},
        "gas": {"system": "euler", "energy": "ideal-gas", "parameters": {},
                "initial": {"rho": f"1 + 0.1*({shape})"}}}
    return {**models[system], "exact": {}, "grid": {"cells": cells},
            "output": {"diagnostics_every": 10**6}}


def compare(options: Options, system: str, scheme: str, order: int, cells: list[int]) -> list[str]:
    steps = 160 if scheme == "fdtd" else 32
    step = CFL / len(cells) / cells[0] / SPEEDS.get(system, 1)

    def nanoseconds(is_broken: bool, dissipation: str) -> float:
        return solver.run("waves/simple-wave", {
            **oblique_wave(system, cells, is_broken), "time": {"dt": step, "end": steps * step},
            "scheme": {"name": scheme, "order": order, "dissipation": dissipation},
        }).cell_nanoseconds

    plain, smooth, rough, broken = zip(*(
        [nanoseconds(is_broken, dissipation) for is_broken in (False, True)
         for dissipation in ("none", "shocks")] for _ in range(options.rounds)))
    return [system, grid_name(cells), f"{scheme_name(scheme)}, order {order}",
            f"{statistics.median(plain):.1f}", median_ratio(smooth, plain),
            median_ratio(broken, rough)]


def cost_of_dissipation(options: Options) -> str:
    square, cube = ([128] * 2, [48] * 3) if options.small else ([256] * 2, [64] * 3)
    rows = [compare(options, "water", scheme, order, square) for scheme, order in SCHEMES]
    rows += [compare(options, "water, strong", "fdtd", order, square) for order in (2, 4)]
    rows += [compare(options, system, "fdtd", 2, cube)
             for system in ("water", "water, strong", "Kerr")]
    rows += [compare(options, "Kerr", "fdtd", 2, square), compare(options, "gas", "htc", 2, square)]
    return table(["medium", "grid", "scheme", "ns a cell without", "smooth, over that",
                  "with shocks, over that"], rows)
