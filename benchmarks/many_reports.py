"""A page of a declarant's summaries or events with 100,000 reports stored, against the same page with 1,000.

    python -m benchmarks.many_reports

One verified report is copied, four years to an installation. Pages are whole requests to the application in this
process; the two portals take turns, and times are medians. It exits with 1 if a page takes more than twice as long, or
more queries.
"""

import statistics
import sys
import time
from typing import Any

from sqlalchemy import Engine, event, func, insert, select, update

from api.app import create_app
from api.services.name_index import endings
from api.services.portal import Portal
from api.store.disclosures import DisclosureRow
from api.store.events import EventCounter, EventRow
from api.store.installations import InstallationRow
from api.store.name_index import NameEnding
from api.store.reports import ReportRow, ReportVersion
from api.store.summaries import SummaryGood, SummaryRow
from benchmarks.serving import databases, example, scratch_portal
from tests.support.actors import new_actor
from tests.support.reports import ok
from tests.support.sharing import Plant

SIZES = (1000, 100_000)
YEARS = range(2026, 2030)
SUPPLIERS, OTHER_DECLARANTS = 60, 500
ROUNDS, MAX_RATIO = 11, 2
_COPIED = (InstallationRow, ReportRow, ReportVersion, SummaryRow, SummaryGood, NameEnding, DisclosureRow, EventRow)


def filled(portal: Portal, reports: int) -> dict[str, Any]:
    """The readers, by what is disclosed to them."""
    app = create_app(portal)
    some, everything, agent = (new_actor(app, "declarant") for _ in range(3))
    for declarant in (some, everything):
        ok(declarant.post("/v1/representatives", json={"eori": agent.eori}), 201)
    plant = Plant.verified(new_actor(app, "operator"), new_actor(app, "verifier"), example("cement.yaml"))
    plant.disclose(eori=some.eori)
    with portal.db.write() as session:
        _copy(session.connection(), reports // len(YEARS), some, everything)
    if not portal.db.is_sqlite:
        # PostgreSQL does this by itself within minutes.
        with portal.db.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql("VACUUM ANALYZE")
    return {f"{SUPPLIERS} suppliers": some, "all reports": everything, "representative of both": agent}


def _copy(connection: Any, count: int, some: Any, everything: Any) -> None:
    models = {table: dict(connection.execute(select(table.__table__)).mappings().first()) for table in _COPIED}

    def add(table: Any, rows: Any) -> None:
        connection.execute(insert(table), [models[table] | row for row in rows])

    places = [f"ins_{number:08}" for number in range(count)]
    reports = {f"rep_{place}_{year}": {"installation_id": place, "year": year} for place in places for year in YEARS}
    add(InstallationRow, ({"id": place} for place in places))
    add(ReportRow, ({"id": id, **of} for id, of in reports.items()))
    add(ReportVersion, ({"report_id": id} for id in reports))
    names = {place: f"works {number:05}" for number, place in enumerate(places)}
    add(SummaryRow, ({"report_id": id, "names": names[of["installation_id"]], **of} for id, of in reports.items()))
    add(NameEnding, ({"ending": ending, "installation_id": at} for at in places for ending in endings(names[at])))
    add(SummaryGood, ({"report_id": id} for id in reports))
    pairs = [(place, some.eori) for place in places[:: count // SUPPLIERS][:SUPPLIERS]]
    pairs += [
        (place, eori) for n, place in enumerate(places) for eori in (everything.eori, f"DE{n % OTHER_DECLARANTS}")
    ]
    add(DisclosureRow, ({"id": f"dis_{at}_{to}", "installation_id": at, "recipient": to} for at, to in pairs))
    last = connection.scalar(select(func.max(EventRow.number)).filter_by(recipient_id=everything.id))
    numbered = enumerate(reports, last + 1)
    add(EventRow, ({"recipient_id": everything.id, "number": n, "report_id": id} for n, id in numbered))
    connection.execute(
        update(EventCounter).filter_by(recipient_id=everything.id).values(last_number=last + len(reports))
    )


def pages(readers: dict[str, Any]) -> dict[tuple[str, str], tuple[Any, str]]:
    found = {}
    for name, reader in readers.items():
        first = ok(reader.get("/v1/summaries"))
        assert len(first["items"]) == 50
        queries = {
            "first page": "",
            "next page": f"cursor={first['next_cursor']}",
            "of one year": "year=2027",
            "of one CN code": "cn_code=2523",
            "search, one match": "search=works 00000",
            "search, no match": "search=zephyr",
        }
        found |= {(name, title): (reader, f"/v1/summaries?{query}") for title, query in queries.items()}
    reader = readers["all reports"]
    after = ok(reader.get("/v1/events?limit=200"))["cursor"]
    return found | {("all reports", "events"): (reader, f"/v1/events?after={after}")}


def timed(reader: Any, path: str) -> float:
    start = time.perf_counter()
    reader.get(path).raise_for_status()
    return (time.perf_counter() - start) * 1000


def queries_of(reader: Any, path: str) -> int:
    statements = []

    def count(_connection: Any, _cursor: Any, statement: str, *_: Any) -> None:
        statements.append(statement)

    event.listen(Engine, "before_cursor_execute", count)
    reader.get(path)
    event.remove(Engine, "before_cursor_execute", count)
    return sum(statement != "BEGIN" for statement in statements)


def measure(database: str) -> bool:
    held = True
    with scratch_portal(database) as small, scratch_portal(database) as large:
        few, many = pages(filled(small, SIZES[0])), pages(filled(large, SIZES[1]))
        print(f"{database:<46}{SIZES[0]:>10,}{SIZES[1]:>10,}{'ratio':>7}{'queries':>9}")
        for key in few:
            counts = queries_of(*few[key]), queries_of(*many[key])
            rounds = [(timed(*few[key]), timed(*many[key])) for _ in range(ROUNDS)]
            before, after = map(statistics.median, zip(*rounds, strict=True))
            print(f"  {key[0]:<24}{key[1]:<20}{before:7.1f} ms{after:7.1f} ms{after / before:7.2f}{counts!s:>9}")
            held &= after <= MAX_RATIO * before and counts[1] <= counts[0]
    return held


def main() -> int:
    held = [measure(database) for database in databases(__doc__)]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
