"""Starting a report from a workbook, a starter or last year's report, and merging its processes."""

from tests.support.reports import activity, draft, new_installation, ok, refused, submit, verified
from tests.support.workbooks import SCREW_MAKER, SITE, VERIFICATION, workbook


def upload(operator, content, installation=None, headers=None, **query):
    address = f"/v1/installations/{(installation or new_installation(operator))['id']}/workbooks"
    return operator.post(address, params={"year": 2026} | query, content=content, headers=headers)


def test_a_workbook_becomes_a_draft_whose_questions_stay_until_they_are_answered(operator, verifier):
    created = ok(upload(operator, workbook(SCREW_MAKER), name="排放.xlsx"), 201)
    url, data = f"/v1/reports/{created['report']['id']}", created["report"]["data"]
    assert ok(operator.get(f"{url}/workbook")) == created["workbook"]
    assert (created["workbook"]["file_name"], len(created["workbook"]["questions"])) == ("排放.xlsx", 2)
    assert operator.post(f"{url}/submit", json={}).status_code in (409, 422)

    data["purchased_precursors"][0]["cn_code"] = "7213 91 10"
    data["purchased_precursors"][0]["actual"]["verification"] = VERIFICATION
    ok(operator.put(f"{url}/data", json=data))
    submit(operator, url, verifier)
    review = ok(operator.get(f"{url}/workbook"))
    assert (review["questions"], review["goods"][0]["direct"]) == (
        [],
        {"workbook": "4.34280", "portal": "4.34280", "reasons": []},
    )
    refused(verifier.get(f"{url}/workbook"), 404)


def test_only_its_operator_imports_into_an_installation_or_reads_the_import(operator, new_actor):
    installation, other = new_installation(operator), new_actor("operator")
    refused(upload(other, workbook(), installation), 404)
    url = f"/v1/reports/{ok(upload(operator, workbook(), installation), 201)['report']['id']}"
    for response in (
        other.get(f"{url}/workbook"),
        other.post(f"{url}/next-year"),
        other.post(f"{url}/merge-processes"),
    ):
        refused(response, 404)
    refused(operator.get(f"{draft(operator)}/workbook"), 404)


def test_what_cannot_be_imported_is_refused_and_stores_nothing(operator):
    installation = new_installation(operator)
    for content, message in ((b"%PDF-1.7", "PDF"), (workbook(SITE), "not been filled in"), (b"", "empty")):
        response = upload(operator, content, installation)
        assert (response.status_code, message in response.text) == (422, True)
    assert refused(upload(operator, workbook(), installation, year=2023), 422) == ["year"]
    refused(upload(operator, workbook({"B!XFD1048576": 1}), installation), 413)
    assert ok(operator.get("/v1/reports"))["items"] == []


def test_a_second_upload_never_replaces_the_years_report_and_a_repeat_is_safe(operator):
    installation, content, key = new_installation(operator), workbook(), {"Idempotency-Key": "one"}
    first = ok(upload(operator, content, installation, key), 201)
    assert ok(upload(operator, content, installation, key), 201) == first
    refused(upload(operator, content, installation), 409)
    ok(operator.delete(f"/v1/reports/{first['report']['id']}"), 204)
    ok(upload(operator, content, installation), 201)


def test_next_year_starts_from_a_verified_report_without_its_quantities(operator, verifier):
    url = verified(operator, verifier)
    following = ok(operator.post(f"{url}/next-year"), 201)
    assert (following["year"], following["status"], "operator" in following["data"]) == (2027, "draft", False)
    errors = {finding["path"] for finding in following["result"]["findings"] if finding["severity"] == "error"}
    assert errors == {"source_streams[0].quantity", "processes[0].goods[0].quantity"}
    refused(operator.post(f"{url}/next-year"), 409)
    refused(verifier.post(f"{url}/next-year"), 404)
    assert refused(operator.post(f"{url}/next-year?year=1999"), 422) == ["year"]
    assert ok(operator.post(f"{url}/next-year?year=2029"), 201)["year"] == 2029


def test_a_starter_becomes_a_draft(operator):
    assert "steam_reformer" in [starter["id"] for starter in ok(operator.get("/v1/starters"))["items"]]
    address = f"/v1/installations/{new_installation(operator)['id']}/starters"
    assert ok(operator.post(f"{address}/steam_reformer?year=2027"), 201)["result"]["goods"][0]["cn_code"] == "28041000"
    refused(operator.post(f"{address}/bakery?year=2028"), 404)


def test_split_processes_are_merged_on_request(operator):
    data = activity()
    data["processes"].append({"id": "cells", "goods": [{"cn_code": "2804 10 00", "quantity": "200 t"}]})
    url = draft(operator, data)
    refused(operator.post(f"{url}/merge-processes", headers={"If-Match": '"9"'}), 412)
    merged = ok(operator.post(f"{url}/merge-processes"))
    assert [good["per_tonne"]["direct"] for good in merged["result"]["goods"]] == ["4.48800"] * 2  # 2692.8 / 600
    refused(operator.post(f"{url}/merge-processes"), 409, "nothing_to_merge")
