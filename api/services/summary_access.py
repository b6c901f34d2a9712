"""Who may read which version of a summary. Every read starts from `disclosed`, and nothing about access is cached."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import (
    ARRAY,
    ColumnElement,
    Select,
    String,
    and_,
    bindparam,
    cast,
    exists,
    func,
    literal,
    literal_column,
    or_,
    select,
    true,
    union_all,
)
from sqlmodel import Session, col

from api.auth.secrets import digest
from api.services.caller import Caller, Role, Scope
from api.store.columns import JsonText, UtcDateTime
from api.store.disclosures import DisclosureGood, DisclosureRow, RepresentativeRow
from api.store.organisations import Organisation
from api.store.reports import ReportVersion
from api.store.summaries import SummaryGood, SummaryRow
from domain.reference.cn_codes import ELECTRICITY

VERIFIED = ("verified", "superseded")
# A returned version is disclosed to nobody: its operator or its verifier has taken it back.
UNVERIFIED = ("submitted", "not_verified")
# A heading, a subheading and a whole CN code.
CODE_LENGTHS = (4, 6, 8)


@dataclass(frozen=True)
class Link:
    """Someone without an account, who holds the secret of a disclosure."""

    secret: str = field(repr=False)


Reader = Caller | Link


class Grant(NamedTuple):
    """What one reader may see of one version, from all of its disclosures together."""

    report_id: str
    version: int
    status: str
    operator_id: str
    operator_approved: bool
    installation_id: str
    year: int
    updated_at: datetime
    goods: frozenset[str] | None
    full_report: bool
    addendum_eoris: tuple[str, ...]
    # None where the operator looks at its own.
    disclosure_id: str | None
    on_behalf_of: str | None


def covers(goods: Collection[str] | None, good_id: str, cn_code: str) -> bool:
    """Whether a disclosure's `goods` name this good: by its id, its CN code or the code's beginning."""
    return goods is None or good_id in goods or any(cn_code[:length] in goods for length in CODE_LENGTHS)


def _names_of_good() -> list[Any]:
    return [col(SummaryGood.good_id), *(func.substr(SummaryGood.cn_code, 1, length) for length in CODE_LENGTHS)]


def _has_good(*conditions: ColumnElement[bool]) -> ColumnElement[bool]:
    same = and_(col(SummaryGood.report_id) == SummaryRow.report_id, col(SummaryGood.version) == SummaryRow.version)
    return exists().where(same, *conditions).correlate(SummaryRow, DisclosureRow)


def shows_good(*conditions: ColumnElement[bool]) -> ColumnElement[bool]:
    """Whether a good that the disclosure covers meets the conditions, so that a filter cannot find a hidden one."""
    named = exists().where(
        col(DisclosureGood.disclosure_id) == DisclosureRow.id, col(DisclosureGood.good).in_(_names_of_good())
    )
    covered = or_(col(DisclosureRow.goods).is_(None), named.correlate(DisclosureRow, SummaryGood))
    return _has_good(covered, *conditions)


def _status_in(statuses: Iterable[str]) -> ColumnElement[bool]:
    return or_(*(col(ReportVersion.status) == status for status in statuses))


OF_VERSION = and_(col(ReportVersion.report_id) == SummaryRow.report_id, col(ReportVersion.number) == SummaryRow.version)
_VERSION_COLUMNS: tuple[Any, ...] = (
    SummaryRow.report_id,
    SummaryRow.version,
    SummaryRow.organisation_id,
    SummaryRow.operator_approved,
    SummaryRow.installation_id,
    SummaryRow.year,
    SummaryRow.addendum_eoris,
    SummaryRow.electricity_good,
    ReportVersion.status,
    ReportVersion.status_changed_at,
)
_DISCLOSURE_COLUMNS: tuple[Any, ...] = (
    col(DisclosureRow.id).label("disclosure_id"),
    DisclosureRow.kind,
    DisclosureRow.recipient,
    DisclosureRow.goods,
    DisclosureRow.full_report,
    DisclosureRow.include_unverified,
    DisclosureRow.created_at,
)


def in_force(now: Any) -> ColumnElement[bool]:
    expires_at = col(DisclosureRow.expires_at)
    return and_(col(DisclosureRow.revoked_at).is_(None), or_(expires_at.is_(None), expires_at > now))


def covered(now: Any) -> Select[Any]:
    """Each disclosure in force with each version whose year and goods it covers, whatever the version's status."""
    # Every year has four digits, so one cannot be found inside another.
    of_year = cast(col(DisclosureRow.years), String).contains(cast(col(SummaryRow.year), String))
    return (
        select(*_VERSION_COLUMNS, *_DISCLOSURE_COLUMNS)
        .select_from(DisclosureRow)
        .join(SummaryRow, col(SummaryRow.installation_id) == DisclosureRow.installation_id)
        .join(ReportVersion, OF_VERSION)
        .where(
            in_force(now),
            or_(col(DisclosureRow.years).is_(None), of_year),
            or_(col(DisclosureRow.goods).is_(None), shows_good()),
        )
    )


