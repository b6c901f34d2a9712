"""Runs openapi-typescript."""

import json
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

from api.rest.contract.walk import Json, each_operation

TOOL = Path(__file__).resolve().parents[1] / "typescript/node_modules/openapi-typescript/bin/cli.js"
JSON = "application/json"


def generate(contract: Json, target: Path, scratch: Path) -> None:
    if not TOOL.exists():
        sys.exit("The TypeScript generator is not installed. Run `npm install --prefix clients/typescript`.")
    contract, source = deepcopy(contract), scratch / "typescript.json"
    anonymous = []
    for path, method, operation in each_operation(contract):
        # A document's type is that of its JSON. Any other format is read with `parseAs`, which has its own types.
        for answer in operation["responses"].values():
            if JSON in answer.get("content", {}):
                answer["content"] = {JSON: answer["content"][JSON]}
        if method == "post" and not any(each["name"] == "Idempotency-Key" for each in operation.get("parameters", [])):
            anonymous.append(path)
    if any("{" in path for path in anonymous):
        sys.exit("The client knows a POST without an Idempotency-Key by its path, so that cannot have a parameter.")
    source.write_text(json.dumps(contract), encoding="utf-8")
    command = ["node", str(TOOL), str(source), "--default-non-nullable=false"]
    types = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    listed = f"export const anonymousPosts: readonly string[] = {json.dumps(anonymous, indent=4)};"
    target.parent.mkdir(parents=True, exist_ok=True)
    text = f"{types}\n/** The POSTs that take no token, and so no Idempotency-Key either. */\n{listed}\n"
    target.write_text(text, encoding="utf-8", newline="\n")
