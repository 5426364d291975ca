"""A study's settings, its tasks, and the seed of each."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from ..files.hias_data import HiasData
from ..mechanisms.orders import Order, mix
from .draws import Setting

PAPER_DRAWS, PAPER_FAMILIES, PAPER_RANKINGS = 100, 20, 2000
ORDERS, EXTENDED_ORDERS = 12, 50

Record = dict[str, Any]
"""What a task returns: plain JSON."""


@dataclass(frozen=True)
class Plan:
    """Everything but the data that a study's figures depend on."""

    tables: tuple[str, ...]
    draws: int
    seed: int
    families: int | None  # searched for a profitable report; None is all
    all_witnesses: bool
    rankings: int
    frontier_draws: int
    time_limit: float

    def preference_seed(self, preference_type: int, draw: int) -> int:
        """`import hias` rebuilds the draw's market from this seed."""
        return derived(self.seed, 0, preference_type, draw)


class Task(NamedTuple):
    """A stage's work on one draw. Stages that need no preferences say what `group` counts."""

    stage: str
    resources: int
    group: int  # the preference type
    draw: int


@dataclass(frozen=True)
class Job:
    """All that a worker needs, since a cluster's workers cannot see the data folder."""

    data: HiasData
    plan: Plan
    task: Task

    @property
    def seed(self) -> int:
        return self.plan.preference_seed(self.task.group, self.task.draw)

    def orders(self, count: int = ORDERS) -> list[Order]:
        return [Order(seed=derived(self.seed, 1, self.task.resources, k)) for k in range(count)]

    def setting(
        self, *, by_position: bool = False, priority: Literal["employment", "size"] = "employment"
    ) -> Setting:
        data = self.data
        # Room beyond everyone's need changes nothing, and would not fit the kernel's word.
        room = np.minimum(data.room_by_position if by_position else data.room, data.needs.sum())
        return Setting(replace(data, room=room), self.task.resources, priority)


def derived(seed: int, *path: int) -> int:
    """An independent seed for each path, of at most 15 digits so that spreadsheets keep it."""
    for step in path:
        seed = mix(mix(seed) + step)
    return seed >> 15
