"""Fits a field to this report: what its picker offers, and whether these goods need it at all."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from api.web.editor import wording
from api.web.editor.draft import Draft
from api.web.editor.links import RESERVED
from api.web.editor.places import Data, Place
from api.web.editor.specs import Spec
from api.web.filters import Choice, choices, countries, figure, words
from domain.numbers import trimmed
from domain.reference import BENCHMARK_ROUTES, Good, LookupFailed
from domain.reference.boundaries import boundary_of, exclusions
from domain.reference.cn_codes import format_cn_code
from domain.reference.countries import is_exempt

MAX_MATCHES = 12
_GROUPS = {
    "source_streams": "Fuels and materials",
    "goods": "Made here",
    "purchased_precursors": "Purchased",
    "energy_units": "Energy units",
}
_CONTENTS = {"clinker_content": "t clinker", "nitrogen_content": "kg N"}
# The model accepts these for other kinds of electricity source too, where they change nothing.
_COUNTS_FOR = {
    "ElectricitySource.emission_factor": ("ppa", "direct_link"),
    "ElectricitySource.evidence": ("ppa", "direct_link"),
    "SupplyEvidence.grid_connection": ("ppa",),
    "SupplyEvidence.single_line_diagram": ("direct_link",),
}


@dataclass
class Fit:
    options: list[Choice] = field(default_factory=list)
    """For a picker, an option's hint is the heading of its group."""
    units: tuple[str, ...] = ()
    help: str = ""
    needed: bool = True
    """A field that is not needed is shown only if it holds something."""
    unfolded: bool = False
    live: bool = False
    """It depends on another field, so the script draws it again when that changes."""


@dataclass(frozen=True)
class Scene:
    """The field's surroundings: `block` and `entry` are the states of its own block and of the whole form."""

    draft: Draft
    place: Place
    entry: Data
    block: Data

    @property
    def good(self) -> Good | None:
        return self.draft.good(self.block.get("cn_code") or self.entry.get("cn_code"))

    @property
    def process_goods(self) -> list[Good]:
        process = Place(self.place.steps[:1]).entry(self.draft.plain)
        return [good for entry in process.get("goods", ()) if (good := self.draft.good(entry.get("cn_code")))]


def fit(spec: Spec, scene: Scene) -> Fit:
    result = Fit(options=options_of(spec, scene.draft), units=spec.units)
    for key in (spec.key, spec.name, spec.widget):
        if key in _RULES:
            _RULES[key](result, spec, scene)
    if scene.entry.get("summary_id") and spec.key.startswith("PurchasedPrecursor."):
        # The supplier's summary gives these.
        result.needed = spec.name not in ("cn_code", "country", "supplier", "actual", "nitrogen_content")
    return result


def options_of(spec: Spec, draft: Draft) -> list[Choice]:
    if spec.refers:
        return [option for target in spec.refers for option in _entries(target, draft, len(spec.refers) > 1)]
    if spec.widget in ("file", "files", "evidence"):
        return [Choice(name, name) for name in draft.file_names]
    if spec.widget == "country":
        return choices(countries())
    if spec.table == "materials":
        materials = sorted(draft.reference.materials(), key=lambda material: material.name)
        kinds = {**wording.MATERIAL_KINDS, **{material.kind: "" for material in materials}}
        groups = {kind: wording.MATERIAL_KINDS.get(kind, words(kind)) for kind in kinds}
        return [Choice(one.key, one.name, groups[kind]) for kind in kinds for one in materials if one.kind == kind]
    lettered = {"benchmark_routes": BENCHMARK_ROUTES, "fuel_categories": wording.FUEL_CATEGORIES}
    return [Choice(key, f"{key}: {text}") for key, text in lettered.get(spec.table, {}).items()] or list(spec.options)


def _entries(target: str, draft: Draft, grouped: bool) -> list[Choice]:
    if target in RESERVED:
        return [Choice(target, RESERVED[target], "Other")]
    group = _GROUPS.get(target, words(target)) if grouped else ""
    return [Choice(entry["id"], draft.name_of(entry["id"]), group) for _, entry in draft.entries_of(target)]


def _cn_code(result: Fit, spec: Spec, scene: Scene) -> None:
    if good := scene.good:
        result.help = f"{good.description}. Category: {good.category_name}."
    elif text := scene.block[spec.name][:100]:
        found = scene.draft.reference.search(text)
        result.options = [Choice(format_cn_code(one.cn_code), one.description) for one in found[:MAX_MATCHES]]
        result.help = "Choose the good:" if found else "No CBAM good matches this. Try fewer or other words."
        if len(found) > MAX_MATCHES:
            result.help = f"These are {MAX_MATCHES} of {len(found)} goods. Choose one, or type more words or digits:"


def _content(result: Fit, spec: Spec, scene: Scene) -> None:
    good, result.live = scene.good, True
    result.needed = good is not None and good.functional_unit == _CONTENTS[spec.name]
    result.needed &= good is not None and good.category != "cement_clinker"


