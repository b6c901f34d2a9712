"""`cbam-portal serve`."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import Annotated

import typer
import uvicorn

from api.cli import logs
from api.cli.exits import stop
from api.cli.exposure import hazards, is_loopback
from api.rest.metrics import SHARED_FOLDER
from api.services.errors import PortalError
from api.services.portal import open_portal, read_settings
from api.settings import Settings

app = typer.Typer()


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Server processes.")] = 1,
) -> None:
    """Bring the database up to date, then serve the portal."""
    try:
        settings = _settings_for(host, port)
        _check_safe(settings, host)
        _check_free(host, port)
        with open_portal(settings) as portal:
            place = portal.db.url.database if portal.db.is_sqlite else "PostgreSQL"
    except PortalError as error:
        stop(error.message)
    typer.echo(f"CBAM Portal is at {settings.base_url} with its data in {place}")
    # The workers read their settings from the environment.
    os.environ.update(CBAM_PUBLIC_URL=settings.base_url, CBAM_TRUSTED_PROXIES=settings.trusted_proxies)
    with _shared_metrics(settings, workers):
        uvicorn.run(
            "api.app:create_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            proxy_headers=bool(settings.trusted_proxies),
            forwarded_allow_ips=settings.trusted_proxies,
            server_header=False,
            log_config=logs.configuration("warning" if settings.demo else settings.log_level),
            # Addresses hold secret links, which must not reach a log.
            access_log=False,
            ws="none",
            # Longer than a proxy keeps an idle connection, so that it never sends on one that is being closed.
            timeout_keep_alive=130,
            timeout_graceful_shutdown=10,
            timeout_worker_healthcheck=60,
        )


def _settings_for(host: str, port: int) -> Settings:
    settings = read_settings()
    settings.public_url = settings.public_url or _own_url(host, port)
    # Only a proxy on this machine can bring TLS to a loopback address.
    if settings.public_url.startswith("https:") and is_loopback(host) and not settings.trusted_proxies:
        settings.trusted_proxies = "127.0.0.1,::1"
    return settings


def _own_url(host: str, port: int) -> str:
    name = "127.0.0.1" if host in ("", "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}"


def _check_safe(settings: Settings, host: str) -> None:
    found = list(hazards(settings, host))
    if found and not settings.allow_unsafe:
        way_out = "For a trial without real data, CBAM_ALLOW_UNSAFE=true serves all the same."
        raise PortalError("\n- ".join(["These settings are unsafe for a public address:", *found]) + f"\n{way_out}")
    if settings.base_url.startswith("https:") and not settings.trusted_proxies:
        found.append("Without CBAM_TRUSTED_PROXIES, all users are throttled as the proxy's one address.")
    for hazard in found:
        typer.echo(f"Warning: {hazard}", err=True)


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise PortalError(f"Cannot listen on {host}:{port}: {error.strerror}. Try another --host or --port.") from None


@contextmanager
def _shared_metrics(settings: Settings, workers: int) -> Iterator[None]:
    if settings.metrics_token is None or workers == 1:
        yield
        return
    with TemporaryDirectory(prefix="cbam-metrics-", ignore_cleanup_errors=True) as folder:
        os.environ[SHARED_FOLDER] = folder
        yield
