from typer.testing import CliRunner

from api.cli.main import build
from tests.support.documents import EXAMPLE, read


def calculate(*options):
    arguments = ["calculate", str(EXAMPLE / "activity.yaml"), *options]
    return CliRunner().invoke(build(arguments), arguments)


def test_documents_are_written_without_a_server_and_marked_as_a_draft(tmp_path):
    assert calculate("--documents", str(tmp_path / "out"), "--format", "html").exit_code == 0
    names = {path.stem for path in (tmp_path / "out").iterdir()}
    assert names == {"summary", "report", "sector-parameters", "entry-sheet", "content-declaration-1"}
    text = read((tmp_path / "out" / "summary.html").read_bytes(), "html")
    assert "1.73144" in text
    assert "This is a draft" in text


def test_an_unknown_format_is_refused_before_anything_is_written(tmp_path):
    assert calculate("--documents", str(tmp_path / "out"), "--format", "docx").exit_code == 2
    assert not (tmp_path / "out").exists()
