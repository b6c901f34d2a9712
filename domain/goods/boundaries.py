"""Findings from the system boundaries (Annex I 3). They change no figure, so none is an error: the verifier judges."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from domain.activity.document import ActivityData
from domain.activity.processes import Good, Intermediate, Process
from domain.activity.sources import EmissionSource
from domain.activity.streams import SourceStream
from domain.findings import Finding, act
from domain.goods.sector_parameters import check_sector_parameters
from domain.numbers import exact, quoted, rounded, total
from domain.reference import Good as CbamGood
from domain.reference import LookupFailed, Reference
from domain.reference.boundaries import Boundary, boundary_of

PRIMARY_ALUMINIUM = "K"
# Annex II A.4.
_JOINED_BY_PRECURSORS = {"crude_steel", "iron_or_steel_products", "unwrought_aluminium", "aluminium_products"}
_ONE_SUBSTANCE = ("2814", "310210", "310230")
# These cannot be made without a CBAM good, whether bought or made in the same process.
_ALWAYS_COMPLEX = {"cement", "urea", "nitric_acid", "iron_or_steel_products", "aluminium_products"}


@dataclass(frozen=True)
class _Made:
    """A process with what is known of its goods. An unknown CN code is reported elsewhere."""

    process: Process
    goods: list[tuple[Good, CbamGood]]
    intermediates: list[tuple[Intermediate, CbamGood]]
    precursors: list[CbamGood | None]
    sources: list[EmissionSource]

    @property
    def categories(self) -> set[str]:
        return {good.category for _, good in (*self.goods, *self.intermediates)}

    @property
    def boundaries(self) -> list[Boundary]:
        return [boundary_of(category) for category in sorted(self.categories)]

    def consumes(self, category: str) -> bool:
        return any(good and good.category == category for good in self.precursors)


def check_boundaries(data: ActivityData, reference: Reference) -> list[Finding]:
    """What the boundaries require and the data lacks, and what the data counts and the boundaries exclude."""
    processes = _processes(data, reference)
    findings: list[Finding] = []
    with exact():
        for made in processes:
            findings += [*_nitrous_oxide(made), *_perfluorocarbons(made), *_foreign_gases(made), *_precursors(made)]
            for entry, good in made.goods:
                findings += check_sector_parameters(entry, good)
        findings += _excluded_activities(data, {made.process.key: made for made in processes})
        findings += _processes_to_join(processes)
    return findings


def _processes(data: ActivityData, reference: Reference) -> list[_Made]:
    known: dict[str | None, CbamGood] = {}
    intermediates = [entry for process in data.processes for entry in process.intermediates]
    codes = {entry.key: entry.cn_code for entry in data.goods} | {e.key: e.cn_code for e in data.purchased_precursors}
    for code in {*codes.values(), *(entry.cn_code for entry in intermediates)} - {None}:
        with suppress(LookupFailed):
            known[code] = reference.good(code)
    sources = defaultdict(list)
    for source in data.emission_sources:
        for place in _places(source):
            sources[place].append(source)
    return [
        _Made(
            process,
            [(entry, known[entry.cn_code]) for entry in process.goods if entry.cn_code in known],
            [(entry, known[entry.cn_code]) for entry in process.intermediates if entry.cn_code in known],
            [known.get(codes.get(use.source or "")) for use in process.precursors],
            sources[process.key],
        )
        for process in data.processes
        if process.cbam
    ]


def _places(entry: SourceStream | EmissionSource) -> list[str]:
    return [place for place, part in (entry.used_in or {}).items() if part is None or part.number]


def _nitrous_oxide(made: _Made) -> Iterator[Finding]:
    """A plant that only dilutes or concentrates acid oxidises no ammonia, and so has no N2O."""
    only_reworks = made.consumes("nitric_acid") and not made.consumes("ammonia") and "ammonia" not in made.categories
    if "nitric_acid" in made.categories and not only_reworks and not any(s.gas == "N2O" for s in made.sources):
        yield Finding(
            code="n2o_not_measured",
            severity="warning",
            path=made.process.path,
            message=f"{quoted(made.process.label)} makes nitric acid, but no measured N2O belongs to it. Add an "
            "emission source with the method measurement and the gas N2O: measuring it is mandatory.",
            basis=act("Annex I 3.8.2, Annex II B.6.1"),
        )


def _perfluorocarbons(made: _Made) -> Iterator[Finding]:
    everything: list[tuple[Good | Intermediate, CbamGood]] = [*made.goods, *made.intermediates]
    entries = [entry for entry, good in everything if good.category == "unwrought_aluminium"]
    boundary = boundary_of("unwrought_aluminium")
    smelting = boundary.route("primary_smelting")
    routes = [route for entry in entries if isinstance(entry, Good) for route in entry.routes.items()]
    smelts = any(boundary.route(name) == smelting and part.number for name, part in routes)
    lettered = [route for entry in entries for route in (entry.benchmark_route or {}).items()]
    primary = any(letter.upper() == PRIMARY_ALUMINIUM and share.number for letter, share in lettered)
    if not (smelts or primary) or any(map(_is_pfc, made.sources)):
        return
    yield Finding(
        code="pfc_missing",
        severity="warning",
        path=made.process.path,
        message=f"{quoted(made.process.label)} makes primary aluminium, but no perfluorocarbons from anode effects "
        "belong to it. Add an emission source for them, by the slope or the overvoltage method.",
        basis=act("Annex I 3.17.2.1, Annex II B.7"),
    )


def _is_pfc(source: EmissionSource) -> bool:
    return source.method in ("pfc_slope", "pfc_overvoltage")


def _foreign_gases(made: _Made) -> Iterator[Finding]:
    gases = {gas for boundary in made.boundaries for gas in boundary.gases}
    for source in made.sources:
        gas = "PFC" if _is_pfc(source) else source.gas
        if gas and gases and gas not in gases:
            yield Finding(
                code="gas_outside_boundary",
                severity="warning",
                path=source.at("used_in"),
                message=f"{gas} is not among the gases that count for the goods of {quoted(made.process.label)}. "
                "It has been counted as entered; check which process it belongs to.",
                basis=act("Annex I 2, Table 1"),
            )


def _precursors(made: _Made) -> Iterator[Finding]:
    process = made.process
    complex_goods = [good for _, good in made.goods if good.category in _ALWAYS_COMPLEX]
    if complex_goods and not process.precursors and not process.intermediates:
        usual = boundary_of(complex_goods[0].category).precursors[0].replace("_", " ")
        yield Finding(
            code="precursors_absent",
            severity="warning",
            path=process.at("precursors"),
            message=f"{quoted(process.label)} uses no precursor, though its goods are made from one, such as {usual}. "
            "List what it consumes as precursors, or as intermediates if it makes them itself.",
            basis=act("Art. 3(2), Annex I 3.1"),
        )
    usual_ones = made.categories.union(*(boundary.precursors for boundary in made.boundaries))
    for use, good in zip(process.precursors, made.precursors, strict=True):
        if good and made.goods and good.category not in usual_ones:
            yield Finding(
                code="precursor_unusual",
                severity="advice",
                path=use.at("source"),
                message=f"{good.category_name} is not a usual precursor for the goods of {quoted(process.label)}. "
                "It counts if the process really consumes it; otherwise check its CN code.",
                basis=act("Annex I 3.1"),
            )


def _excluded_activities(data: ActivityData, processes: dict[str, _Made]) -> Iterator[Finding]:
    """A stated `activity` is believed; without one, the id and the name are read."""
    entries: list[SourceStream | EmissionSource] = [*data.source_streams, *data.emission_sources]
    for entry in entries:
        if isinstance(entry, SourceStream) and (entry.direction == "output" or entry.corroborates):
            continue
        text = entry.activity or f"{entry.id or ''} {entry.name or ''}"
        places = [processes[place] for place in _places(entry) if place in processes]
        excluded = {exclusion: None for made in places for each in made.boundaries for exclusion in each.excluded}
        if exclusion := next((exclusion for exclusion in excluded if exclusion.is_named_in(text)), None):
            verb, otherwise = ("is", "") if entry.activity else ("seems to be", " If it is not, state its activity.")
            yield Finding(
                code="outside_boundary",
                severity="warning",
                path=entry.at("activity") if entry.activity else entry.path,
                message=f"{quoted(entry.label)} {verb} for an activity outside the system boundary: "
                f"{exclusion.label.lower()}. It has been counted as entered, which overstates the goods' emissions. "
                f"Remove it, or set its used_in to non_cbam.{otherwise}",
                basis=act(exclusion.basis),
            )


def _processes_to_join(processes: list[_Made]) -> Iterator[Finding]:
    """Only a person can say whether goods differ in nothing but size, shape or concentration, so this is a warning."""
    first: dict[object, _Made] = {}
    for made in processes:
        twin = next((other for mark in _likenesses(made) if (other := first.setdefault(mark, made)) is not made), None)
        # One CN code in two processes is an error of its own.
        if twin and {good.cn_code for _, good in made.goods}.isdisjoint(good.cn_code for _, good in twin.goods):
            yield Finding(
                code="processes_to_join",
                severity="warning",
                path=made.process.path,
                message=f"{quoted(made.process.label)} and {quoted(twin.process.label)} make goods of the same "
                "substance, or from the same precursors in the same proportions. If the goods differ only in size, "
                "shape or concentration, they must be one process.",
                basis=act("Art. 4(8), Annex II A.4"),
            )


def _likenesses(made: _Made) -> list[object]:
    """Marks that two processes share if A.4 may join them. Proportions are compared to 0.01 t per tonne of goods."""
    marks: list[object] = [code for code in _ONE_SUBSTANCE if any(g.cn_code.startswith(code) for _, g in made.goods)]
    joinable = all(good.category in _JOINED_BY_PRECURSORS or good.sector == "fertilisers" for _, good in made.goods)
    output = total(entry.quantity.value for entry, _ in made.goods if entry.quantity)
    used: dict[str, Decimal] = defaultdict(Decimal)
    for use, good in zip(made.process.precursors, made.precursors, strict=True):
        if not good or not use.quantity:
            return marks
        used[good.cn_code] += use.quantity.value
    if joinable and output and used:
        recipe = frozenset((code, rounded(mass / output, 2)) for code, mass in used.items())
        marks.append((frozenset(made.categories), recipe))
    return marks
