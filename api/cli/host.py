"""Opening the portal for a command that its host runs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import typer

from api.cli.exits import REFUSED
from api.services.errors import PortalError
from api.services.portal import STORAGE_FAILURES, Portal, open_portal, storage_failure


@contextmanager
def opened_portal() -> Iterator[Portal]:
    """A failure of its database is a PortalError like any other."""
    try:
        with open_portal() as portal:
            yield portal
    except STORAGE_FAILURES as error:
        raise storage_failure(error) from error


@contextmanager
def hosted_portal(options: Mapping[str, str] | None = None) -> Iterator[Portal]:
    """A refusal ends the command with status 2. `options` names the fields whose option is spelt differently."""
    try:
        with opened_portal() as portal:
            yield portal
    except PortalError as refusal:
        for fault in refusal.faults:
            field = fault.path.partition("[")[0]
            option = (options or {}).get(field, field).replace("_", "-")
            typer.echo(f"--{option}: {fault.message}", err=True)
        if not refusal.faults:
            typer.echo(refusal.message, err=True)
        raise typer.Exit(REFUSED) from None


def mention_public_url(portal: Portal) -> None:
    if portal.settings.public_url is None:
        typer.echo(f"The link assumes {portal.settings.base_url}. Set CBAM_PUBLIC_URL if that is wrong.", err=True)
