"""Where emissions go: the places that entries name, and their shares (Annex III A.1)."""

from collections.abc import Mapping
from decimal import Decimal

from domain.activity.energy import EnergyUnit, HeatFlow, WasteGasFlow
from domain.activity.fields import Entry, Part
from domain.activity.processes import Process
from domain.activity.values import NON_CBAM, OUTSIDE
from domain.context import Context
from domain.findings import act
from domain.numbers import ONE, UNKNOWN, ZERO, exceeds, known, ratio, shown, total
from domain.quantities import Quantity, base_unit
from domain.trace import term

# Thirds written as 33.333333 % are meant to be whole.
_SHARE_TOLERANCE = Decimal("1e-7")
_METER_TOLERANCE = Decimal("0.05")
_KINDS: tuple[type[Entry], ...] = (Process, EnergyUnit)


def is_place(ctx: Context, path: str, id: str, *reserved: str) -> bool:
    """Whether the id names a process, an energy unit or one of these reserved places. If not, that is an error."""
    what = " or ".join(["a process or energy unit", *(f"'{place}'" for place in reserved)])
    return id in reserved or ctx.find(path, id, _KINDS, what) is not None


def ends_of(ctx: Context, flow: HeatFlow | WasteGasFlow, *, open_ended: bool = False) -> tuple[str, str] | None:
    """The sender and the receiver of a flow, or None with an error."""
    ends = {"from": flow.from_, "to": flow.to or (OUTSIDE if open_ended else None)}
    found = []
    for name, id in ends.items():
        if id is None:
            ctx.missing(flow, name)
        elif is_place(ctx, flow.at(name), id, NON_CBAM, OUTSIDE):
            found.append(id)
    if len(found) == 2 and found[0] == found[1] and not open_ended:
        ctx.error(
            "flow_within_place", flow.at("to"), "A flow leads from one place to another. Leave out what stays inside."
        )
        return None
    return (found[0], found[1]) if len(found) == 2 else None


def whole(ctx: Context, path: str, parts: Mapping[str, Quantity]) -> dict[str, Decimal]:
    """Percentages that must add up to 100 %, as fractions."""
    sum_ = total(part.value for part in parts.values())
    if abs(sum_ - ONE) > _SHARE_TOLERANCE:
        message = f"The shares add up to {shown(sum_ * 100, 6)} %, not to 100 %."
        return dict.fromkeys(parts, ctx.error("shares_incomplete", path, message, act("Annex III A.1")))
    return {name: part.value / sum_ for name, part in parts.items()}


def shares_of(
    ctx: Context,
    entry: Part,
    used_in: Mapping[str, Quantity | None] | None,
    amount: Decimal = ONE,
    dimension: str | None = "share",
) -> dict[str, Decimal] | None:
    """The fraction that each place of `used_in` takes, or None if the places are not known."""
    path = entry.at("used_in")
    if not used_in:
        ctx.missing(entry, "used_in", f"Name the process or energy unit, or '{NON_CBAM}'. Of several, give each part.")
        return None
    places = [is_place(ctx, path if len(used_in) == 1 else f"{path}.{id}", id, NON_CBAM) for id in used_in]
    if not all(places):
        return None
    parts = {id: part for id, part in used_in.items() if part is not None}
    rest = [id for id in used_in if id not in parts]
    dimensions = {part.dimension for part in parts.values()}
    if len(rest) > 1:
        return dict.fromkeys(used_in, ctx.error("shares_incomplete", path, "Only one place can take the rest."))
    if dimensions <= {"share"}:
        return _with_rest(ctx, path, parts, rest[0], ONE) if rest else whole(ctx, path, parts)
    if dimension is None:
        return dict.fromkeys(used_in, UNKNOWN)
    if dimensions != {dimension}:
        message = (
            f"Give every part as a percentage, or every part as a meter reading in a unit like {base_unit(dimension)}."
        )
        return dict.fromkeys(used_in, ctx.error("wrong_dimension", path, message))
    return _with_rest(ctx, path, parts, rest[0], amount) if rest else _reconciled(ctx, entry, parts, amount, dimension)


def _with_rest(
    ctx: Context, path: str, parts: Mapping[str, Quantity], rest: str, amount: Decimal
) -> dict[str, Decimal]:
    if exceeds(total(part.value for part in parts.values()), amount):
        message = "The other parts add up to more than the whole, so the rest would be negative."
        return dict.fromkeys([*parts, rest], ctx.error("shares_incomplete", path, message, act("Annex III A.1")))
    shares = {id: ratio(part.value, amount, ZERO) for id, part in parts.items()}
    return shares | {rest: ONE - total(shares.values())}


def _reconciled(
    ctx: Context, entry: Part, parts: Mapping[str, Quantity], amount: Decimal, dimension: str
) -> dict[str, Decimal]:
    """Annex III Eq. 41-42: sub-meters are scaled alike, so that they meet the installation's total."""
    path, unit, metered = entry.at("used_in"), base_unit(dimension), total(part.value for part in parts.values())
    if metered.is_zero():
        if exceeds(amount, ZERO):
            return dict.fromkeys(parts, ctx.error("shares_incomplete", path, "Every sub-meter reads zero."))
        return dict.fromkeys(parts, ZERO)
    inputs = [
        term("Installation", amount, unit),
        *(term(id, part.value, unit, path=f"{path}.{id}") for id, part in parts.items()),
    ]
    factor = amount / metered
    ctx.step(
        entry.at("reconciliation"),
        "Reconciliation factor",
        factor,
        "",
        "RecF = D_inst / Σ D_pp",
        act("Annex III Eq. 41-42"),
        inputs,
    )
    if known(factor) and abs(factor - ONE) > _METER_TOLERANCE:
        message = (
            f"The sub-meters add up to {shown(metered)} {unit}, against {shown(amount)} {unit} in all. "
            "They were scaled "
            "to meet it. If a consumer has no meter, add it with 'rest'."
        )
        ctx.warn("meters_disagree", path, message, act("Annex III Eq. 41"))
    return {id: part.value / metered for id, part in parts.items()}
