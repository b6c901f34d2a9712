"""A carbon content against what the stream's name says it is. The limits are this product's own."""

import re
from decimal import Decimal

from domain.activity.streams import SourceStream
from domain.context import Context
from domain.findings import act
from domain.quality.kinds import words_of

_METAL_OR_ROCK = r"\b(steel|scrap|slag|ore|sinter|iron|billets?|slabs?|dri|hbi)\b"
_CARBON = r"\b(coke|coal|anthracite|graphite|electrodes?|anodes?)\b"
# What a name stands for, the words that mark it, and the limits in percent. Pure siderite holds 10.4 %.
_KINDS = (("metal, ore or slag", _METAL_OR_ROCK, 0, 12), ("coke, coal or electrodes", _CARBON, 10, 100))
# With one of these, the marking word only says where something else comes from or goes.
_SOMETHING_ELSE = (
    r"gas|oil|fuel|ash|dust|sludge|tar\b|plastic|t[yi]re|wood|lime|dolomit|carb|char|water|mix|waste|slurry"
)


def check_carbon_content(ctx: Context, stream: SourceStream) -> bool:
    """True if it warned. A stream that names its standard material is compared with that instead."""
    stated = stream.carbon_content
    if stream.material or not (stated and stated.number and stated.dimension in ("share", "carbon/mass")):
        return False
    words = words_of(stream)
    kinds = [kind for kind in _KINDS if re.search(kind[1], words)]
    if len(kinds) != 1 or re.search(_SOMETHING_ELSE, words):
        return False
    what, _, least, most = kinds[0]
    if Decimal(least) <= 100 * stated.value <= most:
        return False
    message = (
        f"By its name this is {what}, with {least} to {most} % of carbon, but {stated} is entered. "
        "Are a fraction, a percentage and kg per tonne mixed up?"
    )
    ctx.warn("factor_unusual", stream.at("carbon_content"), message, f"{act('Annex II A.2')}; physical bounds")
    return True
