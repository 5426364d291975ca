"""Audits as text."""

from __future__ import annotations

from collections.abc import Mapping

from ..audits.audit import Audit
from ..model.errors import counted, listing
from ..properties.verdict import Verdict
from .plain import noted, table


def verdict_table(title: str, verdicts: Mapping[str, Verdict]) -> str:
    """One row a verdict, with the witness's reason or the scope."""
    rows = [
        (name, v.verdict, (v.witness or {}).get("reason", v.scope)) for name, v in verdicts.items()
    ]
    return table((title, "verdict", "witness or scope"), rows)


def audit_text(result: Audit) -> str:
    verdicts = result.properties | {f"protected by {r}": v for r, v in result.protection.items()}
    if result.dominance is not None:
        verdicts["dominates the other"] = result.dominance
    lines = []
    for label, instances in (
        ("Justified envy", result.justified_envy),
        ("Strong envy", result.strong_envy),
        ("Could be added to a better school", result.waste),
    ):
        if instances is not None:
            names = [instance["student"] for instance in instances]
            who = f" ({listing(names)})" if names else ""
            lines.append(f"{label}: {counted(len(names), 'student')}{who}")
    if result.blockers is not None:
        lines.append("Priority blockers:" + ("" if result.blockers else " none"))
        lines += [f"  at {school}: {listing(names)}" for school, names in result.blockers.items()]
    if result.unfinished:
        left = ", ".join(result.unfinished).replace("_", " ")
        lines.append(f"Not listed, since the audit stopped early: {left}")
    return noted(result.market, verdict_table("property", verdicts), "\n".join(lines))
