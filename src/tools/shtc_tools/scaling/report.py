"""A study as text and as CSV. Measurements and the model never share a table."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from shtc_tools.scaling.measure import PHASES, STATISTICS, Measurement
from shtc_tools.scaling.model import RANKS, Network, Prediction
from shtc_tools.scaling.study import Study

COUNTS = ("messages", "message_bytes", "reductions", "picard_iterations", "linear_iterations")


@dataclass(frozen=True)
class Report:
    study: Study
    measured: list[Measurement]
    network: Network
    model: list[Prediction]

    def efficiency(self, rank_speed: float) -> float:
        return rank_speed / self.measured[0].rank_speed

    def title(self) -> str:
        return f"{self.study.kind.capitalize()} scaling of {Path(self.study.case).name}"

    def assumptions(self) -> str:
        return (f"{self.network.latency * 1e6:g} us a message, "
                f"{self.network.bandwidth / 1e9:g} GB/s a rank")


def by(sizes: Sequence[float]) -> str:
    return "x".join(f"{n:.0f}" for n in sizes)


def ms(seconds: float) -> str:
    return f"{seconds * 1e3:.4g}" if seconds >= 1e-3 else f"{seconds * 1e3:.3f}"


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [[str(entry) for entry in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    return "\n".join([title, *("  ".join(map(str.rjust, line, widths)) for line in lines)]) + "\n"


def model_text(report: Report) -> str:
    base = report.measured[-1]
    if base.ranks == 1:
        return "No model: it needs the message counts of a run on two ranks or more.\n"
    text = table(
        f"MODEL, not measured: the counts of {base.ranks} ranks, {report.assumptions()}",
        ["ranks", "block", "messages", "bytes", "compute ms", "halo ms", "reductions ms",
         "efficiency", "waiting ms"],
        [[p.ranks, by(p.block), f"{p.messages:.1f}", f"{p.message_bytes:.0f}", ms(p.compute),
          ms(p.halo), ms(p.reductions), f"{report.efficiency(p.rank_speed):.0%}", ms(p.waiting)]
         for p in report.model]) if report.model else ""
    if report.model and base.may_chain:
        text += ("The measured run did not divide x. Where x is divided, fdtd cannot chain its "
                 "sweeps, and large blocks compute more slowly than this.\n")
    reached = report.model[-1].ranks if report.model else base.ranks
    if reached < RANKS[-1]:
        text += f"The model ends at {reached} ranks: the grid is too small for many more.\n"
    return text


def text(report: Report) -> str:
    measured = report.measured
    return "\n".join([
        table(f"{report.title()}, measured: the fastest of each count's runs",
              ["ranks", "cells", "partition", "runs", "ms/step", "spread", "cell steps/s",
               "efficiency", "setup s", "I/O s", "MB/rank"],
              [[m.ranks, by(m.cells), by(m.partition), m.repeats, ms(m.step_seconds),
                f"{m.spread:.0%}", f"{m.rank_speed * m.ranks:.3g}",
                f"{report.efficiency(m.rank_speed):.0%}", f"{m.setup_seconds:.2f}",
                f"{m.io_seconds:.2f}", f"{m.peak_memory_bytes / 1e6:.0f}"] for m in measured]),
        table("Milliseconds a step: least / mean / most over the ranks",
              ["ranks", "compute", "halo", "reductions", "I/O"],
              [[m.ranks, *(" / ".join(ms(m.phases[phase][s]) for s in STATISTICS)
                           for phase in PHASES)] for m in measured]),
        table("Counts a step, of the busiest rank",
              ["ranks", "messages", "bytes", "reductions", "Picard", "linear"],
              [[m.ranks, *(f"{m.per_step[name]:.1f}" for name in COUNTS)] for m in measured]),
        model_text(report)])


def write_rows(path: Path, rows: Sequence[dict[str, object]]) -> None:
    path.unlink(missing_ok=True)
    if rows:
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
        print(path)


def write_tables(report: Report, directory: Path) -> None:
    write_rows(directory / "scaling.csv", [{
        "ranks": m.ranks, "cells": by(m.cells), "partition": by(m.partition), "runs": m.repeats,
        "step_seconds": m.step_seconds, "spread": m.spread,
        "cell_steps_per_second": m.rank_speed * m.ranks,
        "efficiency": report.efficiency(m.rank_speed),
        **{f"{phase}_{s}": m.phases[phase][s] for phase in PHASES for s in STATISTICS},
        **{name: m.per_step[name] for name in COUNTS}, "setup_seconds": m.setup_seconds,
        "io_seconds": m.io_seconds, "peak_memory_bytes": m.peak_memory_bytes,
    } for m in report.measured])
    write_rows(directory / "model.csv", [{
        "ranks": p.ranks, "cells_per_rank": math.prod(p.block), "step_seconds": p.step_seconds,
        "efficiency": report.efficiency(p.rank_speed), "compute": p.compute, "halo": p.halo,
        "reductions": p.reductions, "messages": p.messages, "message_bytes": p.message_bytes,
        "assumed_latency": report.network.latency, "assumed_bandwidth": report.network.bandwidth,
        "waiting": p.waiting,
    } for p in report.model])
