"""The installation's direct emissions (Annex II Eq. 4), entered in the account of each place."""

from collections import defaultdict
from decimal import Decimal

from domain.activity.processes import Process
from domain.activity.sources import EmissionSource
from domain.activity.values import NON_CBAM
from domain.context import Context
from domain.emissions.factors import CO2_PER_CARBON
from domain.emissions.mass_balance import SPREAD_STEP, has_own_fraction, with_conservative_outputs
from domain.emissions.sources import source_emissions
from domain.emissions.streams import StreamEmissions, stream_emissions
from domain.findings import act
from domain.ledger import TONNES, Ledger
from domain.numbers import UNKNOWN, ZERO, exceeds, lowest, settled, shown, trimmed
from domain.places import shares_of
from domain.quantities import base_unit
from domain.result.details import Details, Measure, StreamDetail
from domain.trace import term

_EQUATIONS = {
    "combustion": ("Em = AD × EF × OF × (1 − BF)", "Annex II Eq. 5-10"),
    "process": ("Em = AD × EF × CF × (1 − BF)", "Annex II Eq. 11"),
    "mass_balance": ("Em = ± f × AD × CC × (1 − BF)", "Annex II Eq. 12-15"),
    None: ("", "Annex II B.3"),
}


def enter_direct_emissions(ctx: Context, ledger: Ledger, details: Details) -> None:
    streams = with_conservative_outputs(ctx, [stream_emissions(ctx, stream) for stream in ctx.data.source_streams])
    corroborated: dict[str, Decimal] = defaultdict(Decimal)
    for one in streams:
        _trace(ctx, one)
        details.source_streams.append(_detail(one, *_enter_stream(ctx, ledger, one)))
        if one.stream.corroborates:
            corroborated[one.stream.corroborates] += one.emissions
    for measured in source_emissions(ctx, dict(corroborated)):
        shares = _enter_source(ctx, ledger, measured.source, measured.emissions)
        by_place = {place: trimmed(share * measured.emissions, 6) for place, share in shares.items()}
        details.emission_sources.append(measured.detail.model_copy(update={"by_place": by_place}))
    _check_balances(ctx, ledger)
    if ctx.dropped(ctx.data, "source_streams", "emission_sources", "co2_transfers", "waste_gas_flows"):
        ledger.installation.add("A list with an error", UNKNOWN)
        ledger.spoil()


def _check_balances(ctx: Context, ledger: Ledger) -> None:
    """A process's balance is checked with Eq. 55. No other place can put out more carbon than it takes in either."""
    for place, path in [(NON_CBAM, "source_streams"), *((unit.key, unit.path) for unit in ctx.data.energy_units)]:
        if exceeds(ZERO, balance := settled(ledger[place].direct.value)):
            message = (
                f"More carbon leaves '{place}' than enters it: its balance is {shown(balance)} {TONNES}. "
                "Check that no input is missing."
            )
            ctx.warn("negative_emissions", path, message, act("Annex II B.3.2"))


def _enter_stream(ctx: Context, ledger: Ledger, one: StreamEmissions) -> tuple[dict[str, Decimal], dict[str, Decimal]]:
    """Enter a stream where it is used, and give its shares and its emissions by place."""
    stream, step = one.stream, one.stream.at("emissions")
    emissions = _counted(ctx, one)
    if stream.corroborates and not stream.used_in:
        ledger.installation.value += emissions
        return {}, {}
    shares = shares_of(ctx, stream, stream.used_in, one.used.amount, one.used.dimension)
    by_place = {place: share * emissions for place, share in (shares or {}).items()}
    if stream.method == "mass_balance" and stream.from_:
        if ctx.find(stream.at("from"), stream.from_, (Process,), "a process"):
            # As for any output, stated biomass lowers the sender's deduction with or without evidence.
            leaving = emissions if stream.corroborates else lowest(emissions, one.carbon.co2 - one.carbon.biogenic)
            by_place[stream.from_] = by_place.get(stream.from_, ZERO) - leaving
        else:
            shares = None
    elif not stream.corroborates or not emissions.is_zero():
        ledger.installation.add(stream.label, emissions, step)
    if shares is None or ctx.dropped(stream, "from"):
        ledger.spoil()
    for place, part in by_place.items():
        if not stream.corroborates or not part.is_zero():
            ledger[place].direct.add(stream.label, part, step)
            ledger[place].calculated_fossil += part
    for place, share in (shares or {}).items():
        if not stream.corroborates:
            ledger[place].calculated_zero_rated += share * one.zero_rated
        if one.carbon.energy is not None and stream.method != "process" and not one.is_output:
            ledger[place].fuel.add(stream.label, share * one.carbon.energy, step, "TJ")
        elif stream.method != "process" and not one.is_output:
            ledger[place].fuels_without_energy.append(stream)
    return shares or {}, by_place


