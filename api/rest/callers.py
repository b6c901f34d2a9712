"""The bearer of a token with one scope. A route that needs two scopes asks for them with `scoped`."""

from typing import Annotated

from api.rest.dependencies import scoped
from api.services.caller import Caller, Scope

InstallationReader = Annotated[Caller, scoped(Scope.INSTALLATIONS_READ)]
InstallationWriter = Annotated[Caller, scoped(Scope.INSTALLATIONS_WRITE)]
ReportReader = Annotated[Caller, scoped(Scope.REPORTS_READ)]
ReportWriter = Annotated[Caller, scoped(Scope.REPORTS_WRITE)]
VerificationWriter = Annotated[Caller, scoped(Scope.VERIFICATIONS_WRITE)]
DisclosureReader = Annotated[Caller, scoped(Scope.DISCLOSURES_READ)]
DisclosureWriter = Annotated[Caller, scoped(Scope.DISCLOSURES_WRITE)]
SummaryReader = Annotated[Caller, scoped(Scope.SUMMARIES_READ)]
RequestReader = Annotated[Caller, scoped(Scope.REQUESTS_READ)]
RequestWriter = Annotated[Caller, scoped(Scope.REQUESTS_WRITE)]
ImportReader = Annotated[Caller, scoped(Scope.IMPORTS_READ)]
ImportWriter = Annotated[Caller, scoped(Scope.IMPORTS_WRITE)]
RegistryReader = Annotated[Caller, scoped(Scope.REGISTRY_READ)]
RegistryWriter = Annotated[Caller, scoped(Scope.REGISTRY_WRITE)]
CalculationRunner = Annotated[Caller, scoped(Scope.CALCULATIONS_RUN)]
ReferenceReader = Annotated[Caller, scoped(Scope.REFERENCE_READ)]
EventReader = Annotated[Caller, scoped(Scope.EVENTS_READ)]
OrganisationReader = Annotated[Caller, scoped(Scope.ORGANISATION_READ)]
OrganisationWriter = Annotated[Caller, scoped(Scope.ORGANISATION_WRITE)]
Admin = Annotated[Caller, scoped(Scope.ADMIN)]
