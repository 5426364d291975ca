"""`prove --coq` marks what Coq accepted, and nothing else."""

import re
import shutil
import subprocess
import sys

import pytest
import toy_coq
from conftest import ROOT
from toy_coq import BOTH, TOY, edit, marks, needs_coq

import matchcheck as mc
from matchcheck_proofs import RESULTS, coq_build, coq_proofs, coq_statements, prove_in_coq

own_cache, toy = toy_coq.own_cache, toy_coq.toy  # fixtures

# Each of these claims that a market exists, or assumes nothing but a market.
WITHOUT_HYPOTHESES = {
    "thm:no-sp-class",
    "prop:beyond-benchmark-completion",
    "thm:cutoff-implementation",
    "lem:cutoff-rejection",
    "lem:greedy-consistency",
    "lem:weak-claim-nesting",
}


@pytest.mark.coq
@needs_coq
@pytest.mark.parametrize(
    ("file", "old", "new", "reason"),
    [
        ("Topic", "Proof. exact helps. Qed.", "Admitted.", "rests on Axioms: Topic.lem_aizerman"),
        ("Lemmas", "Proof. reflexivity. Qed.", "Admitted.", "rests on Axioms: Lemmas.helps"),
        (
            "Topic",
            "Theorem lem_aizerman_holds : lem_aizerman. Proof. exact helps.",
            "Axiom all : False. Theorem lem_aizerman_holds : lem_aizerman. Proof. case all.",
            "rests on Axioms: Topic.all",
        ),
        (
            "Topic",
            "Theorem lem_aizerman_holds : lem_aizerman. Proof. exact helps.",
            "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. "
            "Theorem lem_aizerman_holds : lem_aizerman. Proof. case (loop 0).",
            "assumed to be guarded",
        ),
        (
            "Topic",
            ": lem_aizerman. Proof. exact helps.",
            ": twice 0 = 0 + 0. Proof. apply helps.",
            "not accepted as a proof of its statement",
        ),
        (
            "Topic",
            "Theorem lem_aizerman_holds : lem_aizerman. Proof. exact helps.",
            "Definition lem_aizerman := True. Theorem lem_aizerman_holds : lem_aizerman. exact I.",
            "not accepted as a proof of its statement",
        ),
        ("Lemmas", "reflexivity", "idtac", "Lemmas.v does not compile"),
        ("Topic", "Theorem", "(* Theorem *) Remark", "no Coq file has the theorem"),
        ("Topic", "Qed.", "Qed. Example lem_aizerman_applies : True. Admitted.", "no accepted"),
    ],
    ids=[
        "admitted",
        "admitted lemma",
        "axiom",
        "unchecked recursion",
        "weaker type",
        "shadowed statement",
        "broken lemma",
        "no theorem",
        "admitted instance",
    ],
)
def test_a_bad_proof_loses_its_mark_and_no_other_does(toy, file, old, new, reason):
    edit(toy / f"{file}.v", old, new)
    proofs = prove_in_coq(*BOTH, jobs=1)
    assert marks(proofs) == [False, True]
    assert reason in proofs.results[0].scope


@needs_coq
def test_an_interrupt_ends_the_compilers_that_are_running(toy, monkeypatch):
    started, start = [], subprocess.Popen

    def endless(_, **options):
        started.append(start([sys.executable, "-c", "import time; time.sleep(60)"], **options))
        return started[-1]

    def interrupt(done, total):
        if started:
            raise KeyboardInterrupt

    with coq_build.building(coq_proofs.read_sources(), None) as build:
        monkeypatch.setattr(subprocess, "Popen", endless)
        with pytest.raises(KeyboardInterrupt):
            build.compile(["Definitions"], 1, interrupt)
    assert [process.returncode not in (None, 0) for process in started] == [True]


@needs_coq
def test_the_cache_serves_only_the_same_content(toy, cli):
    first = cli("prove", "--coq", *BOTH, "--json")
    assert (first.code, len(first.json["coq"]["compiled"])) == (0, len(TOY))
    again = prove_in_coq(*BOTH, jobs=1)
    assert (marks(again), again.coq["compiled"]) == ([True, True], [])
    assert "forall n : nat, twice n = n + n." in cli("prove", "--coq", "lem:aizerman").out
    edit(toy / "Definitions.v", "n + n", "n + 1")
    edited = cli("prove", "--coq", *BOTH)
    assert edited.code == 3
    assert "Lemmas.v does not compile" in edited.out
    assert "1 hold (1 for every size), 0 are violated and 1 are undecided" in edited.out


