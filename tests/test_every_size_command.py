"""`check` as a user runs it: conjectures of the field, readable proofs, and the files it writes."""

import importlib
import json
import os
import re
import shutil
import subprocess

import pytest
from conftest import ROOT

import matchcheck as mc
from matchcheck.claims.vocabulary import Vocabulary
from matchcheck.cli import searching
from matchcheck.model.deadline import Deadline
from matchcheck.search import checking
from matchcheck.search.first_order.theorems import Theorem, prove
from matchcheck.search.request import Request
from matchcheck.search.space import Space

SMALL = {"students": 1, "schools": 1, "jobs": 1}
EFFICIENT = "check", "non_wasteful(mu)", "--assume", "pareto_efficient(mu)", "--students", 1

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(ROOT)
    TUNING = importlib.import_module("benchmarks.conjectures").TUNING


def checked(conjecture, **settings):
    claim, assume, constraints, resources = conjecture
    return mc.check(claim, assume or (), constraints=constraints, resources=resources, **settings)


def neighbours(conjecture):
    """Nearest first: without the assumption, under wider constraints, of another mechanism."""
    claim = conjecture.claim
    if conjecture.assume:
        yield conjecture._replace(assume="")
    if conjecture.constraints in ("capacity", "matroid"):
        general = re.sub(
            r"\b(da|tkda)\b", lambda name: "greedy" if name[0] == "da" else "cutoff", claim
        )
        yield conjecture._replace(claim=general, constraints="general")
    if conjecture.resources == 1:
        yield conjecture._replace(resources=2)
    for old, new in [
        ("cutoff", "serial_dictatorship"),
        ("weak_claim|tkda", "greedy"),
        ("greedy|serial_dictatorship", "cutoff"),
    ]:
        if (other := re.sub(rf"(?<!chosen\()\b({old})\b", new, claim)) != claim:
            yield conjecture._replace(claim=other)
    yield conjecture._replace(claim=f"not ({claim})")


@pytest.mark.slow
@pytest.mark.parametrize(
    "conjecture",
    [
        pytest.param(c, marks=pytest.mark.deep if k != 19 else (), id=str(k))
        for k, c in enumerate(TUNING)
    ],
)
def test_a_conjecture_is_proved_and_its_false_neighbour_is_not(conjecture):
    assert is_proved(conjecture)
    refuted = (
        n
        for n in neighbours(conjecture)
        if checked(n, all_sizes=False, jobs=1).verdict == "violated"
    )
    assert not is_proved(next(refuted))


def is_proved(conjecture):
    claim, assume, constraints, resources = conjecture
    space = Space(1, 1, constraints, resources or 1)
    request = Request("check", claim, (assume,) if assume else (), Vocabulary(), space)
    return isinstance(prove(request, None, Deadline()), Theorem)


def test_a_printed_proof_cites_only_what_comes_before_it():
    result = mc.check(
        "matched(mu) == matched(nu)",
        "stable(mu) and stable(nu)",
        constraints="capacity",
        proof=True,
        **SMALL,
    )
    argument = result.to_dict()["proof"]["argument"]
    stated = {f"axiom:{name}" for name in argument["axioms"]}
    for section in (*argument["lemmas"], {"name": "", **argument}):
        lines = set()
        for step in section["steps"]:
            references = {r for r in step["by"] if re.match(r"\(\d|lemma:|axiom:", r)}
            assert references <= stated | lines, step
            assert step["says"].count("$") % 2 == 0
            assert "!" not in step["says"]
            lines.add(f"({step['number']})")
        stated.add(f"lemma:{section['name']}")
    assert [lemma["name"] for lemma in argument["lemmas"]] == result.details["proof"]["library"]
    reasons = {reason for step in argument["steps"] for reason in step["by"]}
    assert {"schools have capacities", "the assumption `stable(mu) and stable(nu)`"} <= reasons


def test_a_step_cites_the_facts_that_it_used_and_no_others(cli):
    claim = "all(feasible(s, g - g) for s in schools for g in groups if not feasible(s, g))"
    done = cli("check", claim, "--assume", "common_priority()", "--students", 1, "--proof")
    proof = done.out.partition("Proof of the claim.")[2]
    assert "upper bounds: The empty group is feasible" in proof
    assert "priorit" not in proof


def test_an_invariant_is_printed_with_its_start_and_its_step(cli):
    done = cli("check", "individually_rational(greedy)", "--students", 1, "--proof")
    words = " ".join(done.out.split())
    assert "invariant: At every stage, students have proposed to acceptable schools" in words
    assert "If nobody has proposed yet" in words
    assert "If it was true before the last proposal" in words


