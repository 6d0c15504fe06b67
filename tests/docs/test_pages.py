"""The manual hangs together, and its reference is that of today's commands."""

import re

import pytest

from tests.conftest import ROOT
from tests.docs import reference
from tests.docs.manual import PAGES, prose, read

CONTEXTS = list(reference.contexts())


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = (ROOT / page).parent / path if path else ROOT / page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES)
def test_every_relative_link_resolves(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page))
    assert [link for link in links if not resolves(page, link)] == []


def test_the_readme_lists_every_page():
    table = read("README.md").partition("\n## Manual\n")[2].partition("\n## ")[0]
    assert sorted(re.findall(r"^\| \[[^]]+\]\((.+?)\)", table, re.MULTILINE)) == sorted(PAGES[1:])


@pytest.mark.parametrize("page", PAGES)
def test_no_code_is_merely_indented(page):
    """Only fenced examples are run."""
    assert re.findall(r"\n\n {4}.*", prose(page)) == []


@pytest.mark.parametrize("page", PAGES)
def test_commands_in_the_prose_exist_with_their_options(page):
    for mention in re.findall(r"`(steelkb [^`]+)`", prose(page)):
        words = mention.split()
        context = CONTEXTS[0]
        for word in words[1:]:
            if word.startswith("-"):
                assert any(word in each.opts + each.secondary_opts for each in context.command.get_params(context)), (
                    word
                )
            elif under := {each.info_name: each for each in CONTEXTS if each.parent is context}:
                assert word in under, mention
                context = under[word]


def test_the_reference_is_current():
    assert read(reference.PAGE) == reference.current_page(), "run: python -m tests.docs.reference"


@pytest.mark.parametrize("context", CONTEXTS[1:], ids=lambda context: context.info_name)
def test_every_command_has_an_example_that_parses(context):
    example = re.search(r"Example: .*?(steelkb [^)\n]+)", context.command.epilog or "")
    assert example, "give the command an epilog that begins with 'Example: '"
    assert context.info_name in reference.parse(example[1])


def test_the_reference_names_every_environment_variable():
    source = "".join(read(path) for path in (ROOT / "kb").rglob("*.py"))
    variables = set(re.findall(r'environ(?:\.get\(|\[)"(\w+)"', source))
    assert "STEELKB_HOME" in variables
    assert [name for name in variables if f"`{name}" not in prose(reference.PAGE)] == []
