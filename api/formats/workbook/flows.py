"""Heat and waste gas. The workbook has what each process takes in and gives off, but not from or to where."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from api.formats.workbook.draft import Draft
from api.formats.workbook.inputs import Exchange, ProcessInput
from domain.activity.values import OUTSIDE
from domain.drafts.entries import Entry
from domain.numbers import known


@dataclass
class _End:
    process: Entry
    exchange: Exchange

    def take(self, other: "_End") -> Exchange:
        """As much of this end's quantity as the other end can take, off both."""
        taken = min(self.exchange.quantity.value, other.exchange.quantity.value)
        part = replace(self.exchange, quantity=replace(self.exchange.quantity, value=taken))
        for end in (self, other):
            left = end.exchange.quantity
            end.exchange = replace(end.exchange, quantity=replace(left, value=left.value - taken))
        return part


def add_flows(draft: Draft, processes: list[tuple[ProcessInput, Entry]]) -> None:
    heat = _paired([_End(e, p.heat_out) for p, e in processes], [_End(e, p.heat_in) for p, e in processes])
    for sender, receiver, exchange in heat:
        flow = _flow(draft, "heat_flows", "Heat", sender, receiver, exchange)
        draft.copy(flow, "emission_factor", exchange.factor, "tCO2/TJ")
        if not exchange.factor.blank:
            message = f"What proves the emission factor of '{flow['name']}'? Until you name it, it may not count."
            draft.ask(flow, "evidence", message, {"emission_factor": None})
    gas = _paired([_End(e, p.gas_out) for p, e in processes], [_End(e, p.gas_in) for p, e in processes])
    for sender, receiver, exchange in gas:
        flow = _flow(draft, "waste_gas_flows", "Waste gas", sender, receiver, exchange)
        draft.copy(flow, "emission_factor", exchange.factor, "tCO2/TJ", needed=sender is None)
        if sender:
            message = (
                f"What proves that the waste gas of '{sender['name']}' is used? Until you name it, nothing is deducted."
            )
            draft.ask(flow, "evidence", message)


def _paired(senders: list[_End], receivers: list[_End]) -> Iterator[tuple[Entry | None, Entry | None, Exchange]]:
    """What one process gives off goes to the others that take some in. None is the outside, which takes the rest."""
    for sender in senders:
        for receiver in receivers:
            ends = (sender.exchange.quantity, receiver.exchange.quantity)
            if sender.process is not receiver.process and all(end.stated and known(end.value) for end in ends):
                yield sender.process, receiver.process, sender.take(receiver)
    yield from ((end.process, None, end.exchange) for end in senders if end.exchange.quantity.stated)
    yield from ((None, end.process, end.exchange) for end in receivers if end.exchange.quantity.stated)


def _flow(
    draft: Draft, list_name: str, what: str, sender: Entry | None, receiver: Entry | None, exchange: Exchange
) -> Entry:
    ends = [f"{word} {end['name']}" for word, end in (("from", sender), ("to", receiver)) if end]
    flow = draft.add(draft.data, list_name, " ".join([what, *ends]), what)
    flow |= {"from": sender["id"] if sender else OUTSIDE, "to": receiver["id"] if receiver else OUTSIDE}
    draft.copy(flow, "quantity", exchange.quantity, "TJ")
    if sender and receiver:
        draft.notes.append(
            f"'{flow['name']}' is entered because the one process gives off what the other takes in. The workbook "
            "does not say where it flows."
        )
    else:
        end, verb = ("to", "receives") if sender else ("from", "supplies")
        message = (
            f"Who {verb} '{flow['name']}'? The workbook does not say, so it is entered as another installation. "
            f"Name that installation, or change '{end}' if it is on site."
        )
        draft.ask(flow, "counterparty", message, {end: OUTSIDE})
    return flow
