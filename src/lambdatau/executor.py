"""The one way to spread work: here, over local processes, or over a Dask cluster.

Each item's result depends on that item alone, so the number of workers changes nothing.
"""

import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from lambdatau import progress
from lambdatau.errors import InputError, LimitError, Problem

Shared = TypeVar("Shared")
Item = TypeVar("Item")
_Returned = TypeVar("_Returned")
_BATCHES_A_WORKER = 3
_PATIENCE = 10  # seconds, for a scheduler and its first worker
MOST_WORKERS = 1024


class Executor:
    """Starts nothing until there is work. `check` raises when the work should stop.

    `scheduler` is the address of a Dask cluster, or a `Client` of it, which is left open.
    """

    def __init__(
        self,
        workers: int = 1,
        scheduler: Any = None,
        check: Callable[[], None] = lambda: None,
    ) -> None:
        if not isinstance(workers, int) or not 1 <= workers <= MOST_WORKERS:
            message = f"the number of workers is {workers!r}"
            raise InputError(Problem(message, f"Give a whole number from 1 to {MOST_WORKERS}."))
        if scheduler and workers > 1:
            raise InputError(Problem("both workers and a scheduler are given", "Give one."))
        if scheduler and not isinstance(scheduler, str) and not hasattr(scheduler, "get_executor"):
            raise InputError(
                Problem(f"the scheduler is {scheduler!r}", "Give its address, or a Dask Client.")
            )
        self._workers, self._scheduler, self._check = workers, scheduler, check
        self.parallel = workers > 1 or bool(scheduler)
        self._pool: Any = None
        self._client: Any = None

    def map(
        self,
        work: Callable[[Shared, Sequence[Item]], list[_Returned]],
        shared: Shared,
        items: Sequence[Item],
        what: str,
    ) -> list[_Returned]:
        results: list[_Returned] = []
        if not self.parallel:
            for item in progress.counted(what, items):
                self._check()
                results += work(shared, [item])
            return results
        from concurrent.futures import BrokenExecutor, CancelledError, wait
        from pickle import dumps

        pool, packed = self._started(), dumps((work, shared))
        size = -(-len(items) // (_BATCHES_A_WORKER * self._workers)) or 1
        futures = [
            pool.submit(_unpacked, packed, dumps(items[i : i + size]))
            for i in range(0, len(items), size)
        ]
        for future in progress.counted(what, futures):
            while not wait([future], 0.1).done and not future.cancelled():
                self._check()
            try:
                results += future.result()
            except Exception as error:
                lost = isinstance(error, BrokenExecutor | CancelledError | OSError)
                if lost or type(error).__module__.startswith("distributed"):
                    message = f"The workers were lost ({type(error).__name__})"
                    raise LimitError(f"{message}. Check their memory, or use fewer.") from None
                raise
        return results

    def _started(self) -> Any:
        if self._pool is None and self._scheduler:
            self._connect(self._scheduler)
        elif self._pool is None:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            # Not forked, since this process has threads. Ctrl-C is for the parent to handle.
            ignore = signal.SIGINT, signal.SIG_IGN
            self._pool = ProcessPoolExecutor(
                self._workers, get_context("spawn"), signal.signal, ignore
            )
        return self._pool

    def _connect(self, address: Any) -> None:
        try:
            from distributed import Client
        except ImportError:
            remedy = "In a copy of lambdatau's source, run: pip install '.[cluster]'."
            raise InputError(Problem("a scheduler needs Dask", remedy)) from None
        from lambdatau.version import VERSION

        try:
            client = address
            if isinstance(address, str):
                self._client = client = Client(address, timeout=_PATIENCE, set_as_default=False)
            client.wait_for_workers(1, _PATIENCE)
            versions = set(client.run(_version).values())
        except (OSError, ValueError, ImportError) as error:
            remedy = "Check the address, and that its workers run and have lambdatau."
            raise InputError(
                Problem(f"cannot use the cluster at '{address}': {error}", remedy)
            ) from None
        if versions != {VERSION}:
            message = f"the cluster has lambdatau {', '.join(sorted(versions))}"
            raise InputError(Problem(message, f"Install {VERSION} on every worker."))
        self._workers, self._pool = sum(client.nthreads().values()), client.get_executor(pure=False)

    def close(self) -> None:
        for process in list((getattr(self._pool, "_processes", None) or {}).values()):
            process.terminate()  # the pool would let each finish its batch
        if self._pool is not None:
            self._pool.shutdown(wait=not self._scheduler)
        if self._client is not None:
            with suppress(OSError):
                self._client.close()
        self._pool = self._client = None


def _unpacked(packed: bytes, items: bytes) -> Any:
    """Packed, so that Dask does not take their tuples for tasks."""
    from pickle import loads

    work, shared = loads(packed)
    return work(shared, loads(items))


def _version() -> str:
    from lambdatau.version import VERSION

    return VERSION
