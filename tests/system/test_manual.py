"""The manual's links, and the files that it names, lead somewhere."""

import re

import pytest

from tests.support.checkout import ROOT

PAGES = sorted(
    page for pattern in ("README.md", "docs/*.md", "examples/*.md", "clients/*/*.md") for page in ROOT.glob(pattern)
)
FOLDERS = "api|benchmarks|clients|docs|domain|examples|migrations|openapi|templates|tests"

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text_of(page):
    return page.read_text(encoding="utf-8")


def links_of(page):
    """The file and the anchor of each relative link."""
    links = [link.partition("#") for link in re.findall(r"\]\(([^)\s:]+)\)", text_of(page))]
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in links]


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_each_relative_link_leads_to_a_file_and_a_heading(page):
    broken = [
        (file, anchor)
        for file, anchor in links_of(page)
        if not file.exists() or (anchor and anchor not in anchors_of(file))
    ]
    assert broken == []


@each_page
def test_each_file_that_is_named_exists(page):
    named = re.findall(rf"[` @]((?:{FOLDERS})/[\w./-]*[\w/])", text_of(page))
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_the_readme_links_every_page():
    linked = {file for file, _ in links_of(ROOT / "README.md")}
    assert set(ROOT.glob("docs/*.md")) - linked == set()


def test_the_method_names_modules_and_tests_that_exist():
    method = text_of(ROOT / "docs/method.md")
    modules = {f"domain/{name}" for name in re.findall(r"`(?:domain/|(?!tests/))([\w/]+\.py)`", method)}
    tests = {f"tests/domain/{name}.py" for name in re.findall(r"`(test_\w+)`", method)}
    assert modules and tests
    assert [path for path in modules | tests if not (ROOT / path).exists()] == []
