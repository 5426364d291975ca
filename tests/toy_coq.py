"""A Coq library of two results, small enough to forge and compile in every test."""

import shutil

import pytest

from matchcheck_proofs import coq_build, coq_proofs, coq_statements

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


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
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
