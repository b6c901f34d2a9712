"""A small portal with something of every kind in it, and ways to compare what is stored."""

import hashlib
from types import SimpleNamespace

from sqlalchemy import select
from typer.testing import CliRunner

from api.app import create_app
from api.cli import admin_storage
from api.services.keys import rotate_keys
from api.store import schema
from tests.support.accounts import new_member
from tests.support.actors import new_actor
from tests.support.imports import HYDROGEN, upload
from tests.support.reports import activity, ok
from tests.support.sharing import Plant

# Every byte value, and more than one chunk.
EVIDENCE = bytes(range(256)) * 4200


def fill(portal):
    """A report with a superseded version, a verified one and a draft, and all that surrounds it."""
    app = create_app(portal)
    actors = {role: new_actor(app, role) for role in ("operator", "verifier", "declarant", "registry")}
    operator, verifier, declarant, registry = actors.values()
    plant = Plant.drafted(operator, verifier, files={"Ölçüm 排放.pdf": EVIDENCE})
    ok(operator.put(f"{plant.installation}/monitoring-plan", json={"content": {"description": "A reformer."}}))
    ok(operator.post(f"{plant.installation}/monitoring-plan/versions", json={"applies_from": "2026-01-01"}), 201)
    plant.submit().verify().disclose(eori=declarant.eori, full_report=True)
    signed = declarant.get(f"{plant.summary}?format=jws").text
    rotate_keys(portal)
    plant.correct(activity("1100 t"))
    ok(operator.post(f"{plant.report}/filings", json={"connector_id": registry.id}), 201)
    plant.save(activity("1200 t"))
    ok(upload(declarant, HYDROGEN), 201)
    return SimpleNamespace(**actors, plant=plant, signed=signed, person=new_member(portal, operator.id))


def rows_of(portal):
    """Every row of every table, in a form that is the same on both databases."""
    with portal.db.read() as session:
        connection = session.connection()
        return {
            table.name: sorted(
                hashlib.sha256(repr(sorted(row.items())).encode()).hexdigest()
                for row in connection.execute(select(table)).mappings()
            )
            for table in schema.metadata().sorted_tables
        }


def admin(settings, *arguments, **options):
    """Run `cbam-portal admin backup`, `restore` or `check` on the database of these settings."""
    place = {"CBAM_DATA_DIR": str(settings.data_dir), "CBAM_DATABASE_URL": settings.database_url}
    runner = CliRunner(env=place)
    return runner.invoke(
        admin_storage.app, [str(argument) for argument in arguments], catch_exceptions=False, **options
    )
