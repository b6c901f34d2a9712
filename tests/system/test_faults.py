"""A real server, killed or starved while clients write to it."""

import itertools
import os
import random
import resource
import threading
import time
from collections import Counter
from contextlib import contextmanager

import httpx
import pytest

from api.app import create_app
from api.services.portal import open_portal
from api.settings import MB
from tests.support.actors import client_of
from tests.support.postgresql import PostgreSQL
from tests.support.reports import PLANT, activity, draft, ok, refused
from tests.support.server import Server
from tests.support.stored import admin

FILE = random.Random(1).randbytes(MB + 1000)


class Interrupted(Exception):
    pass


class Writers:
    """Clients that create, attach and submit without end, and remember each step that was acknowledged."""

    def __init__(self, operator):
        self.operator, self.stopped = operator, threading.Event()
        self.installations, self.reports, self.files, self.versions = [], [], [], {}
        self.interruptions, self.unexpected = 0, []

    def send(self, method, path, **body):
        try:
            response = self.operator.request(method, path, **body)
        except httpx.TransportError:
            raise Interrupted from None
        if not response.is_success:
            if response.status_code != 503:
                self.unexpected.append(response.text)
            raise Interrupted
        return response.json()

    def write(self):
        while not self.stopped.is_set():
            try:
                installation = f"/v1/installations/{self.send('POST', '/v1/installations', json=PLANT)['id']}"
                self.installations.append(installation)
                report = f"/v1/reports/{self.send('POST', f'{installation}/reports', json=activity())['id']}"
                self.reports.append(report)
                self.send("PUT", f"{report}/files/scan.pdf", content=FILE)
                self.files.append(f"{report}/files/scan.pdf")
                self.versions[report] = self.send("POST", f"{report}/submit", json={})["sha256"]
            except Interrupted:
                self.interruptions += 1
                time.sleep(0.05)

    @contextmanager
    def running(self):
        threads = [threading.Thread(target=self.write) for _ in range(4)]
        for thread in threads:
            thread.start()
        try:
            yield self
        finally:
            self.stopped.set()
            for thread in threads:
                thread.join()

    def progress(self):
        """Wait for two more submissions, and then for a random moment."""
        wanted, deadline = len(self.versions) + 2, time.monotonic() + 120
        while len(self.versions) < wanted:
            assert time.monotonic() < deadline and not self.unexpected, self.unexpected[:1]
            time.sleep(0.01)
        time.sleep(random.uniform(0, 0.3))


def everything(operator, path, cursor_name="cursor"):
    page = ok(operator.get(path))
    yield from page["items"]
    while page["next_cursor"]:
        page = ok(operator.get(path, params={cursor_name: page["next_cursor"]}))
        yield from page["items"]


def assert_nothing_lost_or_half_done(writers, settings):
    operator = writers.operator
    assert (writers.unexpected, writers.interruptions > 0) == ([], True)
    installations = {f"/v1/installations/{each['id']}" for each in everything(operator, "/v1/installations")}
    reports = {f"/v1/reports/{each['id']}" for each in everything(operator, "/v1/reports")}
    assert installations >= set(writers.installations) and reports >= set(writers.reports)
    stored = {url: ok(operator.get(url)) for url in reports}
    assert {url: stored[url]["sha256"] for url in writers.versions} == writers.versions
    files = {f"{url}/files/{file['name']}" for url, report in stored.items() for file in report["files"]}
    assert files >= set(writers.files) and all(operator.get(url).content == FILE for url in files)
    # A change and its event are stored together, whether or not the client heard of it.
    events = Counter(event["type"] for event in everything(operator, "/v1/events", "after"))
    submitted = sum(report["status"] == "submitted" for report in stored.values())
    kinds = ("installation.created", "report.created", "file.uploaded", "report.submitted")
    assert [events[kind] for kind in kinds] == [len(installations), len(reports), len(files), submitted]
    outcome = admin(settings, "check")
    assert outcome.exit_code == 0, outcome.output


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_killing_the_server_during_writes_loses_nothing(empty_database, kind):
    with open_portal(empty_database(kind)) as portal, Server(portal) as server:
        writers = Writers(server.new_actor("operator"))
        # With this connection closed, the server alone has to recover SQLite's write-ahead log.
        portal.db.close()
        with writers.running():
            for _ in range(int(os.environ.get("KILLS", "2"))):
                writers.progress()
                server.kill()
                server.start()
            writers.progress()
        assert_nothing_lost_or_half_done(writers, portal.settings)


def test_the_server_outlives_restarts_of_postgresql_under_load(new_settings):
    with (
        PostgreSQL() as database,
        open_portal(new_settings(database_url=database.new_database())) as portal,
        Server(portal) as server,
    ):
        with Writers(server.new_actor("operator")).running() as writers:
            for mode in ("immediate", "fast"):
                writers.progress()
                summary = next(iter(writers.versions)).replace("reports", "summaries")
                ok(writers.operator.get(summary))
                database.stop(mode)
                try:
                    refused(writers.operator.get("/readyz"), 503)
                    ok(writers.operator.get("/healthz"))
                finally:
                    database.start()
                ok(writers.operator.get(summary))
            writers.progress()
        assert_nothing_lost_or_half_done(writers, portal.settings)


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_backup_made_during_writes_holds_all_that_was_acknowledged_before_it(empty_database, kind, tmp_path):
    with open_portal(empty_database(kind)) as portal, Server(portal) as server:
        with Writers(server.new_actor("operator")).running() as writers:
            writers.progress()
            before = dict(writers.versions)
            assert admin(portal.settings, "backup", tmp_path / "portal.zip").exit_code == 0
        assert (writers.unexpected, writers.interruptions) == ([], 0)
    copy = empty_database("sqlite", public_url=server.url)
    assert admin(copy, "restore", tmp_path / "portal.zip").exit_code == 0
    with open_portal(copy) as restored:
        reader = client_of(create_app(restored))
        reader.headers["Authorization"] = writers.operator.headers["Authorization"]
        assert {url: ok(reader.get(url))["sha256"] for url in before} == before


def test_a_full_disk_is_named_loses_nothing_and_needs_no_restart(empty_database):
    with open_portal(empty_database("sqlite")) as portal, Server(portal) as server:
        operator = server.new_actor("operator")
        report = draft(operator)
        # No file of the server can grow past this quota.
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (4 * MB, resource.RLIM_INFINITY))
        refused(operator.put(f"{report}/files/spooled.pdf", content=FILE * 5), 503, "disk_full")
        for kept in itertools.count():
            assert kept < 20
            if not (response := operator.put(f"{report}/files/{kept}.pdf", content=FILE)).is_success:
                break
        refused(response, 503, "disk_full")
        assert len(ok(operator.get(report))["files"]) == kept > 0
        assert operator.get(f"{report}/files/0.pdf").content == FILE
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        assert operator.put(f"{report}/files/later.pdf", content=FILE).is_success
        assert admin(portal.settings, "check").exit_code == 0
