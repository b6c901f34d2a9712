"""A small registry connector. Its registry is a folder: the Commission's has no interface for programs.

    python registry_connector.py FOLDER

CBAM_URL, CBAM_CLIENT_ID and CBAM_CLIENT_SECRET name the portal and the API client. It can be stopped at any point.
"""

import hashlib
import io
import os
import sys
import zipfile
from pathlib import Path

from cbam_portal_client import Client
from cbam_portal_client.models import Filing, Receipt


def deliver(portal: Client, filing: Filing, folder: Path) -> Receipt:
    """Put your own registry here. Look first whether it has the filing: an earlier run may have been cut short."""
    target = folder / f"{filing.id}.zip"
    if not target.exists():
        if filing.version_status != "verified":
            return Receipt(outcome="rejected", message="Only a verified version in force is filed.")
        dossier = portal.get_registry_dossier(filing.id)
        # This shows that it is the version that was sent. `cbam-portal verify` checks the signature and every file.
        with zipfile.ZipFile(io.BytesIO(dossier)) as archive:
            if hashlib.sha256(archive.read("version.json")).hexdigest() != filing.sha256:
                return Receipt(outcome="rejected", message="The dossier is not that of the version that was sent.")
        partial = target.with_suffix(".partial")
        partial.write_bytes(dossier)
        partial.replace(target)
    return Receipt(outcome="accepted", reference=target.name)


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    with Client(os.environ["CBAM_URL"], os.environ["CBAM_CLIENT_ID"], os.environ["CBAM_CLIENT_SECRET"]) as portal:
        # A filing is pending until it has a receipt, so the connector needs no memory of its own.
        for filing in portal.each(portal.read_registry_feed, pending=True):
            done = portal.post_registry_receipt(filing.id, body=deliver(portal, filing, folder))
            print(f"{done.id}: {done.installation_name} {done.year} version {done.version} {done.state}")


if __name__ == "__main__":
    main()
