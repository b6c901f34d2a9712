"""Writing and issuing a monitoring plan in a browser."""

from tests.support.browser import check_page
from tests.support.monitoring_plans import WORKS
from tests.support.reports import draft, ok


def test_an_operator_writes_and_issues_a_plan(operator, new_page):
    report = ok(operator.get(draft(operator, WORKS)))
    plan = f"/installations/{report['installation_id']}/monitoring-plan"
    page = new_page(operator)
    page.goto(plan)
    page.get_by_role("link", name="13. Diagram and system boundaries").click()
    check_page(page, "plan-diagram")
    page.get_by_label("Why nothing is counted twice or left out").fill("A fuel balance each quarter.")
    page.get_by_role("button", name="Save and return").click()
    page.get_by_role("link", name="Issue version 1").click()
    check_page(page, "plan-issue")
    page.get_by_role("button", name="Issue this version").click()
    check_page(page, "plan-overview")
    page.get_by_role("link", name="Version 1", exact=True).click()
    assert page.get_by_text("A fuel balance each quarter.").is_visible()
    page.goto(f"/reports/{report['id']}/monitoring-plans")
    check_page(page, "plans-of-report")
