"""The TypeScript SDK against a real server."""

import json
import os
import shutil
from pathlib import Path

import pytest

from tests.support.checkout import ROOT
from tests.support.clients import guide_code, run
from tests.support.sharing import Plant


@pytest.fixture(scope="module")
def project(installed_typescript):
    shutil.copy(Path(__file__).with_name("main_job.ts"), installed_typescript)
    (installed_typescript / "guide.ts").write_text(guide_code("ts")[0], encoding="utf-8")
    (installed_typescript / "node.d.ts").write_text("declare const process: {env: Record<string, string | undefined>};")
    compiler = ROOT / "clients/typescript/node_modules/typescript/bin/tsc"
    options = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022"]
    run("node", compiler, *options, "main_job.ts", "guide.ts", "node.d.ts", cwd=installed_typescript)
    return installed_typescript


def test_the_main_job_runs_through_a_lost_answer_and_a_dead_token(project, server):
    accounts = {"url": server.url}
    for role in ("operator", "verifier", "declarant"):
        actor = server.new_actor(role)
        credentials = {"clientId": actor.client_id, "clientSecret": actor.client_secret}
        accounts[role] = {"id": actor.id, "eori": actor.eori} | credentials
    printed = run("node", "main_job.js", cwd=project, env=os.environ | {"ACCOUNTS": json.dumps(accounts)})
    assert json.loads(printed) == {
        # 1000 t x 48 GJ/t x 56.1 tCO2/TJ over 400 t.
        "direct": "6.73200",
        "pdf": "%PDF",
        "file": "a,b",
        "installations": 1,
        "posts": 2,
        "tokens": 1,
        "disclosed": True,
        "fault": "source_streams[0].method",
        "hidden": [404, "not_found"],
        "wrongSecret": [401, "invalid_client"],
    }


def test_the_guide_fetches_summaries_in_under_ten_lines(project, server):
    declarant = server.new_actor("declarant")
    Plant.verified(server.new_actor("operator"), server.new_actor("verifier")).disclose(eori=declarant.eori)
    names = {"CBAM_URL": server.url, "CBAM_CLIENT_ID": declarant.client_id}
    environment = os.environ | names | {"CBAM_CLIENT_SECRET": declarant.client_secret}
    assert len(guide_code("ts")[0].splitlines()) < 10
    assert run("node", "guide.js", cwd=project, env=environment) == "Aliağa Works 28041000 6.73200 t\n"
