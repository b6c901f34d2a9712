"""What a plant can use for what it makes. The limits are this product's own, and lie well outside real practice."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from domain.activity.document import ActivityData
from domain.activity.processes import Good, Intermediate, Process
from domain.energy.electricity import PowerSupply
from domain.energy.units import TJ_PER_MWH
from domain.numbers import ZERO, total
from domain.quality.bounds import IMPLAUSIBLE, STREAM_MISSING, Amount, Bound, named, times
from domain.quality.energy_bounds import EFFICIENCY, energy_bounds
from domain.quality.plant import HALF, HUNDRED, THOUSAND, Lot, Place, Plant
from domain.result.details import Details, ProcessDetail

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
_MOST_METAL, _ANY_PRECURSOR = Decimal("1.9"), 15
# Aluminium, and steel where a mass balance shows a furnace, may be made of scrap, which is no precursor.
_LEAST_METAL, _LEAST_BESIDE_SCRAP = HALF, Decimal("0.01")
_SCRAP_HINT = "If the rest became scrap, state that with the good."
# The routes of Regulation 2025/2620 that start from scrap, and their own tCO2e per tonne at most.
_SCRAP_ROUTES, _MOST_CO2_FROM_SCRAP = {"E", "H", "L"}, Decimal("1.5")
# In tonnes per tonne. An arc furnace burns about 2 kg of electrodes, and a potline about 450 kg of anodes.
_MOST_ELECTRODES, _MOST_ANODES = Decimal("0.3"), 2
# Pig iron and direct reduced iron per tonne of crude steel.
_MOST_IRON = Decimal("1.4")
_PRODUCTS = {"iron_or_steel_products", "aluminium_products"}
_SHAPED = {"crude_steel", "unwrought_aluminium", *_PRODUCTS}
# The net calorific value of the good itself, in TJ per tonne.
_ENERGY_HELD = {"hydrogen": Decimal("0.12"), "ammonia": Decimal("0.0186")}


def bounds_of(plant: Plant, data: ActivityData, details: Details) -> list[Bound]:
    bounds = energy_bounds(plant, data, details)
    for process, detail in plant.processes:
        place = plant.places[detail.id]
        if place.is_known and place.goods and all(good.tonnes and good.category for good in place.goods):
            bounds += _ProcessBounds(plant, place, process, detail).all()
    return bounds


class _ProcessBounds:
    def __init__(self, plant: Plant, place: Place, process: Process, detail: ProcessDetail) -> None:
        self.plant, self.place, self.process, self.name = plant, place, process, named(process)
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
        yield from self._reformer()
        yield from self._steel_works()
        yield from self._melting()
        yield from self._precursors()

    def _most(
        self, amounts: Sequence[Amount], limits: Sequence[Amount], text: str, field: str = "", hint: str = ""
    ) -> Iterator[Bound]:
        if amounts:
            path = self.process.at(field) if field else self.process.path
            yield Bound(amounts, limits, False, f"{self.name} {text}", (IMPLAUSIBLE, path), hint)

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
        defaults = [max(good.default_value or _WITHOUT_DEFAULT, _LOWEST_DEFAULT) for good in place.goods]
        by_default = [lot.tonnes.times(default) for lot, default in zip(self.goods, defaults, strict=True)]
        by_default += times(self.beside, max(defaults))
        text = "emits {} tCO2e, where ten times the default value of its goods would be {} tCO2e."
        yield from self._most(place.emissions, times(by_default, _TIMES_DEFAULT), text)
        if any(one.value < 0 for one in place.emissions):
            sides = [one for one in place.emissions if one.value > 0], [one for one in place.emissions if one.value < 0]
            text = "takes in carbon for {} tCO2, but its outputs hold {} tCO2."
            yield from self._least(sides[0], times(sides[1], -1), text)
        text = "handles {} t of fuels and materials, where its output can hardly need more than {} t."
        yield from self._most(place.masses, times(output, tonnes), text)
        made = [
            self.plant.amount(one.quantity.value, one.at("quantity"))
            for one in self.process.electricity_produced
            if one.quantity
        ]
        text = "exchanges {} TJ of heat, waste gas and power, where its output can hardly account for more than {} TJ."
        yield from self._most([*place.energy_in, *place.energy_out, *made], times(output, energy), text)
        text = "consumes {} MWh, where its output can hardly need more than {} MWh."
        yield from self._most(self.power, times(output, mwh), text, "electricity")
        metal = [*output, *(lot.tonnes for lot in place.intermediates)]
        yield from self._most(place.smelted, times(metal, 2), "has potlines that make {} t, for at most {} t of metal.")
        if self.power:
            least = [*times(output, _LEAST_MWH), *times(place.smelted, _LEAST_MWH_SMELTING)]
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
        routes = " ".join(route for good in self.process.goods for route in good.routes).lower()
        is_electrolysis = "electroly" in routes or "chlor" in routes
        if any(lot.category == "dri" for lot in place.intermediates) or (is_electrolysis and not place.smelted):
            return
        floors = [place.smelted]
        for category, least in _LEAST_CO2.items():
            made = self._made(category)
            if category not in _ELECTROLYSIS or mwh < _ELECTROLYSIS[category] * total(one.value for one in made):
                floors.append(times(made, Decimal(least)))
        highest = max(floors, key=lambda floor: total(one.value for one in floor))
        yield from self._least(
            place.emissions, highest, "emits {} tCO2e, where making its goods from carbon gives at least {} tCO2e."
        )

    def _kiln(self) -> Iterator[Bound]:
        place, clinker = self.place, self._made("cement_clinker")
        if clinker and place.is_itemised and not place.precursors:
            heat = [*place.fuel, *place.energy_in, *times(self.power, TJ_PER_MWH)]
            least, most = (times(clinker, limit) for limit in _KILN_TJ)
            yield from self._least(heat, least, "uses {} TJ of energy, where its clinker needs at least {} TJ.")
            yield from self._most(place.fuel, most, "burns {} TJ, where its clinker can hardly need more than {} TJ.")
            text = "has {} tCO2 of process emissions, where calcining its clinker frees at least {} tCO2."
            yield from self._least(place.calcination, times(clinker, _CALCINATION), text)

    def _reformer(self) -> Iterator[Bound]:
        """The energy in hydrogen or ammonia cannot be exported as heat too."""
        place = self.place
        held = [lot.tonnes.times(_ENERGY_HELD[lot.category]) for lot in self.goods if lot.category in _ENERGY_HELD]
        if held and place.fuel and place.energy_out and place.is_itemised:
            if self.beside or place.precursors or place.calcination:
                return
            taken = times([*place.fuel, *place.energy_in, *times(self.power, TJ_PER_MWH)], EFFICIENCY[1])
            text = "gives off {} TJ in its goods, heat and waste gas, where what it takes in explains at most {} TJ."
            yield from self._most([*held, *place.energy_out], taken, text)

    def _steel_works(self) -> Iterator[Bound]:
        """Each stage against the next. Ingots may become blooms, so crude steel is not summed against the goods."""
        steel = [lot.tonnes for lot in self.place.intermediates if lot.category == "crude_steel"]
        if self.beside or not steel:
            return
        text = "makes {} t of crude steel, where its goods explain at most {} t."
        for one in steel:
            most = times([*self.output, *self._scrap()], _MOST_METAL)
            yield from self._most([one], most, text, "intermediates", _SCRAP_HINT)
        bought = [lot.tonnes for lot in self.place.precursors if lot.category in _SHAPED]
        products = [lot.tonnes for lot in self.goods if lot.category in _PRODUCTS]
        text = "makes and takes in {} t of steel, where its goods need at least {} t."
        yield from self._least([*steel, *bought], times(products, _LEAST_METAL), text, "intermediates")
        iron = [lot.tonnes for lot in self.place.intermediates if lot.category in ("pig_iron", "dri")]
        sold = [lot.tonnes for lot in self.goods if lot.category not in _PRODUCTS]
        text = "makes {} t of iron, where its steel explains at most {} t."
        yield from self._most(iron, times([*steel, *sold], _MOST_IRON), text, "intermediates")

    def _melting(self) -> Iterator[Bound]:
        """Default values mostly stand for metal from ore, which says little of a furnace that melts scrap."""
        place = self.place
        most = _MOST_ANODES if self.categories & {"unwrought_aluminium", "aluminium_products"} else _MOST_ELECTRODES
        text = "consumes {} t of electrodes, where its output can hardly need more than {} t."
        yield from self._most(place.electrodes, times(self.output, most), text)
        entries: list[Good | Intermediate] = [*self.process.goods, *self.process.intermediates]
        routes = {route.upper() for one in entries for route in one.benchmark_route or ()}
        made = self.categories | {lot.category for lot in place.intermediates}
        if routes and routes <= _SCRAP_ROUTES and made <= _SHAPED and not place.smelted:
            text = "emits {} tCO2e, where melting scrap for its goods can hardly give more than {} tCO2e."
            yield from self._most(place.emissions, times(self.output, _MOST_CO2_FROM_SCRAP), text)

    def _scrap(self) -> list[Amount]:
        return [Amount(good.scrap.value, ()) for good in self.process.goods if good.scrap]

    def _contents(self, codes: Sequence[str] = ()) -> list[Amount]:
        """The clinker or the nitrogen in the goods, or in those with these CN codes."""
        found = []
        for good, lot in zip(self.place.goods, self.goods, strict=True):
            if not codes or (good.cn_code or "")[:8] in codes:
                content = f"{good.path}.{'nitrogen' if self.unit == 'kg N' else 'clinker'}_content"
                self.plant.slips[content] = (Decimal(10), HUNDRED, THOUSAND)
                found.append(Amount(good.activity_level or ZERO, (*lot.tonnes.paths, content)))
        return found if all(one.value for one in found) else []

    def _needed(self, amounts: Sequence[Amount], limits: Sequence[Amount], what: str) -> Iterator[Bound]:
        if amounts:
            text = f"takes in {{}} {what}, where its goods need at least {{}}."
            yield from self._least(amounts, limits, text, "precursors")

    def _explained(
        self, amounts: Sequence[Amount], limits: Sequence[Amount], what: str, hint: str = ""
    ) -> Iterator[Bound]:
        if limits:
            text = f"takes in {{}} {what}, where its goods explain at most {{}}."
            yield from self._most(amounts, limits, text, "precursors", hint)

    def _precursors(self) -> Iterator[Bound]:
        place, inputs = self.place, [*self.place.precursors, *self.place.intermediates]
        text = "takes in {} t of precursors and intermediates, where its output can hardly need more than {} t."
        yield from self._most([lot.tonnes for lot in inputs], times(self.output, _ANY_PRECURSOR), text, "precursors")
        if self.beside:
            return
        if self.categories == {"cement"} and all(lot.category != "cement" for lot in inputs):
            yield from self._clinker([lot for lot in inputs if lot.category == "cement_clinker"])
        elif self.unit == "kg N" and not place.intermediates and all(lot.nitrogen for lot in inputs):
            yield from self._nitrogen(inputs)
        elif self.categories <= _PRODUCTS and not place.intermediates:
            yield from self._metal([lot for lot in inputs if lot.category not in ("sintered_ore", "hydrogen")])

    def _clinker(self, lots: Sequence[Lot]) -> Iterator[Bound]:
        for codes in dict.fromkeys([*(lot.only_for for lot in lots), ()]):
            clinker = [lot.tonnes for lot in lots if not codes or lot.only_for == codes]
            what = "t of clinker for some cements" if codes else "t of clinker"
            yield from self._explained(clinker, times(self._contents(codes), _CLINKER[1]), what)
        yield from self._needed([lot.tonnes for lot in lots], times(self._contents(), _CLINKER[0]), "t of clinker")

    def _nitrogen(self, lots: Sequence[Lot]) -> Iterator[Bound]:
        pure, held = [lot.tonnes.times(lot.nitrogen or ZERO) for lot in lots], self._contents()
        least = [one.times(HALF) if lot.may_be_dilute else one for lot, one in zip(lots, pure, strict=True)]
        yield from self._explained(least, times(held, _NITROGEN[1]), "kg of nitrogen")
        yield from self._needed(pure, times(held, _NITROGEN[0]), "kg of nitrogen")

    def _metal(self, lots: Sequence[Lot]) -> Iterator[Bound]:
        """Ferro-alloys, pig iron and direct reduced iron are melted with any amount of scrap."""
        metal, made = [lot.tonnes for lot in lots], [*self.output, *self._scrap()]
        yield from self._explained(metal, times(made, _MOST_METAL), "t of metal", _SCRAP_HINT)
        if all(lot.category in _SHAPED for lot in lots):
            melts = "aluminium_products" in self.categories or not self.place.is_itemised
            yield from self._needed(
                metal, times(self.output, _LEAST_BESIDE_SCRAP if melts else _LEAST_METAL), "t of metal"
            )
