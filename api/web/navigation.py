"""The main navigation, by the roles of the organisation."""

from collections.abc import Collection
from typing import NamedTuple


class _Item(NamedTuple):
    text: str
    href: str
    roles: tuple[str, ...] = ()
    also_under: tuple[str, ...] = ()


class Link(NamedTuple):
    text: str
    href: str
    current: bool


# An item without roles is for everyone. Where two claim a path, the earlier is marked as current.
_ITEMS = (
    _Item("Home", "/"),
    _Item("Installations", "/installations", ("operator",), ("/reports",)),
    _Item("Verification", "/verification", ("verifier",), ("/reports",)),
    _Item("Disclosures", "/disclosures", ("operator",)),
    _Item("Suppliers", "/summaries", ("operator", "declarant"), ("/representatives",)),
    _Item("Imports", "/imports", ("declarant",)),
    _Item("Requests", "/requests", ("operator", "declarant")),
    _Item("Registry", "/registry", ("registry",)),
    _Item("Reference", "/reference"),
    _Item("Activity", "/events"),
    _Item("Organisation", "/organisation"),
    _Item("Administration", "/admin", ("admin",)),
)


def navigation(roles: Collection[str], path: str) -> list[Link]:
    items = [item for item in _ITEMS if roles and (not item.roles or set(item.roles) & set(roles))]
    current = next((item for item in items if _covers(item, path)), None)
    return [Link(item.text, item.href, item is current) for item in items]


def _covers(item: _Item, path: str) -> bool:
    return any(path == root or path.startswith(f"{root}/") for root in (item.href, *item.also_under))
