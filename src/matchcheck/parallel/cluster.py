"""A joblib back end on Dask distributed.

joblib's own scatters large arguments, which are lost with the worker that holds them, and waits
for ever on a task that the scheduler gives up on. This one survives the first and reports the
second.
"""

from __future__ import annotations

import logging
import pickle
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from joblib import ParallelBackendBase

from .. import __version__
from ..model.deadline import Deadline, check_time, current
from ..model.errors import InputError, LimitError, listing

CONNECT_SECONDS = 10.0
WORKER_SECONDS = 60.0
_POLL_SECONDS = 0.1


def connect(address: str) -> Any:
    """A client of a scheduler that has at least one worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask; install it with: pip install 'matchcheck[cluster]'"
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is empty; give one like tcp://HOST:8786")
    # Every failure reaches the caller as an error, so Dask's tracebacks would only repeat it.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        seconds = min(CONNECT_SECONDS, current().left + _POLL_SECONDS)
        client = Client(address, timeout=seconds, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        check_time()
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`, "
            "or check the address"
        ) from None
    try:
        _wait_for_workers(client, address)
    except BaseException:
        client.close()
        raise
    return client


def _wait_for_workers(client: Any, address: str) -> None:
    patience = Deadline.after(WORKER_SECONDS)
    while not client.nthreads():
        if not patience.left:
            check_time()
            raise InputError(
                f"the scheduler at {address} has no workers; start some with "
                f"`dask worker {address}`"
            )
        time.sleep(_POLL_SECONDS)
    if strangers := _other_releases(client):
        raise InputError(
            f"these workers lack matchcheck {__version__}: {listing(strangers)}; install it there"
        )


def _other_releases(client: Any) -> list[str]:
    # A local function travels whole, so it also runs where matchcheck is missing.
    def release() -> str:
        import importlib

        return str(importlib.import_module("matchcheck").__version__)

    found = client.run(release, on_error="return")
    return sorted(worker for worker, version in found.items() if version != __version__)


class ClusterBackend(ParallelBackendBase):  # type: ignore[misc]
    supports_retrieve_callback = True

    def __init__(self, client: Any) -> None:
        super().__init__()
        self._client = client
        self._pending: set[Any] = set()

    def effective_n_jobs(self, n_jobs: int) -> int:
        return n_jobs

    def get_nested_backend(self) -> tuple[None, None]:
        return None, None

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Any:
        from distributed.protocol.pickle import dumps

        # As bytes, which Dask neither searches for tasks nor keeps on one worker only.
        future = self._client.submit(_call, dumps(func.items), pure=False)
        self._pending.add(future)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, future: Any) -> Any:
        from distributed import KilledWorker

        self._pending.discard(future)
        try:
            return future.result()
        except KilledWorker:
            raise LimitError(
                "one task killed several cluster workers in turn; check their memory and logs"
            ) from None
        except CancelledError:
            raise LimitError("the scheduler was lost; restart it and run again") from None

    def abort_everything(self, ensure_ready: bool = True) -> None:
        pending, self._pending = self._pending, set()
        if self._client.status == "running":
            with suppress(OSError):
                self._client.cancel(list(pending))


def _call(batch: bytes) -> list[Any]:
    return [function(*args, **kwargs) for function, args, kwargs in pickle.loads(batch)]
