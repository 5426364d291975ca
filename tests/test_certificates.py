import copy
import json
import shutil
import subprocess

import pytest
from conftest import ROOT

import matchcheck as mc

STORED = ROOT / "examples" / "weak-fairness.certificate.json"


def test_a_stored_certificate_verifies_with_no_solver(python):
    done = python("-X", "importtime", "-m", "matchcheck", "verify", STORED)
    assert (done.code, done.out.split(":")[0]) == (0, "holds")
    assert not {"z3", "ortools"} & {line.split("|")[-1].strip() for line in done.err.splitlines()}


@pytest.mark.parametrize(
    "search",
    [
        lambda: mc.check("strategy_proof(cutoff)", constraints="matroid"),
        lambda: mc.check("dominates(rule, mu)", "fair(mu)"),
        lambda: mc.check("dominates(kda, greedy)", constraints="resources", resources=2),
        lambda: mc.check("pareto_efficient(greedy)", constraints="capacity"),
        lambda: mc.check("dominates(greedy, mu)", "fair(mu)", engine="smt"),
        lambda: mc.check("mine(mu)", definitions="def mine(m): return fair(m)"),
        lambda: mc.check("fair(greedy)", pin=mc.load(ROOT / "examples" / "motivating.yaml")),
        lambda: mc.find("not non_wasteful(tkda)", constraints="resources"),
        lambda: mc.find("not fair(cutoff)"),
    ],
)
def test_saved_results_verify(tmp_path, search):
    mc.save_certificate(search(), tmp_path / "saved.yaml")
    assert mc.verify(tmp_path / "saved.yaml").verdict == "holds"


def altered(path, value):
    document = json.loads(STORED.read_text())
    part = document
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = copy.deepcopy(value)
    return document


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (["claim"], "individually_rational(greedy)"),
        (["assume"], ["matroid"]),
        (["claim"], "fair(greedy)"),  # refuted here too, but this market is not the smallest
        (["students"], 2),
        (["constraints"], "matroid"),
        (["constraints"], "capacity"),
        (["verdict"], "holds"),
        (["witness", "market", "schools", "a", "feasible"], [["1", "2", "3"]]),
        (["witness", "matchings", "greedy", "matching"], {}),
        (["witness", "matchings", "greedy", "proposers"], ["1"]),
    ],
)
def test_an_altered_certificate_is_violated(path, value):
    assert mc.verify(altered(path, value)).verdict == "violated"


def test_a_scope_that_needs_a_solver_is_undecided():
    document = mc.check("fair(cutoff)", students=2).to_dict() | {"students": 7}
    assert mc.verify(document).verdict == "undecided"


def test_what_was_not_checked_is_named(cli, tmp_path):
    assert mc.verify(STORED).details["unchecked"] == []
    assert cli("verify", STORED, "--strict").code == 0
    mc.save_certificate(mc.check("fair(cutoff)", students=2), tmp_path / "c.json")
    done = cli("verify", tmp_path / "c.json")
    assert (done.code, done.out.split(":")[0]) == (0, "holds in part")
    assert "unchecked: all_sizes, proof" in done.out
    strict = cli("verify", tmp_path / "c.json", "--strict", "--json")
    assert (strict.code, strict.json["unchecked"]) == (3, ["all_sizes", "proof"])
    assert (strict.json["all_sizes"], strict.json["whole"]) == (False, False)


def test_the_statement_that_was_checked_is_printed(cli, tmp_path):
    own = "def fair(m):\n    return True"
    result = mc.check("fair(mu)", "non_wasteful(mu)", 2, 1, "exhaustive", definitions=own)
    mc.save_certificate(result, tmp_path / "c.json")
    lines = [line.strip() for line in cli("verify", tmp_path / "c.json").out.splitlines()]
    assert {"claim: fair(mu)", "assuming non_wasteful(mu)", "return True"} <= set(lines)


def test_no_key_or_claim_poses_as_a_verdict(cli, tmp_path):
    document = altered(["claim"], "weakly_fair(\ngreedy\n)")
    (tmp_path / "c.json").write_text(json.dumps(document | {"x\nholds: all": 1}))
    first, *rest = cli("verify", tmp_path / "c.json").out.splitlines()
    assert first.startswith("holds in part: ")
    assert all(line.startswith("  ") for line in rest)


def forged_for_every_size(claim, **size):
    """Edited with care: the scope and the proof agree with `all_sizes`."""
    honest = mc.check("fair(cutoff)", students=1, schools=1).to_dict()
    bounded = mc.check(claim, engine="exhaustive", **size).to_dict()
    return bounded | {key: honest[key] for key in ("scope", "all_sizes", "proof")}


