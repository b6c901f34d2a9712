"""Reading the API reference in a browser."""

from tests.support.browser import check_page


def test_an_integrator_finds_a_route_its_example_and_its_model(new_page):
    page = new_page()
    page.goto("/docs")
    check_page(page, "api-reference")
    page.get_by_role("link", name="Create installation", exact=True).click()
    operation = page.locator("#create_installation")
    operation.get_by_text("An answer").click()
    assert operation.get_by_text('"etag"').is_visible()
    check_page(page, "api-topic")
    operation.get_by_role("link", name="InstallationRecord").click()
    assert page.get_by_role("rowheader", name="unlocode").is_visible()
    check_page(page, "api-model")