def disclosed(now: Any) -> Select[Any]:
    """Each disclosure in force with each version that it opens."""
    unverified = and_(col(DisclosureRow.include_unverified), _status_in(UNVERIFIED))
    return covered(now).where(or_(_status_in(VERIFIED), unverified))


def appointments(*columns: Any) -> Select[Any]:
    """Representatives whose declarant still holds, approved, the EORI under which it appointed them."""
    return (
        select(*columns)
        .select_from(RepresentativeRow)
        .join(Organisation, col(Organisation.id) == RepresentativeRow.declarant_id)
        .where(
            col(RepresentativeRow.revoked_at).is_(None),
            col(Organisation.eori) == RepresentativeRow.declarant_eori,
            col(Organisation.approved_at).is_not(None),
            col(Organisation.suspended_at).is_(None),
        )
    )


class Question(NamedTuple):
    """What may the reader with these `names_of` see of this report?"""

    eori: str
    key: str
    report_id: str


def _represented(eori: Any) -> Select[Any]:
    return appointments(RepresentativeRow.declarant_eori).where(col(RepresentativeRow.eori) == eori)


def _of_one_report(eori: Any, key: Any, report_id: Any) -> Select[Any]:
    recipients = union_all(select(eori), select(key), _represented(eori))
    return disclosed(bindparam("now", type_=UtcDateTime)).where(
        col(SummaryRow.report_id) == report_id, col(DisclosureRow.recipient).in_(recipients)
    )


def _of_each_question() -> Select[Any]:
    """`_of_one_report` once for each question. The offset keeps PostgreSQL from planning them as one join."""
    lists = (bindparam(name, type_=ARRAY(String)) for name in Question._fields)
    asked = func.unnest(*lists).table_valued(*Question._fields, with_ordinality="place").render_derived("asked")
    names = (literal_column(f"asked.{name}", String) for name in Question._fields)
    answers = _of_one_report(*names).offset(0).lateral()
    return select(asked.c.place, answers).join_from(asked, answers, true())


# Built once: putting a query together costs several times as much as running it.
_REPRESENTED = _represented(bindparam("eori"))
_OF_ONE_REPORT = _of_one_report(*(bindparam(name, type_=String) for name in Question._fields))
_OF_EACH_QUESTION = _of_each_question()


def names_of(reader: Reader) -> tuple[str, str]:
    """The reader's EORI, and its other name as a recipient. One that it lacks is empty, which matches nothing."""
    if isinstance(reader, Link):
        return "", digest(reader.secret)
    eori = reader.eori if reader.has(Role.DECLARANT) else None
    return eori or "", reader.organisation_id if reader.has(Role.OPERATOR) else ""


def require_reader(reader: Reader, *, hide: bool) -> None:
    if isinstance(reader, Caller):
        reader.require(None, Scope.SUMMARIES_READ, hide=hide)


def recipients_of(session: Session, eori: str, key: str) -> list[str]:
    """Every name under which something can be disclosed to a reader."""
    represented = session.connection().execute(_REPRESENTED, {"eori": eori}).scalars() if eori else ()
    return sorted({eori, key, *represented} - {""})


