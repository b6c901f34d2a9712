import hashlib
import json

from api.store.reports import VersionContent
from domain.calculation import calculate
from domain.reference import Reference
from domain.series import NO_FILES
from tests.support.reports import (
    PLANT,
    activity,
    draft,
    event_types,
    new_installation,
    ok,
    opine,
    refused,
    submit,
    submitted,
    verified,
)


def total(report):
    return report["result"]["goods"][0]["per_tonne"]["total"]


def test_a_draft_is_recalculated_on_each_save(operator):
    url = draft(operator)
    report = ok(operator.get(url))
    assert (report["status"], report["version"], total(report)) == ("draft", 1, "6.73200")
    assert total(ok(operator.put(f"{url}/data", json=activity("500 t")))) == "3.36600"
    assert ok(operator.get(f"{url}/data")) == activity("500 t")


def test_a_json_number_never_passes_through_a_float(operator):
    url = draft(operator)
    body = json.dumps(activity(installation={"latitude": "@"})).replace('"@"', "38.12345678901234567890")
    assert (
        ok(operator.put(f"{url}/data", content=body))["data"]["installation"]["latitude"] == "38.12345678901234567890"
    )


def test_an_installation_has_one_report_a_year(operator):
    reports = f"/v1/installations/{new_installation(operator)['id']}/reports"
    first = ok(operator.post(reports, json=activity()), 201)
    again = operator.post(reports, json=activity())
    refused(again, 409, "report_exists")
    assert first["id"] in again.json()["detail"]
    ok(operator.post(reports, json=activity(year=2027)), 201)
    assert refused(operator.post(reports, json=activity(year=None)), 422) == ["year"]
    assert refused(operator.put(f"/v1/reports/{first['id']}/data", json=activity(year=2027)), 422) == ["year"]
    assert [each["year"] for each in ok(operator.get(reports))["items"]] == [2027, 2026]
    assert [each["id"] for each in ok(operator.get("/v1/reports?year=2026&status=draft"))["items"]] == [first["id"]]


def test_a_draft_saves_with_errors_but_cannot_be_submitted(operator):
    url = draft(operator, activity(gas=None))
    assert "source_streams[0].quantity" in refused(operator.post(f"{url}/submit"), 409, "report_has_errors")
    assert ok(operator.get(url))["versions"] == []


def test_malformed_data_leaves_the_draft_as_it_was(operator):
    url = draft(operator)
    before = ok(operator.get(url))
    assert refused(operator.put(f"{url}/data", json=activity("1000 MWh/t")), 422) == ["source_streams[0].quantity"]
    assert ok(operator.get(url)) == before


def test_an_old_etag_neither_overwrites_nor_submits(operator):
    url = draft(operator)
    read = {"If-Match": operator.get(url).headers["ETag"]}
    saved = operator.put(f"{url}/data", json=activity("500 t"), headers=read)
    refused(operator.put(f"{url}/data", json=activity("1 t"), headers=read), 412)
    refused(operator.post(f"{url}/submit", headers=read), 412)
    assert total(ok(operator.post(f"{url}/submit", headers={"If-Match": "W/" + saved.headers["ETag"]}))) == "3.36600"


def test_a_draft_follows_its_installation_and_a_frozen_version_does_not(operator):
    url = draft(operator)
    before = ok(operator.get(url))
    installation = f"/v1/installations/{before['installation_id']}"
    ok(operator.put(installation, json=PLANT | {"name": "Renamed"}))
    refused(operator.post(f"{url}/submit", headers={"If-Match": before["etag"]}), 412)
    frozen = submit(operator, url)
    ok(operator.put(installation, json=PLANT | {"name": "Renamed again", "country": "EG"}))
    assert ok(operator.get(url)) == frozen
    assert (frozen["data"]["installation"]["name"], frozen["country"]) == ("Renamed", "TR")


def test_the_record_overrules_another_country_in_the_data_and_says_so(operator):
    report = ok(operator.get(draft(operator, activity(installation={"country": "EG"}))))
    assert report["country"] == "TR"
    assert "installation_record_differs" in [finding["code"] for finding in report["result"]["findings"]]


def test_one_hash_fixes_the_stored_data_result_tables_and_files(operator, portal):
    url = draft(operator)
    ok(operator.put(f"{url}/files/meter.txt", content=b"reading"))
    report = submit(operator, url)
    manifest = operator.get(f"{url}/versions/1/manifest")
    assert hashlib.sha256(manifest.content).hexdigest() == report["sha256"]
    with portal.db.read() as session:
        stored = session.get(VersionContent, (report["id"], 1))
    for part in ("data", "result", "reference_rows"):
        assert manifest.json()[f"{part}_sha256"] == hashlib.sha256(getattr(stored, part)).hexdigest()
    assert manifest.json()["files"] == [
        {"name": "meter.txt", "size": 7, "sha256": hashlib.sha256(b"reading").hexdigest()}
    ]
    offline = calculate(json.loads(stored.data), Reference.from_rows(json.loads(stored.reference_rows)), NO_FILES)
    assert offline.model_dump(mode="json")["goods"] == report["result"]["goods"]


