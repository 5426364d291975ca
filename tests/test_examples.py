"""Files stored with a release must open in every later one."""

import pytest
from conftest import ROOT

import matchcheck as mc


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.yaml")), ids=lambda p: p.name)
def test_stored_markets_open_whole(path, tmp_path):
    market = mc.load(path)
    mc.save(market, tmp_path / "copy.json")
    assert market.students
    assert mc.load(tmp_path / "copy.json") == market


def test_calls_take_a_document_and_explain_a_path(motivating):
    witness = mc.check("fair(greedy)").witness
    assert mc.run(witness["market"]).matching == witness["matchings"]["greedy"]["matching"]
    assert mc.audit(witness["market"], {"1": float("nan")}).matching == {"1": None, "2": None}
    with pytest.raises(mc.InputError, match=r"matchcheck\.load"):
        mc.run(str(motivating))
