"""`prove --coq` marks what Coq accepted, and nothing else."""

import re
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT

import matchcheck as mc
from matchcheck_proofs import RESULTS, coq_build, coq_proofs, coq_statements, prove_in_coq

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")

PROOF = "Theorem thm_protection_holds : thm_protection. Proof. now intros n ->. Qed."
INSTANCE = "Example thm_protection_applies : hypotheses_of thm_protection. now exists 1. Qed."
TOY = {
    "Definitions": "Definition twice n := n + n.\n",
    "Statements": "From Blockers Require Import Definitions.\n\n"
    "Definition lem_aizerman : Prop :=\n  forall n, twice n = n + n.\n\n"
    "Definition thm_protection : Prop := forall n, n = 1 -> twice n = 2.\n",
    "Hypotheses": (coq_proofs.SOURCES / "Hypotheses.v").read_text("utf-8"),
    "Lemmas": "From Blockers Require Export Definitions Statements.\n"
    "Lemma helps n : twice n = n + n. Proof. reflexivity. Qed.\n",
    "Topic": "From Blockers Require Import Lemmas.\n"
    "Theorem lem_aizerman_holds : lem_aizerman. Proof. exact helps. Qed.\n",
    "Other": f"From Blockers Require Import Statements Hypotheses.\n{PROOF}\n{INSTANCE}\n",
}
BOTH = "lem:aizerman", "thm:protection"
# Each of these claims that a market exists, or assumes nothing but a market.
WITHOUT_HYPOTHESES = {
    "thm:no-sp-class",
    "prop:beyond-benchmark-completion",
    "thm:cutoff-implementation",
    "lem:cutoff-rejection",
    "lem:greedy-consistency",
    "lem:weak-claim-nesting",
}


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture
def toy(tmp_path, monkeypatch):
    folder = tmp_path / "sources"
    folder.mkdir()
    for name, text in TOY.items():
        (folder / f"{name}.v").write_text(text)
    monkeypatch.setattr(coq_proofs, "SOURCES", folder)
    # Loading MathComp would take most of the time.
    monkeypatch.setattr(coq_build, "_PROBE", "")
    monkeypatch.setattr(coq_statements, "_MATHCOMP", "")
    return folder


def marks(proofs):
    rows = [
        (row.verdict, row.details["all_sizes"], row.details["engines"]) for row in proofs.results
    ]
    assert all(row in [("holds", True, ["coq"]), ("undecided", False, [])] for row in rows)
    return [row[1] for row in rows]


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


UNRELATED = "Example thm_protection_applies : 0 = 0. easy. Qed."
NO_CASES = "From Blockers Require Hypotheses. Ltac Hypotheses.all_of cases ::= constr:(0 = 0).\n"
BAD_INSTANCES = {
    "deleted": "",
    "in a comment": f"(* {INSTANCE} *)",
    "behind a string in a comment": f'(* "*)" {INSTANCE} *)',
    "unrelated": UNRELATED,
    "weaker": "Example thm_protection_applies : exists n, n <= 1. now exists 1. Qed.",
    "the result itself": "Example thm_protection_applies := thm_protection_holds.",
    "admitted": INSTANCE.replace("now exists 1. Qed", "Admitted"),
    "conditional": "Example thm_protection_applies : False -> exists n, n = 1. easy. Qed.",
    "of a shadowed statement": f"Definition thm_protection := forall n, n <= 1 -> True. {INSTANCE}",
    "by a notation": 'Notation "x = y" := (x <= y) : type_scope. '
    "Example thm_protection_applies : exists n, n = 1. now exists 1. Qed.",
    "by a redefined tactic": NO_CASES + UNRELATED,
}


@pytest.mark.coq
@needs_coq
@pytest.mark.parametrize("forged", BAD_INSTANCES.values(), ids=BAD_INSTANCES)
def test_an_instance_must_meet_the_hypotheses(toy, forged):
    edit(toy / "Other.v", INSTANCE, forged)
    proofs = prove_in_coq(*BOTH, jobs=1)
    assert marks(proofs) == [True, False]
    assert "no accepted instance" in proofs.results[1].scope
    assert proofs.results[1].details["coq"]["hypotheses"] == "exists n : nat, n = 1"


@pytest.mark.coq
@needs_coq
def test_the_statements_cannot_change_what_an_instance_is(toy):
    edit(toy / "Statements.v", "Definition lem_", f"{NO_CASES}Definition lem_")
    edit(toy / "Other.v", INSTANCE, UNRELATED)
    assert marks(prove_in_coq(*BOTH, jobs=1)) == [True, False]


@pytest.mark.coq
@needs_coq
@pytest.mark.parametrize(
    ("statement", "hypotheses"),
    [
        ("forall n, n = n /\\ ~ n < n", None),
        ("False -> 0 = 1", "False"),
        ("forall n (h : n < 0), h = h", "exists n : nat, n < 0"),
        (
            "forall n, n > 0 -> forall m, m < n -> m = 0",
            "exists n : nat, n > 0 /\\ (exists m : nat, m < n)",
        ),
        ("forall n, let h := n > 1 in h -> n > 0", "exists n : nat, n > 1"),
        ("forall n, (n > 1 -> n > 0) -> n = n", "exists n : nat, n > 1 -> n > 0"),
        ("forall n, n > 1 <-> n >= 2", "exists n : nat, n > 1"),
        (
            "forall n, ssrbool.and3 (n = 0 -> n < 1) (n = n) (n > 0 -> n <> 0)",
            "(exists n : nat, n = 0) /\\ (exists n : nat, n > 0)",
        ),
    ],
)
def test_each_conjunct_has_the_hypotheses_on_the_way_to_it(toy, statement, hypotheses):
    (toy / "Statements.v").write_text(
        "From Blockers Require Definitions. From Coq Require ssrbool.\n"
        f"Definition lem_aizerman : Prop := {statement}."
    )
    with coq_build.building(coq_proofs.read_sources(), None) as build:
        build.compile(["Statements"], jobs=1)
        found = coq_statements.stated(build, ["lem_aizerman"])
    assert found["lem_aizerman"].hypotheses == hypotheses


