"""Elements 7 to 12 and 15: how direct emissions are monitored."""

from collections.abc import Iterable

from domain.activity.electricity import ElectricitySource
from domain.activity.energy import EnergyUnit, HeatFlow, WasteGasFlow
from domain.activity.processes import Process
from domain.activity.quality import StreamQuality
from domain.activity.sources import EmissionSource
from domain.activity.streams import Factors, SourceStream
from domain.documents.blocks import facts, listed, note, say, table
from domain.documents.model import Value
from domain.documents.source import in_words
from domain.monitoring.exchanges import Flows
from domain.monitoring.production import Blocks
from domain.monitoring.writer import Writer, filled
from domain.numbers import fixed
from domain.reference import LookupFailed

_METHODS = {
    "combustion": "Standard method, combustion",
    "process": "Standard method, process emissions",
    "mass_balance": "Mass balance",
    "measurement": "Continuous measurement",
    "pfc_slope": "PFC, slope method",
    "pfc_overvoltage": "PFC, overvoltage method",
    "other": "Another method",
}
_FORMULAE = {
    "combustion": "Quantity × net calorific value × emission factor × (1 − zero-rated fraction) × oxidation factor "
    "(Annex II Eq. 5 to 10).",
    "process": "Quantity × emission factor × conversion factor (Annex II Eq. 11).",
    "mass_balance": "The fossil carbon of the inputs, less that of the outputs, as CO2 (Annex II Eq. 12 to 15).",
    "measurement": "The sum over the hours of concentration × flue gas flow (Annex II Eq. 16 to 19).",
    "pfc_slope": "Anode effect minutes per cell-day × slope factor × aluminium produced gives CF4, of which C2F6 is a "
    "fraction; both are divided by the collection efficiency (Annex II Eq. 20 to 23 and 26).",
    "pfc_overvoltage": "Overvoltage coefficient × overvoltage / current efficiency × aluminium produced gives CF4, of "
    "which C2F6 is a fraction; both are divided by the collection efficiency (Annex II Eq. 20 and 24 to 26).",
}
_ATTRIBUTION = (
    "Direct emissions are those of the process's own sources, plus heat and waste gas taken in, less heat, waste gas "
    "and electricity given off (Annex III Eq. 55). Indirect emissions, where they count, are electricity consumed × "
    "its factor (Eq. 56). With the precursors' emissions, they are divided by the activity level (Eq. 57 to 66)."
)
_FACTORS = {
    "ncv": "net calorific value",
    "emission_factor": "emission factor",
    "carbon_content": "carbon content",
    "biomass_fraction": "biomass fraction",
    "oxidation_factor": "oxidation factor",
    "conversion_factor": "conversion factor",
    "composition": "composition",
    "batches": "batch analyses",
    "ash": "carbon in the ash",
    "kiln_dust": "calcination of the kiln dust",
}
_CLAIMS: dict[str | None, str] = {"not_feasible": "Technically not feasible", "unreasonable_cost": "Unreasonable cost"}
_OWN_ANALYSES = ("accredited_laboratory", "other_laboratory")
Emitter = SourceStream | EmissionSource


def _emitters(writer: Writer) -> list[Emitter]:
    return [*writer.data.source_streams, *writer.data.emission_sources]


def _method(writer: Writer, emitter: Emitter) -> str | None:
    return _METHODS.get(writer.need(emitter.method, emitter, "method", "Method") or "")


def monitoring(writer: Writer) -> Blocks:
    for process in writer.need(writer.data.processes, None, "processes", "The production processes"):
        own = [each for each in _emitters(writer) if process.key in (each.used_in or {})]
        yield facts(
            ("(a) Methods", listed((_method(writer, each) for each in own), "; ") if own else "No sources of its own"),
            ("Input data", _input_data(writer, process, own)),
            writer.text("monitoring", process),
            title=process.label,
        )
    used = dict.fromkeys(each.method for each in _emitters(writer) if each.method in _FORMULAE)
    formulae = [(_METHODS[method], _FORMULAE[method]) for method in used if method]
    yield facts(*formulae, ("Attribution to goods", _ATTRIBUTION), title="(a) Calculation formulae")
    rows: list[list[Value]] = [
        [
            stream.label,
            writer.text("instruments", stream, fallback=_instruments(stream))[1],
            writer.text("instrument_location", stream)[1],
        ]
        for stream in writer.data.source_streams
    ]
    yield table(["Source stream", "Measurement system", "Location"], rows, "(b) Measuring instruments")
    if claims := _claims(writer):
        yield facts(*claims, writer.text("justification"), title="Where a better method is not used")