def test_a_frozen_version_is_never_recalculated(operator, monkeypatch):
    url = submitted(operator)
    monkeypatch.setattr("api.services.calculations.calculate", None)
    monkeypatch.setattr("api.services.calculations.ENGINE_VERSION", "99")
    assert total(ok(operator.get(url))) == "6.73200"


def test_a_submitted_report_cannot_change_until_it_is_recalled(operator, verifier):
    url = submitted(operator, verifier)
    refused(operator.put(f"{url}/data", json=activity("1 t")), 409, "report_submitted")
    refused(operator.put(f"{url}/files/late.txt", content=b"x"), 409, "report_submitted")
    refused(operator.post(f"{url}/draft"), 409, "report_submitted")
    refused(operator.post(f"{url}/submit"), 409, "no_draft")
    recalled = ok(operator.post(f"{url}/recall", json={"reason": "Wrong meter"}))
    assert (recalled["status"], recalled["versions"][0]["returned_by"]) == ("returned", "operator")
    refused(opine(verifier, url), 409, "not_submitted")
    refused(operator.post(f"{url}/recall"), 409)
    assert ok(operator.put(f"{url}/data", json=activity("500 t")))["version"] == 2
    assert total(ok(operator.get(f"{url}/versions/1"))) == "6.73200"


def test_a_verified_version_stays_in_force_until_its_correction_is_verified(operator, verifier):
    url = verified(operator, verifier)
    correction = ok(operator.post(f"{url}/draft"), 201)
    assert (correction["version"], correction["verified_version"], correction["data"]) == (2, 1, activity())
    submit(operator, url, verifier)
    assert ok(opine(verifier, url, 2, "unsatisfactory"))["verified_version"] == 1
    ok(operator.put(f"{url}/data", json=activity("500 t")))
    submit(operator, url, verifier)
    ok(opine(verifier, url, 3))
    report = ok(operator.get(url))
    assert [(each["status"], each["superseded_by"]) for each in report["versions"]] == [
        ("verified", None),
        ("not_verified", None),
        ("superseded", 3),
    ]
    assert report["verified_version"] == 3
    assert event_types(operator).count("report.superseded") == event_types(verifier).count("report.superseded") == 1


def test_discarding_a_correction_goes_back_to_the_last_version(operator, verifier):
    url = verified(operator, verifier)
    ok(operator.put(f"{url}/files/new.txt", content=b"x"))
    report = ok(operator.delete(f"{url}/draft"))
    assert (report["status"], report["version"], report["files"]) == ("verified", 1, [])
    assert ok(operator.post(f"{url}/draft"), 201)["files"] == []


def test_a_submitted_report_is_kept_for_six_years_after_its_year(operator, verifier, clock):
    url = submitted(operator, verifier)
    ok(verifier.post(f"{url}/findings", json={"version": 1, "type": "recommendation", "description": "Calibrate"}), 201)
    ok(opine(verifier, url))
    clock.set("2032-12-31T23:00")
    operator.sign_in()
    refused(operator.delete(url), 409, "report_retained")
    clock.set("2033-01-01T00:00")
    operator.sign_in()
    ok(operator.delete(url), 204)
    refused(operator.get(url), 404)


def test_a_repeated_submission_makes_one_version_and_checks_access_again(operator):
    url, key = draft(operator), {"Idempotency-Key": "submit-1"}
    first = ok(operator.post(f"{url}/submit", headers=key))
    assert ok(operator.post(f"{url}/submit", headers=key)) == first
    assert len(ok(operator.get(url))["versions"]) == 1
    reports = f"/v1/installations/{new_installation(operator)['id']}/reports"
    made = ok(operator.post(reports, json=activity(), headers={"Idempotency-Key": "new"}), 201)
    ok(operator.delete(f"/v1/reports/{made['id']}"), 204)
    ok(operator.delete(reports.removesuffix("/reports")), 204)
    refused(operator.post(reports, json=activity(), headers={"Idempotency-Key": "new"}), 404)


def test_the_data_downloads_as_yaml_that_can_be_saved_again(operator):
    url = draft(operator)
    download = operator.get(f"{url}/data?format=yaml")
    assert download.headers["Content-Disposition"].startswith("attachment")
    assert ok(operator.put(f"{url}/data", content=download.content))["data"] == activity()


def test_to_others_a_report_is_the_same_as_none(operator, verifier, new_actor):
    url = verified(operator, verifier)
    for role in ("operator", "verifier", "declarant", "registry", "admin"):
        other = new_actor(role)
        answers = [other.get(url + part) for part in ("", "/data", "/files", "/versions/1", "/findings", "/comparison")]
        answers += [other.put(f"{url}/data", json=activity()), other.delete(url), opine(other, url)]
        answers += [other.post(url + part) for part in ("/submit", "/recall", "/draft")]
        assert {(answer.status_code, answer.text) for answer in answers} == {(404, other.get("/v1/reports/0").text)}


def test_a_version_number_out_of_range_is_not_found(operator):
    url = submitted(operator)
    for number in (0, -1, 2, 10**30):
        refused(operator.get(f"{url}/versions/{number}"), 404)
