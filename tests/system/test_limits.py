"""Each default limit just past its value, on a real server whose memory and processor time are capped."""

import io
import json
import resource
import zipfile

import pytest

from api.services.portal import open_portal
from api.settings import MB
from tests.support.reports import activity, draft, new_installation, ok, refused
from tests.support.series import STACK
from tests.support.series import workbook as small_workbook
from tests.support.server import Server

MEMORY = 400 * MB
CPU_SECONDS = 60


@pytest.fixture(scope="module")
def capped(new_settings):
    settings = new_settings(work_memory_bytes=MEMORY, max_failures_per_address=50)
    with open_portal(settings) as portal, Server(portal) as server:
        resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (MEMORY, MEMORY))
        resource.prlimit(server.process.pid, resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        yield server
        ok(server.client().get("/readyz"))


@pytest.fixture(scope="module")
def operator(capped):
    return capped.new_actor("operator")


def calculate(operator, text, media_type="application/json"):
    return operator.post("/v1/calculations", content=text, headers={"Content-Type": media_type})


def assert_names(response, status, limit):
    refused(response, status)
    assert limit in response.text.replace(",", ""), response.text[:500]


def test_activity_data_of_5_mb_is_read_and_one_byte_more_is_not(operator):
    ok(calculate(operator, json.dumps(activity()).ljust(5 * MB)))
    assert_names(calculate(operator, json.dumps(activity()).ljust(5 * MB + 1)), 413, "5 MB")


@pytest.mark.parametrize("media_type", ["application/json", "application/yaml"])
@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ('{"notes": ' + "[" * 20 + "]" * 20 + "}", "20"),
        (json.dumps({"source_streams": [{}] * 5001}), "5000"),
        (json.dumps(activity("1" * 31 + " t")), "30"),
        (json.dumps(activity("1e31 t")), "30"),
        (json.dumps(activity("1e-31 t")), "30"),
    ],
    ids=["depth", "entries", "digits", "large exponent", "small exponent"],
)
def test_activity_data_past_a_limit_is_refused_with_the_limit(operator, text, limit, media_type):
    assert_names(calculate(operator, text, media_type), 422, limit)


def test_aliases_that_expand_past_the_size_are_refused(operator):
    lines = ["a0: &a0 [" + ",".join(["text"] * 10) + "]"]
    lines += [f"a{n}: &a{n} [" + ",".join([f"*a{n - 1}"] * 10) + "]" for n in range(1, 9)]
    assert_names(calculate(operator, "\n".join(lines), "application/yaml"), 422, "alias")


@pytest.mark.parametrize("headers", [{"Content-Length": str(100 * MB + 1)}, {}], ids=["declared", "streamed"])
def test_a_file_of_100_mb_and_one_byte_is_refused(operator, headers):
    report = draft(operator)
    content = iter([bytes(MB)] * 100 + [b"x"])
    assert_names(operator.put(f"{report}/files/scan.pdf", content=content, headers=headers), 413, "100 MB")
    assert ok(operator.get(report))["files"] == []


def test_a_workbook_of_300_mb_and_one_byte_unzipped_is_refused(operator):
    file = io.BytesIO(small_workbook(Sheet=[["a"]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        whole, rest = divmod(300 * MB + 1 - sum(member.file_size for member in book.infolist()), MB)
        with book.open("xl/worksheets/sheet2.xml", "w") as sheet:
            sheet.writelines([b" " * MB] * whole + [b" " * rest])
    url = f"/v1/installations/{new_installation(operator)['id']}/workbooks?year=2026"
    assert_names(operator.post(url, content=file.getvalue()), 413, str(300 * MB))


def test_a_series_of_1_100_001_rows_is_an_error_that_names_the_limit(operator):
    stack = {"id": "stack", "method": "measurement", "gas": "CO2", "series": "stack.csv", "used_in": "reformer"}
    report = draft(operator, activity(emission_sources=[stack]))
    clock = [f"{hour:02}:{minute:02}:{second:02}" for hour in range(24) for minute in range(60) for second in range(60)]
    rows = [f"2026-01-{day:02} {time},200,9000" for day in range(1, 14) for time in clock][:1_100_001]
    assert operator.put(f"{report}/files/stack.csv", content="\n".join([STACK, *rows])).is_success
    errors = [finding for finding in ok(operator.get(report))["result"]["findings"] if finding["severity"] == "error"]
    assert "1,100,000" in " ".join(finding["message"] for finding in errors), errors


def test_the_eleventh_failure_of_a_client_and_the_fifty_first_of_an_address_are_throttled(capped, operator):
    stranger = capped.client()

    def attempts(client_ids):
        form = {"grant_type": "client_credentials"}
        return [stranger.post("/oauth/token", data=form, auth=(name, "wrong")).status_code for name in client_ids]

    assert attempts(["mistyped"] * 11) == [401] * 10 + [429]
    assert attempts(f"mistyped{number}" for number in range(41)) == [401] * 40 + [429]
