"""The three programs of the API guide, against a real server."""

import json

from tests.support.checkout import ROOT
from tests.support.clients import output
from tests.support.reports import activity, ok
from tests.support.sharing import Plant

EXAMPLES = ROOT / "examples/api"


def test_an_erp_submits_a_report_with_a_meter_file_after_a_first_try_without_it(server, script):
    operator, verifier = server.new_actor("operator"), server.new_actor("verifier")
    command = [EXAMPLES / "submit_report.py", EXAMPLES / "activity.json", "--verifier", verifier.id]
    refused = script(operator, *command)
    assert refused.returncode == 1
    assert "stack.csv" in refused.stderr and "409" in refused.stderr and "Traceback" not in refused.stderr

    printed = output(script(operator, *command, EXAMPLES / "stack.csv"))
    (report,) = ok(operator.get("/v1/reports"))["items"]
    # 24 hours x 100,000 Nm3/h x 200 g/Nm3 = 480 t, over 50 t of hydrogen.
    assert printed == f"{report['id']} version 1 is submitted\nhydrogen: 9.60000 tCO2e per t\n"
    assert verifier.get(f"/v1/reports/{report['id']}/files/stack.csv").content == (EXAMPLES / "stack.csv").read_bytes()


def test_an_importer_s_folder_follows_disclosures_corrections_and_revocations(server, script, tmp_path):
    operator, verifier, declarant = map(server.new_actor, ["operator", "verifier", "declarant"])
    first, second = Plant.verified(operator, verifier), Plant.verified(operator, verifier, name="Second Works")

    def synced():
        printed = output(script(declarant, EXAMPLES / "sync_summaries.py", "copy"))
        copies = [json.loads(path.read_bytes()) for path in (tmp_path / "copy").glob("*.json")]
        return len(printed.splitlines()), {copy["id"]: copy["version"] for copy in copies}

    first.disclose(eori=declarant.eori)
    assert synced() == (1, {first.id: 1})
    disclosure = second.disclose(eori=declarant.eori)
    first.correct(activity("1100 t"))
    assert synced() == (2, {first.id: 2, second.id: 1})
    ok(operator.delete(f"/v1/disclosures/{disclosure['id']}"), 204)
    assert synced() == (1, {first.id: 2})


def test_a_connector_files_a_verified_version_once_and_rejects_another(server, script, tmp_path):
    operator, verifier, registry = map(server.new_actor, ["operator", "verifier", "registry"])
    plants = Plant.verified(operator, verifier), Plant.drafted(operator, verifier, name="Second Works").submit()
    sent = [ok(operator.post(f"{each.report}/filings", json={"connector_id": registry.id}), 201) for each in plants]

    output(script(registry, EXAMPLES / "registry_connector.py", "filed"))
    states = {filing["id"]: filing["state"] for filing in ok(operator.get("/v1/filings"))["items"]}
    assert states == {sent[0]["id"]: "accepted", sent[1]["id"]: "rejected"}
    assert [path.name for path in (tmp_path / "filed").iterdir()] == [f"{sent[0]['id']}.zip"]
    assert output(script(registry, EXAMPLES / "registry_connector.py", "filed")) == ""