def _instruments(stream: SourceStream) -> str | None:
    named = (each for each in (stream.quality.instruments if stream.quality else []) if each.name)
    return listed((f"{each.name} (± {each.uncertainty})" if each.uncertainty else each.name for each in named), "; ")


def _claims(writer: Writer) -> list[tuple[str, Value]]:
    """Annex II A.3(7) and (8) want each of these justified in the plan."""
    data = writer.data
    entries: list[Emitter | EnergyUnit | HeatFlow | WasteGasFlow | ElectricitySource] = [
        *_emitters(writer),
        *data.energy_units,
        *data.heat_flows,
        *data.waste_gas_flows,
        *data.electricity_sources,
    ]
    return [
        (each.label, _CLAIMS[each.quality.reason])
        for each in entries
        if each.quality and each.quality.reason in _CLAIMS
    ]


def _input_data(writer: Writer, process: Process, own: list[Emitter]) -> Value:
    flows: dict[str, Flows] = {"heat": writer.data.heat_flows, "waste gas": writer.data.waste_gas_flows}
    parts = [
        *(f"quantity and factors of {each.label}" for each in own),
        *(
            f"{kind} flows"
            for kind, listed_flows in flows.items()
            if any(process.key in (f.from_, f.to) for f in listed_flows)
        ),
        "electricity consumed" if process.electricity else None,
        "electricity produced" if process.electricity_produced else None,
        "CO2 transferred" if any(process.key in (each.used_in or {}) for each in writer.data.co2_transfers) else None,
        *(f"quantity of {writer.name(use.source)} used" for use in process.precursors if use.source),
        *(f"output of {product.label}" for product in (*process.goods, *process.co_products)),
    ]
    text = listed(parts, "; ")
    return f"{text[0].upper()}{text[1:]}." if text else "None."


def _stated_factors(stream: SourceStream) -> list[str]:
    return [name for field, name in _FACTORS.items() if getattr(stream, field) not in (None, [])]


def _standard_factors(writer: Writer, stream: SourceStream) -> str:
    """The values of Annex II G that the operator's own do not replace. B.5.2 wants them laid down in the plan."""
    try:
        material = writer.reference.material(stream.material) if stream.material else None
    except LookupFailed:
        material = None
    if material is None:
        return ""

    def is_stated(*fields: str) -> bool:
        def has(part: Factors) -> bool:
            return any(getattr(part, field, None) for field in fields)

        return has(stream) or (bool(stream.batches) and all(map(has, stream.batches)))

    in_order_of_use = [
        (material.tc_per_t if stream.method == "mass_balance" else None, "tC/t"),
        (material.tco2_per_tj, "tCO2/TJ"),
        (material.tco2_per_t, "tCO2/t"),
        (material.tco2_per_nm3, "tCO2/Nm3"),
        (material.tc_per_t, "tC/t"),
    ]
    carbon = next((f"{fixed(value)} {unit}" for value, unit in in_order_of_use if value is not None), None)
    used = listed(
        [
            None if material.gj_per_t is None or is_stated("ncv") else f"{fixed(material.gj_per_t)} GJ/t",
            None if is_stated("emission_factor", "carbon_content", "composition", "kiln_dust") else carbon,
        ]
    )
    return f"{material.name}: {used}" if used else ""


def factors(writer: Writer) -> Blocks:
    for stream in writer.data.source_streams:
        standard, stated = _standard_factors(writer, stream), _stated_factors(stream)
        by_table = "The standard values of Annex II G are used." if standard and not stated else None
        quality = stream.quality or StreamQuality()
        is_analysed = bool(stream.batches or quality.analyses) or quality.factor_source in _OWN_ANALYSES
        items = filled(
            ("Standard values", standard),
            ("Stated by the operator", in_words(listed(stated)) or ""),
            ("Source of the factors", in_words(quality.factor_source) or ""),
            writer.text("factor_method", stream, fallback=by_table),
            writer.text("sampling_plan", stream, required=is_analysed),
        )
        yield facts(*items, title=stream.label)


