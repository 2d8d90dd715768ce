"""A run inside this process, a step at a time."""

import ctypes
import os
from typing import Any, Callable, Optional, Union

import numpy as np

from shtc import case as cases
from shtc import errors, library
from shtc.case import Case, Overrides, PathLike
from shtc.field import Array
from shtc.result import Result


def encoded(text: Optional[PathLike]) -> Optional[bytes]:
    return None if text is None else os.fsencode(text)


def seconds_of(duration: Union[None, float, str]) -> float:
    if not isinstance(duration, str):
        return duration or 0
    seconds = ctypes.c_double()
    library.call("shtc_parse_duration", duration.encode(), ctypes.byref(seconds))
    return seconds.value


class Simulation:
    """Under mpirun it spans all ranks, or those of `comm`, and each makes the same calls.

    `simulation["D3"]` is a copy of this rank's points, indexed z, y, x; assign to it to set them.
    """

    def __init__(self, case: Case, overrides: Overrides = None, *,
                 output: Optional[PathLike] = None, comm: Any = None, overwrite: bool = False,
                 resume: bool = False, branch: Optional[PathLike] = None,
                 wall_time: Union[None, float, str] = None) -> None:
        if overwrite and resume:
            raise errors.BadInput("overwrite and resume exclude each other")
        library.initialize()
        self._comm, self._handle = comm, ctypes.c_void_p()
        self._warnings: list[str] = []
        self._receiver = library.Receiver(self._receive)
        path, text = cases.path_and_text(case)
        folder = cases.folder(case, overrides, output)
        options = library.Options(
            ctypes.sizeof(library.Options), encoded(path), encoded(text),
            library.words(cases.settings(case, overrides)), encoded(folder),
            library.START_RESUME if resume else library.START_OVERWRITE * overwrite,
            encoded(branch), seconds_of(wall_time), self._receiver)
        library.call("shtc_simulation_create", library.communicator(comm), ctypes.byref(options),
                     ctypes.byref(self._handle))
        library.closers.append(self.close)
        self._position = library.load().shtc_simulation_progress(self._handle).contents
        self.case = cases.parse(self._position.case_text.decode(errors="replace"))
        self.directory = os.path.abspath(folder or self.case["output"]["directory"])
        self._pass_on_warnings()

    def _receive(self, kind: int, text: bytes, _: object) -> None:
        """An exception could not pass through C, so warnings wait for the call to return."""
        if kind == library.WARNING:
            self._warnings.append(cases.without_line(text.decode(errors="replace")))

    def _pass_on_warnings(self) -> None:
        while self._warnings:
            errors.warn(self._warnings.pop(0))

    def _call(self, name: str, *arguments: Any) -> None:
        if not self._handle:
            raise errors.BadInput("the simulation is closed")
        try:
            library.call(f"shtc_simulation_{name}", self._handle, *arguments)
        finally:
            self._pass_on_warnings()

    def close(self) -> None:
        """Frees the grid and the folder. Writes no checkpoint."""
        if self._handle:
            self._position = library.Position.from_buffer_copy(self._position)
            library.load().shtc_simulation_destroy(self._handle)
            library.closers.remove(self.close)
        self._handle = ctypes.c_void_p()

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, kind: object, error: Optional[BaseException], trace: object) -> None:
        """Closing is collective, and only the solver's own errors reach all ranks."""
        is_shared = error is None or isinstance(error, (errors.Error, errors.Interrupted))
        if is_shared or library.size_of(library.communicator(self._comm)) == 1:
            self.close()

    @property
    def time(self) -> float:
        return self._position.time

    @property
    def steps(self) -> int:
        return self._position.step

    @property
    def finished(self) -> bool:
        return self._position.finished

    @property
    def result(self) -> Result:
        """What has been written, from the first step on."""
        return Result(self.directory)

    def step(self, count: int = 1) -> None:
        """With the output and checkpoints that are due. At the end time it does nothing."""
        for _ in range(count):
            self._call("step")

    def run(self, until: float = np.inf,
            callback: Optional[Callable[["Simulation"], object]] = None) -> None:
        """Steps to the end, or until a time is reached. Ctrl-C stops with a checkpoint."""
        with errors.holding_interrupts() as interrupts:
            try:
                while not self.finished and self.time < until * (1 - 1e-12):
                    if interrupts and self._handle:  # the ranks agree on it within a few steps
                        library.load().shtc_simulation_request(self._handle, library.REQUEST_STOP)
                    self.step()
                    if callback:
                        callback(self)
            except errors.Stopped as stop:
                raise errors.Interrupted(*stop.args) if interrupts else stop from None
        if interrupts:  # too late to stop it, and perhaps on this rank alone
            raise KeyboardInterrupt

    def checkpoint(self) -> None:
        self._call("checkpoint")

    def diagnostic(self, name: str) -> float:
        """A column of diagnostics.csv, measured now."""
        value = ctypes.c_double()
        self._call("diagnostic", name.encode(), ctypes.byref(value))
        return value.value

    def _patch(self, component: str) -> library.Patch:
        patch = library.Patch()
        self._call("patch", component.encode(), ctypes.byref(patch))
        return patch

    def slices(self, component: str) -> tuple[slice, ...]:
        """Where this rank's points lie in the whole grid's array."""
        patch = self._patch(component)
        return tuple(slice(patch.start[k], patch.start[k] + patch.size[k])
                     for k in reversed(range(len(self.case["grid"]["cells"]))))

    def coordinates(self, component: str) -> tuple[Array, ...]:
        """x, y and z of this rank's points, as far as the grid has them, ready to broadcast."""
        patch, dimension = self._patch(component), len(self.case["grid"]["cells"])
        return tuple((patch.origin[k] + patch.spacing[k] * np.arange(patch.size[k])).reshape(
            [-1 if axis == k else 1 for axis in reversed(range(dimension))])
            for k in range(dimension))

    def _empty(self, component: str) -> Array:
        return np.empty([part.stop - part.start for part in self.slices(component)])

    def __getitem__(self, component: str) -> Array:
        """Read-only, so that `simulation["D3"][0] = 1` cannot fail in silence."""
        values = self._empty(component)
        self._call("get", component.encode(), ctypes.c_void_p(values.ctypes.data))
        values.flags.writeable = False
        return values

    def __setitem__(self, component: str, values: Any) -> None:
        own = self._empty(component)
        np.copyto(own, values)
        self._call("set", component.encode(), ctypes.c_void_p(own.ctypes.data))

    def gather(self, component: str) -> Array:
        """The whole grid's points, on every rank. On several ranks it needs mpi4py."""
        parts = [(self.slices(component), self[component])]
        if library.size_of(library.communicator(self._comm)) > 1:
            from mpi4py import MPI
            parts = (self._comm or MPI.COMM_WORLD).allgather(parts[0])
        whole = np.empty(np.max([[part.stop for part in where] for where, _ in parts], axis=0))
        for where, values in parts:
            whole[where] = values
        return whole
