"""What the forms add to the model's own titles: words for its options, and the order and folding of fields.

A field or option that is not named here still appears, in the model's order and under its own name.
"""

from api.web.filters import ACCREDITATION_SCOPES, Choice, words

_OPTIONS: dict[str, tuple[str, str]] = {
    "SourceStream.method.combustion": ("A fuel that is burnt", "Such as coal, gas, oil or waste."),
    "SourceStream.method.process": ("A material that releases CO2", "Such as limestone, raw meal or soda ash."),
    "SourceStream.method.mass_balance": ("Carbon in a mass balance", "Where products hold carbon, as steel does."),
    "SourceStream.direction.input": ("Goes in", ""),
    "SourceStream.direction.output": ("Comes out", ""),
    "EmissionSource.method.measurement": ("Measured in the stack", "Continuous measurement of CO2 or N2O."),
    "EmissionSource.method.pfc_slope": ("PFC, slope method", "From the minutes of anode effects."),
    "EmissionSource.method.pfc_overvoltage": ("PFC, overvoltage method", "From the anode effect overvoltage."),
    "EmissionSource.method.other": ("Another method", "A total, with how you determined it."),
    "EmissionSource.technology.PFPB_L": ("Point-feed prebake, legacy (PFPB L)", ""),
    "EmissionSource.technology.PFPB_M": ("Point-feed prebake, modern (PFPB M)", ""),
    "EmissionSource.technology.PFPB_MW": ("Point-feed prebake, modern, without automated intervention (PFPB MW)", ""),
    "EmissionSource.technology.CWPB": ("Centre-worked prebake (CWPB)", ""),
    "EmissionSource.technology.SWPB": ("Side-worked prebake (SWPB)", ""),
    "EmissionSource.technology.VSS": ("Vertical stud Søderberg (VSS)", ""),
    "EmissionSource.technology.HSS": ("Horizontal stud Søderberg (HSS)", ""),
    "EnergyUnit.kind.boiler": ("Boiler", "Makes heat only."),
    "EnergyUnit.kind.generator": ("Generator", "Makes electricity only."),
    "EnergyUnit.kind.chp": ("Cogeneration (CHP)", "Makes heat and electricity."),
    "ElectricitySource.kind.grid": ("The grid", "Counts at the country’s default factor."),
    "ElectricitySource.kind.process": ("A production process", "Power made inside a process and used on site."),
    "ElectricitySource.kind.own_generation": ("Own generation", "A generator or cogeneration unit on site."),
    "ElectricitySource.kind.ppa": ("Power purchase agreement", "Needs hourly readings at both ends, and evidence."),
    "ElectricitySource.kind.direct_link": ("Direct technical link", "A line from another installation."),
    "Co2Transfer.direction.out": ("Sent away", ""),
    "Co2Transfer.direction.in": ("Received", ""),
    "Co2Transfer.purpose.storage": ("Geological storage", ""),
    "Co2Transfer.purpose.bound": ("Permanently bound in a product", ""),
    **{f"Verification.scopes.{scope}": (text, "") for scope, text in ACCREDITATION_SCOPES.items()},
}
_ANYWHERE = {
    "true": "Yes",
    "false": "No",
    "not_feasible": "It is not technically feasible",
    "unreasonable_cost": "Its cost would be unreasonable",
    "no_less_accurate": "This method is no less accurate",
    "legal_metrology": "A meter under legal metrology",
    "own_meter": "Our own meter",
    "third_party_meter": "A meter of a supplier or customer",
}
# The fields that a form opens with, after the name.
LEADING = {
    "SourceStream": ("method", "direction", "material", "quantity", "used_in"),
    "Batch": ("quantity",),
    "Good": ("cn_code", "quantity", "scrap"),
}
# Asked at once, although the model calls them rare: scrap is otherwise counted as output.
UNFOLDED = {"Good.scrap"}
FOLDED = {
    *(
        f"{model}.name"
        for model in ("PrecursorUse", "HeatReading", "Span", "Ash", "Intermediate", "ElectricityProduced")
    ),
    *("Process.cbam", "SourceStream.carbon_content", "EmissionSource.mass"),
    *("Reporting.monitoring_months", "Reporting.installation_address"),
    *("Reporting.representatives", "Reporting.economic_activity"),
}
# Annex III C, Table 1, in short.
FUEL_CATEGORIES = {
    "S1": "Hard coal, coke and petroleum coke",
    "S2": "Lignite and shale oil",
    "S3": "Peat",
    "S4": "Dry biomass",
    "S5": "Other solid biomass",
    "S6": "Municipal and industrial waste",
    "L7": "Fuel oil, diesel and other oil products",
    "L8": "Bio-liquids",
    "L9": "Waste liquids",
    "G10": "Natural gas, LPG, LNG and biomethane",
    "G11": "Refinery gas, hydrogen and synthesis gas",
    "G12": "Biogas",
    "G13": "Coke oven, blast furnace and other recovered gases",
    "O14": "Waste heat",
}
MATERIAL_KINDS = {
    "fuel": "Fuels",
    "biomass": "Biomass",
    "carbonate": "Carbonates",
    "oxide": "Oxides",
    "iron_steel": "Iron and steel",
    "process": "Other materials",
}
_NOUNS = {
    "source_streams": "fuel or material",
    "emission_sources": "measured or other source",
    "co2_transfers": "CO2 transfer",
    "processes": "process",
    "precursors": "precursor",
    "electricity_sources": "source of electricity",
    "electricity_exports": "export to a declarant",
    "electricity_produced": "quantity of electricity",
    "congested": "period",
    "batches": "batch",
    "consignments": "batch",
    "ash": "kind of ash",
    "losses": "loss",
    "co_products": "co-product",
    "laboratory_comparison": "sample",
    "InstallationQuality.processes": "line",
    "stockpile": "cargo",
}


def option(field: str, value: str) -> Choice:
    return Choice(value, *(_OPTIONS.get(f"{field}.{value}") or (_ANYWHERE.get(value) or words(value), "")))


def noun(field: str) -> str:
    """What one entry of a list is called."""
    list_name = field.rpartition(".")[2]
    return _NOUNS.get(field) or _NOUNS.get(list_name) or list_name.replace("_", " ").removesuffix("s")


def with_article(word: str) -> str:
    return f"{'an' if word[0] in 'aeiou' else 'a'} {word}"
