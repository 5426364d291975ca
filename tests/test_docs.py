"""Runs the examples in the README, the docs and every command's help."""

import doctest
import inspect
import re
import shlex
import shutil

import pytest
from conftest import ROOT

import matchcheck as mc
from matchcheck.cli.app import command_names

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def shows(expected, printed):
    """A line of three dots stands for any lines, and three dots within a line for any text."""
    pattern = "".join(
        r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in expected.splitlines()
    )
    return re.fullmatch(pattern, printed) is not None


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.stem == "findings"))
        for page in PAGES
        if BLOCK.search(page.read_text("utf-8"))
    ],
)
def test_examples_print_what_the_page_shows(page, cli):
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            report, runner = [], doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert not runner.run(test, out=report.append, clear_globs=False).failed, report[0]
            names = test.globs
            continue
        for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, _, expected = example.partition("\n")
            program, *arguments = shlex.split(command)
            assert program == "matchcheck"
            done = cli(*arguments)
            assert shows(expected, done.err + done.out), f"{command}\n{done.err}{done.out}"


@pytest.mark.filterwarnings("ignore::matchcheck.MarketWarning")
@pytest.mark.parametrize(
    "name", [name for name in mc.__all__ if not name.endswith(("Error", "Warning"))]
)
def test_every_public_name_has_an_example_that_runs(name):
    text = inspect.getdoc(getattr(mc, name)) or ""
    test = doctest.DocTestParser().get_doctest(text, {"mc": mc}, name, None, 0)
    report, runner = [], doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert test.examples
    assert not runner.run(test, out=report.append).failed, report[0]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_lists_every_page_and_the_reference_every_name():
    readme, reference = PAGES[0].read_text("utf-8"), (ROOT / "docs/reference.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert [name for name in mc.__all__ if not re.search(rf"`mc\.{name}\b", reference)] == []
    assert [name for name in command_names() if f"`{name}" not in reference] == []


@pytest.mark.parametrize(
    "command",
    [*command_names(), "import hias", "import tables", "import preflib", "import dictionaries"],
)
def test_every_help_has_an_example_that_runs(cli, command):
    text = cli(*command.split(), "--help").out
    example = re.search(r"Example: matchcheck (.*?)\n\n", text, re.DOTALL)
    assert example
    # Help is wrapped at spaces and after hyphens.
    arguments = shlex.split(re.sub(r"-\n\s+", "-", example[1]))
    assert cli(*arguments).code in (0, 1)
