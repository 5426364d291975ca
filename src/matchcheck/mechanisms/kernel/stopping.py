"""Lets the deadline and Ctrl-C end compiled code, which can see neither a clock nor a signal."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numba import typeof, types
from numba.extending import intrinsic

from ...model.deadline import OutOfTimeError, check_time
from ...solvers.waiting import interruptibly
from .jit import step

if TYPE_CHECKING:
    from .layout import Layout

# In slots times students, which bounds the steps of a run. Below it a run is over in a moment,
# and a thread would be much of its cost.
QUICK = 1 << 32


def stoppably(kernel: Any, layout: Layout, *arguments: Any, runs: int = 1) -> Any:
    """Calls a kernel whose long loops end once they see `stopped(layout)`."""
    check_time()
    if runs * len(layout.student) * len(layout.first) < QUICK:
        return kernel(layout, *arguments)
    own = layout._replace(stop=np.zeros(1, np.int64))
    if not kernel.signatures:  # in this thread, where Ctrl-C can end it
        kernel.compile(tuple(map(typeof, (own, *arguments))))
    answer = interruptibly(partial(kernel, own, *arguments), partial(own.stop.fill, 1))
    if own.stop[0]:
        raise OutOfTimeError
    return answer


def _load_afresh(_context: Any, _address: Any) -> Any:
    """A plain read could be moved out of a loop, since only another thread writes there."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        word = builder.inttoptr(args[0], context.get_value_type(types.CPointer(types.int64)))
        return builder.load_atomic(word, "monotonic", 8)

    return types.int64(types.uintp), emit


_read: Any = intrinsic(_load_afresh)


@step
def stopped(layout: Layout) -> bool:
    return bool(_read(layout.stop.ctypes.data))
