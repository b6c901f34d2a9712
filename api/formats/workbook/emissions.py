"""Sheet B: source streams, PFC and measured sources."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from api.formats.workbook.categories import NITRIC_ACID, UNWROUGHT_ALUMINIUM, Category
from api.formats.workbook.cells import Figure, Tab
from api.formats.workbook.draft import Draft
from domain.drafts.entries import Entry
from domain.numbers import UNKNOWN, exceeds, quoted, ratio

_METHODS = {"combustion": "combustion", "process emissions": "process", "mass balance": "mass_balance"}
_PFC_METHODS = {"slope method": "pfc_slope", "overvoltage method": "pfc_overvoltage"}
_UNITS = {"t": "t", "1000nm3": "1000Nm3"}
_FACTOR_UNITS = {"tco2/tj": "tCO2/TJ", "tco2/t": "tCO2/t", "tco2/1000nm3": "tCO2/1000Nm3"}
_GASES = {"co2": "CO2", "n2o": "N2O"}
_TECHNOLOGY = re.compile(r"\b(PFPB[ _](?:MW|M|L)|CWPB|SWPB|VSS|HSS)\b")
# The template's own constants (its sheets B_EmInst and Parameters_Constants). They only weigh one source against
# the emissions typed for the processes; the calculation has its own.
_CO2_PER_CARBON = Decimal("3.664")
_WARMING = {"CO2": 1, "N2O": 265, "CF4": 6630, "C2F6": 11100}


@dataclass(frozen=True)
class Emitter:
    """An entry without its `used_in`. It has its tCO2e by the workbook's rules, and the category it comes from."""

    entry: Entry
    emissions: Decimal
    home: Category | None = None


def add_emitters(draft: Draft, tab: Tab) -> list[Emitter]:
    def filled(rows: range, columns: str, figures: str) -> list[int]:
        return [
            row
            for row in rows
            if any(tab.text(f"{column}{row}") for column in columns) or tab.number(f"{figures}{row}").stated
        ]

    streams = [_stream(draft, tab, row) for row in filled(range(17, 92), "DE", "F")]
    _ask_about_outputs(draft, [stream.entry for stream in streams])
    potlines = [_potline(draft, tab, row) for row in filled(range(98, 108), "DE", "F")]
    return streams + potlines + [_stack(draft, tab, row) for row in filled(range(113, 123), "DE", "V")]


def _chosen(tab: Tab, address: str, options: dict[str, str]) -> tuple[str | None, str]:
    """The option that a drop-down cell holds, or else what is wrong with it."""
    text = tab.text(address)
    spelt = {key.replace(" ", ""): option for key, option in options.items()}
    problem = f"{quoted(text)} is not one of the template's choices" if text else "it is empty"
    return spelt.get(text.casefold().replace(" ", "").replace("³", "3").replace("₂", "2")), problem


def _choose(draft: Draft, entry: Entry, field: str, tab: Tab, address: str, options: dict[str, str]) -> str | None:
    option, problem = _chosen(tab, address, options)
    if option:
        entry[field] = option
    else:
        draft.ask_again(entry, field, tab.place(address), problem)
    return option


def _with_unit(figure: Figure, tab: Tab, address: str, units: dict[str, str]) -> tuple[Figure, str]:
    unit, problem = _chosen(tab, address, units)
    if unit is None and not figure.value.is_nan():
        return Figure(tab.place(address), problem=f"it gives the unit, and {problem}"), ""
    return figure, unit or ""


def _stream(draft: Draft, tab: Tab, row: int) -> Emitter:
    entry = draft.add(draft.data, "source_streams", tab.text(f"E{row}") or f"Source stream {row - 16}")
    method = _choose(draft, entry, "method", tab, f"D{row}", _METHODS)
    is_balance = method == "mass_balance"
    quantity, unit = _with_unit((tab.number if is_balance else tab.amount)(f"F{row}"), tab, f"G{row}", _UNITS)
    if exceeds(Decimal(0), quantity.value):
        entry["direction"] = "output"
    draft.copy(entry, "quantity", replace(quantity, value=abs(quantity.value)), unit, needed=True)
    per_unit = (_carbon if is_balance else _factors)(draft, entry, tab, row, unit)
    return Emitter(entry, quantity.value * per_unit * _fossil_share(draft, entry, tab, row))


def _per(figure: Figure, unit: str) -> Figure:
    """A factor per unit of the quantity means nothing while that unit is unknown."""
    return figure if unit or figure.value.is_nan() else Figure(figure.place, problem="the quantity's unit is not known")


def _carbon(draft: Draft, entry: Entry, tab: Tab, row: int, unit: str) -> Decimal:
    carbon = _per(tab.amount(f"L{row}"), unit)
    draft.copy(entry, "ncv", _per(tab.amount(f"H{row}"), unit), f"GJ/{unit}")
    draft.copy(entry, "carbon_content", carbon, f"tC/{unit}", needed=True)
    return carbon.value * _CO2_PER_CARBON


