"""A real `cbam-portal serve` process on a free loopback port."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx

from tests.support.actors import enrol


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Server:
    """Serves the database of `portal`, with its settings and any that are given here."""

    def __init__(self, portal, workers=1, **settings):
        self.portal, self.workers, self.port = portal, workers, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        own = {"public_url": self.url, "log_level": "debug"}
        chosen = portal.settings.model_dump(exclude_defaults=True) | own | settings
        self.environment = {f"CBAM_{name.upper()}": str(value) for name, value in chosen.items() if value is not None}
        self.log = Path(tempfile.mkstemp(prefix="server-", suffix=".log", dir=portal.settings.data_dir)[1])
        self.clients = []

    def start(self):
        command = [sys.executable, "-m", "api.cli.main", "serve", f"--port={self.port}", f"--workers={self.workers}"]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command, env=os.environ | self.environment, stdout=log, stderr=log, start_new_session=True
            )
        deadline = time.monotonic() + 120
        with httpx.Client(trust_env=False) as probe:
            while self.process.poll() is None and time.monotonic() < deadline:
                with suppress(httpx.TransportError):
                    if probe.get(f"{self.url}/readyz").is_success:
                        return
                time.sleep(0.1)
        self.kill()
        raise AssertionError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self):
        """SIGKILL for the server and its workers."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def client(self):
        self.clients.append(httpx.Client(base_url=self.url, timeout=120, trust_env=False))
        return self.clients[-1]

    def new_actor(self, *roles, **fields):
        return enrol(self.client(), self.portal, *roles, **fields)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        for client in self.clients:
            client.close()
        if self.process.returncode is None:
            self.kill()
