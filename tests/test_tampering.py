"""Changes, deletes and retypes each field of each kind of certificate in turn."""

import json
from functools import cache, reduce
from operator import getitem

import pytest
from certified import FUNCTIONS, LATER, RESULTS
from conftest import ROOT
from editing import DELETED, edited, fields, name_of

import matchcheck as mc

FROZEN = ROOT / "tests" / "release1" / "certificates"
QUICK = ["holds-pin", "violated-rule", "find-two-matchings", "undecided-sampled", "lie-every-order"]
QUICK += ["dominator-itself", "dominator-none"]
# An edit here makes a certificate of another statement, which may be true too.
STATEMENT = {"claim", "assume", "definitions", "functions", "students", "schools", "constraints"}
STATEMENT |= {"resources", "pin", "mechanism", "order", "complete", "strict", "market", "search"}
NEW = "checked_by_coq"

pytestmark = pytest.mark.filterwarnings("ignore::matchcheck.MarketWarning")


@cache
def written_today(name):
    result = (RESULTS | LATER)[name]()
    return json.loads(json.dumps(getattr(result, "certificate", result.to_dict)()))


def others(value, siblings):
    """Another value of the same type, and values of other types that look like this one."""
    match value:
        case bool():
            return [not value, int(value), int(not value), str(value).lower(), None]
        case int():
            return [value + 1, str(value), float(value), bool(value), None]
        case str():
            return [value + "x", *[s for s in siblings if s != value][:2], [value], None]
        case list():
            backwards = [value[::-1]] if value != value[::-1] else []
            return [[*value, *(value[-1:] or siblings[:1])], *backwards, {}, None]
        case dict():
            return [value | {NEW: True}, [], None]
    return [siblings[0], False, 0, {}]


def edits(document, thorough):
    """Unless `thorough`, one entry stands for its list, and is only changed and deleted."""
    market = (document.get("witness") or {}).get("market") or document.get("market") or {}
    words = [[*market.get(side, ())] for side in ("schools", "students")]
    words += [["holds", "violated", "undecided"], ["enumeration", "induction"], ["check", "find"]]
    yield (), NEW, document | {NEW: True}
    places = list(fields(document))[1:]
    # Without a solver a proof is named as unchecked whole; test_forgeries.py goes inside it.
    outer = ((p, v) for p, v in places if p[0] != "proof" or len(p) < 3)
    kinds = {tuple(0 if isinstance(k, int) else k for k in p): (p, v) for p, v in outer}
    for path, value in places if thorough else kinds.values():
        alike = next((some for some in words if value in some), words[0] or ["x"])
        for other in [*others(value, alike)[: None if thorough else 1], DELETED]:
            yield path, other, edited(document, path, other)


def noticed(path, honest, forged, result):
    """Whether `verify` objects, names the field, or restates it as part of what it checked."""
    if result.verdict == "violated":
        return True
    name, unchecked = name_of(path), result.details["unchecked"]
    if any(name.startswith(field) or field == f"{name}.{NEW}".lstrip(".") for field in unchecked):
        return True
    if "market" in path:  # another market, of which the rest was found to be true too
        before, after = (mc.Market.from_dict(at(d, path, "market")) for d in (honest, forged))
        return before != after
    if path in (("no_proof",), ("caveats",)):  # gone, and the scope says all that it said
        return path[0] not in forged
    if path in (("table",), ("profiles",)):  # the order of the rows means nothing
        return forged[path[0]] == honest[path[0]][::-1]
    return path[0] in STATEMENT and result.details[path[0]] == forged[path[0]]


def at(document, path, last):
    return reduce(getitem, path[: path.index(last) + 1], document)


def unnoticed(document, thorough):
    assert mc.verify(document, jobs=1, **FUNCTIONS).verdict != "violated"
    for path, value, forged in edits(document, thorough):
        try:
            # An edited size can ask for a long enumeration; one cut short must be named.
            result = mc.verify(forged, jobs=1, time_limit=2, **FUNCTIONS)
        except mc.InputError:
            continue
        if not noticed(path, document, forged, result):
            yield name_of(path), value, result.verdict, result.details["unchecked"]


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=() if n in QUICK else pytest.mark.slow) for n in RESULTS | LATER]
)
def test_no_field_can_be_changed_or_deleted_unnoticed(name):
    assert list(unnoticed(written_today(name), thorough=False)) == []


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(n, marks=pytest.mark.slow if n in QUICK else pytest.mark.deep)
        for n in RESULTS | LATER
    ],
)
def test_no_edit_goes_unnoticed(name):
    assert list(unnoticed(written_today(name), thorough=True)) == []


@pytest.mark.parametrize(
    "thorough",
    [pytest.param(False, marks=pytest.mark.slow), pytest.param(True, marks=pytest.mark.deep)],
)
@pytest.mark.parametrize("name", [*QUICK, "holds-smt", "violated-envy", "find-none-vacuous"])
def test_no_edit_of_a_certificate_of_release_1_goes_unnoticed(name, thorough):
    document = json.loads((FROZEN / f"{name}.json").read_text("utf-8"))
    assert list(unnoticed(document, thorough)) == []
