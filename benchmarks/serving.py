"""What the benchmarks of a running portal share: a scratch portal, a summary to fetch, and wrk."""

import argparse
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from api.formats.activity import load_activity
from api.services.portal import Portal, open_portal
from api.settings import Settings
from tests.support.checkout import EXAMPLES
from tests.support.postgresql import PostgreSQL

DATABASES = ("sqlite", "postgresql")
_REPORT = Path(__file__).with_name("wrk.lua")


def databases(description: str | None) -> list[str]:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--database", choices=DATABASES, help="Both, if left out.")
    chosen = parser.parse_args().database
    return [chosen] if chosen else list(DATABASES)


@contextmanager
def scratch_portal(database: str) -> Iterator[Portal]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="cbam-benchmark-")))
        url = stack.enter_context(PostgreSQL(durable=True)).new_database() if database == "postgresql" else None
        yield stack.enter_context(open_portal(Settings(data_dir=folder, database_url=url, public_url=None)))


def example(name: str) -> dict[str, Any]:
    return load_activity((EXAMPLES / name).read_bytes(), name)


@dataclass(frozen=True)
class Run:
    per_second: float
    errors: int
    median_ms: float
    p99_ms: float
    slowest_ms: float


def wrk(url: str, connections: int, seconds: int, requests: list[tuple[str, str, str, str]]) -> Run:
    """Each request is a method, a path, a token and a body. They are sent in turn."""
    if not shutil.which("wrk"):
        sys.exit("This benchmark needs wrk on PATH. On Debian: apt-get install wrk")
    options = ["-t1", f"-c{connections}", f"-d{seconds}s", f"--timeout={seconds}s", f"--script={_REPORT}"]
    parts = [part for request in requests for part in request]
    printed = subprocess.run(["wrk", *options, url, "--", *parts], capture_output=True, text=True, check=True).stdout
    per_second, errors, *latencies = map(float, re.findall(r"^figures (.*)", printed, re.MULTILINE)[0].split())
    return Run(per_second, int(errors), *latencies)
