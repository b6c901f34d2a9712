"""Both SDKs as an integrator has them: built into packages and installed outside the checkout, without a network."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.checkout import ROOT
from tests.support.clients import run

CLIENTS = ROOT / "clients"


@pytest.fixture(scope="session")
def installed_python(tmp_path_factory):
    site = tmp_path_factory.mktemp("python-sdk")
    options = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    run(sys.executable, "-m", "pip", "install", *options, "--target", site, CLIENTS / "python")
    return site


@pytest.fixture(scope="session")
def sdk(installed_python):
    sys.path.insert(0, str(installed_python))
    import cbam_portal_client

    assert Path(cbam_portal_client.__file__).is_relative_to(installed_python)
    yield cbam_portal_client
    sys.path.remove(str(installed_python))


@pytest.fixture(scope="session")
def installed_typescript(tmp_path_factory):
    """A project that depends on the packed SDK."""
    build, project = tmp_path_factory.mktemp("typescript-build"), tmp_path_factory.mktemp("typescript-project")
    modules = CLIENTS / "typescript/node_modules"
    shutil.copytree(modules.parent, build, ignore=shutil.ignore_patterns("node_modules", "dist"), dirs_exist_ok=True)
    (build / "node_modules").symlink_to(modules)
    for name in ("openapi-fetch", "openapi-typescript-helpers"):
        run("tar", "-czf", project / f"{name}.tgz", "-C", modules, name)
    run("npm", "pack", "--pack-destination", project, cwd=build)
    (project / "package.json").write_text('{"private": true, "type": "module"}')
    options = ["--offline", "--no-audit", "--no-fund", "--ignore-scripts"]
    run("npm", "install", *options, *project.glob("*.tgz"), cwd=project)
    return project


@pytest.fixture
def script(installed_python, server, tmp_path):
    """Runs Python, in an empty folder, as one of the server's organisations."""

    def start(actor, *arguments):
        names = {"CBAM_URL": server.url, "CBAM_CLIENT_ID": actor.client_id, "CBAM_CLIENT_SECRET": actor.client_secret}
        environment = os.environ | names | {"PYTHONPATH": str(installed_python)}
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)

    return start
