from tests.support.reports import PLANT, activity, new_installation, ok, refused


def test_details_are_tidied_and_coordinates_keep_their_digits(operator):
    body = b'{"name": " Works ", "country": "Norway", "unlocode": "no osl",'
    body += b'"latitude": 59.913900, "longitude": "10,7522454"}'
    made = ok(operator.post("/v1/installations", content=body, headers={"Content-Type": "application/json"}), 201)
    found = ok(operator.get(f"/v1/installations/{made['id']}"))
    assert found == made
    assert [found[name] for name in ("name", "country", "unlocode", "latitude", "longitude")] == [
        "Works",
        "NO",
        "NOOSL",
        "59.913900",
        "10.752245",
    ]


def test_a_change_with_an_old_etag_is_refused(operator):
    made = new_installation(operator)
    url, read = f"/v1/installations/{made['id']}", {"If-Match": made["etag"]}
    assert ok(operator.put(url, json=PLANT | {"name": "First"}, headers=read))["name"] == "First"
    refused(operator.put(url, json=PLANT | {"name": "Second"}, headers=read), 412)
    assert ok(operator.get(url))["name"] == "First"


def test_an_installation_can_be_deleted_only_without_reports(operator):
    url = f"/v1/installations/{new_installation(operator)['id']}"
    report = ok(operator.post(f"{url}/reports", json=activity()), 201)
    refused(operator.delete(url), 409, "installation_has_reports")
    ok(operator.delete(f"/v1/reports/{report['id']}"), 204)
    ok(operator.delete(url), 204)
    refused(operator.get(url), 404)


def test_to_others_an_installation_is_the_same_as_none(operator, new_actor):
    url = f"/v1/installations/{new_installation(operator)['id']}"
    for role in ("operator", "verifier", "declarant", "registry", "admin"):
        other = new_actor(role)
        nothing = other.get("/v1/installations/ins_0").json()
        answers = [other.get(url), other.put(url, json=PLANT), other.delete(url), other.get(f"{url}/reports")]
        answers.append(other.post(f"{url}/reports", json=activity()))
        assert [(answer.status_code, answer.json()) for answer in answers] == [(404, nothing)] * 5
