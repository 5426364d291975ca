"""Comparisons and ceilings as text."""

from __future__ import annotations

from ..optimize.ceilings import Ceiling, Ceilings
from ..optimize.comparison import COLUMNS, Comparison
from .plain import noted, table

_METHODS = {"branch-and-cut": "branch and cut", "cpsat": "CP-SAT"}


def comparison_text(result: Comparison) -> str:
    rows = [
        (name, *(figure(row[column], 2 if column == "mean_rank" else 1) for column in COLUMNS))
        for name, row in result.mechanisms.items()
    ]
    header = ("mechanism", *(column.replace("_", " ") for column in COLUMNS))
    notes = [
        f"Percent of students, except mean rank. Better and worse are against {result.baseline}."
    ]
    if most := result.most_employment:
        scale = "the largest possible total" if most.optimal else "the largest total found"
        status = f"unproved; at most {total(most.bound)}"
        if most.proved_by:
            status = f"proved by {methods(most.proved_by)}"
        notes.append(f"Employment is a percentage of {scale}, {total(most.value)} ({status}).")
    if result.unfinished:
        notes.append(f"Stopped before these were finished: {', '.join(result.unfinished)}.")
    return noted(result.market, table(header, rows, range(1, len(header))), "\n".join(notes))


def ceilings_text(result: Ceilings) -> str:
    floor = {"none": "with no floor", "given": "with nobody worse off than in the given matching"}
    title = "Ceilings " + floor.get(
        result.floor, f"with nobody worse off than under {result.floor}"
    )
    if result.lexicographic:
        title += ", each among the optima of those above it"
    header = ("objective", "floor", "greedy", "best found", "bound", "greedy's share", "status")
    shown = {n: c for n, c in result.ceilings.items() if n != "employment" or result.market.weights}
    rows = [_ceiling_row(name, ceiling) for name, ceiling in shown.items()]
    if len(rows) < len(result.ceilings):
        rows.append(("employment", *"-----", "no weights"))
    checks = [
        f"HiGHS {'is ' * (check.verdict == 'undecided')}{check.verdict} on {name}: {check.reason}."
        for name, ceiling in shown.items()
        if (check := ceiling.cross_check)
    ]
    return noted(result.market, title, table(header, rows, range(1, 6)), "\n".join(checks))


def _ceiling_row(name: str, ceiling: Ceiling) -> tuple[str, ...]:
    figures = (ceiling.floor, ceiling.greedy, ceiling.value, ceiling.bound)
    share = "-" if ceiling.greedy_share is None else f"{ceiling.greedy_share:.1%}"
    if ceiling.greedy_share is not None and not ceiling.optimal:
        # A higher ceiling would bring the share nearer to 0, from either side.
        share = f"at {'least' if ceiling.greedy_share < 0 else 'most'} {share}"
    status = "unproved"
    if ceiling.optimal and ceiling.proved_by:
        status = f"proved optimal by {methods(ceiling.proved_by)}"
    show = total if name == "employment" else str
    return (name, *("-" if x is None else show(x) for x in figures), share, status)


def methods(proved_by: str) -> str:
    return " + ".join(_METHODS.get(method, method) for method in proved_by.split("+"))


def total(value: float) -> str:
    """Four decimals, unless they would hide a total of weights."""
    return f"{value:.4e}" if 0 < abs(value) < 0.01 else figure(value, 4)


def figure(value: float | None, digits: int) -> str:
    return "-" if value is None else f"{value:.{digits}{'f' if abs(value) < 1e12 else 'e'}}"
