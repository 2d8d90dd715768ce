"""One exception for each exit code of the solver. They carry its message."""

import contextlib
import inspect
import signal
import threading
import warnings
from typing import Iterable, Iterator


class Error(Exception):
    """Memory ran out, or MPI or PETSc failed. The base of the others."""
    code = 1


class BadInput(Error, ValueError):
    code = 2


class NotFound(BadInput, KeyError):
    """No field, column or monitor has that name."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would quote it


class SolutionFailed(Error):
    code = 3


class FileError(Error, OSError):
    code = 4


class Stopped(Error):
    """A run has stopped before its end, with a checkpoint."""
    code = 75


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped a run with a checkpoint. It is no Error, so it ends a sweep too."""


class SolverWarning(UserWarning):
    pass


def error_of(code: int, message: str) -> Error:
    kinds = {kind.code: kind for kind in (BadInput, SolutionFailed, FileError, Stopped)}
    return kinds.get(code, Error)(message)


def not_found(owner: object, kind: str, name: object, known: Iterable[str]) -> NotFound:
    return NotFound(f"{owner} has no {kind} '{name}'; it has {' '.join(known) or 'none yet'}")


def warn(message: str) -> None:
    """Blames the caller's line, outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SolverWarning, level)


@contextlib.contextmanager
def holding_interrupts() -> Iterator[list[int]]:
    """Ctrl-C adds to the list instead of raising, unless the user handles it in another way."""
    held: list[int] = []
    takes_over = (threading.current_thread() is threading.main_thread()
                  and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    if takes_over:
        signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield held
    finally:
        if takes_over:
            signal.signal(signal.SIGINT, signal.default_int_handler)
