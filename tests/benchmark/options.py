"""What the command line tells every part."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Options:
    output: Path
    rounds: int
    small: bool
    against: str
