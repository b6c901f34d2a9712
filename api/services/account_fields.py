"""E-mail addresses, passwords and the other values that describe people and organisations."""

import re
import unicodedata
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BaseModel, Field, StringConstraints, ValidationError

from api.auth import passwords
from api.services.errors import Invalid
from domain.activity.electricity import read_eori
from domain.activity.precursors import SCOPES
from domain.reference.countries import parse_country

Model = TypeVar("Model", bound=BaseModel)

_MAILBOX = re.compile(r"[a-z0-9_%+'#&/=-]+(\.[a-z0-9_%+'#&/=-]+)*@[a-z0-9-]+(\.[a-z0-9-]+)+")


def plain_email(text: str) -> str:
    """One spelling for each address: lower case, with a domain such as örnek.tr in its ASCII form."""
    local, _, domain = unicodedata.normalize("NFKC", text).strip().lower().rpartition("@")
    try:
        email = f"{local}@{domain.encode('idna').decode()}"
    except UnicodeError:
        email = ""
    if len(email) > 254 or not _MAILBOX.fullmatch(email):
        raise ValueError("Give an e-mail address such as name@example.com.")
    return email


def _accreditation_scopes(scopes: list[str]) -> list[str]:
    given = {scope.strip().upper() for scope in scopes}
    if not given <= set(SCOPES):
        raise ValueError(f"The scopes of accreditation are {', '.join(SCOPES)}.")
    return [scope for scope in SCOPES if scope in given]


Email = Annotated[str, StringConstraints(max_length=320), AfterValidator(plain_email)]
Secret = Annotated[str, StringConstraints(min_length=1, max_length=1000)]
NewPassword = Annotated[
    str,
    AfterValidator(passwords.check_strength),
    Field(json_schema_extra={"minLength": passwords.SHORTEST, "maxLength": passwords.LONGEST}),
]
Country = Annotated[str, AfterValidator(parse_country)]
Eori = Annotated[str, StringConstraints(max_length=50), AfterValidator(read_eori)]
AccreditationScopes = Annotated[list[str], Field(max_length=50), AfterValidator(_accreditation_scopes)]


def checked(model: type[Model], **fields: object) -> Model:
    """A model from values that came through no door that checks them, as the command line's do."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise Invalid.of(error) from None
