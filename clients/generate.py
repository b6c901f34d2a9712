"""Writes the contract in openapi/ and the generated parts of both SDKs from the code. Run it with `make clients`."""

import argparse
import json
import os
import shutil
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from api.app import create_app  # noqa: E402
from api.rest import contract  # noqa: E402
from api.rest.contract.activity import editor_schema  # noqa: E402
from api.services.portal import Portal  # noqa: E402
from api.settings import Settings  # noqa: E402
from clients.generation import examples, python_sdk, typescript_sdk  # noqa: E402
from domain.documents.model import Document  # noqa: E402

CONTRACT = "openapi/openapi.json"
ACTIVITY = "openapi/activity-data.schema.json"
DOCUMENT = "openapi/document.schema.json"
PYTHON = "clients/python/cbam_portal_client/generated"
TYPESCRIPT = "clients/typescript/src/schema.ts"
GENERATED = (CONTRACT, ACTIVITY, DOCUMENT, PYTHON, TYPESCRIPT)
EXAMPLES = ROOT / "api/rest/contract/examples.json"
RELEASED = ROOT / "tests/system/released"


def write_json(path: Path, value: object) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(value, indent=2, ensure_ascii=False) + "\n", encoding="utf-8", newline="\n")


def generate(target: Path, scratch: Path, renew_examples: bool) -> None:
    app = create_app(Portal(Settings(data_dir=scratch / "data")))
    document = contract.build(app, {})
    write_json(scratch / "bare.json", document)
    python_sdk.generate(document, target / PYTHON, scratch)
    typescript_sdk.generate(document, target / TYPESCRIPT, scratch)
    if renew_examples:
        write_json(EXAMPLES, examples.renewed(document, contract.recorded_examples(), scratch))
    contract.operations.add_examples(document, contract.recorded_examples())
    write_json(target / CONTRACT, document)
    write_json(target / ACTIVITY, editor_schema())
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    write_json(target / DOCUMENT, dialect | Document.model_json_schema(mode="serialization"))


def contents(root: Path) -> dict[str, bytes]:
    paths = [path for name in GENERATED for path in (root / name, *(root / name).rglob("*"))]
    kept = [path for path in paths if path.is_file() and "__pycache__" not in path.parts]
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in kept}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--check", action="store_true", help="change nothing; fail if a generated file is out of date")
    choice.add_argument("--release", action="store_true", help="also keep a copy that later changes must not break")
    options = parser.parse_args()
    # A developer's own settings must not point the recording of examples at a real database or mail server.
    for name in [name for name in os.environ if name.upper().startswith("CBAM_")]:
        del os.environ[name]
    with TemporaryDirectory() as folder:
        target = Path(folder) / "out"
        generate(target, Path(folder), renew_examples=not options.check)
        new, old = contents(target), contents(ROOT)
        changed = sorted(name for name in new.keys() | old.keys() if new.get(name) != old.get(name))
        if options.check and changed:
            sys.exit("\n".join(["These are out of date. Run `make clients`.", *changed]))
        for name in changed:
            (ROOT / name).parent.mkdir(parents=True, exist_ok=True)
            if name in new:
                shutil.copyfile(target / name, ROOT / name)
            else:
                (ROOT / name).unlink()
        if options.release:
            shutil.copyfile(Path(folder) / "bare.json", RELEASED / f"openapi-{version('cbam-portal')}.json")
    print(f"{len(changed)} generated files changed.")


if __name__ == "__main__":
    main()
