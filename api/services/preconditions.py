"""If-Match. An ETag is a record's revision in quotes; a draft's adds a mark of what its result rests on."""

from api.services.errors import Stale

_MARK_LENGTH = 12


def etag_of(revision: int, inputs_sha256: str | None = None) -> str:
    return f'"{revision}-{inputs_sha256[:_MARK_LENGTH]}"' if inputs_sha256 else f'"{revision}"'


def check_match(if_match: str | None, revision: int, inputs_sha256: str | None = None) -> None:
    """Refuse if the caller read another revision or, where `inputs_sha256` is given, other figures."""
    if if_match is None or if_match.strip() == "*":
        return
    # Proxies that compress make an ETag weak, and people leave out its quotes.
    tags = [tag.strip().removeprefix("W/").strip('"').partition("-") for tag in if_match.split(",")]
    marks = [mark for number, _, mark in tags if number == str(revision)]
    if not marks:
        raise Stale
    if inputs_sha256 and inputs_sha256[:_MARK_LENGTH] not in marks:
        raise Stale(
            "Something that the result rests on has changed since you read it: the installation's details, "
            "a supplier's values or a reference table. Read the report again, check its figures, then submit."
        )
