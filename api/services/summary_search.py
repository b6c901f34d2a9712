"""Finding summaries. A filter only ever narrows the query of what is disclosed to the reader."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints
from sqlalchemy import ColumnElement, or_
from sqlmodel import Session, col

from api.services.account_fields import Country, Eori
from api.services.fields import Id, Input, Name
from api.services.name_index import candidates
from api.services.summary_access import shows_good
from api.store.disclosures import DisclosureRow
from api.store.reports import ReportVersion
from api.store.summaries import SummaryGood, SummaryRow
from domain.reference.cn_codes import code_digits

# Letters that Unicode does not take apart into a plain letter and an accent.
_PLAIN = str.maketrans({"ı": "i", "đ": "d", "ł": "l", "ø": "o"})
_CODE = re.compile(r"[0-9]{2}[0-9 .]*")


def folded(text: str) -> str:
    """Without case and accents, so that `sisli celik` finds Şişli Çelik."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def instant(moment: datetime) -> datetime:
    """A time without an offset is in UTC."""
    try:
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except OverflowError:
        raise ValueError("This date is out of range.") from None


Instant = Annotated[datetime, AfterValidator(instant)]
Year = Annotated[int, Field(ge=1000, le=9999)]
CodeOrStart = Annotated[str, StringConstraints(max_length=30), AfterValidator(lambda text: code_digits(text)[:8])]


class SummaryFilter(Input):
    year: Year | None = None
    cn_code: CodeOrStart | None = None
    """A CN code, or its first digits."""
    country: Country | None = None
    """Where the installation stands."""
    installation: Id | None = None
    """An installation's id."""
    updated_since: Instant | None = None
    search: Name | None = None
    """Words in the name of the operator or installation, or the first digits of a CN code."""
    verified: bool = False
    """Only summaries with a verified version in force."""
    eori: Eori | None = None
    """Only what is disclosed to this EORI: your own, or that of a declarant you represent."""


def conditions(session: Session, wanted: SummaryFilter) -> Iterator[ColumnElement[bool]]:
    if wanted.year:
        yield col(SummaryRow.year) == wanted.year
    if wanted.country:
        yield col(SummaryRow.country) == wanted.country
    if wanted.installation:
        yield col(DisclosureRow.installation_id) == wanted.installation
    if wanted.verified:
        yield col(ReportVersion.status) == "verified"
    if wanted.cn_code:
        yield _of_code(wanted.cn_code)
    if since := wanted.updated_since:
        yield or_(col(ReportVersion.status_changed_at) >= since, col(DisclosureRow.created_at) >= since)
    if wanted.search and _CODE.fullmatch(wanted.search):
        yield or_(_of_code(re.sub("[ .]", "", wanted.search)[:8]), _named(wanted.search))
    elif wanted.search:
        words = folded(wanted.search).split()[:20]
        yield from map(_named, words)
        if (few := candidates(session, words)) is not None:
            yield col(DisclosureRow.installation_id).in_(few)


def _of_code(digits: str) -> ColumnElement[bool]:
    return shows_good(col(SummaryGood.cn_code).startswith(digits))


def _named(word: str) -> ColumnElement[bool]:
    return col(SummaryRow.names).contains(word, autoescape=True)
