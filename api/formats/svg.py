"""Draw a process flow diagram as SVG. It has no style attribute or script, so any page can hold it inline."""

from itertools import pairwise

from markupsafe import escape

from api.formats.printing import printable
from domain.documents.model import FLOW_NAMES, Arrow, Box, Diagram

_FONT = "Noto Sans, Segoe UI, Helvetica, Arial, sans-serif"
_LINE = 13
_LEGEND_HEIGHT = 30
# Fill, outline, name and caption.
_BOX_COLOURS = {
    "input": ("#f4f6f8", "#8793a0", "#1b2733", "#4c5967"),
    "precursor": ("#fdf6e7", "#b58a2b", "#1b2733", "#5f4b1a"),
    "unit": ("#e8f0f9", "#3c6e9f", "#1b2733", "#34506c"),
    "process": ("#17405f", "#17405f", "#ffffff", "#d5e3ef"),
    "other_process": ("#e3e7eb", "#5d6a77", "#1b2733", "#424e5a"),
    "good": ("#e9f5ee", "#2e7d51", "#1b2733", "#2a5a40"),
    "outside": ("#ffffff", "#8793a0", "#1b2733", "#4c5967"),
}
# Dashes tell the flows apart without colour.
_ARROW_STROKES = {
    "material": ("#4c5967", "none"),
    "heat": ("#c2410c", "7 3"),
    "waste_gas": ("#7e3fa8", "9 3 2 3"),
    "electricity": ("#1565c0", "2 3"),
    "co2": ("#0f766e", "12 4"),
}


def draw(diagram: Diagram) -> str:
    """The whole diagram with its legend."""
    return _strip(diagram, 0, diagram.height)


def draw_in_strips(diagram: Diagram, most: int) -> list[str]:
    """The diagram cut between its boxes into strips of about `most` pixels, so that a tall one runs over pages."""
    cuts, reached = [0], 0
    last_gap = 0
    for box in sorted(diagram.boxes, key=lambda box: box.y):
        if box.y > reached:
            last_gap = (box.y + reached) // 2 if reached else 0
        reached = max(reached, box.y + box.height)
        if reached - cuts[-1] > most and last_gap > cuts[-1]:
            cuts.append(last_gap)
    return [_strip(diagram, top, bottom) for top, bottom in pairwise([*cuts, diagram.height])]


def _strip(diagram: Diagram, top: int, bottom: int) -> str:
    last = bottom == diagram.height
    height = bottom - top + (_LEGEND_HEIGHT if last else 0)
    shapes = [_arrow(arrow) for arrow in diagram.arrows if _crosses(arrow, top, bottom)]
    shapes += [_box(box) for box in diagram.boxes if top <= box.y < bottom]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="flow-diagram" role="img" aria-label="{_text(diagram.title)}" '
        f'viewBox="0 {top} {diagram.width} {height}" width="{diagram.width}" height="{height}" font-family="{_FONT}">'
        f"{''.join(shapes)}{_legend(diagram) if last else ''}</svg>"
    )


def _crosses(arrow: Arrow, top: int, bottom: int) -> bool:
    heights = [y for _, y in arrow.points]
    return min(heights) < bottom + _LINE and max(heights) > top - _LINE


def _text(text: str) -> str:
    return str(escape(printable(text)))


def _box(box: Box) -> str:
    fill, outline, ink, quiet = _BOX_COLOURS[box.kind]
    middle = box.x + box.width // 2
    first = box.y + (box.height - _LINE * (len(box.lines) + 1)) // 2 + 10
    names = "".join(
        f'<text x="{middle}" y="{first + n * _LINE}" font-size="11" font-weight="bold" fill="{ink}">'
        f"{_text(line)}</text>"
        for n, line in enumerate(box.lines)
    )
    return (
        f'<g text-anchor="middle"><title>{_text(box.name)}</title>'
        f'<rect x="{box.x}" y="{box.y}" width="{box.width}" height="{box.height}" rx="4" fill="{fill}" '
        f'stroke="{outline}"/>{names}<text x="{middle}" y="{first + len(box.lines) * _LINE}" font-size="10" '
        f'fill="{quiet}">{_text(box.caption)}</text></g>'
    )


def _arrow(arrow: Arrow) -> str:
    colour, dashes = _ARROW_STROKES[arrow.kind]
    (from_x, from_y), (x, y) = arrow.points[-2:]
    dx, dy = (x > from_x) - (x < from_x), (y > from_y) - (y < from_y)
    base_x, base_y = x - 8 * dx, y - 8 * dy
    line = " ".join(f"{px},{py}" for px, py in [*arrow.points[:-1], (base_x, base_y)])
    head = f"{x},{y} {base_x + 4 * dy},{base_y + 4 * dx} {base_x - 4 * dy},{base_y - 4 * dx}"
    return (
        f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="1.4" stroke-dasharray="{dashes}" '
        f'stroke-linejoin="round"/><polygon points="{head}" fill="{colour}"/>'
    )


def _legend(diagram: Diagram) -> str:
    entries, x, y = [], 2, diagram.height + _LEGEND_HEIGHT // 2
    for kind in sorted({arrow.kind for arrow in diagram.arrows}, key=list(FLOW_NAMES).index):
        entries.append(_arrow(Arrow(source="", target="", kind=kind, points=[(x, y), (x + 36, y)])))
        entries.append(f'<text x="{x + 42}" y="{y + 4}" font-size="10" fill="#4c5967">{FLOW_NAMES[kind]}</text>')
        x += 62 + 6 * len(FLOW_NAMES[kind])
    return "".join(entries)
