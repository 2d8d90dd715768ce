"""What a run prints, for whoever is watching."""

import re
import sys
from typing import Callable, NamedTuple, Union


class Progress(NamedTuple):
    fraction: float
    time: float
    energy_error: float


Watcher = Union[bool, Callable[[Progress], object]]
PROGRESS_LINE = re.compile(r" *(\d+)% +t (\S+) +energy error +(\S+)")


class Display:
    """Prints the solver's lines, or hands its progress to a function."""

    def __init__(self, watcher: Watcher) -> None:
        self.watcher = watcher
        self.open_width = 0  # of a line that the next one replaces
        on_screen = sys.stdout is not None and sys.stdout.isatty() or "ipykernel" in sys.modules
        self.is_live = callable(watcher) or bool(watcher and on_screen)

    def show(self, line: str) -> None:
        found = PROGRESS_LINE.match(line)
        if callable(self.watcher):
            if found:
                self.watcher(Progress(int(found[1]) / 100, float(found[2]), float(found[3])))
        elif self.watcher and found and self.is_live:
            print(f"\r{line:{self.open_width}}", end="", flush=True)
            self.open_width = len(line)
        elif self.watcher:
            self.end_line()
            print(line, flush=True)

    def end_line(self) -> None:
        if self.open_width:
            print(flush=True)
        self.open_width = 0
