"""numba's decorators, typed, with a cache wherever one can be written."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numba
from numba.core import event

from ...model.deadline import clock, excuse
from ...model.notices import NOTICES
from .cache import ForgivingCache

Function = TypeVar("Function", bound=Callable[..., Any])
Array = Any

# numba's cache notices edits to a function's own file only, not to those of its callees.
# It files code by name, so a checksum of the whole folder in the name keeps it fresh.
_SOURCES = crc32(b"".join(p.read_bytes() for p in sorted(Path(__file__).parent.glob("*.py"))))


class _Compiling(event.Listener):  # type: ignore[misc]
    """Announces the first compile, and keeps all of them out of time limits."""

    depth, began, announced = 0, 0.0, False

    def on_start(self, started: Any) -> None:
        if self.depth or started.data["dispatcher"].py_func.__module__.startswith("matchcheck"):
            if not self.announced:
                NOTICES.info("compiling the kernel, once; time limits do not count these seconds")
            self.began = self.began if self.depth else clock()
            self.depth, self.announced = self.depth + 1, True

    def on_end(self, _: Any) -> None:
        if self.depth == 1:
            excuse(clock() - self.began)
        self.depth = max(self.depth - 1, 0)


event.register("numba:compile", _Compiling())


def jit(function: Function, **options: object) -> Function:
    function.__qualname__ += f"_{_SOURCES:08x}"
    compiled = numba.njit(nogil=True, **options)(function)
    with suppress(RuntimeError, OSError):  # no writable folder for the cache
        compiled._cache = ForgivingCache(function)
    return cast("Function", compiled)


def step(function: Function, **options: object) -> Function:
    """For code that allocates nothing: it is inlined and counts no references to arrays."""
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast("Function", numba.njit(forceinline=True, _nrt=False, **options)(function))


# For floating point that nothing trusts: sums in any order, and no error on dividing by zero.
_ROUGH = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}


def rough_jit(function: Function) -> Function:
    return jit(function, **_ROUGH)


def rough_step(function: Function) -> Function:
    return step(function, **_ROUGH)
