"""numba's decorators, typed, with a cache wherever one can be written."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Array = Any

# numba's cache notices edits to a function's own file only, not to those of its callees.
# It files code by name, so a checksum of the whole folder in the name keeps it fresh.
_SOURCES = crc32(b"".join(p.read_bytes() for p in sorted(Path(__file__).parent.glob("*.py"))))


def jit(function: Function) -> Function:
    function.__qualname__ += f"_{_SOURCES:08x}"
    try:
        return cast("Function", numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no writable folder for the cache
        return cast("Function", numba.njit(nogil=True)(function))


def step(function: Function) -> Function:
    """For code that allocates nothing: it is inlined and counts no references to arrays."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast("Function", numba.njit(forceinline=True, _nrt=False, **options)(function))
