"""Values that depend on each other: x = b + A x, solved exactly, loop by loop."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal

from domain.numbers import ONE, UNKNOWN, ZERO, known, total

Links = Mapping[str, Mapping[str, Decimal]]
# A pivot below this is zero but for the noise of quotients.
_VANISHING = Decimal("1e-35")


def groups(links: Links) -> Iterator[list[str]]:
    """The strongly connected components, each after those that it depends on (Tarjan, without recursion)."""
    order: dict[str, int] = {}
    low: dict[str, int] = {}
    open_nodes: list[str] = []
    for root in links:
        walk = [] if root in order else [(root, iter(links[root]))]
        while walk:
            node, rest = walk[-1]
            if node not in order:
                order[node] = low[node] = len(order)
                open_nodes.append(node)
            if (fresh := next((other for other in rest if other not in order), None)) is not None:
                walk.append((fresh, iter(links[fresh])))
                continue
            walk.pop()
            low[node] = min([low[node], *(low[other] for other in links[node] if other in low)])
            if low[node] == order[node]:
                group = []
                while node in low:
                    group.append(open_nodes.pop())
                    del low[group[-1]]
                yield group


def solve(
    constants: Mapping[str, Decimal],
    links: Links,
    unsolvable: Callable[[list[str]], object],
    allowed: Callable[[list[str]], bool] = lambda group: True,
) -> dict[str, Decimal]:
    """Each value is its constant plus its links times the other values. Links are not negative.

    A loop that is not `allowed` is unknown. So is one that feeds back all that it makes, and `unsolvable` is told.
    """
    values: dict[str, Decimal] = {}
    for group in groups(links):
        inside = set(group)
        rows = {node: {other: link for other, link in links[node].items() if other in inside} for node in group}
        given = {
            node: constants[node]
            + total(link * values[other] for other, link in links[node].items() if other not in inside)
            for node in group
        }
        if not any(rows.values()):
            values |= given
        elif not allowed(group) or not known(*(link for row in rows.values() for link in row.values())):
            values |= dict.fromkeys(group, UNKNOWN)
        elif solved := _eliminate(rows, given):
            values |= solved
        else:
            unsolvable(group)
            values |= dict.fromkeys(group, UNKNOWN)
    return values


def _eliminate(rows: dict[str, dict[str, Decimal]], given: dict[str, Decimal]) -> dict[str, Decimal] | None:
    """Substitute each node's equation into all the others, until only constants are left."""
    for node, row in rows.items():
        pivot = ONE - row.pop(node, ZERO)
        if pivot < _VANISHING:
            return None
        given[node] /= pivot
        for other in row:
            row[other] /= pivot
        for user, links in rows.items():
            if (link := links.pop(node, None)) is not None:
                given[user] += link * given[node]
                for other, onward in row.items():
                    links[other] = links.get(other, ZERO) + link * onward
    return given
