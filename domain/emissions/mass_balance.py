"""Zero-rated carbon that enters a mass balance is taken to leave it in the outputs (Annex II B.3.2)."""

from dataclasses import replace

from domain.context import Context
from domain.emissions.streams import StreamEmissions
from domain.findings import act
from domain.numbers import ONE, ZERO, exceeds, highest, lowest, ratio, shown, total
from domain.trace import term

SPREAD_STEP = "mass_balance.zero_rated_fraction"


def has_own_fraction(ctx: Context, output: StreamEmissions) -> bool:
    stream = output.stream
    return ctx.proven(stream.biomass_evidence) and any(part.biomass_fraction for part in (stream, *stream.batches))


def with_conservative_outputs(ctx: Context, streams: list[StreamEmissions]) -> list[StreamEmissions]:
    """Spread the zero-rated carbon that proven outputs do not account for over the other outputs, by their carbon."""
    balance = [one for one in streams if one.stream.method == "mass_balance" and not one.stream.from_]
    balance = [one for one in balance if not one.stream.corroborates]
    unproven = {one.stream.path: one for one in balance if one.is_output and not has_own_fraction(ctx, one)}
    entering = total(one.zero_rated for one in balance if not one.is_output and not one.zero_rated_fraction.is_zero())
    if not unproven or entering.is_zero():
        return streams
    accounted = -total(one.zero_rated for one in balance if one.is_output and one.stream.path not in unproven)
    leaving = total(one.carbon.co2 for one in unproven.values())
    fraction = ctx.step(
        SPREAD_STEP,
        "Zero-rated fraction of the outputs without evidence",
        lowest(ONE, ratio(highest(ZERO, entering - accounted), leaving, ZERO)),
        "",
        "min(1, (zero-rated inputs − zero-rated proven outputs) / other outputs)",
        act("Annex II B.3.2"),
        [
            term("Zero-rated inputs", entering, "tCO2"),
            term("Zero-rated proven outputs", accounted, "tCO2"),
            term("Other outputs", leaving, "tCO2"),
        ],
    )
    for path, output in unproven.items():
        unproven[path] = replace(output, zero_rated_fraction=highest(fraction, output.zero_rated_fraction))
        if exceeds(fraction, output.zero_rated_fraction):
            message = (
                f"{shown(fraction * 100)} % of this output's carbon is taken to be the biomass that went in, "
                "and is not "
                "deducted. A carbon-14 or trace-the-atom analysis can show a lower fraction."
            )
            ctx.warn("biomass_in_output", output.stream.at("biomass_evidence"), message, act("Annex II B.3.2"))
    return [unproven.get(one.stream.path, one) for one in streams]
