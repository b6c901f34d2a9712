"""Place a flow diagram's boxes and arrows.

Each process or energy unit has a band of its own: what enters it on the left, what leaves it on the right. Bands follow
the flow from top to bottom, so a diagram keeps the width of a page however long the chain is.
"""

import textwrap
import unicodedata
from collections import Counter
from dataclasses import dataclass, field

from domain.documents.model import Arrow, Box, BoxKind, Diagram, FlowKind

_SIDE_WIDTH = 190
_CENTRE_LEFT = 236
_CENTRE_WIDTH = 164
_CENTRE_RIGHT = _CENTRE_LEFT + _CENTRE_WIDTH
_LEAST_CHANNEL = 66
_BOX_HEIGHT = 34
_ROW = 40
_LEAST_BAND = 52
_BAND_GAP = 30
_PORT = 12
_LANE = 10
_CHARACTER = 6.6
_MOST_A_SIDE = 14


@dataclass(frozen=True)
class Side:
    """Something that enters a band from outside the diagram, or leaves it."""

    kind: BoxKind
    name: str
    caption: str
    flow: FlowKind = "material"


@dataclass
class Band:
    """A process or energy unit."""

    id: str
    kind: BoxKind
    name: str
    caption: str
    inputs: list[Side] = field(default_factory=list)
    outputs: list[Side] = field(default_factory=list)


@dataclass(frozen=True)
class Link:
    """A flow from one band to another."""

    source: str
    target: str
    flow: FlowKind


def lay_out(bands: list[Band], links: list[Link]) -> Diagram:
    bands = _in_flow_order(bands, links)
    rank = {band.id: n for n, band in enumerate(bands)}
    links = [link for link in dict.fromkeys(links) if link.source != link.target]
    direct = [link for link in links if rank[link.target] - rank[link.source] == 1]
    lanes = _lanes([link for link in links if rank[link.target] - rank[link.source] != 1], rank)
    right = _CENTRE_RIGHT + max(_LEAST_CHANNEL, 40 + _LANE * (max(lanes.values(), default=0) + 1))
    canvas = _Canvas(right)
    for band in bands:
        canvas.add_band(band, [k for k in lanes if k.target == band.id], [k for k in lanes if k.source == band.id])
    canvas.add_direct(direct)
    for link, lane in lanes.items():
        canvas.add_detour(link, lane)
    height = max(canvas.top - _BAND_GAP, 0) + 4
    return Diagram(width=right + _SIDE_WIDTH + 2, height=height, boxes=canvas.boxes, arrows=canvas.arrows)


def _in_flow_order(bands: list[Band], links: list[Link]) -> list[Band]:
    """Suppliers before their users. In a loop, materials weigh more than energy; then the data's order decides."""
    waiting = {band.id: band for band in bands}
    owed: Counter[str] = Counter()
    feeds: dict[str, list[tuple[str, int]]] = {}
    for link in dict.fromkeys(links):
        if link.source != link.target:
            weight = len(links) if link.flow == "material" else 1
            owed[link.target] += weight
            feeds.setdefault(link.source, []).append((link.target, weight))
    ordered = []
    while waiting:
        band = waiting.pop(min(waiting, key=owed.__getitem__))
        ordered.append(band)
        for target, weight in feeds.get(band.id, []):
            owed[target] -= weight
    return ordered


def _lanes(links: list[Link], rank: dict[str, int]) -> dict[Link, int]:
    """A vertical lane for each flow that passes a band, shared by flows that do not overlap."""
    lanes: dict[Link, int] = {}
    busy_until: list[int] = []
    for link in sorted(links, key=lambda link: sorted((rank[link.source], rank[link.target]))):
        first, last = sorted((rank[link.source], rank[link.target]))
        lane = next((n for n, until in enumerate(busy_until) if until < first), len(busy_until))
        busy_until[lane : lane + 1] = [last]
        lanes[link] = lane
    return lanes


