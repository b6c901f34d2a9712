"""Authorised fetches of a summary, against a bare synchronous FastAPI route under the same server and load.

    python -m benchmarks.summary_fetch

One uvicorn worker each and 32 connections. The portal logs every request, and the bare route logs nothing. The two take
turns, and the figure is the median ratio. It exits with 1 below 0.25, or if a revoked disclosure is served once more.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import httpx

from benchmarks.serving import databases, example, scratch_portal, wrk
from tests.support.server import Server, free_port
from tests.support.sharing import Plant

TARGET = 0.25
CONNECTIONS, SECONDS, ROUNDS = 32, 2, 5
BARE = """
import sys, fastapi, uvicorn
app = fastapi.FastAPI()
app.get("/")(lambda: {"ok": True})
uvicorn.run(app, host="127.0.0.1", port=int(sys.argv[1]), access_log=False, log_level="error", server_header=False)
"""


@contextmanager
def bare_route() -> Iterator[str]:
    port = free_port()
    # In a session of its own, as the portal is: Linux shares processors out by session.
    with subprocess.Popen([sys.executable, "-c", BARE, str(port)], start_new_session=True) as process:
        try:
            while process.poll() is None:
                with suppress(httpx.TransportError):
                    httpx.get(f"http://127.0.0.1:{port}", trust_env=False)
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


def measure(database: str, bare_url: str) -> bool:
    with scratch_portal(database) as portal, Server(portal, log_level="info") as server:
        operator, verifier = server.new_actor("operator"), server.new_actor("verifier")
        fetches = []
        for _ in range(CONNECTIONS):
            plant, reader = Plant.verified(operator, verifier, example("cement.yaml")), server.new_actor("declarant")
            disclosure = plant.disclose(eori=reader.eori)
            size = len(reader.get(plant.summary).raise_for_status().content)
            fetches.append(("GET", plant.summary, reader.token, ""))
        held = [
            compare(f"{database}, one reader", bare_url, server.url, fetches[:1]),
            compare(f"{database}, {CONNECTIONS} readers", bare_url, server.url, fetches),
        ]
        operator.delete(f"/v1/disclosures/{disclosure['id']}").raise_for_status()
        revoked = reader.get(plant.summary).status_code
    print(f"{database}: a summary has {size:,} bytes; the fetch after a revocation gets {revoked}")
    return all(held) and revoked == 404


def compare(title: str, bare_url: str, url: str, fetches: list[tuple[str, str, str, str]]) -> bool:
    bare = [(method, "/", token, body) for method, _, token, body in fetches]
    rounds = [
        (wrk(bare_url, CONNECTIONS, SECONDS, bare), wrk(url, CONNECTIONS, SECONDS, fetches)) for _ in range(ROUNDS)
    ]
    ratios = [fetch.per_second / bare.per_second for bare, fetch in rounds]
    plain, served = (statistics.median(run.per_second for run in side) for side in zip(*rounds, strict=True))
    ratio, errors = statistics.median(ratios), sum(run.errors for pair in rounds for run in pair)
    print(
        f"{title:<24} bare {plain:5.0f}/s  summary {served:5.0f}/s  ratio {ratio:.2f} "
        f"({min(ratios):.2f} to {max(ratios):.2f})  errors {errors}"
    )
    return ratio >= TARGET and errors == 0


def main() -> int:
    chosen = databases(__doc__)
    with bare_route() as url:
        held = [measure(database, url) for database in chosen]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
