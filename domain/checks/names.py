"""What an entry's id or name says that it is."""

import re

from domain.activity.fields import Entry

CARBON_DIOXIDE = r"l?co2|co₂|carbon dioxide|dry ice"
# These tell where a thing comes from or what it is like, not what it is: methanol from CO2, low-CO2 steel.
_ASIDE = re.compile(
    r"(?<=\S) \(?(from|for|by|after|with|without)\b.*"
    r"|\b(low|no|zero) \w+"
    r"|\b\w+ (free|neutral|reduced|based|derived|treated|evaporated|dried|crack\w*|reform\w*|transfer (fluid|oil))\b"
)


def is_named(entry: Entry, pattern: str) -> bool:
    """Whether its id or its name calls it one of these things."""
    names = (re.sub(r"[_\s-]+", " ", name[:255]).lower() for name in (entry.id, entry.name) if name)
    return any(re.search(rf"\b({pattern})\b", _ASIDE.sub("", name)) for name in names)
