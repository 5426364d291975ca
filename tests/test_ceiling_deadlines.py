"""`ceilings` and `compare` are stopped at one step after another, by the clock and by Ctrl-C."""

import threading

import pytest

import matchcheck as mc
from matchcheck.model import deadline
from matchcheck.optimize import maximizing
from matchcheck.report.ceilings import ceilings_text, comparison_text
from matchcheck.report.comparison_page import comparison_page

MARKET = mc.generate(24, 3, weights=True, seed=2)
# Each look at the clock takes this long, so a solver's own limit never ends it first.
TICK = 100
# Looks that it takes to wind up: a few for each objective and each cross-check.
SLACK = 60


class Clock:
    def __init__(self, monkeypatch, interrupt_at=None):
        self.looks, self._interrupt_at = 0, interrupt_at
        monkeypatch.setattr(deadline, "now", self)

    def __call__(self):
        if threading.current_thread() is threading.main_thread():
            self.looks += 1
            if self.looks == self._interrupt_at:
                raise KeyboardInterrupt
        return self.looks * TICK


@pytest.fixture(scope="module")
def optima():
    return mc.ceilings(MARKET, None).ceilings


def check_truthful(result, optima):
    for name, found in result.ceilings.items():
        assert found.value <= optima[name].value <= found.bound
        assert (found.proved_by is not None) == found.optimal
        assert not found.optimal or found.exact_value == optima[name].exact_value
        assert found.greedy in (None, optima[name].greedy)
        assert not found.cross_check or found.cross_check.verdict != "disagrees"
        for s in MARKET.schools:
            assert MARKET.feasible(s, [i for i, t in found.matching.items() if t == s])
    assert "None" not in ceilings_text(result)


@pytest.mark.parametrize("solver", maximizing.SOLVERS)
def test_objectives_and_cross_checks_share_one_limit(solver, optima, monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    proved = set()
    for looks in (0, 10, 30, 60, 100, 150, 300, 10**6):
        with monkeypatch.context() as patch:
            clock = Clock(patch)
            options = {"time_limit": looks * TICK, "solver": solver, "cross_check": True}
            result = mc.ceilings(MARKET, None, **options)
        assert clock.looks <= looks + SLACK
        check_truthful(result, optima)
        proved.add(all(found.optimal for found in result.ceilings.values()))
    assert proved == {False, True}


@pytest.mark.parametrize(("call", "role"), [("ceiling", "floor"), ("compare", "baseline")])
def test_without_a_floor_there_is_no_result(call, role, cli, motivating, monkeypatch):
    Clock(monkeypatch)
    done = cli(call, motivating, f"--{role}", "greedy", "--time-limit", 1)
    assert (done.code, done.out) == (
        3,
        f"undecided: the time limit was reached in the {role}, greedy\n",
    )


def test_a_comparison_names_the_rows_that_it_lacks(optima, monkeypatch):
    whole, lacking = mc.compare(MARKET).mechanisms, set()
    for looks in (2**k for k in range(11)):
        with monkeypatch.context() as patch:
            clock = Clock(patch)
            try:
                result = mc.compare(MARKET, time_limit=looks * TICK)
            except mc.LimitError:
                continue
        assert clock.looks <= looks + SLACK
        assert [*result.mechanisms, *result.unfinished] == list(whole)
        for name, row in result.mechanisms.items():
            assert row | {"employment": 0} == whole[name] | {"employment": 0}
        most = result.most_employment
        assert most.value <= optima["employment"].value <= most.bound
        for text in (comparison_text(result), comparison_page(result, "m", "index")):
            assert ("Stopped before" in text) == bool(result.unfinished)
        lacking.add(bool(result.unfinished))
    assert lacking == {False, True}


def test_a_comparison_that_lacks_a_row_is_undecided(cli, motivating, monkeypatch):
    def too_slow(*_):
        raise deadline.OutOfTimeError

    monkeypatch.setattr("matchcheck.optimize.comparison.run", too_slow)
    done = cli("compare", motivating, "--mechanisms", "kda,greedy", "--json")
    assert (done.code, [*done.json["mechanisms"]], done.json["unfinished"]) == (
        3,
        ["kda"],
        ["greedy"],
    )
    assert cli("compare", motivating, "--mechanisms", "greedy,nothing").code == 2


@pytest.mark.parametrize("solver", maximizing.SOLVERS)
def test_ctrl_c_at_any_step_leaves_what_is_known(solver, optima, monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    for look in range(8, 200, 13):
        with monkeypatch.context() as patch:
            clock = Clock(patch, interrupt_at=look)
            with pytest.raises(KeyboardInterrupt) as stop:
                mc.ceilings(MARKET, None, time_limit=None, solver=solver, cross_check=True)
        assert clock.looks <= look + SLACK
        check_truthful(stop.value.result, optima)
