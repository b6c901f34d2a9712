"""A customs line, the reporting period that it belongs to, and the names on it."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from domain.reference.cn_codes import ELECTRICITY
from domain.reference.countries import fold
from domain.reference.tables import FIRST_YEAR

# Far above any real consignment, in tonnes or MWh.
MAX_QUANTITY = Decimal(10**8)
_EORI = re.compile(r"[A-Z]{2}(?=(?:[A-Z]*[0-9]){5})[A-Z0-9]{5,15}")


@dataclass(slots=True, eq=False)
class ImportLine:
    """`quantity` is in tonnes, or MWh for electricity. `content` is the fraction of clinker or nitrogen.

    An empty `importer` is the declarant itself. Only a line that is not a CBAM good may lack its quantity or origin.
    """

    day: date
    importer: str
    cn_code: str
    quantity: Decimal | None
    origin: str | None
    supplier: str | None = None
    production_year: int | None = None
    content: Decimal | None = None
    reference: str | None = None
    sheet: str | None = None
    row: int = 0
    upload_id: str = ""
    position: int = 0

    @property
    def is_electricity(self) -> bool:
        return self.cn_code.startswith(ELECTRICITY)

    @property
    def reporting_period(self) -> int:
        """Art. 7. Stating a production year claims the evidence for it. No period lies before 2026."""
        if self.is_electricity or self.production_year is None:
            return self.day.year
        return max(self.production_year, FIRST_YEAR)


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """One key for the spellings of a name that differ only in case, accents, spaces or punctuation."""
    return fold(name) or name


@lru_cache(maxsize=4096)
def importer_of(text: str) -> str:
    """An EORI number in its plain form, or a name as it is."""
    compact = re.sub(r"[\s.-]", "", text).upper()
    return compact if _EORI.fullmatch(compact) else text


def line_faults(line: ImportLine) -> dict[str, str]:
    """What cannot be true of a line, by field."""
    faults = {}
    if line.production_year and line.production_year > line.day.year:
        faults["production_year"] = f"Goods imported in {line.day.year} cannot be made in {line.production_year}."
    if line.quantity is not None and line.quantity < 0:
        faults["quantity"] = "The quantity is negative. Correct the line that it amends instead."
    if line.quantity is not None and line.quantity > MAX_QUANTITY:
        faults["quantity"] = f"The quantity is above {MAX_QUANTITY:,} tonnes or MWh. Check its unit."
    if line.content is not None and not 0 < line.content <= 1:
        faults["composition"] = "The content of clinker or nitrogen must be above 0 % and at most 100 %."
    return faults
