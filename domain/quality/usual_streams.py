"""The streams that a plant of a sector usually has (Regulation 2018/2066 Annex IV), and this one lacks."""

import re

from domain.context import Context
from domain.numbers import quoted
from domain.quality.basis import monitoring_regulation
from domain.quality.kinds import words_of
from domain.quality.plant import Place, Plant
from domain.quality.wording import joined

_FLUX = ("limestone or dolomite", r"lime|dolomit|co3|flux|carbonate")
_FUEL = ("fuels", r"combustion|gas|oil|coal|coke")
_ELECTRODES = ("electrodes", r"electrode|anode|paste")
_REDUCTANT = ("coke or another reducing agent", r"coke|coal|anthracite|reduc|carbon")
_FERRO_ALLOY = ("6", (_REDUCTANT, _ELECTRODES))
# By category: the annex's section, and each usual stream with the words by which it is recognised.
_USUAL = {
    "cement_clinker": (
        "9",
        (
            ("kiln or bypass dust", r"dust|ckd|bypass"),
            ("non-carbonate carbon in the raw meal", r"organic|non carbonate|\btoc\b"),
        ),
    ),
    "calcined_clay": ("12", (_FUEL,)),
    "sintered_ore": ("4", (_FLUX, _FUEL)),
    "pig_iron": ("5", (_REDUCTANT, _FLUX)),
    "crude_steel": ("5", (_FLUX, ("the carbon in scrap and steel", r"scrap|steel|iron"))),
    "femn": _FERRO_ALLOY,
    "fecr": _FERRO_ALLOY,
    "feni": _FERRO_ALLOY,
    "unwrought_aluminium": ("6", (_FUEL,)),
}
_SMELTER = ("7", (("anodes", _ELECTRODES[1]),))


def check_usual_streams(ctx: Context, plant: Plant) -> None:
    """A measured stack or a stated total holds all streams, so a process with one is not asked."""
    for process, detail in plant.processes:
        place = plant.places[detail.id]
        categories = {*(good.category for good in place.goods), *(lot.category for lot in place.intermediates)}
        lists = [_USUAL[category] for category in _USUAL if category in categories] + [_SMELTER] * bool(place.smelted)
        if place.has_source or not lists:
            continue
        words = _words(place)
        lacking = {name: section for section, usual in lists for name, marks in usual if not re.search(marks, words)}
        if lacking:
            message = (
                f"A process like {quoted(process.label)} usually has source streams for {joined(list(lacking))}. "
                "None is recognised by its name or material. Add what there is, or be ready to say why there is none."
            )
            sections = ", ".join(sorted(set(lacking.values())))
            ctx.advise("usual_stream_absent", process.path, message, monitoring_regulation(f"Annex IV {sections}"))


def _words(place: Place) -> str:
    kinds = (stream.quality.kind or "" for stream in place.streams if stream.quality)
    return " ".join([*(f"{words_of(one)} {one.method}" for one in place.streams), *kinds]).replace("_", " ")
