"""Spreads independent tasks over this machine's cores, or over a Dask cluster, through joblib."""

from __future__ import annotations

import os
import signal
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from ..model.deadline import Deadline, OutOfTimeError, current, enforced
from ..model.errors import InputError, LimitError

Task = TypeVar("Task")
Answer = TypeVar("Answer")

# Workers see the deadline themselves. One that is lost or stuck is waited for this much longer.
GRACE_SECONDS = 1.0


@dataclass(frozen=True)
class Workers:
    """`count` tasks can run at once."""

    count: int
    _backend: Any  # None in this process
    _open: ExitStack

    def map(
        self, function: Callable[[Task], Answer], tasks: Iterable[Task], *, ordered: bool
    ) -> Iterator[Answer]:
        """Streams the answers, reading `tasks` only a little ahead of the workers.

        Dispatch stops when the iterator is dropped or the `workers` block ends. A task whose
        cluster worker dies runs again, so it must have no effect but its answer.
        """
        if self._backend is None:
            return map(function, tasks)
        timed = partial(_before, current(), function)
        answers = _stream(self._backend, self.count, timed, tasks, ordered)
        self._open.callback(_closer(answers))
        return answers


@contextmanager
def workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """`jobs` processes (default: one a core; 1 is this process), or the scheduler's workers."""
    if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs is {jobs!r}; give a whole number of workers, 1 or more")
    if jobs is not None and scheduler is not None:
        raise InputError("give jobs or a scheduler, not both: a cluster brings its own workers")
    with ExitStack() as stack:
        if scheduler is not None:
            from .cluster import ClusterBackend, connect

            client = stack.enter_context(closing(connect(scheduler)))
            yield Workers(sum(client.nthreads().values()), ClusterBackend(client), stack)
        elif jobs == 1:
            yield Workers(1, None, stack)
        else:
            from joblib import cpu_count

            count = jobs or cpu_count()
            yield Workers(count, "loky" if count > 1 else None, stack)


def _before(deadline: Deadline, function: Callable[[Task], Answer], task: Task) -> Answer:
    with enforced(deadline):
        return function(task)


def _closer(answers: Generator[Any, None, None]) -> Callable[[], None]:
    """Holds the stream weakly, so that dropping it still closes it at once."""
    held = weakref.ref(answers)

    def close() -> None:
        if (stream := held()) is not None:
            stream.close()

    return close


def _stream(
    backend: Any,
    count: int,
    function: Callable[[Task], Answer],
    tasks: Iterable[Task],
    ordered: bool,
) -> Generator[Answer, None, None]:
    import multiprocessing

    from joblib import Parallel, delayed

    local = {"initializer": _serve, "initargs": (os.getpid(),)} if backend == "loky" else {}
    parallel = Parallel(
        n_jobs=max(count, 2),  # with 1, joblib would run a cluster's tasks here
        backend=backend,
        return_as="generator" if ordered else "generator_unordered",
        batch_size=1,
        max_nbytes=None,
        timeout=current().left + GRACE_SECONDS,
        **local,
    )
    answers = parallel(delayed(function)(task) for task in tasks)
    try:
        for answer in answers:
            yield answer
            parallel.timeout = current().left + GRACE_SECONDS  # joblib polls, and times each wait
    except multiprocessing.TimeoutError:
        raise OutOfTimeError from None
    except BrokenExecutor:
        raise LimitError(
            "a worker process was killed, perhaps for lack of memory; run again with fewer jobs"
        ) from None
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # joblib counts the abandoned tasks
            answers.close()


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive a parent that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