def _counted(ctx: Context, one: StreamEmissions) -> Decimal:
    """A stream that corroborates a measured source adds nothing, since the measurement holds its emissions."""
    id, path = one.stream.corroborates, one.stream.at("corroborates")
    if id is None:
        return one.emissions
    source = ctx.find(path, id, (EmissionSource,), "a measured emission source")
    if source and (source.method, source.gas) != ("measurement", "CO2"):
        message = "Only measured CO2 can be corroborated. This stream's emissions would otherwise be left out."
        return ctx.error("unknown_reference", path, message, act("Annex II B.6.4"))
    return ZERO if source else UNKNOWN


def _enter_source(ctx: Context, ledger: Ledger, source: EmissionSource, emissions: Decimal) -> dict[str, Decimal]:
    ledger.installation.add(source.label, emissions, source.at("emissions"))
    shares = shares_of(ctx, source, source.used_in)
    if shares is None:
        ledger.spoil()
    for place, share in (shares or {}).items():
        ledger[place].direct.add(source.label, share * emissions, source.at("emissions"))
        if source.method == "other":
            ledger[place].calculated_fossil += share * emissions
    return shares or {}


def _trace(ctx: Context, one: StreamEmissions) -> None:
    stream, carbon = one.stream, one.carbon
    inputs = [one.used.term]
    if carbon.ncv and carbon.factor and carbon.factor.per != one.used.dimension:
        inputs.append(carbon.ncv.term)
    if carbon.factor:
        inputs.append(carbon.factor.term)
        if carbon.factor.is_carbon:
            inputs.append(term("f", CO2_PER_CARBON, "tCO2/tC", source=act("Annex II Eq. 9")))
    if one.completion_term:
        inputs.append(one.completion_term)
    if not one.zero_rated_fraction.is_zero():
        spread = one.is_output and not has_own_fraction(ctx, one) and not stream.biomass_fraction
        origin = {"step": SPREAD_STEP} if spread else {"path": stream.at("biomass_fraction")}
        inputs.append(term("Zero-rated biomass fraction", one.zero_rated_fraction * 100, "%", **origin))
    equation, point = _EQUATIONS[stream.method]
    ctx.step(
        stream.at("emissions"), f"Emissions of {stream.label}", one.emissions, TONNES, equation, act(point), inputs
    )


def _detail(one: StreamEmissions, shares: dict[str, Decimal], by_place: dict[str, Decimal]) -> StreamDetail:
    stream, factor, amount = one.stream, one.carbon.factor, trimmed(one.used.amount)
    return StreamDetail(
        id=stream.key,
        name=stream.name,
        path=stream.path,
        method=stream.method,
        direction="output" if one.is_output else "input",
        quantity=Measure(value=amount, unit=base_unit(one.used.dimension))
        if amount is not None and one.used.dimension
        else None,
        energy_tj=None if one.carbon.energy is None else trimmed(one.carbon.energy, 6),
        ncv=one.carbon.ncv.measure if one.carbon.ncv else None,
        emission_factor=factor.measure if factor and not factor.is_carbon else None,
        carbon_content=factor.measure if factor and factor.is_carbon else None,
        oxidation_factor=trimmed(one.completion) if stream.method == "combustion" else None,
        conversion_factor=trimmed(one.completion) if stream.method == "process" else None,
        zero_rated_fraction=trimmed(one.zero_rated_fraction),
        zero_rated=trimmed(one.zero_rated, 6),
        emissions=trimmed(one.emissions, 6),
        counted=not stream.corroborates and not (stream.method == "mass_balance" and stream.from_),
        shares={place: trimmed(share) for place, share in shares.items()},
        by_place={place: trimmed(part, 6) for place, part in by_place.items()},
    )
