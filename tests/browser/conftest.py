from pathlib import Path

import pytest

from tests.support.page_coverage import unchecked_after


@pytest.fixture(autouse=True)
def every_page_is_checked(request, tmp_path_factory):
    """When the whole folder is run, its last test fails if some page template got `check_page` in none of them."""
    from tests.support.browser import CHECKED

    CHECKED.clear()
    yield
    here, config = Path(__file__).parent, request.config
    tests = [item for item in request.session.items if item.path.parent == here]
    if config.option.keyword or {item.path for item in tests} != set(here.glob("test_*.py")):
        return
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if hasattr(config, "workerinput") else own
    unchecked = unchecked_after(request.node.nodeid, CHECKED, tests, shared / "checked-pages")
    assert not unchecked, f"No browser test calls check_page on {sorted(unchecked)}"


# Playwright keeps an event loop running in this thread, which must have ended before tests of other folders run.
@pytest.fixture(scope="module")
def browser():
    from tests.support.browser import chromium

    with chromium() as browser:
        yield browser


@pytest.fixture
def new_page(browser, server):
    """Opens a tab: signed out, or signed in as a new person of an actor's organisation."""
    from tests.support.browser import open_page

    pages = []

    def new(actor=None, member_role="owner", **options):
        from tests.support.accounts import session_token

        token = session_token(server.portal, actor.id, member_role) if actor else None
        pages.append(open_page(browser, server.url, token, **options))
        return pages[-1]

    yield new
    for page in pages:
        page.context.close()
    assert [problem for page in pages for problem in page.problems] == []
