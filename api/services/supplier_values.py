"""Purchased precursors that name a supplier's summary in place of typed values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from api.services.summary_access import Grant, covers, report_grants
from api.services.summary_views import Outline
from api.store.reports import ReportVersion
from api.store.summaries import SummaryRow
from domain.activity.precursors import PurchasedPrecursor
from domain.activity.reading import read_activity
from domain.findings import Finding, act
from domain.numbers import fixed
from domain.reference.cn_codes import format_cn_code
from domain.result import GoodResult

_VERIFICATION = ("reference", "verifier", "opinion", "scopes", "issued", "accredited_until")
_DOUBTS = {
    "supplier_recorded_opinion": (
        "The supplier, not its verifier, entered the opinion. Ask for the verification report."
    ),
    "supplier_not_approved": "No administrator has checked this operator's name. Make sure that it is your supplier.",
}


@dataclass(frozen=True)
class Supplied:
    """Activity data with the suppliers' values filled in, and an error for each that could not be."""

    data: Any
    findings: list[Finding]


class _UnusableError(Exception):
    def __init__(self, field: str, code: str, message: str) -> None:
        self.field, self.code, self.message = field, code, message


def naming_summaries(raw: object) -> Iterator[tuple[int, Mapping[str, Any]]]:
    entries = raw.get("purchased_precursors") if isinstance(raw, Mapping) else None
    for position, entry in enumerate(entries if isinstance(entries, list) else ()):
        if isinstance(entry, Mapping) and entry.get("summary_id"):
            yield position, entry


def with_supplier_values(session: Session, organisation_id: str, raw: Any) -> Supplied:
    """The summary's values replace any that were typed, so a version that names a summary has that summary's."""
    named = dict(naming_summaries(raw))
    if not named:
        return Supplied(raw, [])
    entries, findings = list(raw["purchased_precursors"]), []
    suppliers = _Suppliers(session, organisation_id)
    for position, entry in named.items():
        entries[position] = {key: value for key, value in entry.items() if key != "actual"}
        wanted = read_activity({"purchased_precursors": [entries[position]]}).data.purchased_precursors
        if not (wanted and wanted[0].summary_id):
            continue
        try:
            values, doubts = suppliers.values(wanted[0])
        except _UnusableError as error:
            findings.append(_finding("error", position, error.field, error.code, error.message))
            continue
        entries[position] |= values
        findings += [_finding("warning", position, "summary_id", code, _DOUBTS[code]) for code in doubts]
    return Supplied({**raw, "purchased_precursors": entries}, findings)


def _finding(severity: str, position: int, field: str, code: str, message: str) -> Finding:
    path = f"purchased_precursors[{position}].{field}"
    return Finding(code=code, severity=severity, path=path, message=message, basis=act("Annex II A.1(4)"))


class _Suppliers:
    """The summaries disclosed to one operator as a customer, without those disclosed to any EORI that it has."""

    def __init__(self, session: Session, organisation_id: str) -> None:
        self._session, self._organisation_id = session, organisation_id
        self._grants: dict[str, list[Grant]] = {}

    def values(self, wanted: PurchasedPrecursor) -> tuple[dict[str, Any], list[str]]:
        """The entry's fields, and the codes of what the customer should check."""
        grant = self._verified(wanted.summary_id or "", wanted.version)
        key = (grant.report_id, grant.version)
        outline = Outline.model_validate_json(self._session.get_one(SummaryRow, key).outline)
        good = _good(wanted, [good for good in outline.goods if covers(grant.goods, good.id, good.cn_code or "")])
        opinion = self._session.get_one(ReportVersion, key).verification or {}
        verification = {name: opinion[name] for name in _VERIFICATION if opinion.get(name)} | {"year": grant.year}
        supplier = {
            "operator": outline.operator.name,
            "installation": outline.installation.name,
            "registry_id": outline.installation.registry_id,
        }
        fields = {
            "version": grant.version,
            "good": good.id,
            "cn_code": wanted.cn_code or good.cn_code,
            "country": outline.installation.country,
            "year": wanted.year or grant.year,
            "supplier": {name: value for name, value in supplier.items() if value},
            "actual": _actual(good) | {"verification": verification},
        }
        doubts = ["supplier_recorded_opinion"] if opinion.get("recorded_by_operator") else []
        return fields, doubts + ([] if grant.operator_approved else ["supplier_not_approved"])

    def _verified(self, summary_id: str, number: int | None) -> Grant:
        if summary_id not in self._grants:
            self._grants[summary_id] = report_grants(self._session, None, "", self._organisation_id, summary_id)
        grants = self._grants[summary_id]
        if not grants:
            message = "No such summary is disclosed to you. Ask the supplier to disclose it to your organisation."
            raise _UnusableError("summary_id", "summary_not_disclosed", message)
        verified = next((grant for grant in grants if grant.status == "verified"), None)
        grant = (verified or grants[0]) if number is None else next((g for g in grants if g.version == number), None)
        instead = f"Use version {verified.version}." if verified else "Until one is verified, use the default value."
        if grant is None:
            raise _UnusableError("version", "summary_not_disclosed", f"No such version is disclosed to you. {instead}")
        if grant.status == "superseded":
            message = f"The supplier has corrected version {grant.version}. {instead}"
            raise _UnusableError("version", "summary_superseded", message)
        if grant.status != "verified":
            message = f"Version {grant.version} of this summary is not verified. {instead}"
            raise _UnusableError("version", "summary_not_verified", message)
        return grant


def _good(wanted: PurchasedPrecursor, goods: list[GoodResult]) -> GoodResult:
    """The good with that id. Without one, the summary's only good, or its only one with the entry's CN code."""
    code = (wanted.cn_code or "")[:8]
    of_code = [good for good in goods if (good.cn_code or "").startswith(code)]
    fitting = [good for good in goods if good.id == wanted.good] if wanted.good else of_code
    if len(fitting) != 1:
        choices = ", ".join(f"{good.id} ({format_cn_code(good.cn_code or '')})" for good in goods[:20])
        raise _UnusableError("good", "summary_good_needed", f"Name one of the summary's goods: {choices}.")
    good = fitting[0]
    if good not in of_code:
        message = f"In the summary, {good.id} has the CN code {format_cn_code(good.cn_code or '')}."
        raise _UnusableError("cn_code", "summary_other_code", message)
    if good.per_tonne is None:
        raise _UnusableError("good", "summary_not_a_precursor", "Electricity is not a precursor.")
    return good


def _actual(good: GoodResult) -> dict[str, str]:
    """The figures as the summary prints them: the verified ones are the rounded ones."""
    embedded = good.per_tonne or good.per_functional_unit
    per_tonne = {"direct": embedded.direct, "indirect": embedded.indirect, "sefa": good.sefa}
    values = {name: f"{fixed(value)} tCO2e/t" for name, value in per_tonne.items() if value is not None}
    if good.default_share is not None:
        values["default_share"] = f"{fixed((good.default_share * 100).normalize())} %"
    return values
