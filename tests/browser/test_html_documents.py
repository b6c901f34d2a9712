from api.formats.documents import render
from domain.documents.report import report
from tests.support.browser import check_page, open_page
from tests.support.documents import works


def test_the_html_report_is_styled_and_accessible_as_a_file_of_its_own(browser, tmp_path):
    file = tmp_path / "report.html"
    whole = report(works())
    # The first sections hold every kind of block.
    file.write_bytes(render(whole.model_copy(update={"sections": whole.sections[:4]}), "html"))
    page = open_page(browser, None)
    page.goto(file.as_uri())
    assert page.locator("h1").evaluate("title => getComputedStyle(title).color") == "rgb(23, 64, 95)"
    check_page(page, "document-report")
