"""`cbam-portal init`."""

import sys
from typing import Annotated, Any

import typer
from pydantic import TypeAdapter, ValidationError

from api.cli.host import hosted_portal
from api.services import keys, people
from api.services.account_fields import Country, Email, NewPassword, checked
from api.services.errors import Invalid
from api.services.fields import Name
from api.services.organisation_views import NewOrganisation

app = typer.Typer()


@app.command()
def init(
    name: Annotated[str | None, typer.Option(help="Your name.")] = None,
    email: Annotated[str | None, typer.Option(help="Your e-mail address, with which you sign in.")] = None,
    organisation: Annotated[str | None, typer.Option(help="The first organisation's legal name.")] = None,
    country: Annotated[str | None, typer.Option(help="Its country.")] = None,
    role: Annotated[list[str] | None, typer.Option(help="Its role: operator unless given. Repeat for several.")] = None,
    eori: Annotated[str | None, typer.Option(help="Its EORI number, if it is a declarant.")] = None,
    password_stdin: Annotated[
        bool, typer.Option("--password-stdin", help="Read the password from standard input, and ask nothing.")
    ] = False,
) -> None:
    """Set up a new portal: you become its admin, and the owner of a first organisation. Asks for what is not given."""
    with hosted_portal({"roles": "role", "password": "password-stdin"}) as portal:
        people.check_not_set_up(portal)
        if password_stdin:
            password = sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")
        else:
            name = name or _ask("Your name", Name)
            email = email or _ask("Your e-mail address", Email)
            password = _ask("Choose a password", NewPassword, secret=True)
            organisation = organisation or _ask("Your organisation's legal name", Name)
            country = country or _ask("Its country", Country)
        given = {"name": name, "email": email, "password": password}
        owner = checked(people.NewPerson, **{field: value for field, value in given.items() if value is not None})
        first = people.set_up(portal, owner, _first_organisation(organisation, role or ["operator"], country, eori))
        keys.signing_key(portal)
        place = portal.db.url.database if portal.db.is_sqlite else "PostgreSQL"
    typer.echo(f"{owner.name} is the portal's admin and the owner of {first.name}. The data is in {place}.")
    typer.echo(f"Run `cbam-portal serve`, then sign in at {portal.settings.base_url} as {owner.email}")


def _first_organisation(name: str | None, roles: list[str], country: str | None, eori: str | None) -> NewOrganisation:
    if _fault(name or "", Name):
        raise Invalid.at("organisation", "invalid", "Give the first organisation's name, in at most 200 characters.")
    return checked(NewOrganisation, name=name, roles=roles, country=country, eori=eori)


def _ask(question: str, kind: Any, *, secret: bool = False) -> str:
    while True:
        answer: str = typer.prompt(question, hide_input=secret, confirmation_prompt=secret)
        if not (fault := _fault(answer, kind)):
            return answer
        typer.echo(fault, err=True)


def _fault(answer: str, kind: Any) -> str | None:
    try:
        TypeAdapter(kind).validate_python(answer)
    except ValidationError as error:
        return Invalid.of(error).faults[0].message
    return None
