"""An operator's ERP sends a year's activity data with its meter files, and submits the report.

    python submit_report.py ACTIVITY.json --verifier ID [FILE ...]

CBAM_URL, CBAM_CLIENT_ID and CBAM_CLIENT_SECRET name the portal and the API client. It can be run again after a fault.
"""

import argparse
import json
import os
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

from cbam_portal_client import ApiError, Client
from cbam_portal_client.models import InstallationInput, Report, Submission

DETAILS = ("name", "country", "address", "unlocode", "latitude", "longitude", "timezone")


def installation_id(portal: Client, details: dict[str, Any]) -> str:
    for installation in portal.each(portal.list_installations):
        if installation.name == details["name"]:
            return installation.id
    body = InstallationInput.from_dict({name: details[name] for name in DETAILS if name in details})
    return portal.create_installation(body=body).id


def save_draft(portal: Client, data: dict[str, Any]) -> Report:
    installation = installation_id(portal, data["installation"])
    for report in portal.each(portal.list_installation_reports, installation):
        if report.year == data["year"]:
            return portal.save_report_data(report.id, body=data)
    return portal.create_report(installation, body=data)


def submit(portal: Client, data: dict[str, Any], files: list[Path], verifier: str | None) -> Report:
    report = save_draft(portal, data)
    for file in files:
        portal.upload_file(report.id, file.name, body=file.read_bytes())
    report = portal.get_report(report.id)
    for finding in report.result.findings:
        print(f"{finding.severity}: {finding.path}: {finding.message}", file=sys.stderr)
    # With the ETag, a colleague's change since the line above is not submitted unseen.
    return portal.submit_report(report.id, body=Submission(verifier_id=verifier), if_match=report.etag)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("activity", type=Path)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--verifier", help="from /v1/verifiers; leave it out if yours has no account")
    options = parser.parse_intermixed_args()
    data = json.loads(options.activity.read_bytes(), parse_float=Decimal)
    with Client(os.environ["CBAM_URL"], os.environ["CBAM_CLIENT_ID"], os.environ["CBAM_CLIENT_SECRET"]) as portal:
        try:
            report = submit(portal, data, options.files, options.verifier)
        except ApiError as error:
            sys.exit(str(error))
    print(f"{report.id} version {report.version} is {report.status}")
    for good in report.result.goods:
        print(f"{good.id}: {good.per_functional_unit.total} tCO2e per {good.functional_unit}")


if __name__ == "__main__":
    main()
