"""numba's decorator, typed, with a cache wherever one can be written."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def jit(function: Function) -> Function:
    """The cache notices edits to the function's own file only, so keep its callees there."""
    try:
        return cast("Function", numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no writable folder for the cache
        return cast("Function", numba.njit(nogil=True)(function))


def inline(function: Function) -> Function:
    """For small steps: a real call would count references to each array it is passed."""
    return cast("Function", numba.njit(inline="always")(function))
