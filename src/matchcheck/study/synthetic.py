"""A synthetic year of resettlement data, for users who have no folder of their own.

It has the shape of HIAS FY2017 and takes only totals, shares and spreads from it.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..files.hias_data import HiasData

Ints = NDArray[np.int64]

_FAMILIES_BY_SIZE = (157, 35, 34, 41, 34, 21, 6, 1)
_CHILDREN, _SENIORS = 332, 9
_ROOM = (329, 496, 9)
_LOCALITIES = 20
_COMPATIBLE_SHARE = 0.63
# Standard deviations of log employment weight: by family, by locality, and by pair.
_SPREADS = (0.56, 0.30, 0.17)
_SEED = 2017


def synthetic_data(seed: int = _SEED) -> HiasData:
    rng = np.random.default_rng(seed)
    needs = _needs(rng)
    scale = rng.gamma(2.0, size=_LOCALITIES) + 0.2
    room = np.stack([rng.multinomial(total, scale / scale.sum()) for total in _ROOM], axis=1)
    shape = (len(needs), _LOCALITIES)
    # Some families suit few places, and larger localities can serve more families.
    suits = rng.normal(size=(shape[0], 1)) + np.log(scale) + rng.normal(size=shape)
    by_family, by_locality, by_pair = _SPREADS
    earners = np.sqrt(needs[:, 1:2])
    weights = earners * np.exp(
        rng.normal(0, by_family, (shape[0], 1))
        + rng.normal(0, by_locality, _LOCALITIES)
        + rng.normal(0, by_pair, shape)
    )
    return HiasData(
        families=tuple(f"Family {i:03}" for i in range(1, shape[0] + 1)),
        localities=tuple(f"Locality {s:02}" for s in range(1, _LOCALITIES + 1)),
        needs=needs,
        room=room,
        room_by_position=room,
        compatible=suits > np.quantile(suits, 1 - _COMPATIBLE_SHARE),
        # Rounded, so that the last bit of a platform's exp cannot reorder a priority.
        weights=np.round(weights / weights.max(), 6),
        synthetic=True,
    )


def _needs(rng: np.random.Generator) -> Ints:
    """Every family has an adult, and its second member is the likeliest to be another."""
    sizes = rng.permutation(np.repeat(np.arange(1, len(_FAMILIES_BY_SIZE) + 1), _FAMILIES_BY_SIZE))
    family = np.repeat(np.arange(len(sizes)), sizes - 1)
    second = np.diff(family, prepend=-1) > 0
    youngest_first = family[np.argsort(rng.normal(size=len(family)) + 2.5 * second)]
    children = np.bincount(youngest_first[:_CHILDREN], minlength=len(sizes))
    seniors = np.bincount(youngest_first[-_SENIORS:], minlength=len(sizes))
    return np.stack([children, sizes - children - seniors, seniors], axis=1)
