"""What a form asks before it saves a value that is easily misunderstood. Each question shows until it is answered."""

from dataclasses import dataclass
from decimal import Decimal

from api.web.editor.draft import Draft
from api.web.editor.numbers import Numbers
from api.web.editor.places import Data
from api.web.editor.tailoring import default_value_of
from api.web.filters import Choice, figure
from api.web.forms import Form
from domain.numbers import fixed, trimmed
from domain.quantities import parse_quantity

DECIMAL_MARK = "_decimal_mark"
CALORIFIC_BASIS = "_calorific_basis"
NET_SHARE = "_net_share"
ZERO = "_zero"
_INVOICED = ("kWh", "MWh", "GWh")
# No fuel's net calorific value is this far below its gross value, so a lower share is a slip of the hand.
_LOWEST_NET_SHARE = 50


@dataclass(frozen=True)
class Question:
    name: str
    text: str
    hint: str
    options: list[Choice]
    follow_up: Choice | None = None
    """The name, label and hint of a percentage that the last option needs."""


def asked(form: Form, question: Question) -> list[Question]:
    if form.text(question.name) not in [option.value for option in question.options]:
        form.error(question.name, "Choose an answer, then save again.")
    return [question]


def about_numbers(form: Form, numbers: Numbers) -> list[Question]:
    """Ask about the first number whose mark nothing has settled."""
    if not numbers.doubtful:
        return []
    text = numbers.doubtful[0]
    used, other = ("comma", "dot") if "," in text else ("dot", "comma")
    whole, decimals = text[:-4], text[-3:].rstrip("0")
    # Neither option may look like what was typed, or people choose it without reading.
    small = f"{whole} point {decimals}" if decimals else whole
    options = [
        Choice(other, figure(whole + text[-3:]), f"The {used} sets the thousands apart."),
        Choice(used, small, f"The {used} is the decimal mark."),
    ]
    hint = "It can be read in two ways. This browser will remember how you write numbers."
    return asked(form, Question(DECIMAL_MARK, f"What does {text} mean?", hint, options))


def about_invoiced_gas(form: Form, streams: list[tuple[Data, Data]]) -> list[Question]:
    """Invoices give kWh by gross calorific value, and the act's factors are by net. Converts if the answer is gross.

    `streams` holds each stream as it was stored and as it is now typed.
    """
    typed = [(stream, block, name) for before, stream in streams for block, name in _invoiced(before, stream)]
    if not typed:
        return []
    options = [
        Choice("net", "Net calorific value", "Also called the lower heating value."),
        Choice("gross", "Gross calorific value", "The higher heating value, which most gas invoices use."),
    ]
    share = Choice(NET_SHARE, "If gross: net as a share of gross", "Your supplier states it. Natural gas has about 90.")
    text = f"Is {typed[0][1][typed[0][2]]} by net or by gross calorific value?"
    question = Question(CALORIFIC_BASIS, text, "Emission factors are by net calorific value.", options, share)
    if form.text(CALORIFIC_BASIS) == "gross" and (percent := _net_share(form)):
        for stream, block, name in typed:
            gross = parse_quantity(block[name])
            block[name] = f"{trimmed(gross.number * percent / 100, 9):f} {gross.unit.symbol}"
            note = f"{gross} by gross calorific value was converted to net at {fixed(percent)} %."
            stream["description"] = f"{stream.get('description', '')}\n{note}".strip()
    return asked(form, question)


def _invoiced(before: Data, stream: Data) -> list[tuple[Data, str]]:
    """The quantities in kWh that are newly typed. Those already stored are net."""
    blocks = [stream, stream.get("stock", {}), *stream.get("batches", ())]
    old = str([before.get(name) for name in ("quantity", "stock", "batches")])
    found = [
        (block, name)
        for block in blocks
        for name in ("quantity", "received", "dispatched", "opening", "closing")
        if name in block and parse_quantity(block[name]).unit.symbol in _INVOICED
    ]
    return [(block, name) for block, name in found if f"'{parse_quantity(block[name])}'" not in old]


def _net_share(form: Form) -> Decimal | None:
    percent = form.number(NET_SHARE)
    if percent is not None and _LOWEST_NET_SHARE <= percent <= 100:
        return percent
    form.error(NET_SHARE, f"Enter a percentage between {_LOWEST_NET_SHARE} and 100.")
    return None


def about_zero(form: Form, draft: Draft, precursors: list[tuple[Data, Data]]) -> list[Question]:
    """People type 0 for a value that they do not know. Takes the actual values out if the default is chosen."""
    zeros = [precursor for before, precursor in precursors if _is_zero(precursor) and not _is_zero(before)]
    if not zeros:
        return []
    value = default_value_of(draft, zeros[0]) if len(zeros) == 1 else ""
    options = [
        Choice("default", "No, I do not know them", f"Use the default value{f' of {value}' if value else ''}."),
        Choice("zero", "Yes, the supplier’s verified value is zero"),
    ]
    if form.text(ZERO) == "default":
        for precursor in zeros:
            del precursor["actual"]
    hint = "Very few precursors have none. An unknown value is not zero."
    return asked(form, Question(ZERO, "Are the precursor’s direct emissions really zero?", hint, options))


def _is_zero(precursor: Data) -> bool:
    direct = precursor.get("actual", {}).get("direct")
    return direct is not None and parse_quantity(direct).number == 0


def about_entries(form: Form, draft: Draft, list_name: str, changes: list[tuple[Data, Data]]) -> list[Question]:
    """The questions for entries of one list, each given as it was and as it is now. They must be free of faults."""
    if list_name == "source_streams":
        return about_invoiced_gas(form, changes)
    return about_zero(form, draft, changes) if list_name == "purchased_precursors" else []
