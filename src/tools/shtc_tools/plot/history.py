"""The columns of diagnostics.csv against time."""

from typing import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shtc.field import Array
from shtc_tools import figures

Table = Mapping[str, Array]
ENERGY_ERROR = r"$\mathcal{E}/\mathcal{E}_0 - 1$"


def columns(table: Table, *prefixes: str) -> list[str]:
    return [name for name in table if name.startswith(prefixes)]


def involutions(table: Table) -> list[str]:
    return columns(table, "div_", "curl_")


def draw_curve(axes: Axes, time: Array, values: Array, label: str) -> None:
    axes.plot(time, values, label=label, marker="." if len(time) < 30 else "", linewidth=1.1)
    axes.set_xlabel("t")
    axes.margins(x=0.01)
    axes.grid(True)


def draw_columns(axes: Axes, table: Table, names: list[str]) -> None:
    """Dashed after the first, which they may cover exactly."""
    for name in names:
        draw_curve(axes, table["time"], table[name], name.replace("_", " ").capitalize())
    for line in axes.lines[1:]:
        line.set_linestyle((0, (4, 3)))
    axes.legend()


def draw_iterations(axes: Axes, table: Table, names: list[str]) -> None:
    stepped = table["step"] > 0
    for name in names:
        draw_curve(axes, table["time"][stepped], table[name][stepped],
                   name.split("_")[0].capitalize())
    axes.set_ylim(0, 1.25 * axes.get_ylim()[1])
    axes.yaxis.get_major_locator().set_params(integer=True)
    axes.legend(ncol=2, loc="upper right")


def draw_norms(axes: Axes, table: Table, names: list[str]) -> None:
    """On a logarithmic scale, which has no place for zero, unless all are zero."""
    logarithmic = any(np.any(table[name] > 0) for name in names)
    for name in names:
        values, label = table[name], name.replace("error_l2_", "").replace("_", " ")
        if not np.any(values):
            label += " = 0 exactly"
        draw_curve(axes, table["time"],
                   np.where(values > 0, values, np.nan) if logarithmic else values, label)
    if logarithmic:
        axes.set_yscale("log")
        low, high = np.log10(axes.get_ylim())
        axes.set_ylim(10 ** np.floor(low), 10 ** np.ceil(high))
    axes.legend()


def history(table: Table) -> Figure:
    balance = columns(table, "source_work", "layer_loss", "heat")
    iterations = [name for name in columns(table, "picard_", "linear_") if np.any(table[name])]
    groups = [group for group in (
        ("Involutions, maximum norm", involutions(table), draw_norms),
        ("Energy balance", balance and ["energy", *balance], draw_columns),
        ("Error against the exact solution, L2 norm", columns(table, "error_l2_"), draw_norms),
        ("Iterations in a step", iterations, draw_iterations),
        ("Share of energy in short waves", columns(table, "grid_scale"), draw_norms)) if group[1]]
    figure, (first, *others) = figures.panels(1 + len(groups), 3 if len(groups) in (2, 4, 5) else 2)
    draw_curve(first, table["time"], table["energy_error"], "")
    first.set_title("Relative defect of the energy balance" if balance
                    else f"Relative energy error, {ENERGY_ERROR}")
    for axes, (title, names, draw) in zip(others, groups):
        draw(axes, table, names)
        axes.set_title(title)
    return figure
