import hashlib
import os
import unicodedata
from datetime import datetime, timedelta
from urllib.parse import quote

import pytest
from sqlmodel import select

from api.app import create_app
from api.store.files import Blob, BlobChunk
from tests.support.actors import new_actor
from tests.support.reports import activity, draft, ok, opine, refused, submit


def errors(report):
    return [finding["code"] for finding in report["result"]["findings"] if finding["severity"] == "error"]


def test_a_large_file_comes_back_whole_as_an_attachment_under_its_own_name(operator):
    url, content = f"{draft(operator)}/files/排放报告.pdf", os.urandom(6 * 1024 * 1024 + 1)
    stored = ok(operator.put(url, content=content, headers={"Content-Type": "text/html"}))
    assert (stored["name"], stored["sha256"]) == ("排放报告.pdf", hashlib.sha256(content).hexdigest())
    download = operator.get(url)
    assert download.content == content
    assert download.headers["Content-Type"] == "application/octet-stream"
    assert download.headers["Content-Disposition"].startswith("attachment;")
    assert download.headers["Content-Disposition"].endswith(f"filename*=UTF-8''{quote('排放报告.pdf')}")


@pytest.mark.parametrize(
    "name", ["..%2Fx", "a/b.pdf", "a%5Cb", "%2E%2E", "a%0Db", "a%E2%80%AEfdp.exe", "x" * 300, "%20"]
)
def test_a_name_that_is_a_path_or_deceives_is_refused(operator, name):
    url = draft(operator)
    assert refused(operator.put(f"{url}/files/{name}", content=b"x"), 422) == ["name"]
    assert ok(operator.get(f"{url}/files"))["items"] == []


def test_an_empty_file_and_a_name_that_differs_only_by_case_are_refused(operator):
    url = draft(operator)
    assert refused(operator.put(f"{url}/files/a.pdf", content=b""), 422) == ["file"]
    ok(operator.put(f"{url}/files/a.pdf", content=b"x"))
    assert refused(operator.put(f"{url}/files/A.PDF", content=b"y"), 422) == ["name"]


def test_evidence_counts_while_its_file_is_there_however_its_letters_are_composed(operator):
    data = activity()
    data["source_streams"][0] |= {"biomass_fraction": "50 %", "biomass_evidence": {"file": "ölçüm.pdf"}}
    url = draft(operator, data)
    assert errors(ok(operator.get(url))) == ["file_missing"]
    uploaded = operator.put(f"{url}/files/{unicodedata.normalize('NFD', 'ölçüm.pdf')}", content=b"proof")
    report = ok(operator.get(url))
    assert (errors(report), report["result"]["totals"]["direct"]) == ([], "1346")
    assert uploaded.headers["ETag"] == report["etag"]
    ok(operator.delete(f"{url}/files/ölçüm.pdf"), 204)
    refused(operator.post(f"{url}/submit"), 409, "report_has_errors")


def test_an_uploaded_series_is_calculated(operator):
    source = {"id": "stack", "method": "measurement", "gas": "CO2", "series": "stack.csv", "used_in": "reformer"}
    url = draft(operator, activity(source_streams=[], emission_sources=[source]))
    hours = (datetime.fromisoformat("2026-01-01") + timedelta(hours=hour) for hour in range(8760))
    rows = ["timestamp,concentration (g/Nm3),flow (Nm3/h)", *(f"{hour},200,5000" for hour in hours)]
    ok(operator.put(f"{url}/files/stack.csv", content="\n".join(rows)))
    assert submit(operator, url)["result"]["totals"]["direct"] == "8760"


def test_a_frozen_version_keeps_the_file_that_a_correction_replaces(operator, verifier):
    url = draft(operator)
    ok(operator.put(f"{url}/files/meter.txt", content=b"first"))
    submit(operator, url, verifier)
    ok(opine(verifier, url))
    ok(operator.put(f"{url}/files/meter.txt", content=b"second"))
    ok(operator.put(f"{url}/files/new.txt", content=b"draft only"))
    assert operator.get(f"{url}/files/meter.txt").content == b"second"
    assert operator.get(f"{url}/files/meter.txt?version=1").content == b"first"
    assert verifier.get(f"{url}/files/meter.txt").content == b"first"
    refused(verifier.get(f"{url}/files/meter.txt?version=2"), 404)
    refused(verifier.get(f"{url}/files/new.txt"), 404)


def test_limits_are_named_and_bytes_that_nothing_names_are_swept_away(fresh_portal):
    portal = fresh_portal(max_file_bytes=10, max_files_per_report=1)
    operator = new_actor(create_app(portal), "operator")
    url = draft(operator)
    too_large = operator.put(f"{url}/files/a", content=b"x" * 11)
    refused(too_large, 413)
    assert "CBAM_MAX_FILE_BYTES" in too_large.text
    ok(operator.put(f"{url}/files/a", content=b"old" + b"x" * 7))
    ok(operator.put(f"{url}/files/a", content=b"kept"))
    assert "CBAM_MAX_FILES_PER_REPORT" in operator.put(f"{url}/files/b", content=b"x").text
    later = portal.now() + timedelta(hours=2)
    portal.clock = lambda: later
    operator.sign_in()
    ok(operator.put(f"{draft(operator)}/files/c", content=b"next"))
    with portal.db.read() as session:
        assert sorted(session.exec(select(BlobChunk.content))) == [b"kept", b"next"]
        assert len(session.exec(select(Blob)).all()) == 2
