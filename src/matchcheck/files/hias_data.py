"""One year of resettlement data, as the calibration uses it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

RESOURCES = ("children", "adults", "seniors")


@dataclass(frozen=True, eq=False)
class HiasData:
    """Families are in the size file's order and localities in the matrices' order."""

    families: tuple[str, ...]
    localities: tuple[str, ...]
    needs: NDArray[np.int64]  # families x RESOURCES
    room: NDArray[np.int64]  # localities x RESOURCES, joined as the reader was asked
    room_by_position: NDArray[np.int64]  # the same rows in the capacity file's own order
    compatible: NDArray[np.bool_]  # families x localities, before asking who fits
    weights: NDArray[np.float64]  # families x localities, divided by their maximum
    synthetic: bool = False
    checksums: dict[str, str] = field(default_factory=dict)  # file name -> SHA-256