def test_a_forged_proof_of_a_false_claim_is_refuted_by_a_larger_market():
    result = mc.verify(forged_for_every_size("weakly_fair(greedy)", students=2, schools=2))
    assert result.verdict == "violated"
    assert len(result.witness["market"]["students"]) == 3


def test_a_forged_proof_that_nothing_refutes_never_passes_for_checked():
    forged = forged_for_every_size("len(students) < 9", students=1, schools=1)
    assert mc.verify(forged).details["whole"] is False
    assert mc.verify(forged, strict=True).verdict == "undecided"
    assert mc.verify(forged, solver="z3").verdict == "undecided"


@pytest.mark.parametrize("value", [True, 1, "true", "false"])
def test_all_sizes_cannot_be_switched_on(tmp_path, value):
    bounded = mc.check("fair(cutoff)", students=1, engine="exhaustive").to_dict()
    (tmp_path / "c.json").write_text(json.dumps(bounded | {"all_sizes": value}))
    assert mc.verify(tmp_path / "c.json").verdict == "violated"


def test_a_settled_size_that_has_a_counterexample_is_violated():
    undecided = mc.check("fair(greedy)", engine="sample", samples=0).to_dict()
    rows = mc.check("fair(cutoff)", students=2, engine="smt", all_sizes=False).details["settled"]
    result = mc.verify(undecided | {"settled": rows})
    assert "counterexample with 2 students and 1 school" in result.witness["reason"]


def test_assumptions_that_nothing_satisfies_cannot_be_passed_off():
    honest = mc.check("fair(mu)", "fair(mu)", 1, 1, "exhaustive").to_dict()
    result = mc.verify(honest | {"assume": ["not individually_rational(mu)"]})
    assert "no market satisfies the assumptions" in result.witness["reason"]


def test_what_every_smallest_counterexample_has_is_checked():
    honest = mc.check("fair(greedy)")
    assert honest.witness["remark"].endswith("has a student who fits nowhere")
    assert honest.scope.endswith(honest.witness["remark"])
    assert mc.verify(honest).details["unchecked"] == []
    for other, verdict in (("an empty list", "violated"), ("a twin", "undecided")):
        forged = json.dumps(honest.to_dict()).replace("a student who fits nowhere", other)
        assert mc.verify(json.loads(forged), strict=True).verdict == verdict


def test_a_false_promise_of_symmetry_is_found_out():
    named = {"predicates": {"calm": lambda market: market.priorities[0][0] == 0}}
    result = mc.check("calm()", students=2, schools=1, symmetric=True, **named)
    assert result.verdict == "holds"
    assert mc.verify(result, **named).verdict == "violated"


def test_a_large_witness_is_replayed_without_a_solver(python, tmp_path):
    lists = {"1": ["a", "b"], "2": ["b", "a"]} | {i: [] for i in "34567"}
    schools = {s: {"priority": list(lists), "capacity": 1} for s in "ab"}
    students = {i: {"prefers": listed} for i, listed in lists.items()}
    market = mc.Market.from_dict({"students": students, "schools": schools})
    pinned = {"pin": market, "keep": ["constraints", "priorities", "preferences"]}
    result = mc.check("pareto_efficient(mu)", "non_wasteful(mu)", engine="smt", **pinned)
    mc.save_certificate(result, tmp_path / "c.json")
    done = python("-X", "importtime", "-m", "matchcheck", "verify", tmp_path / "c.json", "--json")
    assert (done.code, "witness.reasons" in done.json["unchecked"]) == (0, True)
    assert "ortools" not in done.err


def test_a_check_that_is_cut_short_vouches_for_nothing():
    def interrupt(done, total, label):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stopped:
        mc.verify(STORED, progress=interrupt)
    for result in (stopped.value.result, mc.verify(STORED, time_limit=0, strict=True)):
        assert result.verdict == "undecided"
        assert {"smallest", "settled"} <= set(result.details["unchecked"])


def test_a_newer_format_is_refused():
    with pytest.raises(mc.InputError, match="upgrade matchcheck"):
        mc.verify(altered(["format"], 2))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    awkward = mc.Market.from_dict(
        {
            "students": {"a_1 & 50%": {"prefers": ["#\\x"]}, "^~": {"prefers": []}},
            "schools": {"#\\x": {"priority": ["a_1 & 50%"], "capacity": 1}},
        }
    )
    sources = [
        awkward,
        mc.check("strategy_proof(greedy)"),
        mc.check("order_independent(greedy)"),
        mc.check("dominates(rule, mu)"),
        mc.check("fair(kda)", constraints="resources", resources=2),
    ]
    body = "\n\n".join(map(mc.to_latex, sources))
    text = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "a.tex").write_text(text)
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-800:]
