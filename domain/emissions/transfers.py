"""CO2 that is received, or that is stored or permanently bound instead of emitted (Annex II B.8)."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from domain.activity.transfers import ChainLoss, Co2Transfer
from domain.context import Context, stated
from domain.findings import act
from domain.ledger import TONNES, Ledger
from domain.numbers import ONE, UNKNOWN, ZERO, exceeds, highest, lowest, ratio, shown, total, trimmed
from domain.places import shares_of
from domain.result.details import Details, TransferDetail
from domain.trace import term

ACCEPTED_LEAK_UNCERTAINTY = Decimal("0.075")  # Regulation 2018/2066 Annex IV 23.
_CHAIN_RULES = "2018/2066 Annex IV 21-23"


@dataclass
class _Transfer:
    entry: Co2Transfer
    quantity: Decimal
    shares: dict[str, Decimal]
    # Of outgoing CO2. It is zero where nothing may be deducted.
    retained: Decimal = ZERO
    emissions: dict[str, Decimal] = field(default_factory=dict)


def enter_transfers(ctx: Context, ledger: Ledger, details: Details) -> None:
    transfers = [_read(ctx, ledger, entry) for entry in ctx.data.co2_transfers]
    for transfer in transfers:
        if transfer.entry.direction != "out":
            _receive(ctx, ledger, transfer)
    claimed: dict[str, Decimal] = defaultdict(Decimal)
    for transfer in transfers:
        if not transfer.retained.is_zero():
            for place, share in transfer.shares.items():
                claimed[place] += share * transfer.quantity
    for transfer in transfers:
        if transfer.entry.direction == "out":
            _deduct(ctx, ledger, transfer, claimed)
        details.co2_transfers.append(_enter(ctx, ledger, transfer))


def _read(ctx: Context, ledger: Ledger, entry: Co2Transfer) -> _Transfer:
    quantity, shares = ctx.need(entry, "quantity"), shares_of(ctx, entry, entry.used_in)
    if entry.direction is None:
        quantity = ctx.missing(entry, "direction")
    if shares is None:
        ledger.spoil()
    transfer = _Transfer(entry, UNKNOWN if ctx.unread(entry) or shares is None else quantity, shares or {})
    if entry.direction == "out":
        transfer.retained = UNKNOWN if ctx.unread(entry) else _deductible_fraction(ctx, entry, quantity)
    return transfer


def _receive(ctx: Context, ledger: Ledger, transfer: _Transfer) -> None:
    """Annex I 3.9.2: CO2 received is emitted here, unless its sender counted it."""
    entry, counted_by_sender = transfer.entry, ctx.proven(transfer.entry.evidence)
    if entry.direction and not counted_by_sender:
        message = "The CO2 received is counted as emitted here, because no evidence shows that its sender counted it."
        ctx.warn("co2_received_counted", entry.at("evidence"), message, act("Annex I 3.9.2"))
    for place, share in transfer.shares.items():
        transfer.emissions[place] = share * transfer.quantity * (ZERO if counted_by_sender else ONE)
        ledger[place].calculated_fossil += transfer.emissions[place]


def _deductible_fraction(ctx: Context, entry: Co2Transfer, quantity: Decimal) -> Decimal:
    """Annex II B.8.2: the fraction that is proven stored or bound."""
    basis = act("Annex II B.8.2")
    if entry.purpose is None:
        return ctx.missing(entry, "purpose")
    if entry.purpose == "other":
        message = (
            "This CO2 stays counted as emitted: only geological storage and permanent chemical binding are deducted."
        )
        ctx.advise("co2_not_deductible", entry.at("purpose"), message, basis)
    elif not ctx.proven(entry.evidence):
        message = "Nothing is deducted, because no evidence covers the chain of custody of this CO2."
        ctx.warn("co2_transfer_unproven", entry.at("evidence"), message, basis)
    elif entry.retained_fraction and entry.losses:
        return ctx.error(
            "conflicting_values", entry.at("losses"), "Give the retained fraction or the losses, not both."
        )
    elif entry.retained_fraction:
        return entry.retained_fraction.value
    elif entry.losses:
        return _retained_after_losses(ctx, entry, quantity)
    else:
        message = "Nothing is deducted until the retained fraction, or the losses in transport and storage, are given."
        ctx.warn("co2_transfer_unproven", entry.at("retained_fraction"), message, basis)
    return ZERO


def _retained_after_losses(ctx: Context, entry: Co2Transfer, quantity: Decimal) -> Decimal:
    losses = [(loss, _lost(ctx, loss)) for loss in entry.losses if loss.kind != "own_emissions"]
    lost = total(tonnes for _, tonnes in losses)
    if exceeds(lost, quantity):
        message = f"The losses of {shown(lost)} t are more than the {shown(quantity)} t that were sent."
        lost = ctx.error("out_of_range", entry.at("losses"), message, _CHAIN_RULES)
    inputs = [stated("Sent", entry, "quantity"), *(term(loss.label, t, "tCO2", path=loss.path) for loss, t in losses)]
    fraction = ratio(quantity - lost, quantity, ZERO)
    label = f"Retained fraction of {entry.label}"
    return ctx.step(
        entry.at("retained_fraction"), label, fraction, "", "(sent − Σ losses) / sent", _CHAIN_RULES, inputs
    )


def _lost(ctx: Context, loss: ChainLoss) -> Decimal:
    """Regulation 2018/2066 Annex IV 22 and 23, in tCO2."""
    if loss.kind is None:
        tonnes = ctx.missing(loss, "kind")
    elif loss.kind == "transport_balance":
        in_transit = loss.in_transit.value if loss.in_transit else ZERO
        tonnes = highest(ZERO, ctx.need(loss, "received") - ctx.need(loss, "delivered") - in_transit)
    elif loss.kind == "fugitive" and loss.rate_per_occurrence and not loss.quantity:
        tonnes = loss.rate_per_occurrence.value * ctx.need(loss, "occurrences")
    elif loss.kind == "leak" and loss.rate and not loss.quantity:
        tonnes = loss.rate.value * 24 * ctx.need(loss, "days")
    else:
        tonnes = ctx.need(loss, "quantity")
    if loss.kind == "leak" and loss.uncertainty:
        tonnes *= ONE + max(ZERO, loss.uncertainty.value - ACCEPTED_LEAK_UNCERTAINTY)
    return tonnes * (loss.share.value if loss.share else ONE)


def _deduct(ctx: Context, ledger: Ledger, transfer: _Transfer, claimed: dict[str, Decimal]) -> None:
    """Only the fossil part of CO2 that the place has counted is deducted. What a stack measured was never captured."""
    for place, share in transfer.shares.items():
        if transfer.retained.is_zero():
            transfer.emissions[place] = ZERO
            continue
        fossil = highest(ZERO, ledger[place].calculated_fossil)
        counted = fossil + highest(ZERO, ledger[place].calculated_zero_rated)
        if exceeds(claimed[place], counted):
            message = (
                f"{shown(claimed[place])} t are sent from '{place}', but only {shown(counted)} t of calculated CO2 are "
                "counted there, so no more is deducted. CO2 captured before a measured stack was never counted."
            )
            ctx.warn("co2_deduction_limited", transfer.entry.at("quantity"), message, act("Annex II B.8.2"))
        covered = lowest(ONE, ratio(counted, claimed[place], ONE))
        transfer.emissions[place] = (
            -share * transfer.quantity * covered * ratio(fossil, counted, ZERO) * transfer.retained
        )


def _enter(ctx: Context, ledger: Ledger, transfer: _Transfer) -> TransferDetail:
    entry, step = transfer.entry, transfer.entry.at("emissions")
    emissions = total(transfer.emissions.values()) if transfer.shares else UNKNOWN
    inputs = [stated("Quantity", entry, "quantity")]
    if entry.direction == "out":
        origin = {"step" if entry.losses and not transfer.retained.is_zero() else "path": entry.at("retained_fraction")}
        inputs.append(term("Retained fraction", transfer.retained, **origin))
        inputs.append(term("Counted fossil share", ratio(-emissions, transfer.quantity * transfer.retained, ZERO)))
        equation, point = "− quantity × retained fraction × counted fossil share", "Annex II B.8.2"
    else:
        equation, point = "quantity, unless the sender counted it", "Annex I 3.9.2"
    ctx.step(step, f"CO2 transfer {entry.label}", emissions, TONNES, equation, act(point), inputs)
    ledger.installation.add(entry.label, emissions, step)
    for place, part in transfer.emissions.items():
        ledger[place].direct.add(entry.label, part, step)
    own = [_lost(ctx, loss) for loss in entry.losses if loss.kind == "own_emissions"]
    return TransferDetail(
        id=entry.key,
        name=entry.name,
        path=entry.path,
        quantity=trimmed(transfer.quantity, 6),
        retained_fraction=trimmed(transfer.retained) if entry.direction == "out" else None,
        chain_emissions=trimmed(total(own), 6) if own else None,
        emissions=trimmed(emissions, 6),
    )
