"""`cbam-portal demo`."""

import os
import signal
import socket
import sys
import tempfile
from typing import Annotated

import typer

from api.cli.host import hosted_portal
from api.cli.serve import serve
from api.services.demo.seed import Demo, seed

app = typer.Typer()
HOST = "127.0.0.1"
USUAL_PORT = 8000


@app.command()
def demo(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="8000, or a free one if that is taken.")] = None,
) -> None:
    """Serve a portal with example organisations and reports. Its data is thrown away when it stops."""
    port = port or _free_port()
    url = f"http://{HOST}:{port}"
    # The host's own settings must never lead the demonstration to a real database or mail server.
    for name in [name for name in os.environ if name.upper().startswith("CBAM_")]:
        del os.environ[name]
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with tempfile.TemporaryDirectory(prefix="cbam-demo-", ignore_cleanup_errors=True) as folder:
        os.environ.update(CBAM_DATA_DIR=folder, CBAM_PUBLIC_URL=url, CBAM_DEMO="true")
        typer.echo("Setting up the example organisations and reports…")
        with hosted_portal() as portal:
            _tell(seed(portal), url)
        serve(host=HOST, port=port)


def _free_port() -> int:
    try:
        listener = socket.create_server((HOST, USUAL_PORT))
    except OSError:
        listener = socket.create_server((HOST, 0))
    with listener:
        return int(listener.getsockname()[1])


def _tell(seeded: Demo, url: str) -> None:
    typer.echo("\nAPI clients:")
    for member in seeded.members:
        typer.echo(f"  {member.title:<19} client_id={member.client_id} client_secret={member.client_secret}")
    importer = seeded.members[0]
    typer.echo(
        "\nThe importer's summaries, by API:\n"
        f"  TOKEN=$(curl -s -u {importer.client_id}:{importer.client_secret} -d grant_type=client_credentials "
        f'{url}/oauth/token | sed \'s/.*"access_token": *"\\([^"]*\\)".*/\\1/\')\n'
        f'  curl -s -H "Authorization: Bearer $TOKEN" {url}/v1/summaries\n'
        f"\nA verified summary, without signing in:\n  {seeded.summary_link}\n"
        f"\nSign in with one click, as any role:\n  {url}/sign-in\n\nStop with Ctrl+C."
    )
