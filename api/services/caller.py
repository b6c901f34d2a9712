"""Who is asking, and what they may do."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from api.services.errors import Forbidden, NotFound


class Role(StrEnum):
    OPERATOR = "operator"
    VERIFIER = "verifier"
    DECLARANT = "declarant"
    REGISTRY = "registry"
    ADMIN = "admin"


class MemberRole(StrEnum):
    OWNER = "owner"
    EDITOR = "editor"
    VIEWER = "viewer"


class Scope(StrEnum):
    """A scope, what it allows, and the roles that can hold it (all of them, if none is named)."""

    description: str
    roles: frozenset[Role]

    def __new__(cls, name: str, description: str = "", roles: str = "") -> "Scope":
        scope = str.__new__(cls, name)
        scope._value_ = name
        scope.description = description
        scope.roles = frozenset(map(Role, roles.split())) or frozenset(Role)
        return scope

    CALCULATIONS_RUN = "calculations:run", "Calculate without storing anything"
    REFERENCE_READ = "reference:read", "Look up reference values"
    INSTALLATIONS_READ = "installations:read", "Read installations and monitoring plans", "operator"
    INSTALLATIONS_WRITE = "installations:write", "Change installations and monitoring plans", "operator"
    REPORTS_READ = "reports:read", "Read reports, their data and their files", "operator verifier"
    REPORTS_WRITE = "reports:write", "Change and submit reports, and answer findings", "operator"
    VERIFICATIONS_WRITE = "verifications:write", "Raise findings and record opinions", "operator verifier"
    DISCLOSURES_READ = "disclosures:read", "Read disclosures", "operator declarant"
    DISCLOSURES_WRITE = "disclosures:write", "Disclose, revoke and pass on access", "operator declarant"
    SUMMARIES_READ = "summaries:read", "Read summaries", "operator declarant"
    REQUESTS_READ = "requests:read", "Read requests for data", "operator declarant"
    REQUESTS_WRITE = "requests:write", "Make and answer requests for data", "operator declarant"
    IMPORTS_READ = "imports:read", "Read imports and estimates", "declarant"
    IMPORTS_WRITE = "imports:write", "Change imports", "declarant"
    REGISTRY_READ = "registry:read", "Read the reports sent to the registry connector", "registry"
    REGISTRY_WRITE = "registry:write", "Post receipts", "registry"
    EVENTS_READ = "events:read", "Read the organisation's events"
    ORGANISATION_READ = "organisation:read", "Read the organisation and its people"
    ORGANISATION_WRITE = "organisation:write", "Change the organisation, its people and its API clients"
    ADMIN = "admin", "Approve and suspend organisations, and load reference tables", "admin"


def scopes_for(roles: Iterable[str], member_role: str | None = None) -> frozenset[Scope]:
    """The most that an organisation with these roles can hold, or one of its people."""
    held = set(roles)
    scopes = frozenset(scope for scope in Scope if scope.roles & held)
    if member_role == MemberRole.VIEWER:
        return frozenset(scope for scope in scopes if scope.endswith((":read", ":run")))
    if member_role == MemberRole.EDITOR:
        return scopes - {Scope.ORGANISATION_WRITE}
    return scopes


@dataclass(frozen=True)
class RequestKey:
    """An Idempotency-Key and the hash of the request that came with it."""

    key: str = field(repr=False)
    request_hash: str


@dataclass(frozen=True)
class Caller:
    """A person or an API client, acting for one organisation. `eori` is set only once an admin has approved it."""

    organisation_id: str
    organisation_name: str
    roles: frozenset[str]
    scopes: frozenset[str]
    eori: str | None = None
    approved: bool = False
    person_id: str | None = None
    client_id: str | None = None
    member_role: str | None = None
    name: str = ""
    request_key: RequestKey | None = None

    def has(self, role: Role) -> bool:
        return role in self.roles

    def may(self, scope: Scope) -> bool:
        return scope in self.scopes

    def require(self, role: Role | tuple[Role, ...] | None, scope: Scope, *, hide: bool = False) -> None:
        """Refuse a caller without one of the roles (None: any that can hold the scope) or without the scope.

        Pass `hide` where the call names a record: to a role that can never see it, it does not exist.
        """
        roles = sorted(scope.roles) if role is None else role if isinstance(role, tuple) else (role,)
        if self.roles.isdisjoint(roles):
            if hide:
                raise NotFound
            raise Forbidden(f"This is for an organisation with the role {' or '.join(roles)}.", "wrong_role")
        if self.may(scope):
            return
        if self.member_role and scope not in scopes_for(self.roles, self.member_role):
            message = f"Your role here ({self.member_role}) does not allow this. Ask an owner of your organisation."
            raise Forbidden(message, "insufficient_scope")
        raise Forbidden(f"This needs the scope {scope}.", "insufficient_scope")
