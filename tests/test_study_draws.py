import numpy as np
import pytest

import matchcheck as mc
from matchcheck.study.draws import Setting, load_data
from matchcheck.study.synthetic import synthetic_data

CELLS = [(resources, kind) for resources in (1, 3) for kind in (1, 2, 3, 4)]


def test_the_synthetic_market_has_the_shape_of_fy2017():
    data = synthetic_data()
    assert data.needs.sum(axis=0).tolist() == [332, 498, 9]
    assert np.bincount(data.needs.sum(axis=1)).tolist() == [0, 157, 35, 34, 41, 34, 21, 6, 1]
    assert data.room.sum(axis=0).tolist() == [329, 496, 9]
    assert data.compatible.shape == (329, 20)
    assert data.weights.max() == 1


def test_the_synthetic_market_says_so_and_survives_its_document():
    market = mc.import_hias(seed=1)
    assert "Synthetic" in market.note
    assert "Synthetic" in mc.run(market).to_dict()["note"]
    assert mc.Market.from_dict(market.to_dict()) == market


@pytest.mark.parametrize("kind", [1, 2, 3, 4])
def test_a_seed_gives_the_same_preferences_under_one_and_three_resources(kind):
    one, three = (mc.import_hias(None, resources, kind, 5) for resources in (1, 3))
    for wide, narrow in zip(one.preferences, three.preferences, strict=True):
        assert tuple(s for s in wide if s in narrow) == narrow
    assert one.preferences != mc.import_hias(None, 1, kind, 6).preferences


def test_each_type_mixes_its_own_parts_of_utility():
    setting = Setting(synthetic_data(), 1)
    common, own, third, fourth = (setting.utilities(kind, 3) for kind in (1, 2, 3, 4))
    assert (common == common[0]).all()
    assert len(np.unique(own)) == own.size
    assert np.allclose(third, own + setting.data.weights)
    assert np.allclose(fourth, common + setting.data.weights)
    for i, listed in enumerate(setting.market(3, 3).preferences):
        assert (np.diff(third[i, list(listed)]) < 0).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"resources": 2}, "resources is 2; use one of 1, 3"),
        ({"preference_type": "2"}, "preference type is '2'"),
        ({"seed": -1}, "seed is -1"),
        ({"join": "nam"}, "did you mean 'name'"),
    ],
)
def test_bad_settings_are_named(options, message):
    with pytest.raises(mc.InputError, match=message):
        mc.import_hias(**options)


def test_fy2017_has_the_known_pairs_and_ties_go_to_the_lower_index(hias_folder):
    data = load_data(hias_folder)
    assert [Setting(data, r).acceptable.sum() for r in (1, 3)] == [4132, 4017]
    market = mc.import_hias(hias_folder)
    assert market.preferences.count(()) == 2
    assert "Synthetic" not in market.note
    for s, priority in enumerate(market.priorities):
        assert list(priority) == sorted(priority, key=lambda i: (-market.weight(i, s), i))


@pytest.mark.parametrize(("resources", "kind"), CELLS)
def test_on_fy2017_nobody_is_worse_off_under_greedy_than_under_kda(hias_folder, resources, kind):
    market = mc.import_hias(hias_folder, resources, kind, seed=1)
    verdict = mc.dominates(market, mc.run(market, "greedy"), mc.run(market, "kda"), strict=True)
    assert verdict.verdict == "holds"


@pytest.mark.parametrize(
    ("resources", "kind"),
    [pytest.param(*cell, marks=() if cell == (3, 2) else pytest.mark.deep) for cell in CELLS],
)
def test_on_fy2017_the_three_ceilings_are_proved(hias_folder, resources, kind):
    found = mc.ceilings(mc.import_hias(hias_folder, resources, kind, seed=1)).ceilings
    assert list(found) == ["beneficiaries", "placement", "employment"]
    for ceiling in found.values():
        assert ceiling.optimal
        assert ceiling.value >= max(ceiling.greedy, ceiling.floor)


@pytest.mark.deep
@pytest.mark.parametrize(("resources", "kind"), CELLS)
def test_on_fy2017_compare_finds_the_known_employment(hias_folder, resources, kind):
    result = mc.compare(mc.import_hias(hias_folder, resources, kind, seed=1))
    assert result.mechanisms["greedy"]["worse"] == 0 < result.mechanisms["greedy"]["better"]
    assert result.most_employment.optimal
    assert result.most_employment.value == pytest.approx({1: 77.7508, 3: 72.7862}[resources], 1e-6)
