"""What each process makes: its goods, their functional unit and the activity level (Art. 4, Annex II F)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, cached_property

from domain.activity.fields import Part
from domain.activity.processes import Consignment, Good, Process
from domain.context import Context, stated
from domain.findings import act
from domain.numbers import ONE, UNKNOWN, exceeds, known, shown, total
from domain.quantities import Quantity
from domain.reference import values
from domain.reference.boundaries import boundary_of
from domain.reference.cn_codes import format_cn_code
from domain.trace import term

CN_DIGITS = 8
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

    @property
    def in_annex_ii(self) -> bool:
        return self.kind is not None and self.kind.in_annex_ii


@dataclass(frozen=True)
class _Choice:
    """The goods that some CN codes name, their activity level, and the codes that name none."""

    products: list[Product]
    activity_level: Decimal
    strange: list[str]


@dataclass(frozen=True)
class Production:
    process: Process
    products: list[Product]
    activity_level: Decimal
    intermediate_kinds: list[values.Good | None]
    _choices: dict[frozenset[str], _Choice] = field(default_factory=dict)

    @cached_property
    def categories(self) -> set[str]:
        """Of all that it makes, intermediates included."""
        kinds = [*(product.kind for product in self.products), *self.intermediate_kinds]
        return {kind.category for kind in kinds if kind}

    @cached_property
    def functional_unit(self) -> str | None:
        return next((product.kind.functional_unit for product in self.products if product.kind), None)

    @property
    def tonnes(self) -> Decimal:
        tonnes = total(product.amount for product in self.products)
        return tonnes if known(tonnes) or not self.process.total_output else self.process.total_output.value

    def sharing(self, ctx: Context, entry: Part, codes: frozenset[str]) -> tuple[list[Product], Decimal]:
        """The goods that share a precursor or an intermediate, and their activity level."""
        if not codes:
            return self.products, UNKNOWN if ctx.dropped(entry, "for") else self.activity_level
        if codes not in self._choices:
            self._choices[codes] = self._choose(sorted(codes))
        choice = self._choices[codes]
        if choice.strange and None in self._by_code:
            # The good that is meant may be the one whose own code has an error.
            return self.products, UNKNOWN
        if choice.strange or choice.activity_level.is_zero():
            message = f"This process makes none of {', '.join(map(format_cn_code, choice.strange or sorted(codes)))}."
            return self.products, ctx.error("unknown_reference", entry.at("for"), message)
        return choice.products, choice.activity_level

    @cached_property
    def _by_code(self) -> dict[str | None, list[Product]]:
        found = defaultdict(list)
        for product in self.products:
            found[product.entry.cn_code and product.entry.cn_code[:CN_DIGITS]].append(product)
        return dict(found)

    def _choose(self, codes: list[str]) -> _Choice:
        named = {
            code: [one for one in self._by_code.get(code[:CN_DIGITS], ()) if is_same_code(one.entry.cn_code, code)]
            for code in codes
        }
        chosen = list({one.entry.path: one for products in named.values() for one in products}.values())
        strange = [code for code, products in named.items() if not products]
        return _Choice(chosen, total(product.activity_level for product in chosen), strange)


def is_same_code(code: str | None, other: str) -> bool:
    """A CN code stands for all of its TARIC codes."""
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
    intermediates = [classify(ctx, entry, entry.cn_code) for entry in process.intermediates]
    production = Production(process, products, level, intermediates)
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
    found: set[str] = set()
    waiting = [category]
    while waiting:
        fresh = set(boundary_of(waiting.pop()).precursors) - found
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
