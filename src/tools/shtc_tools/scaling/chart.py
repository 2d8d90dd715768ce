"""A study as a picture."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from shtc_tools import figures
from shtc_tools.scaling.measure import PHASES, STATISTICS
from shtc_tools.scaling.report import Report


def draw_efficiency(axes: Axes, report: Report) -> None:
    ranks = [m.ranks for m in report.measured]
    best = np.array([report.efficiency(m.rank_speed) for m in report.measured])
    worst = best / [1 + m.spread for m in report.measured]
    modelled = [report.efficiency(p.rank_speed) for p in report.model]
    axes.axhline(1, color="0.6", linewidth=0.8)
    axes.errorbar(ranks, best, [best - worst, 0 * best], marker="o", capsize=3,
                  label="measured (bar: to the slowest run)")
    if modelled:
        axes.plot([p.ranks for p in report.model], modelled, "--", marker="o", fillstyle="none",
                  label=f"MODEL: {report.assumptions()}")
    axes.set(xscale="log", xlabel="ranks", ylim=(0, 1.12 * max([*best, *modelled])),
             title="Efficiency of stepping")
    if not modelled:
        axes.set_xticks(ranks)
        axes.minorticks_off()
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid()
    axes.legend()


def draw_phases(axes: Axes, report: Report) -> None:
    places, width = np.arange(len(report.measured)), 0.8 / len(PHASES)
    for i, phase in enumerate(PHASES):
        least, mean, most = (np.array([1e3 * m.phases[phase][s] for m in report.measured])
                             for s in STATISTICS)
        axes.bar(places + (i + 0.5) * width - 0.4, mean, width, capsize=2,
                 yerr=np.maximum([mean - least, most - mean], 0), error_kw={"linewidth": 0.8},
                 label="I/O" if phase == "io" else phase)
    axes.set_xticks(places, [str(m.ranks) for m in report.measured])
    axes.set(xlabel="ranks", ylabel="ms a step", axisbelow=True,
             title="Measured time: mean over ranks, least to most")
    axes.margins(y=0.2)
    axes.grid(axis="y")
    axes.legend(ncol=len(PHASES), loc="upper center", columnspacing=1)


def chart(report: Report) -> Figure:
    figure, (left, right) = figures.panels(2, 2, (5.4, 3.8))
    figure.suptitle(figures.literal(report.title()))
    draw_efficiency(left, report)
    draw_phases(right, report)
    return figure
