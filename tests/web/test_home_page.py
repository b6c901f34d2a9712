"""The front page, and what the home page tells each role to do."""

import re
from datetime import timedelta

from api.app import create_app
from tests.support import actors
from tests.support.pages import Visitor, signed_in, text_of
from tests.support.report_pages import link, misstatement, page_of
from tests.support.reports import activity, draft, new_installation, ok, submitted
from tests.support.sharing import Plant


def home(actor):
    return text_of(signed_in(actor).get("/"))


def test_the_front_page_offers_each_role_its_sign_up(app):
    page = Visitor(app).get("/")
    assert "from the plant to the importer" in text_of(page)
    assert link(page, "Sign up as an importer") == "/sign-up?role=declarant"


def test_a_new_operator_is_led_to_its_first_report(operator):
    assert "Add your first installation" in home(operator)
    site = new_installation(operator)["id"]
    assert link(signed_in(operator).get("/"), "Start your first report") == f"/installations/{site}/reports/new"


def test_a_draft_shows_whether_it_can_be_submitted(operator, new_actor):
    data = activity()
    del data["source_streams"][0]["quantity"]
    report = draft(operator, data)
    assert "Complete the draft Aliağa Works, 2026 1 to complete" in home(operator)
    ok(operator.put(f"{report}/data", json=activity()))
    assert link(signed_in(operator).get("/"), "Check and submit the draft") == f"{page_of(report)}/review"
    assert "Aliağa" not in home(new_actor("operator"))


def test_a_finding_waits_for_the_operator_and_then_for_the_verifier(operator, verifier):
    report = submitted(operator, verifier)
    assert "Nothing is waiting for you" in home(operator)
    assert "Awaits your opinion" in home(verifier)
    finding = misstatement(verifier, report, "7")
    assert "Answer the verifier’s findings Aliağa Works, 2026 1 to answer" in home(operator)
    assert "Waiting for the operator" in home(verifier)
    ok(operator.post(f"{report}/findings/{finding}/answer", json={"text": "It is attached."}))
    assert "to answer" not in home(operator)
    assert "1 answer to read" in home(verifier)
    ok(verifier.post(f"{report}/return", json={"version": 1, "reason": "Add December."}))
    assert "Correct the report and submit it again" in home(operator)
    assert "Nothing is waiting for you" in home(verifier)


def test_a_version_without_a_verifier_waits_for_its_opinion_to_be_recorded(operator):
    submitted(operator)
    assert "Record your verifier’s opinion" in home(operator)


def test_verified_values_are_a_task_until_they_are_disclosed(operator, verifier, declarant):
    plant = Plant.verified(operator, verifier)
    assert "Disclose the verified values" in home(operator)
    disclosure = plant.disclose(eori=declarant.eori)
    assert "Disclose the verified values" not in home(operator)
    assert "Disclosed to you" in home(declarant)

    plant.correct(activity("1100 t"))
    assert "Use the corrected summary of Aliağa Works, 2026 Version 1 was superseded" in home(declarant)
    assert operator.delete(f"/v1/disclosures/{disclosure['id']}").is_success
    assert "Aliağa" not in home(declarant)
    assert "Disclose the verified values" in home(operator)


def test_a_customer_is_told_of_a_supplier_that_corrected_its_summary(operator, verifier, new_actor):
    customer, supplier = new_actor("operator"), Plant.verified(operator, verifier)
    supplier.disclose(organisation_id=customer.id)
    data = activity(purchased_precursors=[{"id": "h2", "summary_id": supplier.id, "version": 1, "good": "hydrogen"}])
    good = {"id": "nh3", "cn_code": "2814 10 00", "quantity": "600 t", "nitrogen_content": "82 %"}
    uses = [{"source": "h2", "quantity": "100 t"}]
    data["processes"] = [{"id": "reformer", "electricity": "0 MWh", "goods": [good], "precursors": uses}]
    Plant.verified(customer, verifier, data)
    assert "corrected values" not in home(customer)
    supplier.correct(activity("1100 t"))
    assert "Take over a supplier’s corrected values Aliağa Works, 2026 1 superseded" in home(customer)


def test_new_reference_values_are_a_task_until_a_correction_is_open(fresh_portal):
    app = create_app(fresh_portal())
    operator, admin = actors.new_actor(app, "operator"), actors.new_actor(app, "admin")
    report = submitted(operator)
    table = b"country,code,direct,indirect,total,route\nTR,28041000,9,,9,"
    options = {"version": "later", "source": "An amendment", "amends": True}
    ok(admin.post("/v1/admin/reference/default_values", content=table, params=options))
    assert "Check the report against new reference values" in home(operator)
    assert "Changed: default values." in text_of(signed_in(operator).get(f"{page_of(report)}/versions"))
    ok(operator.post(f"{report}/recall", json={}))
    ok(operator.put(f"{report}/data", json=activity()))
    assert "new reference values" not in home(operator)


def test_every_link_of_a_home_page_leads_to_a_page(new_actor, operator, verifier):
    everything = new_actor("operator", "declarant", "verifier", "registry", "admin")
    plant = Plant.verified(operator, verifier)
    plant.disclose(eori=everything.eori)
    assert operator.post(f"{plant.report}/filings", json={"connector_id": everything.id}).is_success
    ok(everything.post("/v1/requests", json={"organisation_id": operator.id}), 201)
    submitted(operator, everything)
    Plant.verified(everything, verifier)
    visitor = signed_in(everything)
    main = visitor.get("/").text.partition("<main")[2].partition("</main>")[0]
    statuses = {href: visitor.get(href).status_code for href in set(re.findall(r'href="([^"]+)"', main))}
    assert len(statuses) > 15
    assert {href: status for href, status in statuses.items() if status != 200} == {}


def test_a_request_shows_on_both_sides(operator, declarant):
    ok(declarant.post("/v1/requests", json={"organisation_id": operator.id, "years": [2026]}), 201)
    assert "’s request Asked on" in home(operator)
    assert "Follow up your request" in home(declarant)
    assert "Upload your import lines" in home(declarant)


def test_a_rejected_filing_is_a_task_until_it_is_sent_again(operator, verifier, registry):
    report = submitted(operator, verifier)
    filing = operator.post(f"{report}/filings", json={"connector_id": registry.id}).json()
    assert "File Aliağa Works, 2026" in home(registry)
    ok(registry.post(f"/v1/registry/filings/{filing['id']}/receipt", json={"outcome": "rejected", "message": "No id."}))
    assert "Nothing is waiting for you" in home(registry)
    assert "See why the registry connector rejected it" in home(operator)
    signed_in(operator).submit(f"{page_of(report)}/versions", "Send to the connector", {"connector_id": registry.id})
    assert "rejected" not in home(operator)


def test_an_organisation_that_changes_its_eori_waits_for_the_admin(declarant, admin):
    ok(declarant.patch("/v1/organisation", json={"eori": f"FR{declarant.eori[2:]}"}))
    assert "Your organisation is waiting for approval" in home(declarant)
    assert "Approve organisations" in home(admin)


def test_a_verifier_is_warned_before_its_accreditation_ends(new_actor, portal):
    assert "Ends soon" in home(new_actor("verifier", accredited_until=portal.today() + timedelta(days=10)))
