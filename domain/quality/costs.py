"""The test of unreasonable cost (2025/2547 Annex II A.3(8), with Regulation 2018/2066 Art. 18)."""

from decimal import Decimal

from domain.activity.quality import Improvement
from domain.context import Context
from domain.findings import act
from domain.numbers import ZERO, quoted, rounded, shown, trimmed
from domain.quality.uncertainty import percent
from domain.result.details import Details
from domain.result.quality import CostTest, Quality

# In EUR per tCO2e, in EUR a year, and in percent where no measurement improves.
REFERENCE_PRICE, NEVER_UNREASONABLE, FLAT_IMPROVEMENT = Decimal(80), Decimal(4000), Decimal(1)
_BASIS = act("Annex II A.3(8)")


def cost_tests(ctx: Context, improvements: list[Improvement], details: Details, quality: Quality) -> list[CostTest]:
    """What does not pay for itself is still reasonable within the yearly allowance, which the cheapest use first."""
    if not improvements:
        return []
    emissions = _related_emissions(details)
    stated = {rating.id: rating.uncertainty for rating in (*quality.source_streams, *quality.emission_sources)}
    data = ctx.data
    stated |= {one.key: percent(one.quality.uncertainty) for one in data.heat_flows if one.quality}
    stated |= {one.key: percent(one.quality.uncertainty) for one in data.electricity_sources if one.quality}
    tests = [test for one in improvements if (test := _test(ctx, one, emissions, stated))]
    spent = ZERO
    for test in sorted(tests, key=lambda test: test.cost):
        if test.cost > test.benefit:
            spent += test.cost
            test.unreasonable = spent > NEVER_UNREASONABLE
        if not test.unreasonable:
            message = (
                f"{quoted(test.label)} costs EUR {shown(test.cost, 0)} a year, against a benefit of "
                f"EUR {shown(test.benefit, 0)}. That is not unreasonable, so cost is no reason to do without it."
            )
            ctx.advise("cost_reasonable", test.path, message, _BASIS)
    return tests


def _related_emissions(details: Details) -> dict[str, Decimal | None]:
    def product(amount: Decimal | None, factor: Decimal | None) -> Decimal | None:
        return None if amount is None or factor is None else amount * factor

    return {
        **{one.id: one.emissions for one in details.source_streams},
        **{one.id: one.emissions for one in details.emission_sources},
        **{one.id: one.added or one.subtracted for one in details.heat_flows},
        **{one.id: product(one.mwh, one.factor) for one in details.electricity.sources},
        **{one.id: product(one.tonnes_used, one.per_tonne.total) for one in details.purchased_precursors},
    }


def _test(
    ctx: Context, entry: Improvement, emissions: dict[str, Decimal | None], stated: dict[str, Decimal | None]
) -> CostTest | None:
    def lacks(name: str, what: str) -> None:
        ctx.advise("quality_input_incomplete", entry.at(name), f"The cost cannot be judged without {what}.", _BASIS)

    related, after = emissions.get(entry.subject or ""), percent(entry.uncertainty_after)
    before = entry.uncertainty_before.number if entry.uncertainty_before else stated.get(entry.subject or "")
    if related is None:
        lacks("subject", "an entry whose emissions are known")
    elif entry.investment_eur is None and entry.yearly_cost_eur is None:
        lacks("yearly_cost_eur", "an investment or a running cost")
    elif entry.investment_eur and not entry.lifetime_years:
        lacks("lifetime_years", "the lifetime over which the investment is written off")
    elif after is not None and before is None:
        lacks("uncertainty_before", "the present uncertainty")
    else:
        improvement = before - after if before is not None and after is not None and before > after else None
        improvement = improvement or FLAT_IMPROVEMENT
        written_off = (
            entry.investment_eur / entry.lifetime_years if entry.investment_eur and entry.lifetime_years else 0
        )
        return CostTest(
            path=entry.path,
            label=entry.name or f"Better monitoring of {entry.subject}",
            emissions=rounded(abs(related), 0),
            improvement=trimmed(improvement, 3) or ZERO,
            benefit=rounded(abs(related) * improvement / 100 * REFERENCE_PRICE, 2),
            cost=rounded((entry.yearly_cost_eur or ZERO) + written_off, 2),
            unreasonable=False,
        )
    return None