def _factors(draft: Draft, entry: Entry, tab: Tab, row: int, unit: str) -> Decimal:
    factor, factor_unit = _with_unit(tab.amount(f"J{row}"), tab, f"K{row}", _FACTOR_UNITS)
    if factor.blank and not tab.amount(f"L{row}").blank:
        per_unit = _carbon(draft, entry, tab, row, unit)
    else:
        ncv, by_energy = _per(tab.amount(f"H{row}"), unit), factor_unit == "tCO2/TJ"
        draft.copy(entry, "ncv", ncv, f"GJ/{unit}", needed=by_energy)
        draft.copy(entry, "emission_factor", factor, factor_unit, needed=True)
        fits = by_energy or factor_unit == f"tCO2/{unit}"
        per_unit = factor.value * (ncv.value / 1000 if by_energy else 1) if fits else UNKNOWN
    field, column = ("conversion_factor", "P") if entry.get("method") == "process" else ("oxidation_factor", "N")
    reacted = tab.amount(f"{column}{row}", percent=True)
    draft.copy(entry, field, reacted, "%")
    return per_unit * reacted.or_else(100) / 100


def _fossil_share(draft: Draft, entry: Entry, tab: Tab, row: int) -> Decimal:
    biomass = tab.amount(f"R{row}", percent=True)
    if biomass.stated:
        draft.copy(entry, "biomass_fraction", biomass, "%")
        message = (
            f"What proves the biomass in '{entry['name']}'? Until you name the proof, its carbon counts as fossil."
        )
        draft.ask(entry, "biomass_evidence", message, {"biomass_fraction": None})
    return 1 - biomass.or_else(0) / 100


def _ask_about_outputs(draft: Draft, streams: list[Entry]) -> None:
    """The workbook takes an output without a biomass fraction as fossil. Annex II B.3.2 wants an analysis for that."""
    balance = [stream for stream in streams if stream.get("method") == "mass_balance"]
    if any("biomass_fraction" in stream and "direction" not in stream for stream in balance):
        for output in (stream for stream in balance if "direction" in stream and "biomass_fraction" not in stream):
            output["biomass_fraction"] = "0 %"
            message = (
                f"Which analysis shows that the carbon in '{output['name']}' is fossil, as the workbook takes it? "
                "Without one, the inputs' biomass is taken to leave with the outputs (Annex II B.3.2)."
            )
            draft.ask(output, "biomass_evidence", message, {"biomass_fraction": None})


def _potline(draft: Draft, tab: Tab, row: int) -> Emitter:
    technology = tab.text(f"E{row}")
    entry = draft.add(draft.data, "emission_sources", f"PFC, {technology or row - 97}", "pfc")
    method = _choose(draft, entry, "method", tab, f"D{row}", _PFC_METHODS)
    code = _TECHNOLOGY.search(technology.upper())
    if code:
        entry["technology"] = code[1].replace(" ", "_")

    def copied(field: str, column: str, unit: str = "", needed: bool = True) -> Decimal:
        figure = tab.amount(f"{column}{row}", percent=unit == "%")
        if unit == "%":
            figure = _as_percentage(figure)
        draft.copy(entry, field, figure, unit, needed=needed)
        return figure.value

    tonnes = copied("production", "F", "t")
    if method == "pfc_overvoltage":
        effect = ratio(copied("overvoltage_mv", "AJ"), copied("current_efficiency", "AK", "%"))
    else:
        effect = copied("anode_effect_frequency", "AG") * copied("anode_effect_minutes", "AH")
    cf4 = tonnes * effect * copied("cf4_factor", "AL" if method == "pfc_overvoltage" else "AI", needed=not code) / 1000
    in_duct = cf4 * (_WARMING["CF4"] + _WARMING["C2F6"] * copied("c2f6_fraction", "AM", needed=not code))
    collected = copied("collection_efficiency", "AT", "%")
    emissions = in_duct if tab.amount(f"AT{row}").blank else ratio(in_duct * 100, collected)
    return Emitter(entry, emissions, UNWROUGHT_ALUMINIUM)


def _as_percentage(efficiency: Figure) -> Figure:
    """The template heads its efficiencies with % but reckons one as a fraction, so people type them either way."""
    return efficiency if exceeds(efficiency.value, Decimal(1)) else replace(efficiency, value=efficiency.value * 100)


def _stack(draft: Draft, tab: Tab, row: int) -> Emitter:
    entry = draft.add(draft.data, "emission_sources", tab.text(f"D{row}") or f"Measured source {row - 112}")
    entry["method"] = "measurement"
    gas = _choose(draft, entry, "gas", tab, f"E{row}", _GASES)
    concentration, hours, flow = readings = [tab.amount(f"{column}{row}") for column in "VXZ"]
    mass = Figure(tab.place(f"V{row}:Z{row}"), concentration.value * hours.value * flow.value / 1000)
    draft.copy(entry, "mass", next((each for each in readings if each.value.is_nan()), mass), "t", needed=True)
    draft.notes.append(
        f"The mass of '{entry['name']}' is the product of the workbook's yearly means. Annex II B.6.2 adds up the "
        "hours one by one: replace the mass by the series of readings."
    )
    fossil = _fossil_share(draft, entry, tab, row) if gas != "N2O" else 1
    emissions = mass.value * fossil * _WARMING[gas] if gas else UNKNOWN
    return Emitter(entry, emissions, NITRIC_ACID if gas == "N2O" else None)
