"""A market that knows feasibility only for the groups that are asked about."""

from __future__ import annotations

from ..space import Space
from .circuit import TRUE, Bits, Circuit, Lit, bits
from .unknowns import UnknownMarket


class SparseMarket(UnknownMarket):
    """Each question gets its own unknown, tied to the others by downward closure alone.

    A solver then reasons about inclusion instead of walking a table of all 2^n groups. Every
    real market satisfies these axioms, so this serves proofs; its models are never decoded.
    """

    def __init__(self, circuit: Circuit, space: Space) -> None:
        self._asked = [[(bits(0, space.students), TRUE)] for _ in range(space.schools)]
        super().__init__(circuit, space, ())

    def _class_axioms(self, s: int) -> None:
        pass

    def _feasible_mask(self, school: int, mask: int) -> Lit:
        return self.feasible(school, bits(mask, self.n))

    def _feasible(self, school: int, group: Bits) -> Lit:
        circuit, (answer,) = self.circuit, self.circuit.fresh(1)
        for other, known in self._asked[school]:
            circuit.axioms.append(circuit.both(circuit.subset(group, other), known, answer ^ 1) ^ 1)
            circuit.axioms.append(circuit.both(circuit.subset(other, group), answer, known ^ 1) ^ 1)
        self._asked[school].append((group, answer))
        return answer
