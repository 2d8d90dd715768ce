"""The resonances in the probes' signals, as a table."""

import csv
from pathlib import Path
from typing import Mapping, Optional, Sequence

import shtc
from shtc_tools import figures
from shtc_tools.command import note
from shtc_tools.plot.probes import Window

Found = dict[str, list[shtc.Resonance]]  # by column


def find(result: shtc.Result, columns: Sequence[str], band: Optional[tuple[float, float]],
         window: Window) -> Found:
    return {column: result.resonances(column, band, start=window[0], end=window[1])
            for column in columns}


def report(found: Mapping[str, Sequence[shtc.Resonance]], path: Path) -> None:
    rows = [(column, line) for column, lines in found.items() for line in lines]
    with figures.replacing(path) as partial, partial.open("w", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [("probe", *shtc.Resonance._fields), *((column, *line) for column, line in rows)])
    if not rows:
        note("no resonance was found; try a longer run, or another --window or band")
        return
    width = max(5, *(len(column) for column, _ in rows))
    print(f"{'probe':{width}}{'frequency':>16}{'Q':>12}{'amplitude':>12}{'error':>10}")
    for column, line in rows:
        print(f"{column:{width}}{line.frequency:16.8g}{line.q:12.5g}{line.amplitude:12.4g}"
              f"{line.error:10.1e}")
