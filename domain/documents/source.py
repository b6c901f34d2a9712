"""What documents are made from: activity data, its stored result and the version's stamp. Never a reference table."""

from dataclasses import dataclass, field
from functools import cached_property

from domain.activity.document import ActivityData
from domain.activity.identity import Counterparty, Installation, Operator
from domain.activity.processes import Good
from domain.activity.reporting import Reporting
from domain.activity.values import NON_CBAM, OUTSIDE, Proof
from domain.documents.blocks import listed
from domain.documents.model import Document, Section
from domain.documents.stamp import INCOMPLETE, Mark, Stamp, marks_of
from domain.reference.boundaries import Boundary, boundary_of
from domain.reference.cn_codes import ELECTRICITY, format_cn_code
from domain.reference.countries import country_name
from domain.result import GoodResult, Result
from domain.result.details import GoodDetail

ACT = "Implementing Regulation (EU) 2025/2547"


@dataclass(frozen=True)
class Product:
    """One good: as it was entered, its values, and the figures behind them."""

    entry: Good
    values: GoodResult
    detail: GoodDetail

    @property
    def id(self) -> str:
        return self.values.id

    @property
    def name(self) -> str:
        return self.entry.name or self.entry.id or self.detail.description or "Unnamed good"

    @property
    def code(self) -> str | None:
        return cn(self.values.cn_code)

    @property
    def boundary(self) -> Boundary:
        """The act's own lists for the good's category. They give names, never a figure."""
        return boundary_of(self.detail.category or "")

    def route_name(self, route: str) -> str | None:
        known = self.boundary.route(route)
        return known.name if known else in_words(route)

    @property
    def is_electricity(self) -> bool:
        return (self.values.cn_code or "").startswith(ELECTRICITY)

    @property
    def counts_indirect(self) -> bool:
        """Whether it is a known good outside Annex II of Regulation (EU) 2023/956."""
        return self.detail.category is not None and not self.detail.direct_only


@dataclass(frozen=True)
class Source:
    data: ActivityData
    result: Result
    stamp: Stamp = field(default_factory=Stamp)

    @property
    def operator(self) -> Operator:
        return self.data.operator or Operator()

    @property
    def installation(self) -> Installation:
        return self.data.installation or Installation()

    @property
    def reporting(self) -> Reporting:
        return self.data.reporting or Reporting()

    @cached_property
    def products(self) -> list[Product]:
        entries = {good.path: good for good in self.data.goods}
        values = {good.id: good for good in self.result.goods}
        return [
            Product(entries[detail.path], values[detail.id], detail)
            for detail in self.result.details.goods
            if detail.path in entries and detail.id in values
        ]

    @cached_property
    def counts_indirect(self) -> bool:
        """Whether any good or intermediate made here carries indirect emissions."""
        intermediates = self.result.details.intermediates
        return any(p.counts_indirect for p in self.products) or any(
            i.category and not i.direct_only for i in intermediates
        )

    @cached_property
    def _names(self) -> dict[str, str]:
        data = self.data
        entries = [
            *data.processes,
            *data.energy_units,
            *data.electricity_sources,
            *data.purchased_precursors,
            *data.goods,
        ]
        names = {entry.key: entry.label for entry in entries}
        return names | {NON_CBAM: "Elsewhere in the installation", OUTSIDE: "Another installation"}

    def name(self, key: str | None) -> str | None:
        """The name of a process, unit, source of electricity, precursor or good."""
        return None if key is None else self._names.get(key, key)

    @property
    def evidence_submitted(self) -> str:
        """Evidence is named in the activity data, so it reaches the verifier when the version does."""
        return "Not yet: this is a draft" if self.stamp.status == "draft" else "Yes, with this version"

    def document(self, kind: str, title: str, basis: str, sections: list[Section], *marks: Mark) -> Document:
        return Document(
            kind=kind,
            title=title,
            basis=basis,
            operator=self.operator.name,
            installation=self.installation.name,
            year=self.data.year,
            stamp=self.stamp,
            marks=[*marks_of(self.stamp, self.data.year), *([INCOMPLETE] if self.result.errors else []), *marks],
            sections=sections,
        )


def cn(code: str | None) -> str | None:
    """A CN code that does not break across lines."""
    return format_cn_code(code).replace(" ", "\u00a0") if code else None


def country(code: str | None) -> str | None:
    return f"{country_name(code)} ({code})" if code else None


def in_words(key: str | None) -> str | None:
    """A key such as `mass_balance`, as a reader would write them. A user's own words stay as they are."""
    return key.replace("_", " ").capitalize() if key and key.islower() else key


def identity_of(party: Counterparty | None) -> str | None:
    """Names the other installation, without its contact person."""
    if party is None:
        return None
    registry = party.registry_id and f"CBAM Registry {party.registry_id}"
    return listed([party.name, party.address, country(party.country), registry])


def evidence_of(proof: Proof | None) -> str | None:
    """The evidence in words. Its files are only counted: a declarant may read the report, but never sees files."""
    if not proof:
        return None
    count = len(proof.files)
    return listed([*proof.texts, f"{count} file{'s' * (count > 1)} held with the report" if count else None], "; ")
