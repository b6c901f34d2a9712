from datetime import timedelta

import pytest

from tests.support.reports import activity, draft, event_types, ok, opine, refused, submit, submitted, verified

STATED = {"verifier": "Paper Assurance Ltd", "accredited_until": "2040-01-01", "scopes": ["II"]}


def misstate(verifier, url, correct_value, **more):
    finding = {"version": 1, "type": "misstatement", "description": "A meter was misread", "good": "hydrogen"}
    return verifier.post(f"{url}/findings", json=finding | {"correct_value": correct_value} | more)


def test_an_operator_chooses_among_verifiers_that_are_accredited_today(operator, new_actor):
    name = f"Check {operator.id}"
    fitting = new_actor("verifier", name=f"{name} a", accreditation_scopes=["II", "VIII"])
    other = new_actor("verifier", name=f"{name} b", accreditation_scopes=["III"])
    new_actor("verifier", name=f"{name} c", accredited_until="2026-01-01")
    new_actor("declarant", name=f"{name} d")

    def found(**query):
        return [each["id"] for each in ok(operator.get("/v1/verifiers", params={"search": name} | query))["items"]]

    assert found() == [fitting.id, other.id]
    assert found(scope="II") == [fitting.id]


def test_a_report_goes_only_to_an_independent_approved_verifier(new_actor, declarant):
    operator = new_actor("operator", "verifier")
    url = draft(operator)
    for verifier_id in (operator.id, declarant.id, "org_0"):
        assert refused(operator.post(f"{url}/submit", json={"verifier_id": verifier_id}), 422) == ["verifier_id"]


def test_a_verifier_sees_what_was_submitted_to_it_and_never_a_draft(operator, verifier, new_actor):
    url = draft(operator)
    refused(verifier.get(url), 404)
    submit(operator, url, verifier)
    (waiting,) = ok(verifier.get("/v1/verifications?status=submitted"))["items"]
    assert (waiting["installation_name"], waiting["required_scopes"]) == ("Aliağa Works", ["II"])
    ok(verifier.post(f"{url}/return", json={"version": 1, "reason": "Attach the invoices"}))
    seen = ok(verifier.get(url))
    assert seen["result"]["trace"]
    ok(operator.put(f"{url}/data", json=activity("777 t")))
    assert ok(verifier.get(url)) == seen
    second = new_actor("verifier")
    submit(operator, url, second)
    assert ok(verifier.get(url)) == seen
    refused(verifier.get(f"{url}/versions/2"), 404)
    refused(second.get(f"{url}/comparison?from_version=1"), 404)
    assert [each["number"] for each in ok(second.get(url))["versions"]] == [2]
    assert ok(verifier.get("/v1/verifications?status=submitted"))["items"] == []


def test_the_queue_comes_in_pages(operator, verifier):
    urls = [submitted(operator, verifier) for _ in range(3)]
    first = ok(verifier.get("/v1/verifications?limit=2"))
    rest = ok(verifier.get("/v1/verifications", params={"cursor": first["next_cursor"]}))
    assert [f"/v1/reports/{each['report_id']}" for each in first["items"] + rest["items"]] == urls[::-1]


def test_the_first_reading_of_each_day_is_logged(operator, verifier):
    url = submitted(operator, verifier)
    ok(verifier.get(url))
    ok(verifier.get(f"{url}/data"))
    (fetch,) = [each for each in ok(operator.get("/v1/events"))["items"] if each["type"] == "report.fetched"]
    assert (fetch["actor_organisation_id"], fetch["actor_id"]) == (verifier.id, None)


