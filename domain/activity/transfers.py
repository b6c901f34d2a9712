"""CO2 sent away or received (Annex II B.8)."""

from typing import Annotated, Literal

from domain.activity.fields import Amount, Entry, field
from domain.activity.identity import Counterparty
from domain.activity.values import CarbonDioxide, Evidence, Share, Units, UsedInShares
from domain.quantities import Quantity

_OUT = {"direction": ["out"]}
_BALANCE = {"kind": ["transport_balance"]}


class ChainLoss(Entry):
    """CO2 lost between the installation and the store (Regulation 2018/2066, Annex IV 21 to 23)."""

    kind: Literal["vented", "fugitive", "leak", "transport_balance", "own_emissions"] | None = field(
        "Kind", "The chain's own fuel emissions are shown, but are not CO2 lost."
    )
    quantity: CarbonDioxide | None = field(
        "Quantity", applies={"kind": ["vented", "fugitive", "leak", "own_emissions"]}
    )
    rate_per_occurrence: Annotated[Quantity, Units("gCO2", "kgCO2", "g", "kg")] | None = field(
        "Loss per occurrence", "With the occurrences, in place of the quantity.", applies={"kind": ["fugitive"]}
    )
    occurrences: Amount | None = field(
        "Occurrences", "Pieces of equipment times time units in the year.", applies={"kind": ["fugitive"]}
    )
    rate: Annotated[Quantity, Units("tCO2/h", "kgCO2/h", "t/h")] | None = field(
        "Mean rate of the leak", "With the days, in place of the quantity.", applies={"kind": ["leak"]}
    )
    days: Amount | None = field("Days of leaking", applies={"kind": ["leak"]})
    uncertainty: Share | None = field("Uncertainty", "Above 7.5 % it raises the loss.", applies={"kind": ["leak"]})
    received: CarbonDioxide | None = field("Entered the network", applies=_BALANCE)
    delivered: CarbonDioxide | None = field("Left the network", applies=_BALANCE)
    in_transit: CarbonDioxide | None = field(
        "In transit", "On its way, and arriving before 1 February.", applies=_BALANCE
    )
    share: Share | None = field("Our share", "Of a shared network or store, by volume. 100 % if left empty.")


class Co2Transfer(Entry):
    """CO2 that leaves for storage or for a product that binds it, or that comes in from another installation."""

    direction: Literal["out", "in"] | None = field("Direction")
    purpose: Literal["storage", "bound", "other"] | None = field(
        "Purpose", "Only geological storage and permanent chemical binding are deducted (Annex II B.8.2)."
    )
    quantity: CarbonDioxide | None = field("Quantity")
    used_in: UsedInShares | None = field("Captured from, or used in")
    counterparty: Counterparty | None = field("The other party", "With a responsible person (Annex II B.8.3).")
    evidence: Evidence | None = field(
        "Evidence", "Outgoing: the chain of custody. Incoming: that the sender counted it as emitted."
    )
    retained_fraction: Share | None = field("Retained fraction", "The share proven stored or bound.", applies=_OUT)
    losses: list[ChainLoss] = field(
        "Losses in the chain", "In place of the retained fraction.", applies=_OUT, advanced=True, default=[]
    )
