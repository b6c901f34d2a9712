import json
import shutil
import stat
import zipfile
from pathlib import Path

import pytest
from sqlalchemy import text

import migrations
from api.services.portal import open_portal, open_unmigrated
from api.store import schema
from tests.support.stored import admin, fill, rows_of


@pytest.fixture(scope="module")
def original(new_settings):
    with open_portal(new_settings(database_url=None)) as portal:
        fill(portal)
        yield portal


@pytest.fixture(scope="module")
def backup(original, tmp_path_factory):
    file = tmp_path_factory.mktemp("backup") / "portal.zip"
    outcome = admin(original.settings, "backup", file)
    assert outcome.output == "Backed up 4 organisations, 2 versions, 3 files, 2 keys.\n"
    return file


def restored(settings, file):
    outcome = admin(settings, "restore", file)
    assert (outcome.exit_code, "All is intact" in outcome.output) == (0, True), outcome.output
    return open_portal(settings)


def altered(backup, target, member, change):
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return target


def test_every_row_survives_a_journey_to_postgresql_and_back(original, backup, empty_database):
    with restored(empty_database("postgresql"), backup) as moved:
        assert rows_of(moved) == rows_of(original)
        with moved.db.write() as session:
            # A restore sets no sequence, so the schema must have none.
            assert session.exec(text("SELECT count(*) FROM pg_sequences")).one() == (0,)
            session.exec(text("CREATE TABLE of_another_program (id integer)"))
        piped = admin(moved.settings, "backup", "-").stdout_bytes
    home = empty_database("sqlite")
    assert admin(home, "restore", "-", input=piped).exit_code == 0
    with open_portal(home) as back:
        assert rows_of(back) == rows_of(original)


def test_a_backup_is_private_and_replaces_no_file_unasked(original, backup, tmp_path):
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    (earlier := tmp_path / "earlier.zip").write_text("kept")
    assert (admin(original.settings, "backup", earlier).exit_code, earlier.read_text()) == (2, "kept")
    assert admin(original.settings, "backup", earlier, "--force").exit_code == 0
    assert "the database itself" in admin(original.settings, "backup", original.db.url.database, "--force").output
    assert "No such file" in admin(original.settings, "backup", tmp_path / "missing" / "portal.zip").output
    assert list(tmp_path.iterdir()) == [earlier]


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_mistyped_place_does_not_pass_for_an_empty_portal(empty_database, kind, tmp_path):
    settings = empty_database(kind)
    for outcome in admin(settings, "backup", tmp_path / "portal.zip"), admin(settings, "check"):
        assert (outcome.exit_code, "no portal's database" in outcome.output) == (2, True)
    assert [*tmp_path.iterdir(), *settings.data_dir.iterdir()] == []


def test_a_database_in_use_is_never_overwritten(original, backup):
    before = rows_of(original)
    outcome = admin(original.settings, "restore", backup)
    assert (outcome.exit_code, "not empty" in outcome.output, rows_of(original)) == (2, True, before)


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_damaged_backup_restores_nothing_and_a_good_one_can_follow(backup, empty_database, kind, tmp_path):
    (short := tmp_path / "short.zip").write_bytes(backup.read_bytes()[:-200])
    newer = lambda manifest: json.dumps(json.loads(manifest) | {"revision": "9999"})  # noqa: E731
    causes = {
        short: "cut short",
        altered(backup, tmp_path / "a.zip", "tables/version_content.jsonl", lambda rows: rows[1:]): "version_content",
        altered(backup, tmp_path / "b.zip", "manifest.json", newer): "newer release",
    }
    with open_portal(empty_database(kind)) as started:
        for file, cause in causes.items():
            outcome = admin(started.settings, "restore", file)
            assert (outcome.exit_code, cause in outcome.output) == (2, True), outcome.output
            assert not any(rows_of(started).values())
    restored(started.settings, backup).close()


LATER_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "later", "{head}"

def upgrade():
    with op.batch_alter_table("report") as report:
        report.add_column(sa.Column("next_year", sa.Integer()))
    op.execute("UPDATE report SET next_year = year + 1")
    with op.batch_alter_table("report") as report:
        report.alter_column("next_year", nullable=False)
"""


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_later_release_backs_up_without_migrating_and_restores_through_its_migrations(
    original, empty_database, kind, tmp_path, monkeypatch
):
    head, config = schema.revisions()[0], schema.alembic_config()
    scripts = shutil.copytree(Path(migrations.__file__).parent, tmp_path / "migrations")
    (scripts / "versions" / "later.py").write_text(LATER_MIGRATION.format(head=head))
    config.set_main_option("script_location", str(scripts))
    monkeypatch.setattr(schema, "alembic_config", lambda: config)
    assert admin(original.settings, "backup", tmp_path / "before.zip").exit_code == 0
    with open_unmigrated(original.settings) as untouched, untouched.db.read() as session:
        assert schema.revision(session.connection()) == head
    with restored(empty_database(kind), tmp_path / "before.zip") as later, later.db.read() as session:
        assert session.exec(text("SELECT next_year FROM report")).all() == [(2027,)]
        assert rows_of(later) == rows_of(original)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("UPDATE version_content SET result = data WHERE number = 1", "version 1: `result` does not match"),
        ("UPDATE version_content SET data = result WHERE number = 2", "version 2: `data` does not match"),
        ("UPDATE version_content SET reference_rows = data", "`reference_rows` does not match"),
        ("UPDATE version_content SET manifest = data", "its manifest is missing or does not match"),
        ("DELETE FROM blob_chunk WHERE number = 1", "the bytes of Ölçüm 排放.pdf"),
        ("DELETE FROM report_file WHERE version = 1", "the file Ölçüm 排放.pdf does not match the manifest"),
        ("DELETE FROM report_version WHERE number = 1", "a frozen version is missing"),
        ("DELETE FROM report_draft", "its status and its draft"),
        ("UPDATE monitoring_plan_version SET sha256 = 'a'", "Monitoring plan"),
        ("DELETE FROM event WHERE number = 2", "has a gap"),
        ("UPDATE signing_key SET public_jwk = '{}'", "Signing key"),
    ],
)
def test_the_check_names_what_was_damaged(original, empty_database, damage, words):
    settings = empty_database("sqlite")
    with original.db.engine.connect() as connection:
        connection.connection.execute("VACUUM INTO ?", [str(settings.data_dir / "portal.sqlite3")])
    with open_portal(settings) as portal, portal.db.write() as session:
        session.exec(text(damage))
    outcome = admin(settings, "check")
    assert (outcome.exit_code, words in outcome.output) == (1, True), outcome.output