def _fitted(text: str, width: int, most_lines: int) -> list[str]:
    wide = any(unicodedata.east_asian_width(character) in "WF" for character in text)
    characters = int((width - 12) / (11 if wide else _CHARACTER * (1.15 if text.isupper() else 1)))
    lines = textwrap.wrap(text[:300], characters)
    if len(lines) > most_lines:
        lines[most_lines - 1] = " ".join(lines[most_lines - 1 :])[: characters - 1].rstrip() + "…"
    return lines[:most_lines]


def _capped(sides: list[Side]) -> list[Side]:
    sides = list(dict.fromkeys(sides))
    if len(sides) <= _MOST_A_SIDE:
        return sides
    rest = sides[_MOST_A_SIDE - 1 :]
    return [*sides[: _MOST_A_SIDE - 1], Side("outside", f"{len(rest)} more", "Not drawn one by one")]


class _Canvas:
    def __init__(self, right: int) -> None:
        self.right = right
        self.top = 2
        self.boxes: list[Box] = []
        self.arrows: list[Arrow] = []
        self.centres: dict[str, Box] = {}
        self.ports: dict[tuple[Link, str], int] = {}

    def add_band(self, band: Band, arriving: list[Link], leaving: list[Link]) -> None:
        inputs, outputs = _capped(band.inputs), _capped(band.outputs)
        right_side = len(outputs) * _ROW + (len(arriving) + len(leaving)) * _PORT
        height = max(len(inputs) * _ROW, right_side, _LEAST_BAND)
        centre = self._box(band, _CENTRE_LEFT, self.top, _CENTRE_WIDTH, height, most_lines=2 if height < 70 else 4)
        self.centres[band.id] = centre
        y = self.top + (height - len(inputs) * _ROW) // 2
        for n, side in enumerate(inputs):
            self._side(side, centre, y + n * _ROW, enters=True)
        y = self._add_ports(arriving, band, self.top + (height - right_side) // 2)
        for n, side in enumerate(outputs):
            self._side(side, centre, y + n * _ROW, enters=False)
        self._add_ports(leaving, band, y + len(outputs) * _ROW)
        self.top += height + _BAND_GAP

    def add_direct(self, links: list[Link]) -> None:
        """Flows into the next band go straight down, side by side."""
        counts, drawn = Counter(link.source for link in links), Counter[str]()
        for link in links:
            drawn[link.source] += 1
            x = _CENTRE_LEFT + _CENTRE_WIDTH * drawn[link.source] // (counts[link.source] + 1)
            source = self.centres[link.source]
            self._link(link, [(x, source.y + source.height), (x, self.centres[link.target].y)])

    def add_detour(self, link: Link, lane: int) -> None:
        x, start, end = _CENTRE_RIGHT + 20 + lane * _LANE, self.ports[link, link.source], self.ports[link, link.target]
        self._link(link, [(_CENTRE_RIGHT, start), (x, start), (x, end), (_CENTRE_RIGHT, end)])

    def _add_ports(self, links: list[Link], band: Band, y: int) -> int:
        self.ports |= {(link, band.id): y + n * _PORT + _PORT // 2 for n, link in enumerate(links)}
        return y + len(links) * _PORT

    def _link(self, link: Link, points: list[tuple[int, int]]) -> None:
        source, target = self.centres[link.source].id, self.centres[link.target].id
        self.arrows.append(Arrow(source=source, target=target, kind=link.flow, points=points))

    def _side(self, side: Side, centre: Box, row: int, enters: bool) -> None:
        y = row + _ROW // 2
        box = self._box(side, 1 if enters else self.right, y - _BOX_HEIGHT // 2, _SIDE_WIDTH, _BOX_HEIGHT, most_lines=1)
        source, target = (box, centre) if enters else (centre, box)
        points = [(source.x + source.width, y), (target.x, y)]
        self.arrows.append(Arrow(source=source.id, target=target.id, kind=side.flow, points=points))

    def _box(self, node: Band | Side, x: int, y: int, width: int, height: int, most_lines: int) -> Box:
        box = Box(
            id=f"box-{len(self.boxes) + 1}",
            kind=node.kind,
            name=node.name,
            lines=_fitted(node.name, width, most_lines),
            caption=node.caption,
            x=x,
            y=y,
            width=width,
            height=height,
        )
        self.boxes.append(box)
        return box
