"""Cases with systems of their own."""

from harness import changed


def field(kind, dual, rate):
    return {"kind": kind, "dual": dual, "rate": rate}


def drude_case(scheme, changes=None):
    """A pulse that meets a lossy metal."""
    return changed({
        "system": {"B": field("vector", "H", "-curl(E)"),
                   "D": field("vector", "E", "curl(H) - wp*W"),
                   "Y": field("vector", "W", "wp*E - g*W")},
        "energy": "(B^2 + D^2 + Y^2)/2",
        "parameters": {"g": 2},
        "materials": {"wp": "5*(1 + tanh(6*sin(2*pi*x)))"},
        "grid": {"cells": [24, 18]},
        "initial": {"D3": "exp(-2*cos(pi*(x - 0.3))^2)*sin(2*pi*y)"},
        "scheme": {"name": scheme, "order": 4},
        "time": {"end": 0.2, "dt": 0.01},
    }, changes or {})


def solid_case(scheme, changes=None):
    """A pulse in steel, in SI units."""
    pulse = "exp(-((x - 0.04)^2 + (y - 0.03)^2)/0.012^2)"
    return changed({
        "system": "elasticity",
        "energy": "linear",
        "parameters": {"density": 7850, "lambda": 1.15e11, "mu": 7.7e10},
        "grid": {"cells": [30, 24], "upper": [0.1, 0.08]},
        "initial": {"m1": f"10*{pulse}", "e": [f"{k}e-7*{pulse}" for k in range(1, 7)]},
        "scheme": {"name": scheme, "order": 4},
        "time": {"end": 2e-6, "dt": 1e-7},
    }, changes or {})


def chain_case(scheme, pairs, changes=None):
    """Damped strings side by side, number k with the speed 1 + k/pairs. The names are long."""
    system, initial, exact = {}, {}, {}
    for k in range(pairs):
        speed, a, b = 1 + k / pairs, f"momentum_of_string_{k}", f"b{k}"
        system[a] = field("scalar", f"A{k}", f"-{speed}*dx(B{k}) - g*A{k}")
        system[b] = field("scalar", f"B{k}", f"-{speed}*dx(A{k}) - g*B{k}")
        initial[a] = initial[b] = "sin(2*pi*x)"
        exact[a] = exact[b] = f"exp(-g*t)*sin(2*pi*(x - {speed}*t))"
    return changed({
        "system": system,
        "energy": f"({' + '.join(f'{name}^2' for name in system)})/2",
        "parameters": {"g": 0.5},
        "grid": {"cells": [30]},
        "initial": initial,
        "exact": exact,
        "scheme": {"name": scheme, "order": 8},
        "time": {"end": 0.05, "dt": 0.001},
    }, changes or {})
