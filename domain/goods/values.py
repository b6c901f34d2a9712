"""What a tonne of a good carries into whatever is made from it."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from decimal import Decimal

from domain.numbers import UNKNOWN, ZERO, ratio, reported, total
from domain.result.details import PerTonne

PLACES = 5  # Annex II A.1(8).


@dataclass(frozen=True)
class Carried:
    """In tCO2e per tonne. The last three are the parts that stem from default values, and from actual electricity."""

    direct: Decimal = ZERO
    indirect: Decimal = ZERO
    sefa: Decimal = ZERO
    default_direct: Decimal = ZERO
    default_indirect: Decimal = ZERO
    actual_indirect: Decimal = ZERO

    @property
    def total(self) -> Decimal:
        return self.direct + self.indirect

    @property
    def default_share(self) -> Decimal:
        return ratio(self.default_direct + self.default_indirect, self.total, ZERO)

    def per_tonne(self) -> PerTonne:
        direct, indirect, sum_, sefa = (
            reported(one, PLACES) for one in (self.direct, self.indirect, self.total, self.sefa)
        )
        return PerTonne(direct=direct, indirect=indirect, total=sum_, sefa=sefa)


PARTS = tuple(field.name for field in fields(Carried))
NOT_KNOWN = Carried(*(UNKNOWN for _ in PARTS))


def weighted_average(weighted: Iterable[tuple[Decimal, Carried]]) -> Carried:
    """Art. 14(1) and (2). What has no weight has no part in it, even if its values are unknown."""
    rows = [(tonnes, astuple(values)) for tonnes, values in weighted if not tonnes.is_zero()]
    tonnes = total(weight for weight, _ in rows)
    return Carried(*(ratio(total(weight * row[n] for weight, row in rows), tonnes, ZERO) for n in range(len(PARTS))))
