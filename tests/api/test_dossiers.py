"""A dossier from the portal, checked as its receiver would check it."""

import hashlib
import io
import json
import zipfile

import pytest
from typer.testing import CliRunner

from api.cli import verify
from api.formats import dossier_check, jws
from api.formats.activity import load_activity
from api.formats.dossier_check import check_dossier
from api.services.keys import jwks, rotate_keys, signing_key
from tests.support.actors import new_actor
from tests.support.checkout import EXAMPLES
from tests.support.reports import activity, ok, opine, refused
from tests.support.sharing import Plant, two_goods

EXAMPLE = EXAMPLES / "nitric-acid"


@pytest.fixture(scope="module")
def plant(app):
    """Its figures rest on series and on the reference tables."""
    files = {path.name: path.read_bytes() for path in EXAMPLE.glob("*.csv")} | {"Şişli fatura.txt": b"Invoice 7"}
    data = load_activity((EXAMPLE / "activity.yaml").read_bytes(), "activity.yaml")
    data = {key: value for key, value in data.items() if key not in ("operator", "installation")}
    return Plant.verified(new_actor(app, "operator"), new_actor(app, "verifier"), data, files)


@pytest.fixture(scope="module")
def packed(plant):
    response = plant.operator.get(f"{plant.report}/dossier")
    assert response.headers["content-type"] == "application/zip", response.text
    return response.content


@pytest.fixture
def members(packed):
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def problems(portal, members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return check_dossier(buffer, jwks(portal)).problems


def test_a_dossier_recalculates_offline_also_after_a_key_rotation(portal, plant, packed, members, tmp_path):
    rotate_keys(portal)
    (tmp_path / "dossier.zip").write_bytes(packed)
    (tmp_path / "jwks.json").write_text(json.dumps(jwks(portal)))
    run = CliRunner().invoke(verify.app, [str(tmp_path / "dossier.zip"), "--keys", str(tmp_path / "jwks.json")])
    assert run.exit_code == 0, run.output
    assert "recalculates the same figures" in run.output
    drawn = [str(tmp_path / "dossier.zip"), "--keys", str(tmp_path / "jwks.json"), "--output", "dossier.pdf"]
    assert "unzip it" in CliRunner().invoke(verify.app, drawn).stderr

    summary, result = ok(plant.operator.get(plant.summary)), json.loads(members["result.json"])
    assert hashlib.sha256(members["version.json"]).hexdigest() == summary["sha256"]
    assert (result["goods"], bool(result["trace"])) == (summary["goods"], True)
    assert members["data/Şişli fatura.txt"] == b"Invoice 7"
    assert {"documents/report.pdf", "documents/summary.json", "documents/verification-statement.pdf"} <= set(members)


def test_one_changed_byte_in_any_file_fails_and_names_the_file(portal, members):
    for name, content in members.items():
        changed = bytearray(content)
        changed[len(content) // 2] ^= 1
        (problem,) = problems(portal, members | {name: bytes(changed)})
        assert problem.startswith(name)


def test_a_file_added_or_removed_fails(portal, members):
    assert problems(portal, members | {"data/more.csv": b"1"}) == [
        "data/more.csv was added after the dossier was signed."
    ]
    del members["data/stack.csv"]
    assert problems(portal, members) == ["data/stack.csv is missing."]


def test_a_damaged_zip_or_a_strangers_key_fails_without_a_traceback(portal, fresh_portal, packed):
    for damaged in (packed[:-40], packed[:1000], packed[:100] + b"\0" * 50 + packed[150:], b""):
        assert not check_dossier(io.BytesIO(damaged), jwks(portal)).ok
    assert "no key" in check_dossier(io.BytesIO(packed), jwks(fresh_portal())).problems[0]


def test_a_dossier_passes_after_a_desktop_has_packed_its_folder_again(portal, members):
    litter = {"Dossier/": b"", "Dossier/.DS_Store": b"x", "__MACOSX/Dossier/._result.json": b"x"}
    assert problems(portal, {f"Dossier/{name}": content for name, content in members.items()} | litter) == []


def test_a_figure_that_the_data_does_not_give_fails_even_if_signed(portal, members, monkeypatch):
    def sha256(content):
        return hashlib.sha256(content).hexdigest()

    result = json.loads(members["result.json"])
    result["totals"]["direct"] = "1"
    members["result.json"] = json.dumps(result).encode()
    frozen = json.loads(members["version.json"]) | {"result_sha256": sha256(members["result.json"])}
    members["version.json"] = json.dumps(frozen).encode()
    manifest = jws.verify(members["manifest.jws"], jwks(portal)).payload | {"sha256": sha256(members["version.json"])}
    for entry in manifest["entries"]:
        entry.update(size=len(members[entry["path"]]), sha256=sha256(members[entry["path"]]))
    members["manifest.jws"] = jws.sign(manifest, signing_key(portal))
    monkeypatch.setattr(dossier_check, "ENGINE_VERSION", "9.0.0")
    difference, engines = problems(portal, members)
    assert difference.startswith("totals.direct is 1 in the dossier, but recalculates to ")
    assert "9.0.0" in engines


def test_a_dossier_is_for_the_operator_and_the_versions_own_verifier(operator, verifier, new_actor):
    plant = Plant.drafted(operator, verifier)
    refused(operator.get(f"{plant.report}/dossier"), 409)
    plant.submit().verify().save(activity("900 t"))
    for stranger in (new_actor("verifier"), new_actor("registry")):
        refused(stranger.get(f"{plant.report}/dossier"), 404)
    refused(verifier.get(f"{plant.report}/dossier?version=2"), 404)
    assert "-2026-v1.zip" in verifier.get(f"{plant.report}/dossier").headers["content-disposition"]


def test_a_dossier_holds_the_plan_the_verification_report_and_the_suppliers_values(portal, new_actor, verifier):
    operator, supplier = new_actor("operator"), Plant.verified(new_actor("operator"), verifier)
    disclosure = supplier.disclose(organisation_id=operator.id)
    data = two_goods() | {"purchased_precursors": [{"id": "bought", "summary_id": supplier.id}]}
    data["processes"][1]["precursors"] = [{"source": "bought", "quantity": "100 t"}]
    plant = Plant.drafted(operator, None, data)
    ok(operator.post(f"{plant.installation}/monitoring-plan/versions", json={"applies_from": "2026-01-01"}), 201)
    plant.submit()
    assert operator.put(f"{plant.report}/versions/1/verification-report/opinion.pdf", content=b"%PDF-1.7").is_success
    stated = {"verifier": "Outside Ltd", "scopes": ["II", "LII"], "accredited_until": "2035-01-01"}
    ok(opine(operator, plant.report, **stated))
    supplier.operator.delete(f"/v1/disclosures/{disclosure['id']}")

    packed = io.BytesIO(operator.get(f"{plant.report}/dossier").content)
    assert check_dossier(packed, jwks(portal)).problems == []
    with zipfile.ZipFile(packed) as archive:
        assert {"documents/monitoring-plan-1.pdf", "verification/opinion.pdf"} <= set(archive.namelist())
        # (300 t from fuel + 100 t of hydrogen at 6.732) / 600 t of ammonia
        assert json.loads(archive.read("result.json"))["goods"][1]["per_tonne"]["direct"] == "1.62200"
