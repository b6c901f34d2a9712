"""The uncertainty of one stream or source, in percent, by the rules of JCGM 100:2008 (2018/2066 Art. 28)."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from domain.activity.quality import SourceQuality, StreamQuality
from domain.activity.streams import SourceStream
from domain.context import Context
from domain.numbers import ZERO, total
from domain.quality.basis import monitoring_regulation
from domain.quantities import Quantity

# Art. 28(2): stocks count only if the storage holds this share of a year's use.
_STORAGE_THAT_COUNTS = Decimal("0.05")
Summand = tuple[Decimal, Decimal]


def percent(share: Quantity | None) -> Decimal | None:
    return share.number if share else None


def of_product(uncertainties: Iterable[Decimal]) -> Decimal:
    """Independent uncertainties add as squares."""
    return total(one * one for one in uncertainties).sqrt()


def of_sum(summands: Sequence[Summand], *, correlated: bool = False) -> Decimal | None:
    """Of signed amounts, each with its uncertainty. A total of zero has no relative uncertainty."""
    whole = abs(total(amount for amount, _ in summands))
    errors = [abs(amount) * uncertainty for amount, uncertainty in summands]
    return (total(errors) if correlated else of_product(errors)) / whole if whole else None


def of_source(quality: SourceQuality | None) -> Decimal | None:
    """The higher, if both the whole and its two parts are stated."""
    if quality is None:
        return None
    figures = [quality.uncertainty.number] if quality.uncertainty else []
    if quality.concentration_uncertainty and quality.flow_uncertainty:
        figures.append(of_product([quality.concentration_uncertainty.number, quality.flow_uncertainty.number]))
    return max(figures, default=None)


def of_quantity(ctx: Context, stream: SourceStream) -> Decimal | None:
    """None if a part of it is not stated: a missing uncertainty is not zero."""
    quality = stream.quality
    if quality is None:
        return None
    metered = _of_instruments(ctx, quality) if quality.instruments else percent(quality.uncertainty)
    return _with_stocks(ctx, stream, quality, metered) if stream.stock and metered is not None else metered


def _lacks(ctx: Context, path: str, what: str) -> None:
    message = f"The uncertainty of this stream cannot be worked out without {what}."
    ctx.advise("quality_input_incomplete", path, message, monitoring_regulation("Art. 28"))


def _of_instruments(ctx: Context, quality: StreamQuality) -> Decimal | None:
    factors, summands = [], []
    for one in quality.instruments:
        if one.uncertainty is None:
            _lacks(ctx, one.at("uncertainty"), "that of each instrument")
            return None
        if one.quantity:
            summands.append((-one.quantity.value if one.subtracted else one.quantity.value, one.uncertainty.number))
        else:
            factors.append(one.uncertainty.number)
    summed = of_sum(summands, correlated=quality.correlated) if summands else ZERO
    if summed is None or len({one.quantity.dimension for one in quality.instruments if one.quantity}) > 1:
        _lacks(ctx, quality.at("instruments"), "quantities in one kind of unit that do not cancel out")
        return None
    return of_product([summed, *factors])


def _with_stocks(ctx: Context, stream: SourceStream, quality: StreamQuality, metered: Decimal) -> Decimal | None:
    stock = stream.stock
    if not (stock and stock.received and stock.dispatched and stock.opening and stock.closing):
        return None
    used = abs(stock.received.value - stock.dispatched.value + stock.opening.value - stock.closing.value)
    capacity, counted = quality.storage_capacity, percent(quality.stock_uncertainty)
    held = max(stock.opening.value, stock.closing.value)
    is_comparable = capacity and capacity.dimension == stock.received.dimension
    if not held or (capacity and is_comparable and max(capacity.value, held) < _STORAGE_THAT_COUNTS * used):
        counted = ZERO
    if counted is None:
        _lacks(ctx, quality.at("stock_uncertainty"), "that of its stocks")
        return None
    deliveries = [(stock.received.value, metered), (-stock.dispatched.value, metered)]
    return of_sum([*deliveries, (stock.opening.value, counted), (-stock.closing.value, counted)])
