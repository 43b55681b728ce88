"""Runs kernel work within limits of time and memory, and stops it on Ctrl-C."""

import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from contextvars import copy_context
from typing import Generic, TypeVar

from lambdatau import _kernel, progress
from lambdatau.errors import LimitError

_Returned = TypeVar("_Returned")

_GIGABYTE = 10**9
_STACK_PER_EVENT = 1024  # the kernel recurses once for each event, at a few nested levels
_stack_size_lock = threading.Lock()


def default_memory() -> float:
    """In GB: half of the machine's memory, and 4 at most."""
    try:
        return min(4.0, os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / _GIGABYTE / 2)
    except (AttributeError, ValueError, OSError):
        return 4.0


class _Job(threading.Thread, Generic[_Returned]):
    def __init__(self, work: Callable[[], _Returned], stack_bytes: int) -> None:
        super().__init__(daemon=True)
        self._work, self._variables = work, copy_context()
        self._error: BaseException | None = None
        with _stack_size_lock:
            usual = threading.stack_size(stack_bytes)
            try:
                self.start()
            except RuntimeError as error:  # the system has no room for the stack
                raise MemoryError from error
            finally:
                threading.stack_size(usual)

    def run(self) -> None:
        try:
            self._result = self._variables.run(self._work)
        except BaseException as error:
            self._error = error

    def result(self) -> _Returned:
        self.join()
        error, self._error = self._error, None  # its traceback holds the diagrams
        if error:
            raise error
        return self._result


class Supervisor:
    """One analysis's limits. `budget` is in seconds from now, and `memory` in GB."""

    def __init__(
        self,
        events: int,
        budget: float | None = None,
        memory: float | None = None,
        otherwise: str = "analyse a part of the tree with --top",
    ) -> None:
        self.memory = default_memory() if memory is None else memory
        self._otherwise = otherwise
        self._stage = ""
        self.set_budget(budget)
        self._stack_bytes = (8 + events * _STACK_PER_EVENT // 2**20) * 2**20
        if os.name == "nt":  # which refuses a larger stack
            self._stack_bytes = min(self._stack_bytes, 255 * 2**20)
        self.resources = _kernel.Resources(int(min(self.memory * _GIGABYTE, 2**62)))

    def set_budget(self, budget: float | None) -> None:
        self._budget = budget
        self._started = time.monotonic()

    @property
    def time_left(self) -> float:
        return math.inf if self._budget is None else self._budget + self._started - time.monotonic()

    @property
    def stage(self) -> str:
        """The work in hand, for progress and should it hit a limit."""
        return self._stage

    @stage.setter
    def stage(self, text: str) -> None:
        self._stage = text
        progress.say(text.rstrip(","))

    def run(self, stage: str, work: Callable[[], _Returned]) -> _Returned:
        """Does `work` on a thread with a deep enough stack."""
        results: list[_Returned] = []
        if reason := self.within(self.time_left, stage, lambda: results.append(work())):
            raise LimitError(f"{self.stage} {reason}. Raise it, or {self._otherwise}.")
        return results[0]

    def within(self, seconds: float, stage: str, work: Callable[[], object]) -> str:
        """Like `run`, but says which limit stopped it, if one did."""
        self.stage, end = stage, time.monotonic() + seconds
        try:
            job = _Job(work, self._stack_bytes)
            try:
                while job.is_alive() and (left := end - time.monotonic()) > 0:
                    job.join(min(0.05, left))
                    progress.say()
            except BaseException:
                self.resources.set_stopped(True)
                job.join(0.4)
                raise
            self.resources.set_stopped(job.is_alive())
            job.join()
            self.resources.set_stopped(False)
            job.result()
        except MemoryError:
            return f"did not fit the --memory limit of {self.memory:.3g} GB"
        except _kernel.Stopped:
            return "did not finish within the --budget"
        finally:
            progress.say("")
        return ""

    def side_by_side(self, works: Sequence[Callable[[], None]]) -> None:
        """From within `run`: does the first here and the others on threads of their own."""
        jobs = [_Job(work, self._stack_bytes) for work in works[1:]]
        try:
            works[0]()
        finally:
            for job in jobs:
                job.result()