def test_a_finding_is_answered_reopened_and_resolved(operator, verifier, new_actor):
    url = submitted(operator, verifier)
    new = {"version": 1, "type": "non_conformity", "description": "No calibration record"}
    refused(operator.post(f"{url}/findings", json=new), 403)
    finding = f"{url}/findings/{ok(verifier.post(f'{url}/findings', json=new), 201)['id']}"
    assert ok(operator.post(f"{finding}/answer", json={"text": "It is in the plan"}))["status"] == "answered"
    refused(operator.post(f"{finding}/decision", json={"status": "resolved"}), 403)
    ok(verifier.post(f"{finding}/decision", json={"status": "open", "text": "Which page?"}))
    ok(operator.post(f"{finding}/answer", json={"text": "Page 4"}))
    ok(verifier.post(f"{finding}/decision", json={"status": "resolved"}))
    refused(operator.post(f"{finding}/answer", json={"text": "Thanks"}), 409)
    assert [note["author"] for note in ok(operator.get(finding))["messages"]] == ["operator", "verifier", "operator"]
    assert event_types(operator).count("finding.answered") == event_types(verifier).count("finding.answered") == 2
    ok(operator.post(f"{url}/recall"))
    ok(operator.post(f"{url}/draft"), 201)
    submit(operator, url, second := new_actor("verifier"))
    assert ok(second.get(f"{url}/findings"))["items"] == []
    refused(second.get(finding), 404)


# 5 % of 6.732 is 0.3366.
@pytest.mark.parametrize(("correct", "material"), [("7.06859", False), ("7.0686", True), ("6.3954", True)])
def test_a_misstatement_is_material_from_five_percent_either_way(operator, verifier, correct, material):
    url = submitted(operator, verifier)
    assert ok(misstate(verifier, url, correct), 201)["size"]["material"] is material
    assert opine(verifier, url).status_code == (409 if material else 200)


def test_small_misstatements_are_material_together_until_they_are_corrected(operator, verifier):
    url = submitted(operator, verifier)
    for _ in range(2):
        assert ok(misstate(verifier, url, "6.93396"), 201)["size"]["share"] == "0.03000"
    (together,) = ok(operator.get(f"{url}/versions/1/assessment"))["misstatements"]
    assert (together["share"], together["material"]) == ("0.06000", True)
    ok(operator.post(f"{url}/recall"))
    ok(operator.post(f"{url}/draft"), 201)
    submit(operator, url, verifier)
    refused(opine(verifier, url, 2), 409, "material_misstatement")
    ok(operator.post(f"{url}/recall"))
    ok(operator.put(f"{url}/data", json=activity("1060 t")))
    submit(operator, url, verifier)
    ok(opine(verifier, url, 3))


def test_a_misstatement_names_a_good_of_the_version(operator, verifier):
    url = submitted(operator, verifier)
    assert refused(misstate(verifier, url, "7", good="steel"), 422) == ["good"]
    assert refused(misstate(verifier, url, "7", good=None), 422) == ["good"]
    assert refused(misstate(verifier, url, "NaN"), 422) == ["correct_value"]


def test_the_comparison_shows_changed_figures_values_and_files(operator, verifier):
    url = verified(operator, verifier)
    data = activity("1100 t")
    data["source_streams"].insert(0, data["source_streams"][0] | {"id": "spare", "quantity": "0 t"})
    ok(operator.put(f"{url}/data", json=data))
    ok(operator.put(f"{url}/files/invoice.pdf", content=b"x"))
    of_draft = ok(operator.get(f"{url}/comparison"))
    submit(operator, url, verifier)
    comparison = ok(verifier.get(f"{url}/comparison"))
    assert comparison == of_draft
    assert list(comparison["figures"][0].values()) == [
        *("hydrogen", "embedded_emissions", "6.73200", "7.40520", "0.10000", True)
    ]
    assert [change for change in comparison["data"] if change["entry"] != "spare"] == [
        {"path": "source_streams[1].quantity", "entry": "gas", "before": "1000 t", "after": "1100 t"}
    ]
    assert comparison["files"] == [{"name": "invoice.pdf", "change": "added"}]


