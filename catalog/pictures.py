"""A run as an SVG picture: time runs to the right, with a lane for each applicant of a school."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from .entry import Document
from .wording import MARK, schools_of

_LEFT, _TOP, _STEP, _LANE, _GAP, _END = 110, 78, 62, 24, 12, 108
_LEAST_WIDTH = 590
_CENTRED = 'text-anchor="middle"'
_INK, _GREY, _BLUE, _RED, _GREEN = "#222222", "#8a8a8a", "#0b6fb0", "#c8500a", "#00875f"
_COLOURS = {"proposal": _INK, "rejected": _RED, "revived": _GREEN}
_SHAPES = {
    "proposal": '<circle r="8" fill="white" stroke="{}" stroke-width="1.6"/>',
    "rejected": '<path d="M-4.5 -4.5l9 9m0 -9l-9 9" stroke="{}" stroke-width="2.4"/>',
    "revived": '<path d="M0 -10l9 16h-18z" fill="{}" stroke="white"/>',
}
_STROKES = {
    "held": f'stroke="{_BLUE}" stroke-width="6"',
    "waiting": f'stroke="{_GREY}" stroke-width="1.6" stroke-dasharray="2 4"',
}


def picture(title: str, market: Document, run: Document) -> str:
    """`run` has a `matching` and the `trace` of a procedure in which schools choose."""
    steps, schools = run["trace"]["steps"], schools_of(market)
    end = _x(len(steps))
    width = max(end + _END, _LEAST_WIDTH, 24 + 8 * len(title))
    parts = [_text(12, 24, title, 'font-size="14" font-weight="bold"')]
    for k, step in enumerate(steps):
        parts.append(_text(_x(k), 50, f"step {k + 1}", f'text-anchor="middle" fill="{_GREY}"'))
        parts.append(_text(_x(k), 67, f"{step['student']} → {step['school']}", _CENTRED))
    parts.append(_text(end + 8, 67, "outcome", f'fill="{_GREY}"'))
    y = _TOP
    for school, about in schools.items():
        applied = {step["student"] for step in steps if step["school"] == school}
        lanes = [i for i in about["priority"] if i in applied]
        height = _LANE * max(len(lanes), 1) + 8
        parts.append(f'<rect x="6" y="{y}" width="{width - 12}" height="{height}" fill="#f2f4f7"/>')
        parts.append(_text(14, y + 20, f"school {school}", 'font-weight="bold"'))
        for k, student in enumerate(lanes):
            parts += _lane(market, run, school, student, y + 16 + _LANE * k)
        y += height + _GAP
    parts += _legend(y + 8)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{y + 28}" role="img" '
        f'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{_INK}">\n'
        f"<title>{escape(title)}</title><desc>{MARK}</desc>\n"
        '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _x(step: int) -> int:
    return _LEFT + 20 + _STEP * step


def _text(x: int, y: int, text: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y}" {style}>{escape(text)}</text>'


def _line(state: str, start: int, stop: int, y: int) -> str:
    return f'<path class="{state}" d="M{start} {y}H{stop}" {_STROKES[state]}/>'


def _mark(event: str, x: int, y: int) -> str:
    shape = _SHAPES[event].format(_COLOURS[event])
    return f'<g class="{event}" transform="translate({x} {y})">{shape}</g>'


def _lane(market: Document, run: Document, school: str, student: str, y: int) -> Iterator[str]:
    steps, trace = run["trace"]["steps"], run["trace"]
    forgets = "discard" in run.get("mechanism", "")
    held = applied = False
    marks = []
    yield _text(_LEFT - 6, y + 4, student, 'text-anchor="end"')
    for k, step in enumerate(steps):
        events = []
        if step["school"] == school:
            events = ["proposal"] * (step["student"] == student)
            events += [event for event in ("rejected", "revived") if student in step[event]]
            applied, held = applied or bool(events), student in step["chosen"]
        if held or (applied and not forgets):
            stop = _x(k + 1) - 9 * (k + 1 < len(steps) and _rejects(steps[k + 1], school, student))
            start = _x(k) + 9 * ("rejected" in events)
            yield _line("held" if held else "waiting", start, stop, y)
        marks += [_mark(event, _x(k), y) for event in events]
    yield from marks
    if run["matching"][student] == school:
        yield _text(_x(len(steps)) + 8, y + 4, "placed", f'font-weight="bold" fill="{_BLUE}"')
    elif student in trace["offers"][school]:
        yield _text(_x(len(steps)) + 8, y + 4, _lost(market, run, school, student))


def _rejects(step: Document, school: str, student: str) -> bool:
    return bool(step["school"] == school and student in step["rejected"])


def _lost(market: Document, run: Document, school: str, student: str) -> str:
    """Only a school that chooses again can take back an offer that its holder wants."""
    listed = market["students"][student]["prefers"]
    declines = run["matching"][student] in listed[: listed.index(school)]
    choices = run["trace"]["choices"]
    declines |= any(c["student"] == student and c["takes"] != school for c in choices)
    return "declines" if declines else "offer revoked"


def _legend(y: int) -> Iterator[str]:
    for x, event, label in (
        (22, "proposal", "proposal"),
        (108, "rejected", "rejection"),
        (194, "revived", "revival"),
    ):
        yield _mark(event, x, y).replace(f'class="{event}"', 'class="key"')
        yield _text(x + 14, y + 4, label)
    for x, state, label in (
        (264, "held", "holds an offer"),
        (394, "waiting", "rejected, still in pool"),
    ):
        yield _line(state, x, x + 26, y).replace(f'class="{state}"', 'class="key"')
        yield _text(x + 32, y + 4, label)
