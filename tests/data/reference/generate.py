"""Computes the reference states: generate.py CASE.yaml... writes CASE.csv beside each.

Both schemes on periodic grids, from their definitions and with nothing of the solver's: K is one
dense matrix, weights come from polynomials, and duals from the energy by a complex step. SIMM's
states are those of its own steps. HTC's solve the semi-discrete equations to round-off, whatever
the case's step. A state is an array [component, point], with x fastest among the points.
"""

import functools
import sys
from pathlib import Path

import numpy as np
import yaml
from numpy.polynomial import Polynomial
from numpy.polynomial.legendre import leggauss

# SIMM's components on cells, and on vertices.
PLACES = {"acoustics": (["v1", "v2", "v3"], ["rho"]),
          "maxwell": (["B1", "B2", "B3"], ["D1", "D2", "D3"]),
          "maxwell-glm": (["B1", "B2", "B3", "psi"], ["D1", "D2", "D3", "phi"])}


def polytropic(q, gamma):
    return sum(q[:3]**2) / 2 + q[3]**(gamma + 1) / (gamma * (gamma + 1))


def cubic(q, a):
    return sum((1 + a * field[0]) * sum(field**2) for field in (q[:3], q[3:]))


def quartic(q):
    return sum(q**2) / 2 + sum((field[0]**2 + field[2]**2)**2 for field in (q[:3], q[4:7])) / 8


ENERGIES = {"polytropic": polytropic, "cubic": cubic, "quartic": quartic}


def duals(energy, states):
    """Of a stack of states: the imaginary part of E(q + i step), for a step in each component."""
    step, directions = 1e-30, np.eye(states.shape[1])[:, None, :, None]
    return energy(states.swapaxes(0, 1)[:, :, None] + 1j * step * directions).imag / step


def coupling(system, axis):
    """The block of H_axis that gives the rates on cells from the duals on vertices."""
    normal = np.eye(3)[axis][:, None]
    cross = np.cross(normal[:, 0], np.eye(3)).T  # cross @ E = normal x E
    return {"acoustics": normal, "maxwell": cross,
            "maxwell-glm": np.block([[cross, normal], [normal.T, 0]])}[system]


def lagrange(nodes):
    products = [Polynomial.fromroots(np.delete(nodes, i)) for i in range(len(nodes))]
    return [product / product(node) for product, node in zip(products, nodes)]


def along_axis(cells, order, staggered, derivative):
    """The matrix from values on vertices (or cells) to their value or slope at the cells."""
    shifts = np.arange(1 if staggered else 0, order + 1) - order // 2
    basis = lagrange(shifts - (0.5 if staggered else 0))
    return sum(one.deriv(derivative)(0) * np.roll(np.eye(cells), shift, axis=1)
               for one, shift in zip(basis, shifts))


def operator(case, staggered):
    """K of dq/dt = -K p. H is symmetric and a derivative is skew, which gives the other block."""
    grid, order, block = case["grid"], case["scheme"]["order"], 0
    for axis, count in enumerate(grid["cells"]):
        factors = [along_axis(cells, order, staggered, int(other == axis))
                   for other, cells in enumerate(grid["cells"])]
        spacing = (grid["upper"][axis] - grid["lower"][axis]) / count
        derivative = functools.reduce(np.kron, factors[::-1]) / spacing
        block = block + np.kron(coupling(case["system"], axis), derivative)
    on_cells, on_vertices = (np.zeros((size, size)) for size in block.shape)
    return np.block([[on_cells, block], [-block.T, on_vertices]])


def indices(cells):
    """Rows of i, j and k."""
    return np.indices((list(cells) + [1, 1])[2::-1]).reshape(3, -1)[::-1]


def initial_state(case, staggered):
    grid, (on_cells, on_vertices) = case["grid"], PLACES[case["system"]]

    def sample(name):
        offset = 0 if staggered and name in on_vertices else 0.5
        at = {axis: lower + (index + offset) * (upper - lower) / cells
              for axis, index, lower, upper, cells
              in zip("xyz", indices(grid["cells"]), grid["lower"], grid["upper"], grid["cells"])}
        return eval(case["initial"][name], {"__builtins__": {}, "sin": np.sin, "pi": np.pi, **at})

    return np.array([sample(name) for name in on_cells + on_vertices])


def gauss_rule(points):
    nodes, weights = leggauss(points)
    return (nodes + 1) / 2, weights / 2


def fixed_point(function, value):
    """Of a contraction with values of order one."""
    for _ in range(200):
        value, last = function(value), value
        if np.max(np.abs(value - last)) < 1e-15:
            return function(value)
    raise ArithmeticError("no convergence: the step is too large")


def simm_step(rates, q, dt):
    """The rate is linear in p, so that of the mean dual along the path is the mean rate."""
    nodes, weights = gauss_rule(6)

    def increment(d):
        return dt * np.tensordot(weights, rates(q + np.multiply.outer(nodes, d)), 1)

    return q + fixed_point(increment, 0 * q)


def collocation_step(rates, q, dt):
    """Gauss's implicit Runge-Kutta method of order 10."""
    nodes, weights = gauss_rule(5)
    tableau = np.transpose([one.integ()(nodes) for one in lagrange(nodes)])

    def increments(coefficients, stages):
        return dt * np.tensordot(coefficients, rates(q + stages), 1)

    stages = fixed_point(lambda d: increments(tableau, d), np.zeros((len(nodes), *q.shape)))
    return q + increments(weights, stages)


def final_state(case):
    """The columns of a reference file."""
    staggered, end = case["scheme"]["name"] == "simm", case["time"]["end"]
    energy = functools.partial(ENERGIES[case["energy"]], **case.get("parameters", {}))
    K, q = operator(case, staggered), initial_state(case, staggered)

    def rates(states):
        return -(duals(energy, states).reshape(len(states), -1) @ K.T).reshape(states.shape)

    step, count = (simm_step, round(end / case["time"]["dt"])) if staggered else (
        collocation_step, 10)
    for _ in range(count):
        q = step(rates, q, end / count)
    names = sum(PLACES[case["system"]], [])
    return {**dict(zip("ijk", indices(case["grid"]["cells"]))), **dict(zip(names, q))}


def write_reference(path):
    columns = final_state(yaml.safe_load(path.read_text(encoding="utf-8")))
    np.savetxt(path.with_suffix(".csv"), np.transpose(list(columns.values())), fmt="%.17g",
               delimiter=",", header=",".join(columns), comments="")


if __name__ == "__main__":
    for argument in sys.argv[1:] or sys.exit(__doc__):
        write_reference(Path(argument))
