"""Keep a database of this release for all later ones to open: `python -m tests.system.keep_release`.

Run it when a release is made. It writes releases/VERSION.zip, a backup, and releases/VERSION.json, what the portal
answered. The files of a release that has shipped are never made again.
"""

import json
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlmodel import delete, update

from api.auth.secrets import digest
from api.services.backups import back_up
from api.services.portal import open_portal
from api.settings import Settings
from api.store.keys import SigningKeyRow
from api.store.oauth import AccessTokenRow, ApiClientRow
from tests.support.reports import ok
from tests.support.stored import fill

RELEASES = Path(__file__).with_name("releases")
CLIENT_SECRET = "example"


def answers(stored):
    report, summary = stored.plant.report, stored.plant.summary
    paths = {
        "operator": [f"{report}/versions/1", f"{report}/versions/2", stored.plant.installation, "/v1/filings"],
        "declarant": [summary, f"{summary}/versions/1", "/v1/imports/uploads"],
    }
    return {role: {path: ok(getattr(stored, role).get(path)) for path in paths[role]} for role in paths}


def remove_secrets(portal):
    with portal.db.write() as session:
        session.exec(update(SigningKeyRow).values(private_jwk=None))
        session.exec(update(ApiClientRow).values(secret_digest=digest(CLIENT_SECRET)))
        session.exec(delete(AccessTokenRow))


def main():
    name = version("cbam-portal")
    with TemporaryDirectory() as folder, open_portal(Settings(data_dir=folder, database_url=None)) as portal:
        stored = fill(portal)
        known = {
            "report_id": stored.plant.id,
            "email": stored.person.email,
            "clients": {role: getattr(stored, role).client_id for role in ("operator", "declarant")},
            "signed_summary": stored.signed,
            "answers": answers(stored),
        }
        remove_secrets(portal)
        with (RELEASES / f"{name}.zip").open("wb") as file:
            back_up(portal, file)
    (RELEASES / f"{name}.json").write_text(json.dumps(known, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
