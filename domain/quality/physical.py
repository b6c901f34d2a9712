"""What a plant can use for what it makes. The limits are this product's own, and lie well outside real practice."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from domain.activity.document import ActivityData
from domain.activity.fields import Entry
from domain.activity.processes import Process
from domain.energy.electricity import PowerSupply
from domain.goods.attribution import KWH_PER_MWH
from domain.numbers import ZERO, quoted, total
from domain.quality.bounds import Amount, Bound
from domain.quality.plant import HUNDRED, Lot, Place, Plant
from domain.result.details import Details, ProcessDetail

IMPLAUSIBLE, STREAM_MISSING = "implausible_value", "stream_missing"
TJ_PER_MWH = Decimal("0.0036")
# A process's own emissions may be so many times the default value, which holds those of the precursors too.
_TIMES_DEFAULT, _LOWEST_DEFAULT, _WITHOUT_DEFAULT = 10, Decimal("0.5"), Decimal(10)
# Per tonne of goods at most: MWh, tonnes of fuels and materials, and TJ of heat and waste gas.
_MOST = {
    "hydrogen": (120, 100, "0.3"),
    "feni": (60, 100, "0.2"),
    **dict.fromkeys(("cement", "cement_clinker"), (2, 30, "0.03")),
    **dict.fromkeys(("unwrought_aluminium", "aluminium_products"), (30, 30, "0.1")),
}
_MOST_OTHERWISE = (15, 30, "0.1")
_LEAST_MWH, _LEAST_MWH_SMELTING = Decimal("0.001"), Decimal(8)
# tCO2 per tonne at least, where it is made from carbon, and the MWh per tonne above which it is made by electrolysis.
_LEAST_CO2 = {"cement_clinker": "0.5", "pig_iron": "0.8", "hydrogen": "4", "ammonia": "1"}
_ELECTROLYSIS = {"hydrogen": 20, "ammonia": 4, "pig_iron": 2}
# Per tonne of clinker: the reaction alone takes 1.75 GJ and frees 0.525 tCO2, and the best kilns need about 3 GJ.
_KILN_TJ, _CALCINATION = (Decimal("0.0025"), Decimal("0.015")), Decimal("0.3")
# What the precursors hold, against what the goods hold.
_CLINKER, _NITROGEN = (Decimal("0.85"), Decimal("1.15")), (Decimal("0.6"), Decimal("1.3"))
_METAL, _ANY_PRECURSOR = (Decimal("0.01"), Decimal("1.9")), 15
_PRODUCTS = {"iron_or_steel_products", "aluminium_products"}
# A unit's output against its fuel.
_EFFICIENCY = (Decimal("0.03"), Decimal("1.2"))


def _times(amounts: Sequence[Amount], factor: Decimal | int) -> list[Amount]:
    return [one.times(factor) for one in amounts]


def _named(entry: Entry) -> str:
    """A bound's text is a format string, in which a user's braces must stay text."""
    return quoted(entry.label).replace("{", "{{").replace("}", "}}")


def bounds_of(plant: Plant, data: ActivityData, details: Details) -> list[Bound]:
    bounds = [*_of_units(plant, data, details), *_of_electricity(plant, data, details)]
    for process, detail in plant.processes:
        place = plant.places[detail.id]
        if place.is_known and place.goods and all(good.tonnes and good.category for good in place.goods):
            bounds += _ProcessBounds(plant, place, process, detail).all()
    return bounds


class _ProcessBounds:
    def __init__(self, plant: Plant, place: Place, process: Process, detail: ProcessDetail) -> None:
        self.plant, self.place, self.process, self.name = plant, place, process, _named(process)
        self.goods = [
            Lot(plant.amount(one.tonnes or ZERO, f"{one.path}.quantity"), one.category or "") for one in place.goods
        ]
        self.categories = {lot.category for lot in self.goods}
        self.beside = [
            plant.amount(one.quantity.value, one.at("quantity")) for one in process.co_products if one.quantity
        ]
        self.output = [*(lot.tonnes for lot in self.goods), *self.beside]
        mwh = PowerSupply.consumed(process) if process.electricity else ZERO
        self.power = [plant.amount(mwh, process.at("electricity"))] if mwh else []
        self.unit = detail.functional_unit

    def all(self) -> Iterator[Bound]:
        yield from self._ceilings()
        yield from self._carbon_floor()
        yield from self._kiln()
        yield from self._precursors()

    def _most(self, amounts: Sequence[Amount], limits: Sequence[Amount], text: str, field: str = "") -> Iterator[Bound]:
        if amounts:
            path = self.process.at(field) if field else self.process.path
            yield Bound(amounts, limits, False, f"{self.name} {text}", (IMPLAUSIBLE, path))

    def _least(
        self, amounts: Sequence[Amount], limits: Sequence[Amount], text: str, field: str = ""
    ) -> Iterator[Bound]:
        if limits:
            otherwise = (IMPLAUSIBLE, self.process.at(field)) if field else (STREAM_MISSING, "source_streams")
            yield Bound(amounts, limits, True, f"{self.name} {text}", otherwise)

    def _ceilings(self) -> Iterator[Bound]:
        place, output = self.place, self.output
        mwh, tonnes, energy = (
            max(Decimal(_MOST.get(one, _MOST_OTHERWISE)[n]) for one in self.categories) for n in range(3)
        )
        default = max(max(good.default_value or _WITHOUT_DEFAULT, _LOWEST_DEFAULT) for good in place.goods)
        text = "emits {} tCO2e, where ten times the default value of its goods would be {} tCO2e."
        yield from self._most(place.emissions, _times(output, _TIMES_DEFAULT * default), text)
        if any(one.value < 0 for one in place.emissions):
            sides = [one for one in place.emissions if one.value > 0], [one for one in place.emissions if one.value < 0]
            text = "takes in carbon for {} tCO2, but its outputs hold {} tCO2."
            yield from self._least(sides[0], _times(sides[1], -1), text)
        text = "handles {} t of fuels and materials, where its output can hardly need more than {} t."
        yield from self._most(place.masses, _times(output, tonnes), text)
        made = [
            self.plant.amount(one.quantity.value, one.at("quantity"))
            for one in self.process.electricity_produced
            if one.quantity
        ]
        text = "exchanges {} TJ of heat, waste gas and power, where its output can hardly account for more than {} TJ."
        yield from self._most([*place.energy_in, *place.energy_out, *made], _times(output, energy), text)
        text = "consumes {} MWh, where its output can hardly need more than {} MWh."
        yield from self._most(self.power, _times(output, mwh), text, "electricity")
        metal = [*output, *(lot.tonnes for lot in place.intermediates)]
        yield from self._most(
            place.smelted, _times(metal, 2), "has potlines that make {} t, for at most {} t of metal."
        )
        if self.power:
            least = [*_times(output, _LEAST_MWH), *_times(place.smelted, _LEAST_MWH_SMELTING)]
            yield from self._least(
                self.power, least, "consumes {} MWh, where its output needs at least {} MWh.", "electricity"
            )

    def _made(self, category: str) -> list[Amount]:
        return [lot.tonnes for lot in (*self.goods, *self.place.intermediates) if lot.category == category]

    def _carbon_floor(self) -> Iterator[Bound]:
        """Only where the process starts from raw materials, and nothing but carbon can have made its goods."""
        place, mwh = self.place, total(one.value for one in self.power)
        if self.beside or place.energy_in or any(lot.category != "sintered_ore" for lot in place.precursors):
            return
        if any(lot.category == "dri" for lot in place.intermediates):
            return
        floors = [place.smelted]
        for category, least in _LEAST_CO2.items():
            made = self._made(category)
            if category not in _ELECTROLYSIS or mwh < _ELECTROLYSIS[category] * total(one.value for one in made):
                floors.append(_times(made, Decimal(least)))
        highest = max(floors, key=lambda floor: total(one.value for one in floor))
        yield from self._least(
            place.emissions, highest, "emits {} tCO2e, where making its goods from carbon gives at least {} tCO2e."
        )

    def _kiln(self) -> Iterator[Bound]:
        place, clinker = self.place, self._made("cement_clinker")
        if clinker and place.is_itemised and not place.precursors:
            heat = [*place.fuel, *place.energy_in, *_times(self.power, TJ_PER_MWH)]
            least, most = (_times(clinker, limit) for limit in _KILN_TJ)
            yield from self._least(heat, least, "uses {} TJ of energy, where its clinker needs at least {} TJ.")
            yield from self._most(place.fuel, most, "burns {} TJ, where its clinker can hardly need more than {} TJ.")
            text = "has {} tCO2 of process emissions, where calcining its clinker frees at least {} tCO2."
            yield from self._least(place.calcination, _times(clinker, _CALCINATION), text)

    def _contents(self) -> list[Amount]:
        """The clinker or the nitrogen in the goods."""
        found = []
        for good, lot in zip(self.place.goods, self.goods, strict=True):
            paths = lot.tonnes.paths
            if self.unit == "kg N":
                paths += (f"{good.path}.nitrogen_content",)
                self.plant.slips[paths[-1]] = (Decimal(10), HUNDRED)
            found.append(Amount(good.activity_level or ZERO, paths))
        return found if all(one.value for one in found) else []

    def _between(
        self, amounts: Sequence[Amount], whole: Sequence[Amount], band: Sequence[Decimal], what: str
    ) -> Iterator[Bound]:
        if amounts and whole:
            text = f"takes in {{}} {what}, where its goods"
            yield from self._most(amounts, _times(whole, band[1]), f"{text} explain at most {{}}.", "precursors")
            yield from self._least(amounts, _times(whole, band[0]), f"{text} need at least {{}}.", "precursors")

    def _precursors(self) -> Iterator[Bound]:
        place, inputs = self.place, [*self.place.precursors, *self.place.intermediates]
        text = "takes in {} t of precursors and intermediates, where its output can hardly need more than {} t."
        yield from self._most([lot.tonnes for lot in inputs], _times(self.output, _ANY_PRECURSOR), text, "precursors")
        if self.beside:
            return
        if self.categories == {"cement"} and all(lot.category != "cement" for lot in inputs):
            clinker = [lot.tonnes for lot in inputs if lot.category == "cement_clinker"]
            yield from self._between(clinker, self._contents(), _CLINKER, "t of clinker")
        elif self.unit == "kg N" and not place.intermediates and all(lot.nitrogen for lot in inputs):
            nitrogen = [lot.tonnes.times(lot.nitrogen or ZERO) for lot in inputs]
            yield from self._between(nitrogen, self._contents(), _NITROGEN, "kg of nitrogen")
        elif self.categories <= _PRODUCTS and not place.intermediates:
            scrap = [Amount(good.scrap.value, ()) for good in self.process.goods if good.scrap]
            metal = [lot.tonnes for lot in inputs if lot.category not in ("sintered_ore", "hydrogen")]
            yield from self._between(metal, [*self.output, *scrap], _METAL, "t of metal")


def _of_units(plant: Plant, data: ActivityData, details: Details) -> Iterator[Bound]:
    for unit, detail in zip(data.energy_units, details.energy_units, strict=True):
        place = plant.places[detail.id]
        stated = {"heat": unit.heat, "electricity": unit.electricity}
        output = [plant.amount(one.value, unit.at(name)) for name, one in stated.items() if one]
        fuel, is_whole = [*place.fuel, *place.energy_in], unit.kind != "chp" or all(stated.values())
        if not (place.is_known and fuel and (output or place.energy_out)) or unit.renewable:
            continue
        name = _named(unit)
        text, otherwise = f"{name} makes {{}} TJ, where its fuel gives", (IMPLAUSIBLE, unit.path)
        yield Bound(
            output or place.energy_out, _times(fuel, _EFFICIENCY[0]), True, f"{text} at least {{}} TJ.", otherwise
        )
        if place.is_itemised and output:
            missing = (STREAM_MISSING, "source_streams")
            yield Bound(output, _times(fuel, _EFFICIENCY[1]), False, f"{text} at most {{}} TJ.", missing)
        if unit.kind == "chp" and is_whole:
            text = f"{name} makes {{}} TJ of electricity, where cogeneration gives at least {{}} TJ from its fuel."
            yield Bound(output[1:], _times(fuel, _EFFICIENCY[0] / 3), True, text, otherwise)


def _of_electricity(plant: Plant, data: ActivityData, details: Details) -> Iterator[Bound]:
    """The power that is bought against what is used, and the power that is sold against what is made."""
    used = [plant.amount(PowerSupply.consumed(one), one.at("electricity")) for one in data.processes if one.electricity]
    supplied = [plant.amount(one.mwh, f"{one.path}.quantity") for one in details.electricity.sources if one.mwh]
    if supplied and len(used) == len(data.processes) and any(one.value for one in used):
        text = "The sources supply {} MWh, where a hundred times what the processes consume would be {} MWh."
        yield Bound(supplied, _times(used, 100), False, text, (IMPLAUSIBLE, "electricity_sources"))
    power = [good for good in details.goods if good.category == "electricity" and good.activity_level]
    sold = [plant.amount((one.activity_level or ZERO) / KWH_PER_MWH, f"{one.path}.quantity") for one in power]
    units = [unit for unit in data.energy_units if unit.kind != "boiler"]
    if sold and units and all(unit.electricity for unit in units):
        made = [plant.amount(one.electricity.to("MWh"), one.at("electricity")) for one in units if one.electricity]
        text, otherwise = (
            "{} MWh of electricity are entered as a good, where the units",
            (IMPLAUSIBLE, sold[0].paths[0]),
        )
        yield Bound(sold, _times(made, _EFFICIENCY[1]), False, f"{text} explain at most {{}} MWh.", otherwise)
        if len(power) == len(details.goods):
            yield Bound(sold, _times(made, 1 / HUNDRED), True, f"{text} suggest at least {{}} MWh.", otherwise)
