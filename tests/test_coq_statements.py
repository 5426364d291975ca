"""`prove --coq` shows the statement that Coq checked, with an instance of its hypotheses."""

import pytest
import toy_coq
from toy_coq import BOTH, INSTANCE, TOY, edit, marks, needs_coq

from matchcheck_proofs import coq_build, coq_proofs, coq_statements, prove_in_coq

own_cache, toy = toy_coq.own_cache, toy_coq.toy  # fixtures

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