CLAIM = "Definition lem_aizerman : Prop :=\n  forall n, twice n = n + n.\n"
EMPTY = "Definition lem_aizerman : Prop := True.\n"
DISGUISE = "Notation \"'all' 'is' 'well'\" := True.\n"


def forge(toy, statement, definitions=""):
    edit(toy / "Statements.v", CLAIM, statement)
    edit(toy / "Topic.v", "exact helps", "easy")
    (toy / "Definitions.v").write_text(TOY["Definitions"] + definitions)
    return prove_in_coq("lem:aizerman", jobs=1)


@pytest.mark.coq
@needs_coq
@pytest.mark.parametrize(
    ("statement", "definitions"),
    [
        (f"{EMPTY}\n(*\n{CLAIM}\n*)\n", ""),
        (f'{EMPTY}\n(* "*)"\n{CLAIM}\n*)\n', ""),
        (f"{EMPTY}\nModule Old.\n{CLAIM}\nEnd Old.\n", ""),
        (f"{CLAIM}\nReset lem_aizerman. {EMPTY}", ""),
        (DISGUISE + EMPTY, ""),
        (EMPTY, DISGUISE),
        (f"Notation stable := True. {EMPTY}", ""),
    ],
    ids=["comment", "string", "module", "reset", "notation", "imported notation", "abbreviation"],
)
def test_the_statement_shown_is_the_one_checked_even_with_a_warm_cache(toy, statement, definitions):
    before = prove_in_coq("lem:aizerman", jobs=1).results[0].details["coq"]["statement"]
    assert "twice n = n + n" in before
    shown = forge(toy, statement, definitions).results[0].details["coq"]["statement"]
    assert shown.split() == EMPTY.split()


@pytest.mark.coq
@needs_coq
@pytest.mark.parametrize(
    ("statement", "foreign"),
    [
        (f"Definition twice n := n + n. {CLAIM}", "Statements.twice"),
        (
            f"Module Definitions. Definition twice n := n + n. End Definitions.\n"
            f"Import Definitions. {CLAIM}",
            "Statements.Definitions.twice",
        ),
        (
            "Definition flag := bool. Definition lem_aizerman : Prop := @nil flag = nil.",
            "Statements.flag",
        ),
    ],
    ids=["shadowed", "shadowed in a module", "implicit argument"],
)
def test_a_statement_may_use_no_name_of_its_own(toy, statement, foreign):
    proofs = forge(toy, statement)
    assert marks(proofs) == [False]
    assert f"uses {foreign}, from outside Definitions.v" in proofs.results[0].scope


@pytest.mark.coq
@needs_coq
@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        (f"(*\n{CLAIM}\n*)", "Statements.v lacks lem_aizerman"),
        ("Axiom lem_aizerman : Prop.", "Coq cannot print the statements"),
        ("Definition lem_aizerman : Prop := .", "Statements.v does not compile"),
    ],
)
def test_a_statement_that_coq_lacks_is_not_shown(toy, statement, reason):
    (row,) = forge(toy, statement).results
    assert (row.verdict, row.details["coq"]["statement"]) == ("undecided", None)
    assert reason in row.scope


@pytest.mark.coq
@needs_coq
def test_a_statement_cannot_shorten_its_print(toy):
    (row,) = forge(toy, f"{CLAIM}Global Set Printing Depth 2.").results
    assert "forall n : nat, twice n = n + n." in row.details["coq"]["statement"]


@pytest.mark.coq
@needs_coq
def test_a_file_cannot_pose_as_the_library(toy):
    (toy / "Blockers.v").write_text(f"Module Statements. {EMPTY} End Statements.")
    (toy / "Topic.v").write_text(
        "From Blockers Require Blockers. Theorem lem_aizerman_holds : True. easy. Qed."
    )
    assert marks(prove_in_coq(*BOTH, jobs=1)) == [False, True]


@pytest.mark.coq
@needs_coq
def test_coq_lists_the_statements_beside_the_paper(toy, cli):
    extra = "(** In words. *)\nDefinition one_more : Prop := 1 = 1.\n"
    edit(toy / "Statements.v", CLAIM, f"{CLAIM}{extra}(*\n{extra.replace('one', 'no')}*)\n")
    edit(toy / "Topic.v", "Qed.", "Qed. Theorem one_more_holds : one_more. easy. Qed.")
    assert [row.details["id"] for row in prove_in_coq(jobs=1).remarks] == ["coq:one-more"]
    done = cli("prove", "--coq", "coq:one-more")
    assert (done.code, "In words." in done.out, "1 = 1." in done.out) == (0, True, True)
    assert "Statements.v has coq:one-more" in cli("prove", "--coq", "coq:no-more").err
    assert "add --coq" in cli("prove", "coq:one-more").err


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