def sources(writer: Writer) -> Blocks:
    rows: list[list[Value]] = []
    for each in _emitters(writer):
        fallback = each.description or each.activity or getattr(each, "justification", None)
        description = writer.text("description", each, fallback=fallback)[1]
        writer.identify(each)
        kind = "Source stream" if isinstance(each, SourceStream) else "Emission source"
        rows.append([writer.names(_places(writer, each)), each.label, kind, description])
    yield table(["Process or unit", "Name", "Kind", "Description"], sorted(rows, key=lambda row: str(row[0])))


def _places(writer: Writer, emitter: Emitter) -> Iterable[str] | None:
    """A stream that only checks a measurement may leave its place to that source."""
    checked = getattr(emitter, "corroborates", None)
    theirs = next((each.used_in for each in writer.data.emission_sources if each.key == checked), None)
    return writer.need(emitter.used_in or theirs, emitter, "used_in", "Where it is used")


def calculated_streams(writer: Writer) -> Blocks:
    rows: list[list[Value]] = []
    for stream in writer.data.source_streams:
        method = _method(writer, stream)
        if method and stream.method == "mass_balance":
            method = f"{method}, {stream.direction}"
        from_stock = "From deliveries, dispatches and stocks (Annex II B.4.1)." if stream.stock else None
        if stream.cement_deliveries:
            from_stock = "From cement deliveries and stocks (Annex II Eq. 27)."
        standard = "standard factors" if _standard_factors(writer, stream) else None
        parameters = listed(["Quantity", *_stated_factors(stream), standard])
        rows.append([stream.label, method, parameters, writer.text("quantity_method", stream, fallback=from_stock)[1]])
    yield table(["Source stream", "Method", "Parameters", "How the quantity is determined"], rows)
    yield note("Element 8 says how the other parameters of Annex II B.3.4 are determined.")


def measured_sources(writer: Writer) -> Blocks:
    for source in writer.data.emission_sources:
        if _method(writer, source) != _METHODS["measurement"]:
            continue
        checks = listed(each.label for each in writer.data.source_streams if each.corroborates == source.key)
        items = filled(
            ("Gas", writer.need(source.gas, source, "gas", "Gas")),
            ("Belongs to", writer.names(_places(writer, source))),
            *(writer.text(field, source) for field in ("concentration", "flow", "gaps", "quality")),
            writer.text(
                "corroboration", source, fallback=checks and f"Calculated from {checks}.", required=source.gas != "N2O"
            ),
        )
        yield facts(*items, title=source.label)


def perfluorocarbons(writer: Writer) -> Blocks:
    for source in writer.data.emission_sources:
        if source.method in ("pfc_slope", "pfc_overvoltage"):
            own = source.cf4_factor is not None and source.c2f6_fraction is not None
            mixed = not own and (source.cf4_factor is not None or source.c2f6_fraction is not None)
            standard = "Partly the installation's own, partly the technology's" if mixed else "The technology's"
            technology = source.technology or (
                "" if own else writer.need(None, source, "technology", "Cell technology")
            )
            items = filled(
                ("Method", _METHODS[source.method]),
                ("Cell technology", technology),
                ("Factors", "The installation's own" if own else f"{standard} (Annex II B.7)"),
                writer.text("pfc_method", source),
            )
            yield facts(*items, title=source.label)


def zero_rated_fuels(writer: Writer) -> Blocks:
    fuels = [each for each in _emitters(writer) if _claims_biomass(each)]
    if not fuels:
        yield say("No zero-rated fuels are used.")
        return
    said = writer.data.reporting.zero_rating if writer.data.reporting else None
    yield facts(("Zero-rated fuels", listed(each.label for each in fuels)), writer.text("zero_rating", fallback=said))


def _claims_biomass(emitter: Emitter) -> bool:
    if isinstance(emitter, SourceStream) and emitter.direction == "output":
        return False
    parts = [emitter, *getattr(emitter, "batches", [])]
    return bool(emitter.biomass_evidence) or any(p.biomass_fraction and p.biomass_fraction.number for p in parts)
