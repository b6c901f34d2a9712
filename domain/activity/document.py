"""The activity data of one installation's year."""

from typing import Annotated

from pydantic import AfterValidator

from domain.activity.electricity import ElectricityExport, ElectricitySource
from domain.activity.energy import EnergyUnit, HeatFlow, WasteGasFlow
from domain.activity.fields import Day, Part, Whole, Year, field
from domain.activity.identity import Installation, Operator
from domain.activity.precursors import PurchasedPrecursor
from domain.activity.processes import Good, Process
from domain.activity.quality import InstallationQuality, quality_field
from domain.activity.reporting import Reporting
from domain.activity.sources import EmissionSource
from domain.activity.streams import SourceStream
from domain.activity.transfers import Co2Transfer
from domain.reference.tables import FIRST_YEAR

FORMAT = 1


def _known_format(number: int) -> int:
    if number != FORMAT:
        raise ValueError(f"Format {number} is not known. This version of the portal reads format {FORMAT}.")
    return number


def _definitive(year: int) -> int:
    if year < FIRST_YEAR:
        raise ValueError(f"The reporting period is a calendar year from {FIRST_YEAR} on.")
    return year


class OperatingPeriod(Part):
    """For a plant that ran only part of the year. The other hours are not data gaps."""

    start: Day | None = field("First day")
    end: Day | None = field("Last day")


class ActivityData(Part):
    """What an installation used, made and measured in one calendar year. A draft may leave out any field."""

    format: Annotated[Whole, AfterValidator(_known_format)] = field("Format", advanced=True, default=FORMAT)
    year: Annotated[Year, AfterValidator(_definitive)] | None = field("Year", "The calendar year of production.")
    period: OperatingPeriod | None = field("Part of the year", advanced=True)
    operator: Operator | None = field("Operator")
    installation: Installation | None = field("Installation")
    source_streams: list[SourceStream] = field("Fuels and materials", default=[])
    emission_sources: list[EmissionSource] = field("Measured and other sources", default=[])
    co2_transfers: list[Co2Transfer] = field("CO2 transfers", default=[])
    energy_units: list[EnergyUnit] = field("Boilers, generators and cogeneration", default=[])
    heat_flows: list[HeatFlow] = field("Heat flows", default=[])
    waste_gas_flows: list[WasteGasFlow] = field("Waste gas flows", default=[])
    electricity_sources: list[ElectricitySource] = field("Sources of electricity", default=[])
    purchased_precursors: list[PurchasedPrecursor] = field("Purchased precursors", default=[])
    processes: list[Process] = field("Production processes", default=[])
    electricity_exports: list[ElectricityExport] = field("Electricity exported to declarants", default=[])
    reporting: Reporting | None = field("Details for the report")
    quality: InstallationQuality | None = quality_field("Earlier years, balances and the cost of better monitoring.")

    @property
    def country(self) -> str | None:
        return self.installation.country if self.installation else None

    @property
    def goods(self) -> list[Good]:
        return [good for process in self.processes for good in process.goods]