@pytest.mark.coq
@needs_coq
def test_a_damaged_cache_is_rebuilt_and_an_unusable_one_bypassed(toy, monkeypatch):
    prove_in_coq("thm:protection", jobs=1)
    cache = coq_build.cache_folder()
    entry = (cache / "Other").read_bytes()
    (cache / "Other").write_bytes(entry[:-9] + bytes([entry[-9] ^ 1]) + entry[-8:])
    (cache / "Definitions").write_bytes(b"")
    (cache / "Statements").unlink()
    (cache / "Statements").mkdir()
    proofs = prove_in_coq("thm:protection", jobs=1)
    assert (marks(proofs), len(proofs.coq["compiled"])) == ([True], 3)
    assert prove_in_coq("thm:protection", jobs=1).coq["compiled"] == ["Statements.v"]
    monkeypatch.setenv("XDG_CACHE_HOME", str(toy / "Topic.v"))
    assert marks(prove_in_coq("thm:protection", jobs=1)) == [True]
    assert {path.stem for path in toy.iterdir()} == TOY.keys()


@needs_coq
def test_a_missing_library_or_a_circle_of_files_is_bad_input(toy, monkeypatch):
    edit(toy / "Lemmas.v", "Export Definitions", "Export Topic")
    with pytest.raises(mc.InputError, match="circle"):
        prove_in_coq(*BOTH)
    monkeypatch.setattr(coq_build, "_PROBE", "From mathcomp Require not_installed.\n")
    with pytest.raises(mc.InputError, match="apt-get install coq libcoq-mathcomp-ssreflect"):
        prove_in_coq(*BOTH)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "apt-get install coq libcoq-mathcomp-ssreflect"),
        (["--deep"], "drop --deep"),
        (["--list"], "stand alone"),
        (["--jobs", 0], "1 or more"),
        (["protection"], "did you mean 'thm:protection'"),
        (["remark:weak-claim-on-matroids"], "drop --coq"),
    ],
)
def test_no_coq_and_bad_input(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = cli("prove", "--coq", *arguments)
    assert (done.code, done.out) == (2, "")
    assert message in done.err


def test_the_sources_assume_nothing():
    forbidden = r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Abort|native_compute)\b|Checking"
    for name, text in coq_proofs.read_sources().items():
        assert not re.search(forbidden, coq_build.without_comments(text)), name


@pytest.mark.coq
@needs_coq
def test_coq_accepts_the_whole_paper_the_errata_and_the_findings(cli):
    done = cli("prove", "--coq", "--json")
    results, remarks = done.json["results"], done.json["remarks"]
    assert [row["id"] for row in results] == list(RESULTS)
    assert "coq:process-ends" in [row["id"] for row in remarks]
    for row in results + remarks:
        assert (row["all_sizes"], row["engines"]) == (True, ["coq"]), row["scope"]
        assert row["coq"]["statement"]
    assert {row["id"] for row in results if not row["coq"]["hypotheses"]} == WITHOUT_HYPOTHESES
    assert done.code == 0
    errata, findings, paper = (
        (ROOT / "docs" / f"{page}.md").read_text("utf-8")
        for page in ("errata", "findings", "paper")
    )
    assert set(re.findall(r"coq:[\w-]+", errata + findings + paper)) == {r["id"] for r in remarks}
    shown = re.search(r"```coq\n(.*?)```", findings, re.S)[1]
    assert shown.split() in [row["coq"]["statement"].split() for row in remarks]
    sources = coq_proofs.read_sources()
    with coq_build.building(sources, coq_build.cache_folder()) as build:
        build.compile(sources, jobs=2)
        assert not build.failures
        cited = re.findall(r"`(Counterexamples)\.(\w\w+)`", errata)
        assert cited
        coq_statements.stated(build, [])
        assert coq_proofs._fault(build, [coq_proofs.Theorem(*one) for one in cited]) is None


@pytest.mark.coq
@needs_coq
def test_a_changed_definition_of_greedy_breaks_the_real_proofs(tmp_path, monkeypatch):
    folder = shutil.copytree(coq_proofs.SOURCES, tmp_path / "sources")
    monkeypatch.setattr(coq_proofs, "SOURCES", folder)
    assert marks(prove_in_coq("lem:greedy-consistency")) == [True]
    edit(folder / "Definitions.v", "then i |: chosen else chosen", "then i |: chosen else set0")
    assert marks(prove_in_coq("lem:greedy-consistency")) == [False]
