import pytest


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
