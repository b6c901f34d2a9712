"""The documents of a draft or version, through the REST API."""

import pytest

from api.formats.jws import verify
from api.services.keys import rotate_keys
from tests.support.documents import read, works_data, works_files

SITE = {"name": "Şişli Çelik", "country": "TR", "timezone": "Europe/Istanbul", "address": "1 Harbour Road, Izmir"}
TYPES = {
    "json": "application/json",
    "html": "text/html",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def ok(response):
    assert response.is_success, response.text
    return response


@pytest.fixture
def report(operator):
    site = ok(operator.post("/v1/installations", json=SITE)).json()["id"]
    path = f"/v1/reports/{ok(operator.post(f'/v1/installations/{site}/reports', json=works_data())).json()['id']}"
    for name, content in works_files().items():
        ok(operator.put(f"{path}/files/{name}", content=content))
    return path


def test_an_operator_gets_each_document_of_its_draft_under_the_portals_identity(operator, report):
    names = [item["name"] for item in ok(operator.get(f"{report}/documents")).json()["items"]]
    assert names == ["summary", "report", "sector-parameters", "entry-sheet", "content-declaration-1"]
    for name in names:
        document = ok(operator.get(f"{report}/documents/{name}")).json()
        assert (document["installation"], document["stamp"]["sha256"]) == ("Şişli Çelik", None)
        assert [mark["code"] for mark in document["marks"]] == ["unverified"]


def test_a_version_has_the_same_figure_and_hash_in_every_format_after_its_data_was_corrected(
    operator, verifier, report
):
    sha256 = ok(operator.post(f"{report}/submit", json={"verifier_id": verifier.id})).json()["sha256"]
    ok(operator.post(f"{report}/recall", json={}))
    corrected = works_data()
    corrected["source_streams"][0]["quantity"] = "300000 t"
    ok(operator.put(f"{report}/data", json=corrected))
    assert "1.73144" not in ok(operator.get(f"{report}/documents/summary")).text
    for format, media_type in TYPES.items():
        response = ok(operator.get(f"{report}/documents/summary", params={"format": format, "version": 1}))
        assert response.headers["Content-Type"].startswith(media_type)
        assert f"summary-sisli-celik-2027-v1.{format}" in response.headers["Content-Disposition"]
        assert all(part in read(response.content, format) for part in ("1.73144", sha256, "Not verified"))


def test_only_the_operator_and_the_verifier_of_a_version_get_its_documents(
    operator, verifier, declarant, new_actor, report
):
    paths = [f"{report}/documents", f"{report}/documents/report"]
    assert [verifier.get(path).status_code for path in paths] == [404, 404]
    ok(operator.post(f"{report}/submit", json={"verifier_id": verifier.id}))
    assert [verifier.get(path).status_code for path in paths] == [200, 200]
    for stranger in (declarant, new_actor("operator"), new_actor("verifier")):
        assert [stranger.get(path).status_code for path in paths] == [404, 404]


def test_a_signed_document_is_checked_with_the_published_keys_after_a_rotation(portal, http, operator, report):
    before = ok(operator.get(f"{report}/documents/summary?format=jws")).text
    rotate_keys(portal)
    after = ok(operator.get(f"{report}/documents/summary?format=jws")).text
    old, new = (verify(token, http.get("/.well-known/jwks.json").json()) for token in (before, after))
    assert old.key_id != new.key_id
    assert old.payload == new.payload == operator.get(f"{report}/documents/summary").json()


def test_the_html_keeps_the_policy_that_allows_its_stylesheet(operator, report):
    policies = operator.get(f"{report}/documents/summary?format=html").headers.get_list("Content-Security-Policy")
    assert ["style-src 'sha256-" in policy for policy in policies] == [True]


def test_an_extract_is_asked_for_by_the_ids_of_goods(operator, report):
    extract = ok(operator.get(f"{report}/documents/summary?goods=acid"))
    assert "Nitric acid" in extract.text
    assert "NPK" not in extract.text


def test_a_request_for_what_there_is_not_is_refused(operator, report):
    answers = {
        "addendum-HU1": 404,
        "verification-statement": 404,
        "summary?version=9": 404,
        f"summary?version={10**30}": 404,
        "summary?format=docx": 422,
        "summary?goods=steel": 422,
        "report?goods=acid": 422,
    }
    assert {path: operator.get(f"{report}/documents/{path}").status_code for path in answers} == answers
