import json

import pytest
from joserfc.jwk import ECKey
from typer.testing import CliRunner

from api.cli.main import build
from api.formats.jws import sign
from domain.documents.blocks import facts, figure, point
from domain.documents.model import Document, Section
from domain.documents.stamp import Stamp, marks_of

STAMP = Stamp(status="submitted", version=3, sha256="ab" * 32)
DOCUMENT = Document(
    kind="summary",
    title="Summary emissions report",
    basis="Annex IV 1.2",
    installation="Şişli Çelik",
    stamp=STAMP,
    marks=marks_of(STAMP, 2026),
    sections=[Section(title="Goods", points=[point(5, "Total", facts(("Direct", figure(731, "tCO2e"))))])],
)


@pytest.fixture
def folder(tmp_path):
    key = ECKey.generate_key("P-256", auto_kid=True)
    (tmp_path / "summary.jws").write_text(sign(DOCUMENT.model_dump(mode="json"), key))
    (tmp_path / "jwks.json").write_text(json.dumps({"keys": [key.as_dict(private=False)]}))
    return tmp_path


def verify(folder, *options, file="summary.jws", keys="jwks.json"):
    arguments = ["verify", str(folder / file), "--keys", str(folder / keys), *options]
    return CliRunner().invoke(build(arguments), arguments)


def test_a_valid_signature_is_reported_with_the_version_and_its_marks(folder):
    outcome = verify(folder)
    assert outcome.exit_code == 0
    assert all(text in outcome.stdout for text in ("Signature valid", "Şişli Çelik", "ab" * 32, "NOT VERIFIED"))


def test_what_was_signed_can_be_printed_and_drawn(folder):
    outcome = verify(folder, "--json", "--output", str(folder / "summary.html"))
    assert Document.model_validate_json(outcome.stdout) == DOCUMENT
    assert '<data value="731">' in (folder / "summary.html").read_text()


def test_one_changed_byte_fails_and_nothing_is_drawn(folder):
    token = bytearray((folder / "summary.jws").read_bytes())
    token[300] = ord("A") if token[300] != ord("A") else ord("B")
    (folder / "summary.jws").write_bytes(token)
    outcome = verify(folder, "--output", str(folder / "summary.html"))
    assert (outcome.exit_code, outcome.stdout) == (1, "")
    assert "Signature not valid" in outcome.stderr
    assert not (folder / "summary.html").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them_are_checked_alike(folder, encoding):
    for name in ("summary.jws", "jwks.json"):
        (folder / name).write_bytes(((folder / name).read_text() + "\r\n").encode(encoding))
    assert verify(folder).exit_code == 0


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"file": "absent.jws"}, "cannot be read"),
        ({"keys": "summary.jws"}, "is not a key set"),
        ({"keys": "."}, "cannot be read"),
    ],
)
def test_a_file_that_cannot_be_read_is_named(folder, names, message):
    outcome = verify(folder, **names)
    assert outcome.exit_code == 2
    assert message in outcome.stderr


def test_a_dossier_whose_download_broke_off_is_called_cut_short(folder):
    (folder / "dossier.zip").write_bytes(b"PK\x03\x04" + bytes(100))
    result = verify(folder, file="dossier.zip")
    assert (result.exit_code, "cut short" in result.output) == (1, True)
