"""What a person does before they have a token: sign up, accept an invitation, reset a password."""

from fastapi import Request, Response

from api.rest.dependencies import PortalDep
from api.rest.routing import api_router
from api.services import email_confirmation, invitations, password_resets, people
from api.services.email_confirmation import EmailConfirmation
from api.services.invitations import Acceptance, InvitationOffer
from api.services.organisation_views import OrganisationProfile
from api.services.password_resets import PasswordReset, ResetRequest

router = api_router("Accounts")


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


@router.post("/sign-up", status_code=201)
def sign_up(portal: PortalDep, request: Request, form: people.SignUp) -> OrganisationProfile:
    """Create a person and their organisation. Its EORI or accreditation counts once an admin has approved it."""
    return people.sign_up(portal, form, address_of(request))


@router.post("/invitations/accept")
def accept_invitation(portal: PortalDep, request: Request, acceptance: Acceptance) -> InvitationOffer:
    """Join an organisation, with a new account or with the password of the one that the address has."""
    return invitations.accept_invitation(portal, acceptance, address_of(request))


@router.post("/email-confirmations", status_code=204)
def confirm_email(portal: PortalDep, request: Request, confirmation: EmailConfirmation) -> None:
    """Confirm an account's address, with the link that was mailed to it and the account's password."""
    email_confirmation.confirm_email(portal, confirmation, address_of(request))


@router.post("/password-resets", status_code=202, response_class=Response)
def request_password_reset(portal: PortalDep, request: Request, wanted: ResetRequest) -> None:
    """Mail a reset link, if the address has an account. The answer does not say whether it has."""
    password_resets.request_reset(portal, wanted, address_of(request))


@router.post("/password-resets/complete", status_code=204)
def reset_password(portal: PortalDep, reset: PasswordReset) -> None:
    """Set a new password. This ends the person's sessions and the access of applications that they allowed."""
    password_resets.reset_password(portal, reset)
