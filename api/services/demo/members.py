"""The demonstration's organisations, each with one person who can sign in by a button."""

import io
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from api.formats.activity import load_activity
from api.services import disclosures, installations, report_edits, report_files, submission, verification
from api.services.caller import Caller, Role, scopes_for
from api.services.demo_accounts import offer_demo_account
from api.services.disclosure_views import DisclosureInput
from api.services.organisations import create_organisation
from api.services.people import create_person
from api.services.portal import Portal


@dataclass(frozen=True)
class Member:
    title: str
    caller: Caller
    client_id: str
    client_secret: str

    @property
    def id(self) -> str:
        return self.caller.organisation_id


def enrol(portal: Portal, role: Role, title: str, description: str, **fields: Any) -> Member:
    organisation = create_organisation(portal, roles=[role], **fields)
    email = f"{title.lower().replace(' ', '.')}@example.com"
    person = create_person(
        portal, organisation.id, email=email, name=f"Demo {title.lower()}", password=secrets.token_urlsafe()
    )
    offer_demo_account(portal, person, organisation.id, title, description)
    caller = Caller(
        organisation_id=organisation.id,
        organisation_name=organisation.name,
        roles=frozenset([role]),
        scopes=scopes_for([role]),
        eori=fields.get("eori"),
        approved=True,
        person_id=person,
        name=f"Demo {title.lower()}",
    )
    return Member(title, caller, organisation.client_id, organisation.client_secret)


def packaged_file(name: str) -> bytes:
    return (files("api.services.demo") / "plants" / name).read_bytes()


class Plant:
    """An installation with a report, which starts as a draft."""

    def __init__(
        self,
        portal: Portal,
        operator: Member,
        data: str,
        details: Mapping[str, str],
        series: Mapping[str, bytes] | None = None,
        supplier: "tuple[Plant, str] | None" = None,
    ) -> None:
        self.portal, self.caller = portal, operator.caller
        self.installation = installations.create_installation(
            portal, self.caller, installations.InstallationInput.model_validate(details)
        )
        activity = load_activity(packaged_file(f"{data}.yaml"))
        if supplier:
            supplier[0].disclose(organisation_id=operator.id)
            activity["purchased_precursors"][0] |= {"summary_id": supplier[0].id, "version": 1, "good": supplier[1]}
        self.id: str = report_edits.create_report(portal, self.caller, self.installation.id, activity).id
        for name, content in (series or {}).items():
            report_files.put_file(portal, self.caller, self.id, name, io.BytesIO(content))

    def submit(self, verifier: Member) -> None:
        submission.submit(self.portal, self.caller, self.id, submission.Submission(verifier_id=verifier.id))

    def verify(self, verifier: Member, reference: str) -> None:
        self.submit(verifier)
        opinion = {"version": 1, "opinion": "satisfactory", "reference": reference, "site_visit": "physical"}
        opinion["site_visit_date"] = self.portal.today()
        verification.give_opinion(
            self.portal, verifier.caller, self.id, verification.OpinionInput.model_validate(opinion)
        )

    def disclose(self, **terms: Any) -> str | None:
        """Gives the page of a secret link."""
        return disclosures.create_disclosure(
            self.portal, self.caller, self.installation.id, DisclosureInput(**terms)
        ).url
