"""Where a dossier puts the files that users named."""

import io
import os
import zipfile
from datetime import UTC, datetime

from api.formats.dossier import DATA, Manifest, Member, paths_in, write_dossier


def test_a_files_name_never_leaves_its_folder_or_takes_anothers_place():
    names = ["../../x", "a\\b", "a/b", "Meter.csv", "meter.csv", "activity-data.json", "CON.txt", "..", "钢" * 200]
    paths = paths_in("data", names)
    assert paths["Meter.csv"] == "data/Meter.csv"
    assert len({DATA, *(path.casefold() for path in paths.values())}) == len(names) + 1
    for folder, name in (path.split("/") for path in paths.values()):
        assert folder == "data"
        assert not name.startswith((".", "CON"))
        assert len(name.encode()) < 255


def test_a_large_file_passes_through_a_chunk_at_a_time():
    read = []

    def chunks():
        for _ in range(8):
            read.append(os.urandom(200_000))
            yield read[-1]

    manifest = Manifest.model_construct(signed_at=datetime(2027, 3, 1, tzinfo=UTC))
    stream = write_dossier(manifest, [Member("data/large", chunks())], str)
    pieces = [(len(read), piece) for piece in stream]
    assert {count for count, _ in pieces} >= set(range(1, 9))
    with zipfile.ZipFile(io.BytesIO(b"".join(piece for _, piece in pieces))) as archive:
        assert archive.read("data/large") == b"".join(read)