def test_an_opinion_carries_the_approved_accreditation_and_the_copy(operator, verifier):
    url = submitted(operator, verifier)
    refused(opine(operator, url, **STATED), 403, "not_the_verifier")
    assert refused(opine(verifier, url, verifier="Someone else"), 422) == ["verifier"]
    ok(verifier.put(f"{url}/versions/1/verification-report/report.pdf", content=b"%PDF"))
    record = ok(opine(verifier, url, site_visit="physical", site_visit_date="2026-11-03"))["verification"]
    assert (record["verifier_id"], record["accreditation_number"]) == (verifier.id, "V-0001")
    assert (record["recorded_by_operator"], record["file"]["name"]) == (False, "report.pdf")
    assert operator.get(f"{url}/versions/1/verification-report").content == b"%PDF"
    refused(verifier.put(f"{url}/versions/1/verification-report/other.pdf", content=b"x"), 409)
    refused(opine(verifier, url, opinion="unsatisfactory"), 409)


@pytest.mark.parametrize(
    ("accreditation", "code"),
    [
        ({"accredited_until": "2026-01-31"}, "accreditation_lapsed"),
        ({"accreditation_scopes": ["I", "III"]}, "accreditation_scope_missing"),
    ],
)
def test_a_verifier_without_the_accreditation_gives_no_opinion(operator, new_actor, accreditation, code):
    verifier = new_actor("verifier", **accreditation)
    url = submitted(operator, verifier)
    assert [each["code"] for each in ok(operator.get(f"{url}/versions/1/assessment"))["obstacles"]] == [code]
    refused(opine(verifier, url, issued="2026-01-15"), 403, code)
    refused(opine(verifier, url, opinion="unsatisfactory"), 403, code)
    assert ok(operator.get(url))["status"] == "submitted"


def test_deducted_co2_needs_the_scope_for_carbon_capture(operator):
    transfer = {"direction": "out", "purpose": "storage", "quantity": "100 tCO2", "used_in": "reformer"}
    transfer |= {"retained_fraction": "100 %", "evidence": "Storage permit 7", "counterparty": "North Store"}
    assert ok(operator.get(draft(operator, activity(co2_transfers=[transfer]))))["required_scopes"] == ["II", "L"]


@pytest.mark.parametrize(("issued", "early"), [("2026-12-31", True), ("2027-01-01", False)])
def test_an_opinion_dated_before_the_year_was_over_is_flagged(clock, new_actor, issued, early):
    clock.set("2027-03-01")
    verifier = new_actor("verifier")
    url = submitted(new_actor("operator"), verifier)
    assert refused(opine(verifier, url, issued=str(clock().date() + timedelta(days=2))), 422) == ["issued"]
    assert ok(opine(verifier, url, issued=issued))["verification"]["issued_before_year_end"] is early


def test_the_operator_records_the_opinion_of_a_verifier_without_an_account(operator):
    url = submitted(operator)
    assert refused(opine(operator, url), 422) == ["verifier", "accredited_until", "scopes", "file"]
    ok(operator.put(f"{url}/versions/1/verification-report/scan.pdf", content=b"%PDF"))
    assert refused(opine(operator, url, **STATED | {"scopes": ["I"]}), 422) == ["scopes"]
    assert refused(opine(operator, url, **STATED | {"accredited_until": "2026-01-01"}), 422) == ["accredited_until"]
    report = ok(opine(operator, url, **STATED))
    assert (report["status"], report["verification"]["recorded_by_operator"]) == ("verified", True)
    assert report["files"] == []


def test_one_of_the_versions_own_files_can_be_the_copy(operator):
    url = draft(operator)
    ok(operator.put(f"{url}/files/scan.pdf", content=b"%PDF"))
    submit(operator, url)
    assert refused(opine(operator, url, file="other.pdf", **STATED), 422) == ["file"]
    ok(opine(operator, url, file="scan.pdf", **STATED))
    assert operator.get(f"{url}/versions/1/verification-report").content == b"%PDF"


def test_each_side_is_mailed_when_the_other_acts_but_not_what_was_found(operator, verifier, monkeypatch):
    sent = []
    monkeypatch.setattr("api.services.report_changes.mail_organisation", lambda _, __, *mail: sent.append(mail))
    url = submitted(operator, verifier)
    ok(misstate(verifier, url, "6.8"), 201)
    ok(opine(verifier, url))
    assert [recipient for recipient, _, _ in sent] == [verifier.id, operator.id, operator.id]
    assert "misread" not in str(sent)
