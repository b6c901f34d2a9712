from datetime import UTC, datetime, timedelta, timezone
from functools import partial

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text
from sqlalchemy.exc import IntegrityError
from sqlmodel import select

from api.services import events
from api.services.errors import Invalid, Unavailable
from api.services.portal import open_portal, read_settings
from api.store.columns import new_id
from api.store.database import on_commit
from api.store.events import EventCounter, EventRow
from api.store.files import Blob, BlobChunk
from api.store.schema import metadata
from tests.support.reports import at_once


def test_the_migrations_build_exactly_the_tables_that_the_code_defines(portal):
    with portal.db.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata()) == []


def test_servers_that_start_together_migrate_an_empty_database_once(new_settings):
    settings = new_settings()
    for portal in at_once(*[partial(open_portal, settings)] * 3):
        with portal, portal.db.read() as session:
            assert len(session.exec(text("SELECT * FROM alembic_version")).all()) == 1


def test_a_database_from_a_newer_release_is_refused(fresh_portal):
    portal = fresh_portal()
    with portal.db.write() as session:
        session.exec(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(Unavailable, match="newer release"):
        open_portal(portal.settings)


def test_concurrent_read_then_write_transactions_lose_nothing(portal):
    name = new_id("test")
    with portal.db.write() as session:
        session.add(EventCounter(recipient_id=name, last_number=0))

    def count_to_ten():
        for _ in range(10):
            with portal.db.write() as session:
                session.get(EventCounter, name, with_for_update=True).last_number += 1

    at_once(*[count_to_ten] * 8)
    with portal.db.read() as session:
        assert session.get(EventCounter, name).last_number == 80


def test_a_failure_undoes_nested_writes_their_events_and_what_was_to_follow(portal):
    name, sent = new_id("test"), []
    with pytest.raises(RuntimeError), portal.db.write() as outer:
        with portal.db.write() as inner:
            inner.add(EventCounter(recipient_id=name, last_number=7))
            events.record(portal, inner, events.EventType.REPORT_CREATED, by=None, to=[name])
        on_commit(outer, lambda: sent.append("mail"))
        raise RuntimeError
    with portal.db.read() as session:
        assert session.get(EventCounter, name) is None
        assert session.exec(select(EventRow).where(EventRow.recipient_id == name)).all() == []
    assert sent == []


def test_events_to_the_same_recipients_in_opposite_orders_are_numbered_without_gaps_or_deadlock(portal):
    first, second = new_id("test"), new_id("test")

    def tell(*recipients):
        for _ in range(10):
            with portal.db.write() as session:
                for recipient in recipients:
                    events.record(portal, session, events.EventType.REPORT_CREATED, by=None, to=[recipient])

    at_once(*[partial(tell, first, second), partial(tell, second, first)] * 3)
    with portal.db.read() as session:
        for recipient in (first, second):
            numbers = session.exec(select(EventRow.number).where(EventRow.recipient_id == recipient)).all()
            assert sorted(numbers) == list(range(1, 61))


def test_foreign_keys_are_enforced(portal):
    with pytest.raises(IntegrityError), portal.db.write() as session:
        session.add(BlobChunk(blob_id="nothing", number=0, content=b"x"))


def test_an_instant_keeps_its_meaning_whatever_its_offset(portal):
    blob = Blob(size=0, sha256="", unused_since=datetime(2099, 1, 1, 3, tzinfo=timezone(timedelta(hours=3))))
    with portal.db.write() as session:
        session.add(blob)
    with portal.db.read() as session:
        assert session.get(Blob, blob.id).unused_since == datetime(2099, 1, 1, tzinfo=UTC)


def test_a_bad_setting_is_named_by_its_variable_and_its_value_is_not_repeated(monkeypatch):
    monkeypatch.setenv("CBAM_DATABASE_URL", "mysql://me:hunter2@127.0.0.1/portal")
    monkeypatch.setenv("CBAM_MAX_FILE_BYTES", "lots")
    with pytest.raises(Invalid) as refusal:
        read_settings()
    assert "CBAM_DATABASE_URL" in refusal.value.message
    assert "CBAM_MAX_FILE_BYTES" in refusal.value.message
    assert "hunter2" not in refusal.value.message
