"""How far capacities must be tried, when a claim reads them as numbers.

A comparison in which all capacities count the same way is settled once any of them passes a
threshold. One that takes a capacity from another sees only gaps up to some width, so wider gaps
between the sorted capacities can be closed. Any other comparison has no such bound.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from .question import Question
from .tree import Kind, Node
from .wellformed import NAMING


@dataclass(frozen=True)
class _Number:
    """From `low` to `high`, plus at most `up` capacities and less at most `down`."""

    low: int = 0
    high: int = 0
    up: int = 0
    down: int = 0

    def __add__(self, other: _Number) -> _Number:
        return _Number(
            self.low + other.low, self.high + other.high, self.up + other.up, self.down + other.down
        )

    def __or__(self, other: _Number) -> _Number:
        return _Number(
            min(self.low, other.low),
            max(self.high, other.high),
            max(self.up, other.up),
            max(self.down, other.down),
        )

    def times(self, k: int) -> _Number:
        if k < 0:
            return _Number(-self.high, -self.low, self.down, self.up).times(-k)
        return _Number(k * self.low, k * self.high, k * self.up, k * self.down)


def most_seats(question: Question, students: int, schools: int, pinned: int = 0) -> int | None:
    """Capacities above this show the claim nothing new. `pinned` is the largest that is fixed."""
    walk = _Walk(question, students, schools)
    own = _Number(0, pinned, 1)
    walk.number(question.goal, {}, own)
    if question.order_matters:  # two markets are told apart by their capacities
        for one in walk.seats:
            for other in (own, *walk.seats):
                walk.compared.add(one + other.times(-1))
    threshold, gaps = students, False
    for total in walk.compared:
        if total.up and total.down:
            if max(total.up, total.down) > 1:
                return None
            gaps, threshold = True, max(threshold, 1 + abs(total.low), 1 + abs(total.high))
        elif total.up or total.down:
            threshold = max(threshold, -total.low if total.up else total.high + 1)
    return threshold * schools if gaps else threshold


class _Walk:
    def __init__(self, question: Question, students: int, schools: int) -> None:
        self.written, self.students = question.vocabulary.written, students
        self.sizes = {"students": students, "schools": schools, "counts": students + 1}
        # Generous for every other range: far beyond what any engine could try.
        self.many = (2 * schools + 2) ** (students * schools)
        self.compared: set[_Number] = set()
        self.seats: set[_Number] = set()
        self._calls: dict[tuple[object, ...], _Number] = {}

    def number(self, node: Node, bound: Mapping[str, _Number], capacity: _Number) -> _Number:
        """Of a number or a change, what it or the seats that it sets can be."""
        op, counted = node.op, _Number(0, self.students)
        if op == "after":
            change = self.number(node.args[0], bound, capacity)
            return self.number(node.args[1], bound, capacity | change)
        found = [self.number(arg, bound, capacity) for arg in node.args]
        if op == "call":
            given = dict(zip(node.value.parameters, found, strict=True))
            return self._once(node.value.body, given, capacity)
        if op in NAMING and node.value in self.written:
            self._once(self.written[node.value].body, {}, capacity)
        if op == "at_least":
            self.compared.add(found[0] + found[1].times(-1))
        if op == "seats":
            self.compared |= {found[1] + counted.times(-1)}
            self.seats.add(found[1] | _Number())
            return found[1] | _Number()
        return self._result(node, found, bound, capacity)

    def _result(
        self, node: Node, found: list[_Number], bound: Mapping[str, _Number], capacity: _Number
    ) -> _Number:
        counted = _Number(0, self.students)
        match node.op:
            case _ if node.kind not in (Kind.NUMBER, Kind.CHANGE):
                return _Number()
            case "var":
                return bound.get(node.value, counted)
            case "const":
                return _Number(node.value, node.value)
            case "capacity":
                return capacity
            case "add":
                return found[0] + found[1]
            case "scale":
                return found[0].times(node.value)
            case "if" | "either":
                return found[1] | found[2]
            case "sum":
                return (found[1] | _Number()).times(self.sizes.get(node.args[0].op, self.many))
            case "size" | "entry":  # of a group; of a quota
                return counted
            case _ if node.kind == Kind.CHANGE or node.op in ("needs", "room"):
                return _Number()
        raise NotImplementedError(f"nothing bounds the number that {node.op} gives")

    def _once(self, body: Node, bound: Mapping[str, _Number], capacity: _Number) -> _Number:
        if (key := (body, capacity, *bound.values())) not in self._calls:
            self._calls[key] = self.number(body, bound, capacity)
        return self._calls[key]
