"""shtc.h through ctypes."""

import atexit
import contextlib
import ctypes as c
import functools
import os
import sys
from typing import Any, Callable, Sequence

from shtc import case, errors, locations

START_NEW, START_OVERWRITE, START_RESUME = range(3)
REQUEST_STOP = 1
WARNING = 1
Receiver = c.CFUNCTYPE(None, c.c_int, c.c_char_p, c.c_void_p)


class Failure(c.Structure):
    _fields_ = [("status", c.c_int), ("message", c.c_char * 2048)]


class Options(c.Structure):
    _fields_ = [("size", c.c_size_t), ("case_path", c.c_char_p), ("case_text", c.c_char_p),
                ("overrides", c.POINTER(c.c_char_p)), ("directory", c.c_char_p),
                ("start", c.c_int), ("branch", c.c_char_p), ("wall_time", c.c_double),
                ("receive", Receiver), ("context", c.c_void_p)]


class Position(c.Structure):
    _fields_ = [("step", c.c_int64), ("cells", c.c_int64), ("time", c.c_double),
                ("end_time", c.c_double), ("energy_error", c.c_double), ("finished", c.c_bool),
                ("case_text", c.c_char_p)]


class Patch(c.Structure):
    _fields_ = [("start", c.c_int * 3), ("size", c.c_int * 3), ("origin", c.c_double * 3),
                ("spacing", c.c_double * 3)]


def words(texts: Sequence[str]) -> Any:
    """A list that ends in NULL."""
    return (c.c_char_p * (len(texts) + 1))(*map(os.fsencode, texts))


@functools.cache
def load() -> c.CDLL:
    try:
        library = c.CDLL(locations.library())
    except OSError as error:
        raise errors.FileError(f"cannot load the solver's library: {error}") from error
    library.shtc_world.restype = c.c_void_p  # which holds MPICH's int as well as a pointer
    library.shtc_simulation_progress.restype = c.POINTER(Position)
    return library


def call(name: str, *arguments: Any) -> None:
    """A function whose last argument is its error."""
    failure = Failure()
    status = getattr(load(), name)(*arguments, c.byref(failure))
    if status != 0:
        raise errors.error_of(status, case.without_line(failure.message.decode(errors="replace")))


def communicator(comm: Any) -> c.c_void_p:
    """For one of mpi4py, or for None the world."""
    if comm is None:
        return c.c_void_p(load().shtc_world())
    return c.c_void_p(sys.modules["mpi4py.MPI"]._handleof(comm))


def size_of(comm: c.c_void_p) -> int:
    size = c.c_int()
    load().MPI_Comm_size(comm, c.byref(size))
    return size.value


closers: list[Callable[[], None]] = []  # of the simulations that are open, oldest first


def end() -> None:
    """A rank that dies of an exception ends the job: the others may be waiting for it."""
    world = communicator(None)
    if hasattr(sys, "last_value") and not hasattr(sys, "ps1") and size_of(world) > 1:
        sys.stdout.flush()
        load().MPI_Abort(world, 1)
    with contextlib.suppress(errors.Error):
        while closers:
            closers[-1]()
        call("shtc_finalize")


@functools.cache
def initialize() -> None:
    """Once, on all ranks of the world."""
    # As the program does: two of Open MPI's ways to share a file pointer litter the output folder.
    os.environ.setdefault("OMPI_MCA_sharedfp", "^lockedfile,individual")
    os.environ.setdefault("OMPI_MCA_sharedfp_sm_priority", "-1")
    call("shtc_initialize", communicator(None), None)
    atexit.register(end)
