"""The verifier's queue, findings, return and opinion, and the operator's side of them."""

import pytest

from tests.support.pages import errors_of, signed_in, text_of
from tests.support.report_pages import link, misstatement, page_of
from tests.support.reports import activity, ok, submit, submitted, verified

FINDING = {"type": "misstatement", "description": "An invoice is missing.", "good": "hydrogen"}
OPINION = {"opinion": "satisfactory", "reference": "VR-9"}
COPY = {"file": ("Prüfbericht.pdf", b"%PDF-1.7 copy")}


def test_the_queue_holds_what_awaits_this_verifier(operator, verifier, new_actor):
    waiting, done = submitted(operator, verifier), verified(operator, verifier)
    visitor = signed_in(verifier)
    queue = visitor.get("/verification")
    assert link(queue, "Aliağa Works, 2026") == f"{page_of(waiting)}/verification"
    assert page_of(done) not in queue.text
    assert page_of(done) in visitor.get("/verification?status=verified").text
    assert "No report awaits your opinion" in text_of(signed_in(new_actor("verifier")).get("/verification"))
    assert signed_in(operator).get("/verification").status_code == 403


@pytest.mark.parametrize(
    ("correct", "size"), [("7,0686", "+5 % Material"), ("6.3961", "-4.99 % Below the materiality level")]
)
def test_a_misstatement_is_measured_before_and_after_it_is_raised(operator, verifier, correct, size):
    report, visitor = submitted(operator, verifier), signed_in(verifier)
    form = visitor.get(f"{page_of(report)}/findings/new")
    assert "6.73200 ± 0.3366" in text_of(form)
    measured = visitor.submit(form, "Check its size", FINDING | {"correct_value": correct})
    assert size in text_of(measured)
    assert ok(verifier.get(f"{report}/findings"))["items"] == []
    assert size in text_of(visitor.submit(measured, "Raise the finding"))
    assert size in text_of(visitor.get(f"{page_of(report)}/verification"))


@pytest.mark.parametrize("button", ["Check its size", "Raise the finding"])
@pytest.mark.parametrize("wrong", [{"correct_value": "seven"}, {"correct_value": "-1"}, {"good": ""}])
def test_a_finding_that_cannot_be_measured_keeps_what_was_typed(operator, verifier, button, wrong):
    form = f"{page_of(submitted(operator, verifier))}/findings/new"
    page = signed_in(verifier).submit(form, button, FINDING | {"correct_value": "7"} | wrong)
    assert (page.status_code, len(errors_of(page))) == (422, 1)
    assert "An invoice is missing." in page.text


def test_a_finding_is_raised_from_the_trace_answered_and_resolved(operator, verifier):
    report, checker, plant = submitted(operator, verifier), signed_in(verifier), signed_in(operator)
    step = checker.get(f"{page_of(report)}/trace?step=source_streams[0].emissions")
    raised = checker.submit(link(step, "Raise a finding on Gas: quantity"), "Raise the finding", FINDING)
    assert "In the data: Gas: quantity" in text_of(raised)

    finding = link(plant.get(f"{page_of(report)}/versions"), "An invoice is missing.")
    assert errors_of(plant.submit(finding, "Send the answer"))
    assert "Operator: “It is in May.” Answered" in text_of(
        plant.submit(finding, "Send the answer", {"text": "It is in May."})
    )
    assert "is resolved" in text_of(checker.submit(finding, "Save the decision", {"status": "resolved"}))
    assert "Send the answer" not in plant.get(finding).text
    checker.submit(finding, "Open it again", {"text": "Not in that month."})
    assert ok(operator.get(f"/v1{finding}"))["status"] == "open"


def test_a_returned_report_shows_the_operator_why(operator, verifier):
    report, visitor = page_of(submitted(operator, verifier)), signed_in(verifier)
    assert errors_of(visitor.submit(f"{report}/return", "Return the report"))
    visitor.submit(f"{report}/return", "Return the report", {"reason": "Add December."})
    assert "Add December." in text_of(signed_in(operator).get(f"{report}/versions"))
    assert "awaits no opinion" in text_of(visitor.get(f"{report}/opinion"))


def test_the_copy_of_the_verification_report_outlives_an_error(operator, verifier):
    report, visitor = submitted(operator, verifier), signed_in(verifier)
    page = visitor.submit(f"{page_of(report)}/opinion", "Record the opinion", {"opinion": "satisfactory"}, COPY)
    assert "Prüfbericht.pdf is already uploaded" in text_of(page)
    page = visitor.submit(page, "Record the opinion", {"reference": "VR-9", "site_visit": "physical"})
    assert ok(operator.get(report))["status"] == "verified"
    assert signed_in(operator).get(link(page, "Prüfbericht.pdf")).content == b"%PDF-1.7 copy"


def test_a_material_misstatement_rules_out_a_satisfactory_opinion(operator, verifier):
    report, visitor = submitted(operator, verifier), signed_in(verifier)
    misstatement(verifier, report, "8")
    page = visitor.submit(f"{page_of(report)}/opinion", "Record the opinion", OPINION)
    assert "are material" in errors_of(page)[0]
    visitor.submit(page, "Record the opinion", {"opinion": "unsatisfactory"})
    assert ok(operator.get(report))["status"] == "not_verified"


def test_an_opinion_never_lands_on_a_version_that_the_verifier_has_not_seen(operator, verifier):
    report, visitor = submitted(operator, verifier), signed_in(verifier)
    form = visitor.get(f"{page_of(report)}/opinion")
    ok(operator.post(f"{report}/recall", json={}))
    ok(operator.put(f"{report}/data", json=activity("1 t")))
    submit(operator, report, verifier)
    page = visitor.submit(form, "Record the opinion", OPINION)
    assert "Version 1 is returned" in errors_of(page)[0]
    assert errors_of(visitor.submit(page, "Record the opinion"))
    assert ok(operator.get(report))["status"] == "submitted"


def test_an_operator_records_the_opinion_of_a_verifier_without_an_account(operator, portal):
    report, visitor = submitted(operator), signed_in(operator)
    form = link(visitor.get(f"{page_of(report)}/versions"), "Record the opinion")
    stated = OPINION | {"verifier": "Paper Checks SA", "accredited_until": "2035-01-01", "scopes": ["I"]}
    assert len(errors_of(visitor.submit(form, "Record the opinion", OPINION))) == 5
    page = visitor.submit(form, "Record the opinion", stated | {"issued": str(portal.today())})
    assert [error for error in errors_of(page) if "Choose the copy" in error]
    page = visitor.submit(page, "Record the opinion", files=COPY)
    assert "needs accreditation for scope II" in errors_of(page)[0]
    page = visitor.submit(page, "Record the opinion", {"scopes": ["II"]})
    assert "The operator recorded this opinion, not the verifier" in text_of(page)
    assert ok(operator.get(report))["verification"]["verifier"] == "Paper Checks SA"


def test_neither_the_operator_nor_a_viewer_acts_for_the_verifier(operator, verifier):
    report = submitted(operator, verifier)
    values = OPINION | FINDING | {"version": "1", "reason": "None."}
    for visitor in (signed_in(operator), signed_in(verifier, "viewer")):
        for form in ("opinion", "return", "findings/new"):
            assert f'/{form}"' not in visitor.get(f"{page_of(report)}/verification").text
            assert visitor.post_form(f"{page_of(report)}/{form}", values).status_code == 403
    assert ok(operator.get(report))["status"] == "submitted"
