"""Two workers under 256 connections for 30 seconds, and reads while a long series or a long PDF is processed.

    python -m benchmarks.load

Of ten requests, five fetch a summary, one each reads a report, a page of summaries, events and installations, and one
writes. It exits with 1 on any error, an answer that takes 10 seconds, or a read that takes 1 second beside heavy work.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import plant_size, series
from benchmarks.serving import databases, example, scratch_portal, wrk
from tests.support.reports import PLANT
from tests.support.server import Server
from tests.support.sharing import Plant

CONNECTIONS, SECONDS, WORKERS = 256, 30, 2
STALL_MS, RESPONSIVE_MS = 10_000, 1000
PROCESSES_IN_THE_PDF = 20


def crowd(server: Server, plant: Plant, declarant: Any) -> bool:
    reader, owner = declarant.token, plant.operator.token
    fetch = ("GET", plant.summary, reader, "")
    others = [
        ("GET", plant.report, owner, ""),
        ("GET", "/v1/summaries", reader, ""),
        ("GET", "/v1/events", owner, ""),
        ("GET", "/v1/installations", owner, ""),
        ("POST", "/v1/installations", owner, json.dumps(PLANT)),
    ]
    run = wrk(server.url, CONNECTIONS, SECONDS, [request for other in others for request in (fetch, other)])
    print(
        f"  {CONNECTIONS} connections: {run.per_second:.0f}/s, {run.errors} errors, median {run.median_ms:.0f} ms, "
        f"99 % within {run.p99_ms:.0f} ms, slowest {run.slowest_ms:.0f} ms"
    )
    return run.errors == 0 and 0 < run.slowest_ms < STALL_MS


def reads_during(name: str, work: Callable[[], object], read: Callable[[], Any]) -> bool:
    times, began = [], time.perf_counter()
    with ThreadPoolExecutor(1) as thread:
        working = thread.submit(work)
        while not working.done():
            start = time.perf_counter()
            read().raise_for_status()
            times.append((time.perf_counter() - start) * 1000)
            time.sleep(0.02)
        working.result()
    took = time.perf_counter() - began
    print(
        f"  reads during {name} ({took:.1f} s): median {statistics.median(times):.1f} ms, slowest {max(times):.0f} ms"
    )
    return max(times) < RESPONSIVE_MS


def beside_heavy_work(server: Server, plant: Plant, declarant: Any, readings: bytes) -> bool:
    """On one worker, so that the reads cannot go to another process than the one that has the work."""
    operator, verifier = server.new_actor("operator"), server.new_actor("verifier")
    metered = Plant.drafted(operator, verifier, series.DOCUMENT, country="RS", unlocode="RSBEG")
    large = Plant.drafted(operator, verifier, plant_size.plant(PROCESSES_IN_THE_PDF)).submit()

    def calculate() -> None:
        operator.put(f"{metered.report}/files/stack.csv", content=readings).raise_for_status()
        assert operator.get(metered.report).json()["result"]["goods"]

    def draw(report: str, reader: Any) -> Callable[[], object]:
        return lambda: reader.get(f"{report}/documents/report?format=pdf").raise_for_status()

    works = {
        "nothing": lambda: time.sleep(1),
        f"a series of {series.ROWS:,} rows": calculate,
        "the PDF of a small plant": draw(plant.report, plant.operator),
        f"the PDF of {PROCESSES_IN_THE_PDF} processes": draw(large.report, operator),
    }
    held = [reads_during(name, work, lambda: declarant.get("/v1/summaries")) for name, work in works.items()]
    return all(held)


def disclosed(server: Server) -> tuple[Plant, Any]:
    plant = Plant.verified(server.new_actor("operator"), server.new_actor("verifier"), example("cement.yaml"))
    declarant = server.new_actor("declarant")
    plant.disclose(eori=declarant.eori)
    return plant, declarant


def main() -> int:
    chosen, held = databases(__doc__), []
    with TemporaryDirectory() as folder:
        series.write_series(path := Path(folder, "stack.csv"), *series.LAYOUTS["ISO, commas"])
        readings = path.read_bytes()
    for database in chosen:
        print(database)
        with scratch_portal(database) as portal:
            with Server(portal, workers=WORKERS, log_level="info") as server:
                held.append(crowd(server, *disclosed(server)))
            with Server(portal, log_level="info") as server:
                held.append(beside_heavy_work(server, *disclosed(server), readings))
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
