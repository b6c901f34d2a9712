"""Share the sources among the processes. The workbook does not link them: it has one typed total for each process."""

from collections.abc import Mapping
from decimal import Decimal

from api.formats.workbook.draft import Draft, written
from api.formats.workbook.emissions import Emitter
from api.formats.workbook.inputs import ProcessInput
from domain.activity.values import NON_CBAM
from domain.drafts.entries import Entry
from domain.numbers import ZERO, exceeds, known, rounded, shown, total

# Typed totals are rounded, so they may miss the sources' sum by a tonne or two.
_SLACK_TONNES = Decimal(2)
_SLACK_SHARE = Decimal("0.0001")


def attribute(draft: Draft, emitters: list[Emitter], places: list[tuple[ProcessInput, Entry]]) -> None:
    """Give each source its `used_in`. `places` has the entry that takes each process's emissions."""
    typed = {entry["id"]: process.emissions.value for process, entry in places}
    shared = [emitter for emitter in emitters if not _sent_home(emitter, places, typed)]
    stated = {place: value for place, value in typed.items() if known(value)}
    untyped = [(process, entry) for process, entry in places if entry["id"] not in stated]
    emitted = total(emitter.emissions for emitter in shared)
    rest = emitted - total(stated.values())
    slack = max(_SLACK_TONNES, abs(emitted) * _SLACK_SHARE) if emitters and known(emitted) else ZERO
    # A process whose total is blank emits nothing, if the others account for everything.
    in_doubt = [process for process, _ in untyped if process.emissions.problem or not exceeds(slack, rest)]
    if shared and untyped and len(places) == 1:
        _give_all_to(draft, shared, *untyped[0])
    elif shared and in_doubt:
        _ask_where(draft, shared, in_doubt[0])
    else:
        if exceeds(rest, slack):
            _leave_unattributed(draft, stated, rest)
        elif exceeds(-rest, slack):
            _add_unexplained(draft, places, stated, -rest)
        _note_if_unchecked(draft, emitted)
        _share(draft, shared, stated)
    for process, entry in untyped if not shared else ():
        draft.copy(_typed_source(draft, process, entry), "emissions", process.emissions, "tCO2e", needed=True)


def _share(draft: Draft, shared: list[Emitter], stated: dict[str, Decimal]) -> None:
    for emitter in shared:
        if any(stated.values()) or len(stated) == 1:
            emitter.entry["used_in"] = shares(stated)
        else:
            draft.ask(emitter.entry, "used_in", f"Where is '{emitter.entry['name']}' used? No process has emissions.")


def shares(weights: Mapping[str, Decimal]) -> str | dict[str, str]:
    """One id, or percentages that add up to exactly 100."""
    weights = {place: weight for place, weight in weights.items() if weight} or weights
    if len(weights) == 1:
        return next(iter(weights))
    whole = total(weights.values())
    parts = {place: rounded(100 * weight / whole, 8) for place, weight in weights.items()}
    parts[max(weights, key=weights.__getitem__)] += 100 - total(parts.values())
    return {place: written(part, "%") for place, part in parts.items()}


def _sent_home(emitter: Emitter, places: list[tuple[ProcessInput, Entry]], typed: dict[str, Decimal]) -> bool:
    """PFC comes from the smelter and N2O from the nitric acid plant, if there is one such and its total covers them."""
    homes = [entry["id"] for process, entry in places if process.category == emitter.home]
    if len(homes) != 1 or not known(typed[homes[0]], emitter.emissions):
        return False
    if emitter.emissions > typed[homes[0]] + _SLACK_TONNES:
        return False
    emitter.entry["used_in"] = homes[0]
    typed[homes[0]] = max(ZERO, typed[homes[0]] - emitter.emissions)
    return True


def _give_all_to(draft: Draft, shared: list[Emitter], process: ProcessInput, place: Entry) -> None:
    for emitter in shared:
        emitter.entry["used_in"] = place["id"]
    cause = process.emissions.problem or "it is empty"
    draft.notes.append(f"{process.emissions.place} cannot be used: {cause}. All sources go to the only process.")


def _ask_where(draft: Draft, shared: list[Emitter], process: ProcessInput) -> None:
    problem = f"it gives the emissions of '{process.name}', and {process.emissions.problem or 'it is empty'}"
    for emitter in shared:
        draft.ask_again(emitter.entry, "used_in", process.emissions.place, problem)


def _leave_unattributed(draft: Draft, stated: dict[str, Decimal], rest: Decimal) -> None:
    stated[NON_CBAM] = rest
    draft.notes.append(
        f"The sources emit {shown(rest, 0)} tCO2e more than is typed for the processes. That part of each is entered "
        f"as used elsewhere in the installation ({NON_CBAM}). If it feeds a boiler or a generator, enter that unit."
    )


def _add_unexplained(
    draft: Draft, places: list[tuple[ProcessInput, Entry]], stated: dict[str, Decimal], excess: Decimal
) -> None:
    """Scaling the typed totals down to the sources would lower emissions on a doubt, so the excess is kept."""
    whole = total(stated.values())
    for process, entry in places:
        if stated.get(entry["id"]):
            part = excess * stated[entry["id"]] / whole
            source = _typed_source(draft, process, entry)
            draft.put(source, "emissions", written(part, "tCO2e"), process.emissions.place)


def _typed_source(draft: Draft, process: ProcessInput, place: Entry) -> Entry:
    source = draft.add(draft.data, "emission_sources", f"Other emissions of {process.name}")
    source |= {"method": "other", "used_in": place["id"]}
    message = (
        f"How were these emissions of '{process.name}' determined? The workbook's source streams do not account for "
        f"them ({process.emissions.place}). Say how, or replace this entry by the fuels and materials behind it."
    )
    draft.ask(source, "justification", message)
    return source


def _note_if_unchecked(draft: Draft, emitted: Decimal) -> None:
    if not known(emitted):
        draft.notes.append(
            "The sources' sum could not be checked against the emissions typed for the processes, because a source "
            "is incomplete. All of each source is attributed to the processes."
        )
