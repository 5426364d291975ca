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
