"""What an energy unit or a power station can make of its fuel. The limits are this product's own."""

from collections.abc import Iterator
from decimal import Decimal

from domain.activity.document import ActivityData
from domain.energy.electricity import PowerSupply
from domain.energy.units import TJ_PER_MWH
from domain.goods.attribution import KWH_PER_MWH
from domain.numbers import ZERO
from domain.quality.bounds import IMPLAUSIBLE, STREAM_MISSING, Bound, named, times
from domain.quality.plant import HUNDRED, Plant
from domain.result.details import Details

# A unit's output against its fuel.
EFFICIENCY = (Decimal("0.03"), Decimal("1.2"))


def energy_bounds(plant: Plant, data: ActivityData, details: Details) -> list[Bound]:
    return [*_of_units(plant, data, details), *_of_electricity(plant, data, details), *_of_station(plant, data)]


def _of_station(plant: Plant, data: ActivityData) -> Iterator[Bound]:
    """A process that burns its own fuel for electricity as a good, with no unit entered."""
    if any(unit.kind != "boiler" for unit in data.energy_units):
        return
    for process, detail in plant.processes:
        place = plant.places[detail.id]
        if detail.functional_unit != "kWh" or not (place.is_known and place.fuel and detail.activity_level):
            continue
        per_kwh, fuel = TJ_PER_MWH / KWH_PER_MWH, [*place.fuel, *place.energy_in]
        output = [plant.amount((one.activity_level or ZERO) * per_kwh, f"{one.path}.quantity") for one in place.goods]
        text = f"{named(process)} makes {{}} TJ of electricity, where its fuel gives"
        least, most = (times(fuel, limit) for limit in EFFICIENCY)
        yield Bound(output, least, True, f"{text} at least {{}} TJ.", (IMPLAUSIBLE, process.path))
        if place.is_itemised:
            hint = "If the rest is from wind, water or the sun, enter that as a renewable energy unit."
            yield Bound(output, most, False, f"{text} at most {{}} TJ.", (STREAM_MISSING, "source_streams"), hint)


def _of_units(plant: Plant, data: ActivityData, details: Details) -> Iterator[Bound]:
    for unit, detail in zip(data.energy_units, details.energy_units, strict=True):
        place = plant.places[detail.id]
        stated = {"heat": unit.heat, "electricity": unit.electricity}
        output = [plant.amount(one.value, unit.at(name)) for name, one in stated.items() if one]
        fuel, is_whole = [*place.fuel, *place.energy_in], unit.kind != "chp" or all(stated.values())
        if not (place.is_known and fuel and (output or place.energy_out)) or unit.renewable:
            continue
        name = named(unit)
        text, otherwise = f"{name} makes {{}} TJ, where its fuel gives", (IMPLAUSIBLE, unit.path)
        yield Bound(
            output or place.energy_out, times(fuel, EFFICIENCY[0]), True, f"{text} at least {{}} TJ.", otherwise
        )
        if place.is_itemised and output:
            missing = (STREAM_MISSING, "source_streams")
            yield Bound(output, times(fuel, EFFICIENCY[1]), False, f"{text} at most {{}} TJ.", missing)
        if place.is_itemised and place.energy_out:
            sent = f"{name} sends out {{}} TJ of heat, where its fuel gives at most {{}} TJ."
            yield Bound(place.energy_out, times(fuel, EFFICIENCY[1]), False, sent, otherwise)
        if unit.heat and any(one.value for one in place.energy_out):
            sent = f"{name} sends out {{}} TJ of heat, where what it makes suggests at least {{}} TJ."
            yield Bound(place.energy_out, times(output[:1], EFFICIENCY[0]), True, sent, otherwise)
        if unit.kind == "chp" and is_whole:
            text = f"{name} makes {{}} TJ of electricity, where cogeneration gives at least {{}} TJ from its fuel."
            yield Bound(output[1:], times(fuel, EFFICIENCY[0] / 3), True, text, otherwise)


def _of_electricity(plant: Plant, data: ActivityData, details: Details) -> Iterator[Bound]:
    """The power that is bought against what is used, and the power that is sold against what is made."""
    used = [plant.amount(PowerSupply.consumed(one), one.at("electricity")) for one in data.processes if one.electricity]
    supplied = [plant.amount(one.mwh, f"{one.path}.quantity") for one in details.electricity.sources if one.mwh]
    if supplied and len(used) == len(data.processes) and any(one.value for one in used):
        text = "The sources supply {} MWh, where a hundred times what the processes consume would be {} MWh."
        yield Bound(supplied, times(used, 100), False, text, (IMPLAUSIBLE, "electricity_sources"))
    power = [good for good in details.goods if good.category == "electricity" and good.activity_level]
    sold = [plant.amount((one.activity_level or ZERO) / KWH_PER_MWH, f"{one.path}.quantity") for one in power]
    units = [unit for unit in data.energy_units if unit.kind != "boiler"]
    if sold and units and all(unit.electricity for unit in units):
        made = [plant.amount(one.electricity.to("MWh"), one.at("electricity")) for one in units if one.electricity]
        text, otherwise = (
            "{} MWh of electricity are entered as a good, where the units",
            (IMPLAUSIBLE, sold[0].paths[0]),
        )
        yield Bound(sold, times(made, EFFICIENCY[1]), False, f"{text} explain at most {{}} MWh.", otherwise)
        if len(power) == len(details.goods):
            yield Bound(sold, times(made, 1 / HUNDRED), True, f"{text} suggest at least {{}} MWh.", otherwise)
