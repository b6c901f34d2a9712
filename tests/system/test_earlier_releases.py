"""What each release stored must open whole in this one. keep_release.py makes the files."""

import json
import zipfile
from datetime import datetime

import pytest

from api.app import create_app
from api.formats import jws
from api.services.keys import jwks, rotate_keys
from api.services.portal import open_portal
from api.services.sessions import sign_in
from tests.support.accounts import PASSWORD
from tests.support.actors import client_of
from tests.support.reports import ok
from tests.support.sharing import FORMATS, readable
from tests.support.stored import EVIDENCE, admin, rows_of
from tests.system.keep_release import CLIENT_SECRET, RELEASES


def as_then(now, then):
    """An answer without the fields that later releases added."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: as_then(now[name], then[name]) for name in now if name in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return [as_then(*pair) for pair in zip(now, then, strict=True)]
    return now


def signed_in(app, client_id):
    client = client_of(app)
    token = ok(client.post("/oauth/token", data={"grant_type": "client_credentials"}, auth=(client_id, CLIENT_SECRET)))
    client.headers["Authorization"] = f"Bearer {token['access_token']}"
    return client


def test_a_release_is_kept():
    assert (RELEASES / "1.0.0.zip").is_file()


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
@pytest.mark.parametrize("backup", sorted(RELEASES.glob("*.zip")), ids=lambda path: path.stem)
def test_a_releases_database_opens_whole(backup, kind, empty_database):
    known, settings = json.loads(backup.with_suffix(".json").read_text()), empty_database(kind)
    with zipfile.ZipFile(backup) as archive:
        manifest = json.loads(archive.read("manifest.json"))
    outcome = admin(settings, "restore", backup)
    assert (outcome.exit_code, "All is intact" in outcome.output) == (0, True), outcome.output
    with open_portal(settings) as portal:
        counts = {name: table["rows"] for name, table in manifest["tables"].items() if table["rows"]}
        assert as_then({name: len(rows) for name, rows in rows_of(portal).items()}, counts) == counts
        portal.clock = lambda: datetime.fromisoformat(manifest["made_at"])
        rotate_keys(portal)
        assert sign_in(portal, known["email"], PASSWORD).token
        assert jws.verify(known["signed_summary"], jwks(portal)).payload["id"] == known["report_id"]
        app = create_app(portal)
        clients = {role: signed_in(app, client_id) for role, client_id in known["clients"].items()}
        for role, answers in known["answers"].items():
            for path, answer in answers.items():
                assert as_then(ok(clients[role].get(path)), answer) == answer, path
        report = f"/v1/reports/{known['report_id']}"
        assert clients["operator"].get(f"{report}/files/Ölçüm 排放.pdf?version=1").content == EVIDENCE
        for format in FORMATS:
            # 1100 t x 48 GJ/t x 56.1 tCO2/TJ / 400 t
            assert "7.4052" in readable(clients["declarant"].get(f"/v1/summaries/{known['report_id']}?format={format}"))
            assert "6.732" in readable(clients["operator"].get(f"{report}/documents/report?version=1&format={format}"))
        assert ok(clients["operator"].post(f"{report}/submit", json={}))["version"] == 3
