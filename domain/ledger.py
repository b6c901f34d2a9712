"""The accounts in which emissions gather: one for each process, each energy unit and the rest of the installation."""

from dataclasses import dataclass, field
from decimal import Decimal

from domain.activity.document import ActivityData
from domain.activity.streams import SourceStream
from domain.activity.values import NON_CBAM, OUTSIDE
from domain.numbers import UNKNOWN, ZERO
from domain.trace import Term, term

TONNES = "tCO2e"


@dataclass
class Tally:
    """A sum that remembers its terms, for the trace."""

    value: Decimal = ZERO
    terms: list[Term] = field(default_factory=list)

    def add(self, name: str, value: Decimal, step: str | None = None, unit: str = TONNES) -> None:
        self.value += value
        self.terms.append(term(name, value, unit, step=step))


@dataclass
class Account:
    """The terms of Annex III Eq. 55 for one place, and what transfers and energy units need to know of its streams."""

    direct: Tally = field(default_factory=Tally)
    heat_in: Tally = field(default_factory=Tally)
    heat_out: Tally = field(default_factory=Tally)
    gas_in: Tally = field(default_factory=Tally)
    gas_out: Tally = field(default_factory=Tally)
    fuel: Tally = field(default_factory=Tally)
    fuels_without_energy: list[SourceStream] = field(default_factory=list)
    # CO2 that was calculated rather than measured in a stack, so that some of it can have been captured.
    calculated_fossil: Decimal = ZERO
    calculated_zero_rated: Decimal = ZERO


class Ledger:
    def __init__(self, data: ActivityData) -> None:
        places = [*(entry.key for entry in [*data.processes, *data.energy_units]), NON_CBAM, OUTSIDE]
        self._accounts = {place: Account() for place in places}
        self._spoilt = False
        self.installation = Tally()

    def __getitem__(self, place: str) -> Account:
        return self._accounts[place]

    def spoil(self) -> None:
        """Some emissions have no known place, so no place's emissions are known."""
        if not self._spoilt:
            self._spoilt = True
            for account in self._accounts.values():
                account.direct.add("An entry with an error", UNKNOWN)
                account.calculated_fossil = UNKNOWN
