"""What each process makes: its goods, their functional unit and the activity level (Art. 4, Annex II F)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from domain.activity.fields import Part
from domain.activity.processes import Consignment, Good, Process
from domain.context import Context, stated
from domain.findings import act
from domain.numbers import ONE, UNKNOWN, exceeds, known, shown, total
from domain.quantities import Quantity
from domain.reference import values
from domain.reference.boundaries import boundaries, boundary_of
from domain.reference.cn_codes import format_cn_code
from domain.trace import term

KG_PER_TONNE = Decimal(1000)
WIDEST_RANGE = Decimal("0.10")  # Annex III B, below Eq. 66.
_OUTPUT_TOLERANCE = Decimal("0.001")


@dataclass
class Product:
    """A good of a process. `content` is its functional units per tonne; electricity has 1, and its kWh as `amount`."""

    entry: Good
    kind: values.Good | None
    amount: Decimal
    content: Decimal
    # False where the good itself has an error that leaves its figures open.
    is_sound: bool = True

    @property
    def activity_level(self) -> Decimal:
        return self.amount * self.content

    @property
    def is_electricity(self) -> bool:
        return self.kind is not None and self.kind.functional_unit == "kWh"


@dataclass(frozen=True)
class Production:
    process: Process
    products: list[Product]
    activity_level: Decimal

    @property
    def categories(self) -> set[str]:
        return {product.kind.category for product in self.products if product.kind}

    @property
    def functional_unit(self) -> str | None:
        return next((product.kind.functional_unit for product in self.products if product.kind), None)

    @property
    def tonnes(self) -> Decimal:
        tonnes = total(product.amount for product in self.products)
        return tonnes if known(tonnes) or not self.process.total_output else self.process.total_output.value

    def sharing(self, ctx: Context, entry: Part, codes: Sequence[str]) -> tuple[list[Product], Decimal]:
        """The goods that share a precursor or an intermediate, and their activity level."""
        if not codes:
            return self.products, UNKNOWN if ctx.dropped(entry, "for") else self.activity_level
        chosen = [one for one in self.products if any(_same_code(one.entry.cn_code, code) for code in codes)]
        strange = [code for code in codes if not any(_same_code(one.entry.cn_code, code) for one in chosen)]
        level = total(product.activity_level for product in chosen)
        if strange or level.is_zero():
            message = f"This process makes none of {', '.join(map(format_cn_code, strange or codes))}."
            return self.products, ctx.error("unknown_reference", entry.at("for"), message)
        return chosen, level


def _same_code(code: str | None, other: str) -> bool:
    return code is not None and (code.startswith(other) or other.startswith(code))


def classify(ctx: Context, entry: Part, cn_code: str | None) -> values.Good | None:
    if cn_code is None:
        ctx.missing(entry, "cn_code")
        return None
    return ctx.look_up(entry.at("cn_code"), lambda: ctx.reference.good(cn_code))


def productions(ctx: Context) -> list[Production]:
    found = [_production(ctx, process) for process in ctx.data.processes]
    _check_one_process_per_code(ctx, found)
    return found


def _production(ctx: Context, process: Process) -> Production:
    products = [_product(ctx, good) for good in process.goods]
    level = total(product.activity_level for product in products)
    if process.cbam and not products:
        ctx.missing(process, "goods", "Add what the process makes, or say cbam: false.")
    elif products and not process.cbam:
        level = ctx.error("conflicting_values", process.at("goods"), "A process with cbam: false has no goods.")
    elif products and level.is_zero():
        message = "The activity level is zero, so no good can carry the emissions."
        level = ctx.error("no_production", products[0].entry.at("quantity"), message, act("Annex III Eq. 57"))
    elif process.total_output and products:
        level = _with_total_output(ctx, process, products, process.total_output.value, level)
    if not _fit_together(ctx, process, products):
        level = UNKNOWN
    production = Production(process, products, level)
    if products:
        inputs = [
            term(one.entry.label, one.activity_level, production.functional_unit or "", path=one.entry.at("quantity"))
            for one in products
        ]
        if not known(*(product.amount for product in products)) and process.total_output:
            inputs = [stated("Total output", process, "total_output")]
        label, unit = f"Activity level of {process.label}", production.functional_unit or ""
        ctx.step(
            process.at("activity_level"), label, level, unit, "AL = Σ quantity × content", act("Annex II F"), inputs
        )
    return production


def _with_total_output(
    ctx: Context, process: Process, products: list[Product], output: Decimal, level: Decimal
) -> Decimal:
    tonnes, contents = total(product.amount for product in products), {product.content for product in products}
    if not known(tonnes):
        return output * contents.pop() if len(contents) == 1 and output else UNKNOWN
    if exceeds(abs(tonnes - output), output * _OUTPUT_TOLERANCE):
        message = (
            f"The goods add up to {shown(tonnes)} t, not to the total output of {shown(output)} t. "
            "The goods' figures count."
        )
        ctx.warn("output_differs", process.at("total_output"), message, act("Annex II F"))
    return level


def _product(ctx: Context, good: Good) -> Product:
    kind, amount = classify(ctx, good, good.cn_code), ctx.need(good, "quantity")
    if kind is None:
        return Product(good, None, amount, UNKNOWN)
    is_electricity = kind.functional_unit == "kWh"
    if good.quantity and good.quantity.dimension != ("energy" if is_electricity else "mass"):
        message = f"{kind.category_name} is counted in {'MWh' if is_electricity else 'tonnes'}."
        amount = ctx.error("wrong_dimension", good.at("quantity"), message, act("Art. 4"))
    elif good.quantity and is_electricity:
        amount = good.quantity.to("kWh")
    content = content_of(ctx, good, kind)
    _check_range(ctx, good, kind, content)
    return Product(good, kind, amount, content)


def nitrogen_per_tonne(content: Quantity) -> Decimal:
    """In kg N per tonne, from a percentage or from kgN/t."""
    return content.value * (KG_PER_TONNE if content.dimension == "share" else ONE)


def content_of(ctx: Context, entry: Good | Consignment, kind: values.Good) -> Decimal:
    """Functional units per tonne (Annex III Eq. 64-66)."""
    if kind.functional_unit == "t clinker" and kind.category != "cement_clinker":
        return ctx.need(entry, "clinker_content", hint="Cement is counted by the clinker in it (Art. 4(5)).")
    if kind.functional_unit != "kg N":
        return ONE
    if entry.nitrogen_content is None:
        return ctx.missing(entry, "nitrogen_content", "This good is counted by the nitrogen in it.", act("Art. 4(4)"))
    if exceeds(content := nitrogen_per_tonne(entry.nitrogen_content), KG_PER_TONNE):
        return ctx.error("out_of_range", entry.at("nitrogen_content"), "A tonne holds at most 1000 kg of nitrogen.")
    return content


def _check_range(ctx: Context, good: Good, kind: values.Good, content: Decimal) -> None:
    if not good.composition_range or kind.functional_unit not in ("kg N", "t clinker"):
        return
    low, high = sorted(nitrogen_per_tonne(limit) / KG_PER_TONNE for limit in good.composition_range)
    share = content / KG_PER_TONNE if kind.functional_unit == "kg N" else content
    path, basis = good.at("composition_range"), act("Annex III B")
    if exceeds(high - low, WIDEST_RANGE):
        ctx.error(
            "composition_range",
            path,
            f"The range spans {shown((high - low) * 100)} points. At most ten are allowed.",
            basis,
        )
    if exceeds(low, share) or exceeds(share, high):
        ctx.error("composition_range", path, f"The range does not hold the content of {shown(share * 100)} %.", basis)


@cache
def _upstream(category: str) -> frozenset[str]:
    """The other categories that go into this one, at any remove."""
    known_categories = {boundary.category for boundary in boundaries()}
    found: set[str] = set()
    waiting = [category]
    while waiting:
        current = waiting.pop()
        fresh = set(boundary_of(current).precursors) - found if current in known_categories else set()
        found |= fresh
        waiting += fresh
    return frozenset(found - {category})


def _fit_together(ctx: Context, process: Process, products: list[Product]) -> bool:
    kinds = {one.kind.category: (one.entry, one.kind) for one in products if one.kind}
    units = sorted({kind.functional_unit for _, kind in kinds.values()})
    for good, kind in kinds.values():
        for _, other in kinds.values():
            if kind.category in _upstream(other.category):
                message = (
                    f"One process cannot sell both {other.category_name.lower()} and its precursor, "
                    f"{kind.category_name.lower()}. Make them two processes."
                )
                ctx.error("joint_process_not_allowed", good.at("cn_code"), message, act("Art. 4(9)"))
                return False
    if len(units) > 1:
        message = (
            f"The goods of one process share one functional unit, but these have {' and '.join(units)}. "
            "Split the process."
        )
        ctx.error("functional_units_differ", process.at("goods"), message, act("Art. 4(1)"))
    return len(units) <= 1


def _check_one_process_per_code(ctx: Context, found: Iterable[Production]) -> None:
    first: dict[str, tuple[Process, Product]] = {}
    for production in found:
        for product in production.products:
            if product.kind is None:
                continue
            process, earlier = first.setdefault(product.kind.cn_code, (production.process, product))
            if process is not production.process:
                message = (
                    f"{format_cn_code(product.kind.cn_code)} is also made in '{process.label}'. "
                    "All goods of one CN code "
                    "belong to one process, whatever their route or article number: merge the processes."
                )
                ctx.error("process_split", product.entry.at("cn_code"), message, act("Art. 4(6)"))
                product.is_sound = earlier.is_sound = False
