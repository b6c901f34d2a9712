"""From an operator's token to a declarant's summary, against a real server process."""

from api.formats.activity import load_activity
from tests.support.checkout import EXAMPLES
from tests.support.reports import ok, refused
from tests.support.sharing import FORMATS, listed


def test_a_cement_works_reaches_its_declarant_and_nobody_else(server):
    operator, rival = server.new_actor("operator"), server.new_actor("operator")
    declarant, stranger = server.new_actor("declarant"), server.new_actor("declarant")
    verifier = server.new_actor("verifier")
    data = load_activity((EXAMPLES / "cement.yaml").read_bytes(), "cement.yaml")

    works = {"name": "Example cement works", "country": "LB", "address": "Coast Road, Chekka", "unlocode": "LBCHK"}
    created = ok(operator.post("/v1/installations", json=works | {"latitude": "34.33", "longitude": "35.73"}), 201)
    installation = f"/v1/installations/{created['id']}"
    report_id = ok(operator.post(f"{installation}/reports", json=data), 201)["id"]
    report, summary = f"/v1/reports/{report_id}", f"/v1/summaries/{report_id}"
    assert ok(operator.post(f"{report}/submit", json={"verifier_id": verifier.id}))["version"] == 1
    opinion = {"version": 1, "opinion": "satisfactory", "reference": "VR-2026-1"}
    assert ok(verifier.post(f"{report}/verification", json=opinion))["status"] == "verified"
    refused(declarant.get(summary), 404)
    disclosed = ok(operator.post(f"{installation}/disclosures", json={"eori": declarant.eori}), 201)
    disclosure = f"/v1/disclosures/{disclosed['id']}"

    assert listed(declarant, "year=2026&cn_code=25232900&country=LB") == [report_id]
    fetched = ok(declarant.get(summary))
    assert (fetched["status"], fetched["version"], fetched["year"]) == ("verified", 1, 2026)
    assert fetched["installation"]["name"] == "Example cement works"
    # 658,875 t from raw meal and 378,435 t from fuels, over 1,255,000 t of clinker, of which cement holds 95 %.
    assert [(good["id"], good["per_tonne"]["direct"]) for good in fetched["goods"]] == [
        ("clinker", "0.82654"),
        ("cement", "0.78521"),
    ]
    assert "0.78521" in declarant.get(f"{summary}?format=html").text

    of_summary = [f"{summary}?format={format}" for format in FORMATS]
    of_summary += [f"{summary}/{part}" for part in ("versions", "versions/1", "verification", "addendum", "report")]
    of_operator = [installation, f"{installation}/disclosures", report, f"{report}/dossier", disclosure]
    nothing = stranger.get("/v1/summaries/rep_none").json()["detail"]
    for outsider in (stranger, rival):
        assert listed(outsider) == []
        attempts = [outsider.get(url) for url in of_summary + of_operator]
        attempts += [
            outsider.post(f"{installation}/reports", json=data | {"year": 2027}),
            outsider.put(f"{report}/data", json=data),
            outsider.post(f"{report}/submit", json={}),
            outsider.post(f"{report}/verification", json=opinion),
            outsider.post(f"{installation}/disclosures", json={"eori": stranger.eori}),
            outsider.delete(disclosure),
        ]
        assert {(each.status_code, each.json()["detail"]) for each in attempts} == {(404, nothing)}
    assert {declarant.get(url).status_code for url in of_operator} == {404}

    ok(declarant.get(summary))
    ok(operator.delete(disclosure), 204)
    assert {declarant.get(url).status_code for url in of_summary} == {404}
    assert listed(declarant) == []