def test_latex_holds_the_proof_and_compiles(cli, tmp_path):
    done = cli(
        "check",
        "strategy_proof(rule)",
        "--assume",
        "substitutable(rule) and size_monotone(rule)",
        "--students",
        1,
        "--latex",
        tmp_path / "proof.tex",
    )
    text = (tmp_path / "proof.tex").read_text("utf-8")
    assert (done.code, text.isascii()) == (0, True)
    assert r"\paragraph{Lemma 1.}" in text
    assert_compiles(text, tmp_path)


@pytest.mark.parametrize("tex", [r"`$\evil 5% ^^5c$`", r"$\evil} #&$ `", "$$ `` $\n"])
def test_nothing_that_a_user_types_reaches_tex_raw(tex, tmp_path):
    claim, assumption = f"non_wasteful(mu) # {tex}", f"pareto_efficient(mu) # {tex}"
    lemma = mc.check(claim, assumption, 1, 1)
    for text in map(mc.to_latex, (lemma, mc.check(claim, assumption, 1, 1, lemmas=[lemma]))):
        assert not re.search(r"\\evil|\^\^|(?<!\\)[%#&]", text)
        assert_compiles(text, tmp_path)


def test_a_comment_hides_no_part_of_a_quoted_claim():
    lemma = mc.check("fair(greedy) # or else\n or fair(cutoff)", students=1, schools=1)
    result = mc.check("fair(cutoff) # known", students=1, schools=1, lemmas=[lemma])
    assert r"\texttt{fair(greedy)   or fair(cutoff)}" in mc.to_latex(lemma)
    assert "[fair(greedy) or fair(cutoff)]" in result.scope
    assert result.theorem.statement() == "fair(cutoff) # known"


def assert_compiles(text, tmp_path):
    (tmp_path / "proof.tex").write_text(text, "utf-8")
    assert len(re.findall(r"(?<!\\)\$", text)) % 2 == 0
    assert len(re.findall(r"(?<!\\)\{", text)) == len(re.findall(r"(?<!\\)\}", text))
    if shutil.which("pdflatex"):
        page = r"\documentclass{article}\usepackage{amsmath}"
        page += r"\begin{document}\input{proof}\end{document}"
        subprocess.run(
            ["pdflatex", "-halt-on-error", page], cwd=tmp_path, check=True, capture_output=True
        )


def test_a_failed_attempt_is_reported_and_writes_no_latex(cli, tmp_path):
    claim = "individually_rational(greedy_rechoose)"
    done = cli("check", claim, "--students", 1, "--proof", "--latex", tmp_path / "proof.tex")
    assert done.code == 0
    assert "every size was found: the prover has no theory of greedy_rechoose" in done.out
    assert "what would help" in done.out
    assert "no LaTeX was written" in done.err
    assert not (tmp_path / "proof.tex").exists()


@pytest.mark.parametrize("more", [["--no-all-sizes"], ["--engine", "exhaustive"]])
def test_a_proof_cannot_be_asked_for_where_none_is_tried(cli, more):
    assert cli(*EFFICIENT, "--proof", *more).code == 2


@pytest.fixture
def inputs(tmp_path, motivating, monkeypatch):
    monkeypatch.setattr(checking, "check", lambda *a, **k: pytest.fail("the search began"))
    monkeypatch.chdir(tmp_path)
    shutil.copy(motivating, "pin.yaml")
    (tmp_path / "mine.claims").write_text("always = True\n")
    os.symlink("pin.yaml", "soft.yaml")
    os.link("mine.claims", "hard.claims")
    return "check", "fair(greedy)", "--pin", "pin.yaml", "--definitions", "mine.claims"


@pytest.mark.parametrize("flag", ["--save", "-o", "--latex", "--export"])
@pytest.mark.parametrize("target", ["pin.yaml", "soft.yaml", "mine.claims", "./hard.claims"])
def test_no_output_overwrites_an_input(cli, inputs, tmp_path, flag, target):
    before = (tmp_path / target).read_bytes()
    done = cli(*inputs, flag, target)
    assert (done.code, done.out, "input" in done.err) == (2, "", True)
    assert (tmp_path / target).read_bytes() == before


@pytest.mark.parametrize("other", ["out.json", "folder/../out.json", "link.json"])
def test_two_outputs_cannot_share_a_file(cli, inputs, other):
    os.mkdir("folder")
    os.symlink("out.json", "link.json")
    done = cli(*inputs, "--save", "out.json", "--latex", other)
    assert (done.code, "--save and --latex both write" in done.err) == (2, True)


def test_files_are_written_before_anything_is_printed(cli, tmp_path, monkeypatch):
    saved, seen = tmp_path / "found.json", []
    monkeypatch.setattr(searching, "emit", lambda *_: seen.append(json.loads(saved.read_text())))
    assert cli("check", "fair(greedy)", "--save", saved).code == 1
    assert seen[0]["verdict"] == "violated"
