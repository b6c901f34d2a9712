"""The `cbam-portal` command. Only the module of the command that was asked for is imported, so start-up stays light."""

import atexit
import gc
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Annotated

import typer

COMMANDS = {
    "calculate": ("calculate",),
    "workbook": ("import",),
    "lookup": ("lookup",),
    "factors": ("alternative-factor",),
    "verify": ("verify",),
    "demo": ("demo",),
    "init": ("init",),
    "serve": ("serve",),
}
ADMIN_COMMANDS = {
    "admin_accounts": ("create-organisation", "reset-password", "rotate-keys"),
    "admin_reference": ("load-reference", "withdraw-reference"),
    "admin_storage": ("backup", "restore", "check"),
}


def _add_commands(parent: typer.Typer, modules: Mapping[str, tuple[str, ...]], asked: Sequence[str]) -> None:
    """Add the module that holds the command asked for, or all of them for the help and its suggestions."""
    wanted = [module for module, commands in modules.items() if asked and asked[0] in commands]
    for module in wanted or modules:
        parent.add_typer(import_module(f"api.cli.{module}").app)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"cbam-portal {version('cbam-portal')}")
        raise typer.Exit


def build(arguments: Sequence[str]) -> typer.Typer:
    """The command tree, as far as these arguments need it."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def portal(
        _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
    ) -> None:
        """Calculate, verify and disclose the embedded emissions of CBAM goods."""

    admin = typer.Typer(no_args_is_help=True, help="Run the portal: organisations, keys, tables and backups.")
    if arguments and arguments[0] == "admin":
        _add_commands(admin, ADMIN_COMMANDS, arguments[1:])
    elif not arguments or arguments[0] != "--version":
        _add_commands(app, COMMANDS, arguments)
    app.add_typer(admin, name="admin")
    return app


def main() -> None:
    # Imports build many lasting objects. Collecting among them, then and at exit, takes a fifth of a short command.
    gc.disable()
    app = build(sys.argv[1:])
    gc.freeze()
    gc.enable()
    atexit.register(gc.freeze)
    app(prog_name="cbam-portal")


if __name__ == "__main__":
    main()
