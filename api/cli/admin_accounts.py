"""`cbam-portal admin create-organisation`, `reset-password` and `rotate-keys`."""

import json
from typing import Annotated

import typer

from api.cli.host import hosted_portal, mention_public_url
from api.services import approvals, keys, password_resets
from api.services.account_fields import checked
from api.services.caller import MemberRole, Role
from api.services.invitations import NewInvitation

app = typer.Typer()


def _split(values: list[str]) -> list[str]:
    return [part for value in values for part in value.replace(",", " ").split()]


@app.command("create-organisation")
def create_organisation(
    role: Annotated[list[str], typer.Option(help=f"One of {', '.join(Role)}. Repeat it for several.")],
    name: Annotated[str, typer.Option(help="The legal name.")],
    country: Annotated[str | None, typer.Option(help="A two-letter code or an English name.")] = None,
    eori: Annotated[str | None, typer.Option(help="A declarant's EORI number.")] = None,
    accreditation_scopes: Annotated[str, typer.Option(help="A verifier's scopes, such as I,VIII,LII.")] = "",
    accredited_until: Annotated[str | None, typer.Option(help="The accreditation's last day, as 2030-12-31.")] = None,
    accreditation_number: Annotated[str | None, typer.Option(help="The number of the accreditation.")] = None,
    accreditation_body: Annotated[str | None, typer.Option(help="Who gave the accreditation.")] = None,
    registration_number: Annotated[str | None, typer.Option(help="The corporate registration number.")] = None,
    address: Annotated[str | None, typer.Option(help="The full address in English.")] = None,
    owner: Annotated[str | None, typer.Option(metavar="EMAIL", help="Invite this person as its owner.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Create an approved organisation, and print the credentials of an API client with all its scopes."""
    with hosted_portal({"roles": "role", "email": "owner"}) as portal:
        created, invitation = approvals.create_with_owner(
            portal,
            checked(NewInvitation, email=owner, role=MemberRole.OWNER) if owner is not None else None,
            roles=[each.lower() for each in _split(role)],
            name=name,
            country=country,
            eori=eori,
            accreditation_scopes=_split([accreditation_scopes]),
            accredited_until=accredited_until,
            accreditation_number=accreditation_number,
            accreditation_body=accreditation_body,
            registration_number=registration_number,
            address=address,
        )
    shown = {"id": created.id, "client_id": created.client_id, "client_secret": created.client_secret}
    if invitation:
        shown["invitation_url"] = invitation.url
    typer.echo(json.dumps(shown) if as_json else "\n".join(f"{key}: {value}" for key, value in shown.items()))
    if as_json:
        return
    typer.echo("Keep the secret now: it cannot be shown again.", err=True)
    if invitation:
        mention_public_url(portal)
    if Role.DECLARANT in created.roles and not created.eori:
        typer.echo("Without an EORI, nothing can be disclosed to this declarant.", err=True)
    if Role.VERIFIER in created.roles and not (created.accreditation_scopes and created.accredited_until):
        typer.echo("Without scopes and an end date, this verifier cannot give an opinion.", err=True)


@app.command("reset-password")
def reset_password(
    email: Annotated[str, typer.Argument(help="The person's e-mail address.")],
    remove_totp: Annotated[bool, typer.Option("--remove-totp", help="Also turn off two-step sign-in.")] = False,
) -> None:
    """Print a link with which a person chooses a new password. Give it only to that person."""
    with hosted_portal() as portal:
        typer.echo(password_resets.reset_link(portal, email, remove_totp=remove_totp))
        mention_public_url(portal)


@app.command("rotate-keys")
def rotate_keys(
    withdraw: Annotated[
        list[str] | None,
        typer.Option(metavar="KID", help="Also stop publishing this leaked key. Repeat it for several."),
    ] = None,
) -> None:
    """Sign with a new key from now on. The old public keys stay published, so what they signed still verifies."""
    with hosted_portal() as portal:
        typer.echo(f"The portal now signs with the key {keys.rotate_keys(portal, withdraw or ())}")
    if withdraw:
        typer.echo("Withdrawn. Tell readers to fetch the key set and their signed documents again.")