def report_grants(session: Session, now: datetime | None, eori: str, key: str, report_id: str) -> list[Grant]:
    """The versions of one report that a reader may see, newest first. Without `now`, nothing that expires counts."""
    names = {"now": now, "eori": eori, "key": key, "report_id": report_id}
    return merged(session.connection().execute(_OF_ONE_REPORT, names), eori)


def grants_for_each(session: Session, now: datetime, questions: Sequence[Question]) -> list[list[Grant]]:
    """`report_grants` for each question, in one round trip where the database is across a network."""
    if not questions or session.get_bind().dialect.name == "sqlite":
        return [report_grants(session, now, *question) for question in questions]
    lists = {name: [getattr(question, name) for question in questions] for name in Question._fields}
    rows = defaultdict(list)
    for row in session.connection().execute(_OF_EACH_QUESTION, {"now": now, **lists}).all():
        rows[row.place].append(row)
    return [merged(rows[place], question.eori) for place, question in enumerate(questions, 1)]


def own_versions(
    organisation_id: str,
    *,
    eori: str | None = None,
    years: list[int] | None = None,
    goods: list[str] | None = None,
    full_report: bool = False,
    include_unverified: bool = True,
) -> Select[Any]:
    """An operator's own versions, in the rows that `disclosed` would give for a disclosure on these terms."""
    terms: tuple[Any, ...] = (
        literal(None, String).label("disclosure_id"),
        literal("declarant" if eori else "customer").label("kind"),
        literal(eori or "").label("recipient"),
        literal(goods, JsonText).label("goods"),
        literal(full_report).label("full_report"),
        col(ReportVersion.status_changed_at).label("created_at"),
    )
    query = select(*_VERSION_COLUMNS, *terms).select_from(SummaryRow).join(ReportVersion, OF_VERSION)
    if years is not None:
        query = query.where(col(SummaryRow.year).in_(years))
    if goods is not None:
        query = query.where(_has_good(or_(*(name.in_(goods) for name in _names_of_good()))))
    statuses = VERIFIED + UNVERIFIED if include_unverified else VERIFIED
    return query.where(col(SummaryRow.organisation_id) == organisation_id, _status_in(statuses))


def merged(rows: Iterable[Any], eori: str) -> list[Grant]:
    """One grant for each version in the rows, each report's newest first."""
    versions = defaultdict(list)
    for row in rows:
        versions[row.report_id, -row.version].append(row)
    return [_grant(versions[key], eori) for key in sorted(versions)]


def _grant(rows: Sequence[Any], eori: str) -> Grant:
    def through_declarant(row: Any) -> bool:
        return bool(row.kind == "declarant" and row.recipient != eori)

    first = rows[0] if len(rows) == 1 else min(rows, key=lambda row: (through_declarant(row), row.disclosure_id))
    whole = any(row.goods is None for row in rows)
    return Grant(
        report_id=first.report_id,
        version=first.version,
        status=first.status,
        operator_id=first.organisation_id,
        operator_approved=first.operator_approved,
        installation_id=first.installation_id,
        year=first.year,
        updated_at=max(first.status_changed_at, *(row.created_at for row in rows)),
        goods=None if whole else frozenset(good for row in rows for good in row.goods),
        full_report=any(row.full_report for row in rows),
        addendum_eoris=tuple(sorted({row.recipient for row in rows if _has_addendum(row)})),
        disclosure_id=first.disclosure_id,
        on_behalf_of=first.recipient if through_declarant(first) else None,
    )


def _has_addendum(row: Any) -> bool:
    """Only a disclosure to the addendum's own EORI opens it, and only one that covers the electricity."""
    return row.recipient in row.addendum_eoris and covers(row.goods, row.electricity_good, ELECTRICITY)


def current(grants: Sequence[Grant]) -> Grant:
    """Of one report's grants: the verified version in force, which stays so while a correction waits, or the newest."""
    return next((grant for grant in grants if grant.status == "verified"), grants[0])


def current_of_each(grants: Iterable[Grant]) -> dict[str, Grant]:
    reports = defaultdict(list)
    for grant in grants:
        reports[grant.report_id].append(grant)
    return {report_id: current(versions) for report_id, versions in reports.items()}
