"""The workbook's own figures, worked out from its inputs by its own rules, since saved results can be stale."""

from collections.abc import Callable
from decimal import Decimal

from api.formats.workbook.inputs import Exchange, PrecursorInput, ProcessInput
from domain.numbers import ZERO, ratio, total
from domain.systems import solve

# The template's constants for waste gas (its sheet D_Processes): natural gas in tCO2/TJ, and the efficiency correction.
_NATURAL_GAS = Decimal("56.1")
_CORRECTION = Decimal("0.667")


def emissions_of(exchange: Exchange) -> Decimal:
    quantity = exchange.quantity.or_else(0)
    return quantity * exchange.factor.or_else(0) if quantity else ZERO


def terms_of(process: ProcessInput) -> dict[str, Decimal]:
    return {
        "directly_attributable": process.emissions.or_else(0),
        "heat_imported": emissions_of(process.heat_in),
        "heat_exported": emissions_of(process.heat_out),
        "waste_gas_imported": process.gas_in.quantity.or_else(0) * _NATURAL_GAS,
        "waste_gas_exported": process.gas_out.quantity.or_else(0) * _NATURAL_GAS * _CORRECTION,
        "electricity_produced": emissions_of(process.power_out),
    }


def direct_per_tonne(processes: list[ProcessInput], precursors: list[PrecursorInput]) -> dict[int, Decimal]:
    def attributed(process: ProcessInput) -> Decimal:
        own, heat_in, heat_out, gas_in, gas_out, power = terms_of(process).values()
        return own + heat_in - heat_out + gas_in - gas_out - power

    return _embedded(processes, precursors, attributed, lambda precursor: precursor.direct.or_else(0))


def indirect_per_tonne(processes: list[ProcessInput], precursors: list[PrecursorInput]) -> dict[int, Decimal]:
    return _embedded(
        processes, precursors, lambda process: emissions_of(process.power_in), lambda each: emissions_of(each.power)
    )


def _embedded(
    processes: list[ProcessInput],
    precursors: list[PrecursorInput],
    attributed: Callable[[ProcessInput], Decimal],
    per_tonne: Callable[[PrecursorInput], Decimal],
) -> dict[int, Decimal]:
    """A process's value is its own and its bought emissions per tonne, plus those of what it takes from the others."""
    own, links = {}, {}
    for process in processes:
        number, output = process.number, process.output.value
        bought = total(each.used_by[number].value * per_tonne(each) for each in precursors if number in each.used_by)
        own[str(number)] = ratio(attributed(process) + bought, output)
        feeding = [other for other in processes if number in other.used_by]
        links[str(number)] = {str(other.number): ratio(other.used_by[number].value, output) for other in feeding}
    return {int(number): value for number, value in solve(own, links, lambda loop: None).items()}
