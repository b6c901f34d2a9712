"""The wheel, installed and run outside the checkout as a new user would."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import suppress

import httpx
import pytest

from tests.support.checkout import EXAMPLES
from tests.support.server import free_port


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Starts the installed command. Its dependencies are those of the test environment."""
    folder = tmp_path_factory.mktemp("installed")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", folder / "site", EXAMPLES.parent], check=True)
    environment = os.environ | {"PYTHONPATH": str(folder / "site"), "PYTHONUNBUFFERED": "1", "TMPDIR": str(folder)}
    options = {"cwd": folder, "env": environment, "stdout": subprocess.PIPE, "text": True}
    origin = subprocess.run([sys.executable, "-c", "import api; print(api.__file__)"], check=True, **options)
    assert origin.stdout.startswith(str(folder))

    def start(*arguments):
        return subprocess.Popen([sys.executable, folder / "site/bin/cbam-portal", *arguments], **options)

    start.folder = folder
    return start


def test_calculate_needs_nothing_from_the_checkout(installed):
    with installed("calculate", EXAMPLES / "cement.yaml", "--json") as command:
        assert json.load(command.stdout)["goods"][1]["per_tonne"]["direct"] == "0.78521"
    assert command.returncode == 0


def test_every_command_has_help(installed):
    for arguments, expected in ((["--help"], "alternative-factor"), (["admin", "--help"], "load-reference")):
        with installed(*arguments) as command:
            assert expected in command.stdout.read()


def test_the_demonstration_leads_to_a_summary_and_leaves_nothing_behind(installed):
    port = free_port()
    demo, told = installed("demo", f"--port={port}"), ""
    try:
        while "Ctrl+C" not in told:
            told += (line := demo.stdout.readline())
            assert line, told
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as http:
            wait_until_ready(http, demo)
            assert "0.78521" in http.get(re.search(r"/shared/\S+", told)[0]).text
            assert all(
                role in http.get("/sign-in").text for role in ("Importer", "Verifier", "Power exporter", "Admin")
            )
            importer = re.search(r"Importer +client_id=(\S+) client_secret=(\S+)", told).groups()
            token = http.post("/oauth/token", auth=importer, data={"grant_type": "client_credentials"}).json()
            http.headers["Authorization"] = f"Bearer {token['access_token']}"
            summaries = http.get("/v1/summaries").json()["items"]
            assert {summary["installation"]["country"] for summary in summaries} == {"LB", "TR", "RS"}
            assert http.get(f"/v1/summaries/{summaries[0]['id']}?format=pdf").content.startswith(b"%PDF")
    finally:
        demo.terminate()
        demo.communicate(timeout=60)
    assert not list(installed.folder.glob("cbam-demo-*"))


def wait_until_ready(http, process):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if http.get("/readyz").is_success:
                return
        time.sleep(0.1)
    raise AssertionError("The demonstration did not start.")
