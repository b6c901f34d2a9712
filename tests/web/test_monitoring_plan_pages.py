"""The monitoring plan's pages, without JavaScript."""

import pytest

from tests.support.monitoring_plans import WORKS
from tests.support.pages import errors_of, signed_in, text_of
from tests.support.reports import draft, new_installation, ok, submit


def pages_of(operator, report):
    return f"/installations/{ok(operator.get(report))['installation_id']}/monitoring-plan"


@pytest.fixture
def plan(operator):
    return pages_of(operator, draft(operator, WORKS))


def test_without_a_report_the_page_says_to_start_one(operator):
    assert "Start with a report" in text_of(
        signed_in(operator).get(f"/installations/{new_installation(operator)['id']}/monitoring-plan")
    )


def test_every_element_has_a_page_and_answering_them_all_completes_the_plan(operator, plan):
    person = signed_in(operator)
    assert "8 of 22" in text_of(person.get(plan))
    for element in ok(operator.get(f"/v1{plan}"))["elements"][1:]:
        page = person.get(f"{plan}/elements/{element['number']}")
        assert element["title"] in text_of(page)
        if element["prompts"]:
            person.submit(
                page, "Save and return", {prompt["path"]: "<b>As agreed</b>" for prompt in element["prompts"]}
            )
    assert "22 of 22" in text_of(person.get(plan))
    assert "<b>As agreed" not in person.get(f"{plan}/elements/22").text
    assert [person.get(f"{plan}/elements/{number}").status_code for number in (1, 23)] == [404, 404]


def test_saving_goes_on_to_the_next_element_that_lacks_something(operator, plan):
    page = signed_in(operator).submit(f"{plan}/elements/2", "Save and continue", {"description": "A works."})
    assert page.url.path == f"{plan}/elements/7"


def test_nothing_typed_is_lost_to_an_error_or_to_a_colleagues_save(operator, plan):
    person = signed_in(operator)
    page = person.submit(
        f"{plan}/elements/22", "Save and return", {"control.records": "x" * 10_001, "control.outsourcing": "A lab."}
    )
    assert len(errors_of(page)) == 1 and "A lab." in page.text
    ok(operator.put(f"/v1{plan}", json={"content": {"description": "A colleague's text."}}))
    page = person.submit(page, "Save and return", {"control.records": "Six years."})
    assert page.status_code == 412 and "Six years." in page.text
    person.submit(page, "Save and return")
    content = ok(operator.get(f"/v1{plan}"))["content"]
    assert (content["description"], content["control"]["outsourcing"]) == ("A colleague's text.", "A lab.")


def test_versions_are_issued_logged_and_shown_to_the_verifier(operator, verifier):
    report = draft(operator)
    plan, person = pages_of(operator, report), signed_in(operator)
    assert "not complete" in text_of(person.get(f"{plan}/issue"))
    assert "Version 1 is issued." in text_of(person.submit(f"{plan}/issue", "Issue this version"))
    assert "differs from version 1 in element 2" in text_of(
        person.submit(f"{plan}/elements/2", "Save and return", {"description": "New."})
    )
    page = person.submit(f"{plan}/issue", "Issue this version", {"applies_from": "2026-07-01"})
    assert len(errors_of(page)) == 1
    assert "including version 1, which applies from 1 January 2026." in text_of(page)
    assert "Rewritten" in text_of(person.submit(page, "Issue this version", {"reason": "Rewritten"}))
    assert person.get(f"{plan}/document?version=2&format=pdf").content.startswith(b"%PDF")
    submit(operator, report, verifier)
    listed, checker = f"{report.removeprefix('/v1')}/monitoring-plans", signed_in(verifier)
    assert "Version 2" in text_of(checker.get(listed))
    assert "New." in checker.get(f"{listed}/document?version=2").text
    assert checker.get(plan).status_code == 404


def test_another_years_report_can_fill_the_plan(operator):
    report = draft(operator)
    ok(operator.post(f"{report}/next-year"), 201)
    page = signed_in(operator).submit(
        pages_of(operator, report), "Use this report", {"report_id": report.split("/")[-1]}
    )
    assert "activity data of 2026" in text_of(page)


def test_a_viewer_reads_but_cannot_write(operator, plan):
    viewer = signed_in(operator, "viewer")
    assert "<textarea" not in viewer.get(f"{plan}/elements/22").text
    assert "Issue version" not in text_of(viewer.get(plan))
    assert viewer.post_form(f"{plan}/elements/2", {"description": "x"}).status_code == 403
    assert viewer.post_form(f"{plan}/issue", {"applies_from": "2026-01-01"}).status_code == 403
