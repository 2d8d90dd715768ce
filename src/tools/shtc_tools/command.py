"""What the commands share: argument types, messages, and the exit codes of shtc itself."""

import argparse
import math
import sys
from typing import Callable

import shtc


class Failure(shtc.Error):
    """Ends a command with a message. The default code stands for bad input."""

    def __init__(self, message: str, code: int = 2) -> None:
        super().__init__(message)
        self.code = code


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def count(text: str) -> int:
    if not (text.strip().isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)


def number(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError(text)
    return float(text)


def positive(text: str) -> float:
    if not number(text) > 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not positive")
    return float(text)


def execute(parser: argparse.ArgumentParser, action: Callable[[argparse.Namespace], None]) -> int:
    try:
        action(parser.parse_args())
    except (shtc.Error, OSError) as error:
        note(f"{parser.prog}: error: {error}")
        return error.code if isinstance(error, shtc.Error) else 4
    except KeyboardInterrupt:
        return 130
    return 0
