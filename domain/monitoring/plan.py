"""What only the operator can say about its monitoring. The rest of the plan comes from the activity data."""

from domain.activity.fields import LongText, Name, Part, field


class ProcessPlan(Part):
    """The monitoring of one production process."""

    description: LongText | None = field("Description", "What the process does, with its main units.")
    system_boundary: LongText | None = field(
        "System boundary", "The units and steps within it, and where it borders on other processes."
    )
    monitoring: LongText | None = field(
        "How its data is monitored",
        "How output, precursors and energy are measured, and how shared meters are split (Annex III A.1).",
    )


class StreamPlan(Part):
    """The monitoring of one source stream."""

    description: LongText | None = field("Description", "What it is, and where it is used.")
    instruments: LongText | None = field(
        "Measurement system", "Each instrument's type, identifier, range and uncertainty, and who controls it."
    )
    instrument_location: LongText | None = field("Location of the instruments", "Exactly enough to find them on site.")
    quantity_method: LongText | None = field(
        "How the quantity is determined", "By continual metering, or from deliveries and stocks (Annex II B.4.1)."
    )
    factor_method: LongText | None = field(
        "How the factors are determined", "Standard values with their source, proxy data, or analyses (Annex II B.5)."
    )
    sampling_plan: LongText | None = field(
        "Sampling plan", "If it is analysed: where, how often, by which standard and laboratory (Annex II B.5.4)."
    )


class SourcePlan(Part):
    """The monitoring of one emission source. Which fields are asked depends on its method."""

    description: LongText | None = field("Description", "What emits, and where.")
    concentration: LongText | None = field(
        "Measurement of the concentration", "The analyser, its place and how often it reads (Annex II B.6.2.2)."
    )
    flow: LongText | None = field(
        "Determination of the flue gas flow", "By measurement or by a mass balance (Annex II B.6.2.5)."
    )
    gaps: LongText | None = field(
        "Treatment of gaps", "The mass or energy balance that gives a substitute flow (Annex II B.6.2.6)."
    )
    quality: LongText | None = field(
        "Quality assurance", "The standards applied, and the laboratory that calibrates (Annex II B.6.3)."
    )
    corroboration: LongText | None = field(
        "Corroborating calculation", "How the measured CO2 is checked each year (Annex II B.6.4)."
    )
    pfc_method: LongText | None = field(
        "How PFC is monitored",
        "How anode effects are logged, and how the factors and the collection efficiency are found (Annex II B.7).",
    )


class ControlSystem(Part):
    """The control system of Annex II A.5(22). Where a part does not apply, say why."""

    measuring_equipment: LongText | None = field(
        "(a) Quality assurance of measuring equipment",
        "How often it is calibrated, adjusted and checked, and against which standards.",
    )
    risk_assessment: LongText | None = field(
        "(b) Risk assessment", "Where errors can enter between the primary data and the final figures."
    )
    information_technology: LongText | None = field(
        "(c) Quality assurance of IT systems", "How they are documented, tested, secured and maintained."
    )
    segregation_of_duties: LongText | None = field(
        "(d) Segregation of duties and competence", "Who records, who checks, and how they are trained."
    )
    internal_reviews: LongText | None = field(
        "(e) Internal reviews and validation of data", "What is compared with what, how often and by whom."
    )
    corrective_action: LongText | None = field(
        "(f) Corrections and corrective action", "What happens when an error or a faulty instrument is found."
    )
    outsourcing: LongText | None = field(
        "(g) Control of outsourced processes", "Such as laboratories and calibration. Say so if there are none."
    )
    records: LongText | None = field(
        "(h) Records and document versions", "Where records are kept, for how long, and how versions are managed."
    )


class Plan(Part):
    """The operator's descriptions, in English. The maps are keyed by the ids in the activity data."""

    description: LongText | None = field("The installation", "What it makes and how, its site and its main units.")
    no_double_counting: LongText | None = field(
        "Why nothing is counted twice or left out", "The checks that show it, such as a yearly fuel balance."
    )
    justification: LongText | None = field(
        "Why no better method is used",
        "For each of these: why it is not feasible, or how its cost exceeds its benefit (Annex II A.3(7) and (8)).",
    )
    zero_rating: LongText | None = field(
        "How zero-rating is shown", "The scheme or proof relied on for each biomass fuel (Annex II B.3.3)."
    )
    heat_method: LongText | None = field(
        "How heat and its emissions are determined", "The meters and the method for each flow (Annex II C)."
    )
    electricity_evidence: LongText | None = field(
        "How the evidence for actual factors is obtained",
        "The contracts, smart meters and verification reports, and who provides them (Annex II D.4.3). "
        "Say so if you claim no actual factor.",
    )
    export_evidence: LongText | None = field(
        "How the evidence for exported electricity is obtained",
        "Also how you will receive what only declarants or system operators hold (Annex II D.2.4).",
    )
    waste_gas_method: LongText | None = field("How waste gas is metered", "Its quantity and calorific value.")
    co2_method: LongText | None = field(
        "How transferred CO2 is monitored",
        "The measurement and the chain of custody; for CO2 bound in a product, the reactions and their "
        "stoichiometric factors (Annex II B.8.3).",
    )
    processes: dict[Name, ProcessPlan] = field("Production processes", default={})
    source_streams: dict[Name, StreamPlan] = field("Source streams", default={})
    emission_sources: dict[Name, SourcePlan] = field("Emission sources", default={})
    control: ControlSystem | None = field("Control system")
