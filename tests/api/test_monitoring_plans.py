"""Writing, issuing and reading an installation's monitoring plan."""

import hashlib
import io

import openpyxl
import pypdf
import pytest

from api.formats import jws
from api.store.monitoring_plans import PlanVersion
from tests.support.imports import disclose
from tests.support.monitoring_plans import WORKS, answers_to
from tests.support.reports import activity, at_once, draft, event_types, new_installation, ok, refused, submit


def plan_of(operator, report_url):
    return f"/v1/installations/{ok(operator.get(report_url))['installation_id']}/monitoring-plan"


def issue(operator, plan, applies_from="2026-01-01", description=None, **more):
    if description:
        ok(operator.put(plan, json={"content": {"description": description}}))
    return operator.post(f"{plan}/versions", json={"applies_from": applies_from} | more)


@pytest.fixture
def report(operator):
    return draft(operator)


@pytest.fixture
def plan(operator, report):
    return plan_of(operator, report)


def test_a_plan_is_complete_once_every_prompt_is_answered(operator):
    plan = plan_of(operator, draft(operator, WORKS))
    empty = ok(operator.get(plan))
    assert (empty["complete"], len(empty["elements"]), empty["year"]) == (False, 22, 2026)
    content = answers_to(prompt["location"] for element in empty["elements"] for prompt in element["prompts"])
    saved = ok(operator.put(plan, json={"content": content}))
    assert saved["complete"]
    assert ok(operator.put(plan, json={"content": saved["content"]}))["elements"] == saved["elements"]
    assert ok(issue(operator, plan), 201)["incomplete_elements"] == []
    assert ok(operator.get(f"{plan}/versions/1"))["marks"] == []
    assert "monitoring_plan.issued" in event_types(operator)


def test_a_version_never_changes_and_the_log_says_what_the_next_one_did(portal, operator, plan):
    first = ok(issue(operator, plan, description="One reformer."), 201)
    before = ok(operator.get(f"{plan}/versions/1"))
    refused(issue(operator, plan, reason="Again"), 409, "plan_unchanged")
    assert refused(issue(operator, plan, "2026-07-01", "Two reformers."), 422) == ["reason"]
    assert ok(operator.get(plan))["changed_elements"] == [2]
    assert ok(issue(operator, plan, "2026-07-01", reason="A second reformer."), 201)["changed_elements"] == [2]
    after = ok(operator.get(f"{plan}/versions/1"))
    assert (after["sections"], after["marks"][0]["text"]) == (
        before["sections"],
        "Version 2 replaces this one from 2026-07-01.",
    )
    with portal.db.read() as session:
        stored = session.get_one(PlanVersion, (plan.split("/")[3], 1)).document
    assert hashlib.sha256(stored).hexdigest() == first["sha256"] == after["stamp"]["sha256"]


def test_a_report_names_the_versions_that_applied_in_its_year(operator, report, plan):
    starts = ["2025-06-01", "2026-03-01", "2026-01-01", "2026-09-01", "2027-01-01"]
    for number, start in enumerate(starts):
        ok(issue(operator, plan, start, f"Text {number}", reason="A change"), 201)
    assert [each["number"] for each in ok(operator.get(f"{report}/monitoring-plans"))["items"]] == [3, 4]
    submit(operator, report)
    assert ok(operator.get(report))["data"]["reporting"]["monitoring_plan_version"] == "3, 4"
    assert ok(operator.get(f"{plan}/versions/1"))["marks"][0]["text"] == "Version 3 replaces this one from 2026-01-01."


def test_data_that_names_another_version_than_the_one_that_applied_draws_a_warning(operator, report, plan):
    ok(issue(operator, plan, description="One reformer."), 201)
    ok(issue(operator, plan, "2026-07-01", "Two reformers.", reason="Growth"), 201)
    for named, warned in (("1", True), ("1,2", False), (None, False)):
        saved = ok(operator.put(f"{report}/data", json=activity(reporting={"monitoring_plan_version": named})))
        assert ("monitoring_plan_differs" in [finding["code"] for finding in saved["result"]["findings"]]) == warned


def test_a_verifier_reads_only_the_versions_that_a_report_submitted_to_it_names(operator, verifier, report, plan):
    ok(issue(operator, plan, description="One reformer."), 201)
    refused(verifier.get(f"{report}/monitoring-plans/1"), 404)
    submit(operator, report, verifier)
    ok(issue(operator, plan, "2026-07-01", "A secret extension.", reason="Growth"), 201)
    assert "One reformer." in verifier.get(f"{report}/monitoring-plans/1").text
    for address in (f"{report}/monitoring-plans/2", plan, f"{plan}/versions/1", f"{plan}/document"):
        refused(verifier.get(address), 404)


