"""Bounds between the amounts of a plant, and the one slip of the pen that would explain a broken bound."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from domain.activity.fields import Entry
from domain.numbers import ONE, ZERO, quoted, total

IMPLAUSIBLE, STREAM_MISSING = "implausible_value", "stream_missing"
# A field's path, and a factor by which its value could be put right.
Slip = tuple[str, Decimal]
_MOST_SUSPECTS = 3
# Tried only where no usual slip fits, and only on a field that is a whole side of its bound: else too many would fit.
_OTHER_POWERS = tuple(Decimal(10) ** power for power in (-6, -4, -2, -1, 1, 2, 4, 6))


@dataclass(frozen=True)
class Amount:
    """A figure that is proportional to each of these fields."""

    value: Decimal
    paths: tuple[str, ...]

    def times(self, factor: Decimal | int) -> "Amount":
        return Amount(self.value * factor, self.paths)


def times(amounts: Sequence[Amount], factor: Decimal | int) -> list[Amount]:
    return [one.times(factor) for one in amounts]


def named(entry: Entry) -> str:
    """A bound's text is a format string, in which a user's braces must stay text."""
    return quoted(entry.label).replace("{", "{{").replace("}", "}}")


@dataclass(eq=False)
class Bound:
    """The sum of `amounts` is at most, or at least, the sum of `limits`.

    `text` has a place for each sum. `otherwise` is the finding's code and path if no slip explains it.
    """

    amounts: Sequence[Amount]
    limits: Sequence[Amount]
    is_floor: bool
    text: str
    otherwise: tuple[str, str]
    # What the operator can do if the figures are true.
    hint: str = ""
    amount: Decimal = field(init=False)
    limit: Decimal = field(init=False)

    def __post_init__(self) -> None:
        self.amount, self.limit = total(one.value for one in self.amounts), total(one.value for one in self.limits)

    @property
    def excess(self) -> Decimal:
        """Positive if the bound is broken."""
        return self.limit - self.amount if self.is_floor else self.amount - self.limit

    def weights(self) -> Mapping[str, Decimal]:
        """How much of the excess each field carries."""
        weights: dict[str, Decimal] = defaultdict(Decimal)
        for sign, side in ((ONE, self.amounts), (-ONE, self.limits)):
            for one in side:
                for path in one.paths:
                    weights[path] += (-sign if self.is_floor else sign) * one.value
        return weights


def explain(bounds: Sequence[Bound], slips: Mapping[str, Sequence[Decimal]]) -> Iterator[tuple[Bound, list[Slip]]]:
    """Each broken bound with the likeliest slips: those that mend the most bounds and break none.

    A bound that an earlier one's slip would mend too is left out.
    """
    broken = [bound for bound in bounds if bound.excess > ZERO]
    if not broken:
        return
    touched: dict[str, list[tuple[Bound, Decimal]]] = defaultdict(list)
    for bound in bounds:
        for path, weight in bound.weights().items():
            touched[path].append((bound, weight))
    mended = _mended({path: slips.get(path, ()) for bound in broken for path in bound.weights()}, touched)
    explained: set[Bound] = set()
    for bound in broken:
        if bound not in explained:
            if not (suspects := _likeliest(bound, slips, mended)):
                others = dict.fromkeys(_sole_fields(bound), _OTHER_POWERS)
                mended |= _mended(others, touched)
                suspects = _likeliest(bound, others, mended)
            explained.update(other for slip in suspects for other in mended[slip])
            yield bound, suspects


def _sole_fields(bound: Bound) -> list[str]:
    """None if a side is empty, since then something is missing."""
    sides = (bound.amounts, bound.limits) if bound.amount and bound.limit else ()
    return [side[0].paths[0] for side in sides if len(side) == 1 and side[0].paths]


def _mended(
    slips: Mapping[str, Sequence[Decimal]], touched: Mapping[str, Sequence[tuple[Bound, Decimal]]]
) -> dict[Slip, set[Bound]]:
    """The bounds that each slip would mend, unless it would break another."""
    mended = {}
    for path, factors in slips.items():
        for factor in factors:
            holds = {bound: bound.excess + (factor - 1) * weight <= ZERO for bound, weight in touched[path]}
            if all(now or bound.excess > ZERO for bound, now in holds.items()):
                mended[path, factor] = {bound for bound, now in holds.items() if now and bound.excess > ZERO}
    return mended


def _likeliest(bound: Bound, slips: Mapping[str, Sequence[Decimal]], mended: Mapping[Slip, set[Bound]]) -> list[Slip]:
    weights = bound.weights()
    fitting = [(path, k) for path in weights for k in slips.get(path, ()) if bound in mended.get((path, k), ())]
    most = max((len(mended[slip]) for slip in fitting), default=0)
    # The slip that overshoots the bound least comes first, and speaks for its field.
    best = sorted((one for one in fitting if len(mended[one]) == most), key=lambda one: (1 - one[1]) * weights[one[0]])
    return list({path: (path, factor) for path, factor in reversed(best)}.values())[::-1][:_MOST_SUSPECTS]