def _output(result: Fit, spec: Spec, scene: Scene) -> None:
    result.live = True
    is_power = scene.good is not None and scene.good.functional_unit == "kWh"
    result.units = tuple(unit for unit in spec.units if unit.endswith("Wh") == is_power)
    result.needed = bool(result.units)


def _benchmark_route(result: Fit, spec: Spec, scene: Scene) -> None:
    letters: tuple[str, ...] = ()
    with suppress(LookupFailed):
        letters = scene.draft.reference.benchmark_routes(scene.good, scene.draft.report.year) if scene.good else ()
    result.options = [option for option in result.options if option.value in letters]
    result.needed, result.live = bool(letters), True


def _routes(result: Fit, spec: Spec, scene: Scene) -> None:
    routes = boundary_of(scene.good.category).routes if scene.good else ()
    result.options = [Choice(route.key, route.name) for route in routes]
    result.needed, result.live = bool(routes), True


def _parameters(result: Fit, spec: Spec, scene: Scene) -> None:
    asked = boundary_of(scene.good.category).parameters if scene.good else ()
    result.options = [Choice(one.key, one.label, one.when or "") for one in asked if not one.on_good]
    result.needed, result.live = bool(result.options), True


def _standard_factor(result: Fit, spec: Spec, scene: Scene) -> None:
    result.live = True
    if spec.name == "ncv":
        result.needed = scene.entry["method"] != "process"
    result.unfolded = scene.entry["method"] == "mass_balance"
    if (material := scene.draft.material(scene.entry["material"])) is None:
        return
    standards: dict[str, dict[str, Any]] = {
        "ncv": {"GJ/t": material.gj_per_t},
        "emission_factor": {
            "tCO2/TJ": material.tco2_per_tj,
            "tCO2/t": material.tco2_per_t,
            "tCO2/Nm3": material.tco2_per_nm3,
        },
        "carbon_content": {"tC/t": material.tc_per_t},
    }
    for unit, value in standards[spec.name].items():
        if value is not None:
            result.help = f"Leave it empty to use the standard value of {figure(value)} {unit}."
            if spec.name == "ncv":
                result.help += " For a quantity by volume, enter the value per Nm3 or litre from your supplier."
            return


def _emission_factor(result: Fit, spec: Spec, scene: Scene) -> None:
    _standard_factor(result, spec, scene)
    if scene.entry["method"] in ("process", "mass_balance"):
        result.units = tuple(sorted(spec.units, key=lambda unit: unit != "tCO2/t"))


def default_value_of(draft: Draft, precursor: Data) -> str:
    """A purchased precursor's default value in words, or nothing if it cannot be told yet."""
    if good := draft.good(precursor.get("cn_code")):
        year = str(precursor.get("year") or draft.report.year)
        with suppress(LookupFailed, ValueError):
            value = draft.reference.default_value(good, precursor.get("country") or None, int(year))
            return f"{figure(trimmed(value.total, 5))} tCO2e per tonne"
    return ""


def _origin(result: Fit, spec: Spec, scene: Scene) -> None:
    result.live = True
    if scene.entry["country"] and is_exempt(scene.entry["country"]):
        result.help = "A precursor of this origin counts as zero."
    elif value := default_value_of(scene.draft, scene.entry):
        result.help = f"Without verified actual values it counts at the default value: {value}, with the mark-up."


def _for_goods(result: Fit, spec: Spec, scene: Scene) -> None:
    goods = {good.cn_code: good for good in scene.process_goods}
    result.options = [Choice(code, f"{format_cn_code(code)} {good.category_name}") for code, good in goods.items()]
    result.needed = bool(goods)


def _metered_output(result: Fit, spec: Spec, scene: Scene) -> None:
    result.unfolded = any(good.functional_unit == "kWh" for good in scene.process_goods)


def _for_kinds(result: Fit, spec: Spec, scene: Scene) -> None:
    result.live, result.needed = True, scene.entry["kind"] in _COUNTS_FOR[spec.key]


def _power_station(result: Fit, spec: Spec, scene: Scene) -> None:
    result.needed = any(good.functional_unit == "kWh" for good in scene.draft.goods)


def _activity(result: Fit, spec: Spec, scene: Scene) -> None:
    result.options = [Choice(one.key, one.label) for one in exclusions().values()]


_RULES: dict[str, Callable[[Fit, Spec, Scene], None]] = {
    "cn-code": _cn_code,
    "cn-codes": _for_goods,
    "parameters": _parameters,
    "benchmark_route": _benchmark_route,
    "activity": _activity,
    **{f"{model}.{name}": _content for model in ("Good", "Consignment") for name in _CONTENTS},
    "Good.quantity": _output,
    "Good.scrap": _output,
    "Good.routes": _routes,
    "SourceStream.ncv": _standard_factor,
    "SourceStream.emission_factor": _emission_factor,
    "SourceStream.carbon_content": _standard_factor,
    "PurchasedPrecursor.country": _origin,
    "Process.generation_series": _metered_output,
    "Reporting.direct_connection": _power_station,
    **dict.fromkeys(_COUNTS_FOR, _for_kinds),
}
