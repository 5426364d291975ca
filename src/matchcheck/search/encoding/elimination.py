"""Takes inputs out of a circuit, by putting values in their place."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, reduce

from .circuit import Circuit, Lit
from .selections import Placeholder


def substituted(
    circuit: Circuit, root: Lit, nodes: Sequence[int], values: Mapping[int, Lit]
) -> Lit:
    """With `values` for some nodes. `nodes` has the gates that depend on those, in order."""
    new = dict(values)
    for node in nodes:
        if node not in new:
            parts = circuit.gates[node]
            new[node] = circuit.all(new[p >> 1] ^ p & 1 if p >> 1 in new else p for p in parts)
    return new[root >> 1] ^ root & 1 if root >> 1 in new else root


def possibly(circuit: Circuit, goal: Lit, placeholders: Sequence[Placeholder]) -> Lit:
    """True wherever some outcomes in place of the placeholders make the goal true.

    It may be true elsewhere too: the parts of a conjunction may each choose their own outcomes,
    unless they depend on one and the same market, or that market is the claim's own.

    A change can read an outcome, so the options of a placeholder can depend on earlier ones.
    Expanding one may therefore bring others in, and the claim's own market goes last.
    """
    owner = {lit >> 1: 1 << k for k, one in enumerate(placeholders) for lit in one.inputs}
    at_home = [k for k, one in enumerate(placeholders) if one.in_own_market]
    elsewhere = ~sum(1 << k for k in at_home)
    supports: list[int] = []

    def support(lit: Lit) -> int:
        """The placeholders that it depends on, as bits."""
        for node in range(len(supports), (lit >> 1) + 1):
            mask = owner.get(node, 0)
            for part in circuit.gates[node]:
                mask |= supports[part >> 1]
            supports.append(mask)
        return supports[lit >> 1]

    def expanded(lit: Lit, k: int) -> Lit:
        nodes, stack = set(), [lit >> 1] * bool(support(lit) >> k & 1)
        while stack:
            if (node := stack.pop()) not in nodes:
                nodes.add(node)
                stack += [p >> 1 for p in circuit.gates[node] if supports[p >> 1] >> k & 1]
        if not nodes:
            return lit
        inputs, order = [one >> 1 for one in placeholders[k].inputs], sorted(nodes)
        return circuit.any(
            circuit.both(
                reached, substituted(circuit, lit, order, dict(zip(inputs, at, strict=True)))
            )
            for reached, at in placeholders[k].options
        )

    @cache
    def some(lit: Lit) -> Lit:
        """Free of the placeholders of changed markets."""
        if not (mask := support(lit) & elsewhere):
            return lit
        if mask.bit_count() == 1:
            return some(expanded(lit, mask.bit_length() - 1))
        if lit & 1:
            return circuit.any(some(part ^ 1) for part in circuit.gates[lit >> 1])
        alone: dict[int, list[Lit]] = {}
        parts = list(circuit.gates[lit >> 1])
        for part in parts:
            mask = support(part) & elsewhere
            if mask.bit_count() > 1 and not part & 1:
                parts += circuit.gates[part >> 1]
            else:
                alone.setdefault(mask if mask.bit_count() == 1 else -part, []).append(part)
        return circuit.all(some(circuit.all(together)) for together in alone.values())

    return reduce(expanded, at_home, some(goal)) if placeholders else goal
