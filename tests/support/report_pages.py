"""Reports for the tests of the pages that show results, versions and verification."""

import re
from html import unescape

from api.formats.activity import load_activity
from tests.support.checkout import EXAMPLES
from tests.support.reports import ok
from tests.support.sharing import Plant


def page_of(report):
    """A report's page, from its address in the API."""
    return report.removeprefix("/v1")


def link(page, text):
    """Where the first link that says `text` leads."""
    for href, inner in re.findall(r'<a [^>]*href="([^"]*)"[^>]*>(.*?)</a>', page.text, re.DOTALL):
        if text in " ".join(unescape(re.sub(r"<[^>]*>", "", inner)).split()):
            return unescape(href)
    raise AssertionError(f"No link {text!r} on {page.url} ({page.status_code})")


def from_folder(operator, verifier, name):
    """A draft of an example that has series."""
    data = load_activity((EXAMPLES / name / "activity.yaml").read_bytes())
    files = {file.name: file.read_bytes() for file in (EXAMPLES / name).glob("*.csv")}
    site = {key: data["installation"][key] for key in ("name", "country", "timezone") if key in data["installation"]}
    return Plant.drafted(operator, verifier, data, files, unlocode=None, **site)


def misstatement(verifier, report, correct_value, description="The December invoice for gas is missing."):
    """Of the hydrogen in version 1."""
    finding = {"version": 1, "type": "misstatement", "good": "hydrogen", "path": "source_streams[0].quantity"}
    finding |= {"correct_value": correct_value, "description": description}
    return ok(verifier.post(f"{report}/findings", json=finding), 201)["id"]
