"""The map: every mechanism against every property, and against every other mechanism."""

from __future__ import annotations

from dataclasses import dataclass

import matchcheck as mc

from .searching import Size, decide, space_of

RULES = ("greedy", "cutoff", "weak_claim", "max_cardinality")
MECHANISMS = (
    *RULES, "kda", "tkda", "serial_dictatorship", "greedy_discard", "cutoff_discard",
    "greedy_rechoose",
)  # fmt: skip
OF_OUTCOMES = (
    "individually_rational", "fair", "weakly_fair", "non_wasteful", "greedy_stable",
    "claim_compatible", "weakly_claim_compatible", "interference_free", "pareto_efficient",
    "strategy_proof", "order_independent",
)  # fmt: skip
OF_CHOICES = (
    "substitutable", "size_monotone", "consistent", "path_independent", "cutoff_containing",
    "non_wasteful_choice", "weakly_non_wasteful", "priority_respecting",
    "weakly_priority_respecting",
)  # fmt: skip
BOUNDS: tuple[Size, ...] = ((3, 2), (4, 1), (4, 2))
RESOURCES = 2
_OF_RESOURCES = {"kda", "tkda", "interference_free"}


@dataclass(frozen=True)
class Cell:
    row: str
    column: str

    @property
    def claim(self) -> str:
        if self.row in MECHANISMS:
            return f"dominates({self.row}, {self.column})"
        return f"{self.row}({self.column})"

    @property
    def resources(self) -> int | None:
        return RESOURCES if {self.row, self.column} & _OF_RESOURCES else None

    @property
    def bounds(self) -> tuple[Size, ...]:
        # The solver finds no invariant for these, and unrolling their runs takes too long.
        return BOUNDS[:-1] if self.row.endswith("_discard") else BOUNDS


@dataclass(frozen=True)
class Table:
    title: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]

    @property
    def cells(self) -> list[Cell]:
        return [Cell(row, column) for row in self.rows for column in self.columns if row != column]


TABLES = (
    Table("Properties of mechanisms", OF_OUTCOMES, MECHANISMS),
    Table("Properties of choice rules", OF_CHOICES, (*RULES, "kda")),
    Table("The row weakly Pareto dominates the column", MECHANISMS, MECHANISMS),
)
CELLS = [cell for table in TABLES for cell in table.cells]


def search(cell: Cell) -> mc.Verdict:
    """A smallest counterexample, or the bounds within which there is none."""
    scopes = []
    for students, schools in cell.bounds:
        space = {"students": students, "schools": schools, **space_of(cell.resources)}
        answer = decide(mc.check, cell.claim, [], space)
        if answer.verdict != "holds":
            return answer
        scopes.append(answer.scope)
    return mc.Verdict("holds", None, "; ".join(scopes), {"all_sizes": False})


def settle(cell: Cell) -> mc.Verdict:
    """What the search finds true, the prover tries for every size."""
    found = search(cell)
    if found.verdict != "holds":
        return found
    proof = mc.check(cell.claim, (), 1, 1, "smt", **space_of(cell.resources))
    return proof if proof.details["all_sizes"] else found
