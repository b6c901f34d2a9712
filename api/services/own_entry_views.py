"""Values that a supplier sent outside the portal, as the declarant records them."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from api.services.fields import Input, Name, Text, View
from domain.activity.fields import CnCode, Country
from domain.activity.values import Electricity, Share, Units
from domain.imports.lines import importer_of, name_key
from domain.imports.suppliers import GoodValues, SupplierValues
from domain.numbers import ZERO
from domain.quantities import Quantity
from domain.reference.cn_codes import ELECTRICITY
from domain.reference.tables import FIRST_YEAR, LAST_YEAR

PER_TONNE = Units("tCO2e/t", "kgCO2e/t")
PER_MWH = Units("tCO2e/MWh", "gCO2e/kWh")


class OwnVerification(Input):
    """The verification report that you hold for these values."""

    reference: Name
    verifier: Name
    issued: date | None = None


class OwnEntryInput(Input):
    supplier: Name
    """As your import lines name it."""
    country: Country
    year: int = Field(ge=FIRST_YEAR, le=LAST_YEAR)
    """The year of production."""
    cn_code: CnCode
    direct: Annotated[Quantity, Units(*PER_TONNE.symbols, *PER_MWH.symbols)]
    """Per tonne of good, or per MWh of electricity."""
    indirect: Annotated[Quantity, PER_TONNE] | None = None
    """Needed for cement, fertilisers and sintered ore. For steel, only what comes from sintered ore."""
    sefa: Annotated[Quantity, PER_TONNE] | None = None
    """Specific embedded free allocation. Verified values need it."""
    composition: Share | None = None
    """The content of clinker or nitrogen for which the values hold."""
    eligible_quantity: Electricity | None = None
    """For electricity: the quantity in your addendum."""
    importer: Name | None = None
    """For electricity: whose addendum it is, if not your own."""
    verification: OwnVerification | None = None
    """Without it the values do not count, and show only as an "if verified" figure."""
    note: Text | None = None

    @property
    def emissions(self) -> Decimal:
        direct = self.direct.to("tCO2e/MWh" if self.direct.dimension in PER_MWH.dimensions else "tCO2e/t")
        return direct + (self.indirect.to("tCO2e/t") if self.indirect else ZERO)

    def as_values(self, entry_id: str, declarant: str) -> SupplierValues:
        sefa = ZERO if self.cn_code.startswith(ELECTRICITY) else self.sefa.to("tCO2e/t") if self.sefa else None
        content = self.composition.number / 100 if self.composition else None
        holder = name_key(importer_of(self.importer or declarant))
        return SupplierValues(
            id=entry_id,
            name=self.supplier,
            country=self.country,
            year=self.year,
            verified=self.verification is not None,
            goods=(GoodValues(self.cn_code, self.cn_code, self.emissions, sefa, content),),
            eligible_mwh={holder: self.eligible_quantity.to("MWh")} if self.eligible_quantity else {},
        )


class RecordedVerification(View):
    reference: str
    verifier: str
    issued: date | None


class OwnEntry(View):
    """Your own record of a supplier's values. Nobody else sees it, and the portal has not checked it."""

    id: str
    source: str
    """`typed` or `workbook`."""
    supplier: str
    country: str
    year: int
    cn_code: str
    direct: str
    indirect: str | None
    sefa: str | None
    composition: str | None
    eligible_quantity: str | None
    importer: str | None
    verification: RecordedVerification | None
    note: str | None
    warnings: list[str]
    updated_at: datetime


class WorkbookOptions(Input):
    year: int = Field(ge=FIRST_YEAR, le=LAST_YEAR)
    """The year of production for which the values are to stand."""
    supplier: Name | None = None
    """As your import lines name it. Left out, it is the installation's name in the workbook."""
    country: Country | None = None
    """Needed only where the workbook names none."""
    name: Name = "The workbook"


class WorkbookEntries(View):
    entries: list[OwnEntry]
    notes: list[str]
    """Each good that was left out, and why."""
