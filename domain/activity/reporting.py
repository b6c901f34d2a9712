"""What Annex IV and the entry sheet ask the operator to describe. Nothing here changes a figure."""

from typing import Literal

from pydantic import Field

from domain.activity.fields import Amount, Day, LongText, Part, Text
from domain.activity.identity import Contact
from domain.activity.values import Emissions, Evidence


class DataGap(Part):
    """A time for which data was missing, and the estimate that stands in for it (Annex IV 1.1(16)(e))."""

    subject: Text | None = Field(
        None, title="What was missing", description="The data and its source stream, emission source or meter."
    )
    start: Day | None = Field(None, title="First day", description="The first day without data.")
    end: Day | None = Field(None, title="Last day", description="The last day without data.")
    reason: Text | None = Field(None, title="Reason", description="Why the data was missing.")
    estimate: LongText | None = Field(
        None, title="Estimate used", description="How the gap was closed, and why that does not lower emissions."
    )
    emissions: Emissions | None = Field(
        None, title="Emissions estimated", description="The emissions that rest on the estimate."
    )


class PostalAddress(Part):
    """An address in the parts that the Commission's operator portal asks for, in Latin letters."""

    subdivision: Text | None = Field(None, title="Sub-division", description="The province, state or region.")
    city: Text | None = Field(None, title="City", description="The city, town or village.")
    street: Text | None = Field(None, title="Street", description="The street, without the number.")
    number: Text | None = Field(None, title="Number", description="The number in the street.")
    postcode: Text | None = Field(None, title="Postcode", description="The postal code.")
    po_box: Text | None = Field(None, title="P.O. box", description="The post office box, if there is one.")


class Reporting(Part):
    """Descriptions for the emissions report and its summary."""

    monitoring_plan_version: Text | None = Field(
        None,
        title="Version of the monitoring plan",
        description="The version that was applied during the year (Annex IV 1.1(2)).",
    )
    description: LongText | None = Field(
        None,
        title="The installation in brief",
        description="What it makes and how. It opens the summary of the monitoring plan (Annex IV 1.1(2)).",
    )
    monitoring_months: Amount | None = Field(
        None,
        title="Months monitored",
        description="Only for a new installation: for how many months emissions were monitored (Annex IV 1.1(8)).",
    )
    zero_rating: LongText | None = Field(
        None,
        title="How zero-rating is shown",
        description="If biomass is zero-rated: the scheme or proof relied on. Declarants read this text "
        "(Annex IV 1.1(2)(g) and 1.2(8)).",
    )
    own_waste_gas: Literal["burnt", "not_burnt"] | None = Field(
        None,
        title="Waste gas in the process that makes it",
        description="Whether a process burns some of its own waste gas, as a blast furnace does in its stoves. It "
        "changes no figure, but the report and its summary say so (Annex IV 1.1(5) and 1.2(9)).",
    )
    data_quality: LongText | None = Field(
        None,
        title="Data quality and methods",
        description="How quantities and factors were measured, analysed and checked (Annex IV 1.1(15)(c)).",
    )
    attribution: LongText | None = Field(
        None,
        title="How emissions were attributed",
        description="Anything to add to the calculation that the report shows, such as how shared meters were "
        "split between processes (Annex IV 1.1(29)).",
    )
    data_gaps: list[DataGap] = Field(
        default_factory=list,
        title="Data gaps",
        description="Gaps that you closed with an estimate. Hours substituted in a measurement series are listed "
        "for you (Annex IV 1.1(16)(e)).",
    )
    direct_connection: Evidence | None = Field(
        None,
        title="Direct connection to the Union's grid",
        description="For a power station: its single line diagram. The report and every declarant's summary then "
        "confirm the connection (Annex IV 1.1(15)(f)).",
    )
    economic_activity: Text | None = Field(
        None,
        title="Economic activity",
        description="The installation's main activity, such as manufacture of cement. For the entry sheet.",
    )
    installation_address: PostalAddress | None = Field(
        None, title="The installation's address in parts", description="For the entry sheet."
    )
    representatives: list[Contact] = Field(
        default_factory=list, title="The installation's representatives", description="For the entry sheet."
    )
