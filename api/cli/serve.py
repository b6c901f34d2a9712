"""`cbam-portal serve`."""

import os
import socket
from typing import Annotated

import typer
import uvicorn

from api.services.errors import PortalError
from api.services.portal import open_portal

app = typer.Typer()


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Server processes.")] = 1,
) -> None:
    """Bring the database up to date, then serve the portal."""
    # The workers read their settings from the environment.
    if not os.environ.get("CBAM_PUBLIC_URL"):
        os.environ["CBAM_PUBLIC_URL"] = _own_url(host, port)
    try:
        _check_free(host, port)
        with open_portal() as portal:
            settings = portal.settings
            place = portal.db.url.database if portal.db.is_sqlite else "PostgreSQL"
    except PortalError as error:
        typer.echo(error.message, err=True)
        raise typer.Exit(2) from None
    typer.echo(f"CBAM Portal is at {settings.base_url} with its data in {place}")
    uvicorn.run(
        "api.app:create_app",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        proxy_headers=bool(settings.trusted_proxies),
        forwarded_allow_ips=settings.trusted_proxies,
        server_header=False,
        # Addresses hold secret links, which must not reach a log.
        access_log=False,
        timeout_graceful_shutdown=10,
        timeout_worker_healthcheck=60,
    )


def _own_url(host: str, port: int) -> str:
    name = "127.0.0.1" if host in ("", "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}"


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise PortalError(f"Cannot listen on {host}:{port}: {error.strerror}. Try another --host or --port.") from None
