"""How a command ends when it does not succeed."""

from typing import NoReturn

import typer

# The command did its work, and what it examined is at fault.
FAULT_FOUND = 1
# The command could not do its work.
REFUSED = 2


def stop(message: str, status: int = REFUSED) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(status)
