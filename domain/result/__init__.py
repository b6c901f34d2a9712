"""The result of a calculation. A figure that an error leaves out is null."""

from pydantic import BaseModel, Field

from domain.findings import Finding
from domain.numbers import Fixed
from domain.result.details import Details
from domain.result.quality import Quality
from domain.result.series import Addendum
from domain.trace import Step

ENGINE_VERSION = "1.0.0"


class Totals(BaseModel):
    """The installation's emissions, in whole tCO2e."""

    direct: Fixed | None = Field(None, description="Annex II Eq. 4, less deducted CO2.")
    indirect: Fixed | None = Field(None, description="The indirect emissions attributed to the processes.")


class ProcessResult(BaseModel):
    """In whole tCO2e, without precursors and before the co-products' share."""

    id: str
    attributed_direct: Fixed | None = None
    attributed_indirect: Fixed | None = None


class Embedded(BaseModel):
    """Specific embedded emissions, in tCO2e."""

    direct: Fixed | None = None
    indirect: Fixed | None = None
    total: Fixed | None = None


class GoodResult(BaseModel):
    """What a summary discloses of a good. Quantities are in `details`, which it does not disclose."""

    id: str
    name: str | None = None
    cn_code: str | None = None
    functional_unit: str | None = Field(None, description="`t`, `t clinker`, `kg N` or `kWh`.")
    clinker_content: Fixed | None = Field(None, description="In tonnes of clinker per tonne.")
    nitrogen_content: Fixed | None = Field(None, description="In kg N per tonne.")
    per_functional_unit: Embedded = Embedded()
    per_tonne: Embedded | None = Field(None, description="Null for electricity.")
    default_share: Fixed | None = Field(None, description="The fraction that stems from default values of precursors.")
    sefa: Fixed | None = Field(None, description="Specific embedded free allocation, in tCO2e per tonne.")


class Versions(BaseModel):
    engine: str = ENGINE_VERSION
    tables: dict[str, str] = Field({}, description="The version of each reference table.")


class Result(BaseModel):
    """Embedded emissions under Implementing Regulation (EU) 2025/2547."""

    year: int | None = None
    totals: Totals = Totals()
    processes: list[ProcessResult] = []
    goods: list[GoodResult] = []
    addenda: list[Addendum] = []
    findings: list[Finding] = []
    details: Details = Details()
    quality: Quality = Quality()
    versions: Versions = Versions()
    trace: list[Step] = []

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]