def test_a_number_typed_for_a_plan_kept_elsewhere_opens_no_later_version(operator, verifier):
    report = draft(operator, activity(reporting={"monitoring_plan_version": "1"}))
    submit(operator, report, verifier)
    ok(issue(operator, plan_of(operator, report)), 201)
    assert ok(verifier.get(f"{report}/monitoring-plans"))["items"] == []


def test_to_others_the_plan_does_not_exist(operator, new_actor, declarant, report, plan):
    ok(issue(operator, plan, description="A secret catalyst."), 201)
    submit(operator, report)
    disclose(operator, report, declarant, full_report=True, include_unverified=True)
    disclosed = ok(declarant.get(f"{report.replace('reports', 'summaries')}/report"))
    assert disclosed["kind"] == "report" and "catalyst" not in str(disclosed)
    for other in (new_actor("operator"), declarant):
        for address in (
            plan,
            f"{plan}/document",
            f"{plan}/versions/1",
            f"{report}/monitoring-plans",
            f"{report}/monitoring-plans/1",
        ):
            refused(other.get(address), 404)
        refused(other.put(plan, json={"content": {}}), 404)
        refused(issue(other, plan), 404)
    for number in (0, 2, 10**30):
        refused(operator.get(f"{plan}/versions/{number}"), 404)


def test_the_plan_is_filled_from_the_newest_report_or_a_chosen_one_of_its_own(operator, report, plan):
    ok(operator.post(f"{report}/next-year"), 201)
    assert ok(operator.get(plan))["year"] == 2027
    assert ok(operator.put(plan, json={"content": {}, "report_id": report.split("/")[-1]}))["year"] == 2026
    assert refused(operator.put(plan, json={"content": {}, "report_id": draft(operator).split("/")[-1]}), 422) == [
        "report_id"
    ]
    ok(operator.delete(report), 204)
    assert ok(operator.get(plan))["year"] == 2027


def test_without_activity_data_a_plan_can_be_begun_but_not_issued(operator):
    installation = f"/v1/installations/{new_installation(operator)['id']}"
    refused(issue(operator, f"{installation}/monitoring-plan", description="Soon."), 409, "no_activity_data")
    ok(operator.delete(installation), 204)


def test_bad_input_is_refused_by_its_path(operator, plan):
    content = {
        "descripton": "x",
        "control": {"records": "x" * 10_001},
        "processes": {"reformer": {"monitoring": ["x"]}},
    }
    paths = refused(operator.put(plan, json={"content": content}), 422)
    assert set(paths) == {"content.descripton", "content.control.records", "content.processes.reformer.monitoring"}
    assert refused(issue(operator, plan, "01/02/2026"), 422) == ["applies_from"]


def test_what_was_checked_is_what_is_issued(operator, report, plan):
    etag = {"If-Match": ok(operator.get(plan))["etag"]}
    data = activity()
    data["source_streams"][0]["name"] = "Biogas"
    ok(operator.put(f"{report}/data", json=data))
    refused(operator.post(f"{plan}/versions", json={"applies_from": "2026-01-01"}, headers=etag), 412)
    ok(operator.put(plan, json={"content": {}}, headers=etag))
    refused(operator.put(plan, json={"content": {}}, headers=etag), 412)


def test_issuing_twice_at_once_makes_one_version(operator, plan):
    responses = at_once(*[lambda: issue(operator, plan, reason="First")] * 4)
    assert sorted(response.status_code for response in responses) == [201, 409, 409, 409]


def test_the_operators_words_stay_text_in_every_format(operator, http, plan):
    text = '=1+1 <script> #import "x" Şişli'
    ok(issue(operator, plan, description=text), 201)
    drawn = {
        format: operator.get(f"{plan}/versions/1", params={"format": format})
        for format in ("html", "pdf", "xlsx", "jws")
    }
    assert "=1+1 &lt;script&gt;" in drawn["html"].text and "<svg" in drawn["html"].text
    assert text in " ".join(pypdf.PdfReader(io.BytesIO(drawn["pdf"].content)).pages[0].extract_text().split())
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(drawn["xlsx"].content)).active for cell in row]
    assert [cell.data_type for cell in cells if cell.value == text] == ["s"]
    assert jws.verify(drawn["jws"].text, http.get("/.well-known/jwks.json").json()).payload == ok(
        operator.get(f"{plan}/versions/1")
    )
