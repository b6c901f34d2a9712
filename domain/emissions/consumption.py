"""How much of a source stream was used: metered, from stocks, from batches or from cement deliveries."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from domain.activity.fields import Part
from domain.activity.streams import CementDeliveries, SourceStream, Stock
from domain.context import Context, stated
from domain.findings import act
from domain.numbers import UNKNOWN, ZERO, exceeds, shown, total
from domain.quantities import Quantity, base_unit
from domain.trace import Term, term


@dataclass(frozen=True)
class Consumption:
    """An amount in the base unit of its dimension, and how the trace cites it."""

    amount: Decimal
    dimension: str | None
    term: Term


def metered(ctx: Context, part: Part, quantity: Quantity | None) -> Consumption:
    dimension = quantity.dimension if quantity else None
    return Consumption(ctx.need(part, "quantity"), dimension, stated("Quantity", part, "quantity"))


def consumption(ctx: Context, stream: SourceStream) -> Consumption:
    deliveries = stream.cement_deliveries if stream.method == "process" else None
    if sum(way is not None for way in (stream.quantity, stream.stock, deliveries)) > 1:
        message = "The quantity is given in two ways. Keep one of quantity, stock and cement_deliveries."
        return Consumption(
            ctx.error("conflicting_values", stream.at("quantity"), message), None, term("Quantity", UNKNOWN)
        )
    if stream.stock:
        return _from_stock(ctx, stream, stream.stock)
    if deliveries:
        return _clinker_from_cement(ctx, stream, deliveries)
    if stream.batches and stream.quantity is None:
        amount = total(ctx.need(batch, "quantity") for batch in stream.batches)
        dimension = one_dimension(ctx, stream.at("batches"), (batch.quantity for batch in stream.batches))
        inputs = [stated(batch.label, batch, "quantity") for batch in stream.batches]
        return _derived(ctx, stream, amount, dimension, "Σ batches", "Annex II B.4.1", inputs)
    return metered(ctx, stream, stream.quantity)


def one_dimension(ctx: Context, path: str, quantities: Iterable[Quantity | None]) -> str | None:
    dimensions = {quantity.dimension for quantity in quantities if quantity}
    if len(dimensions) > 1:
        ctx.error(
            "wrong_dimension",
            path,
            "These mix masses, volumes or energy. Give them all in one kind of unit.",
        )
    return dimensions.pop() if len(dimensions) == 1 else None


def _from_stock(ctx: Context, stream: SourceStream, stock: Stock) -> Consumption:
    """Annex II B.4.1(b): consumption from deliveries and stocks. An output runs the other way."""
    names = ("received", "dispatched", "opening", "closing")
    received, dispatched, opening, closing = (ctx.need(stock, name, hint="Enter 0 if there is none.") for name in names)
    amount, equation = received - dispatched + opening - closing, "received − dispatched + opening − closing"
    if stream.method == "mass_balance" and stream.direction == "output":
        amount, equation = -amount, "dispatched − received − opening + closing"
    dimension = one_dimension(ctx, stock.path, (getattr(stock, name) for name in names))
    amount = _not_negative(ctx, stock, amount, dimension, equation)
    inputs = [stated(name.capitalize(), stock, name) for name in names]
    return _derived(ctx, stream, amount, dimension, equation, "Annex II B.4.1", inputs)


def _clinker_from_cement(ctx: Context, stream: SourceStream, deliveries: CementDeliveries) -> Consumption:
    """Annex II Eq. 27, in t. A stock variation is the opening less the closing stock."""
    given = {name: ctx.need(deliveries, name) for name in CementDeliveries.model_fields}
    cement = given["cement_delivered"] - (given["cement_opening_stock"] - given["cement_closing_stock"])
    clinker_variation = given["clinker_opening_stock"] - given["clinker_closing_stock"]
    amount = (
        cement * given["clinker_ratio"] - given["clinker_received"] + given["clinker_dispatched"] - clinker_variation
    )
    equation = "Cli_prod = (Cem_deliv − Cem_SV) × CCR − Cli_s + Cli_d − Cli_SV"
    amount = _not_negative(ctx, deliveries, amount, "mass", "the clinker produced")
    inputs = [stated(name.replace("_", " ").capitalize(), deliveries, name) for name in given]
    return _derived(ctx, stream, amount, "mass", equation, "Annex II Eq. 27", inputs)


def _not_negative(ctx: Context, part: Part, amount: Decimal, dimension: str | None, what: str) -> Decimal:
    if dimension and exceeds(ZERO, amount):
        message = f"These figures give a negative quantity: {what} is {shown(amount)} {base_unit(dimension)}."
        return ctx.error("stock_balance", part.path, message, act("Annex II B.4.1"))
    return amount


def _derived(
    ctx: Context,
    stream: SourceStream,
    amount: Decimal,
    dimension: str | None,
    equation: str,
    point: str,
    inputs: list[Term],
) -> Consumption:
    amount, unit = (amount, base_unit(dimension)) if dimension else (UNKNOWN, "")
    ctx.step(stream.at("quantity"), f"Quantity of {stream.label}", amount, unit, equation, act(point), inputs)
    return Consumption(amount, dimension, term("Quantity", amount, unit, step=stream.at("quantity")))
