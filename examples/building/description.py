"""The building in plain words: a grid, and the members that stand on it. Nothing here knows CIS/2.

Columns are spliced every three storeys. Primary beams run along X, and each carries a secondary beam at mid-span.
Crossed flats brace every fourth bay of each face. A canopy, and a porch beyond it, stand before the first bay.
Lengths are in mm and forces in kN, with Z up. The forces are rules of thumb, not the outcome of an analysis.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise, product
from typing import NamedTuple

from . import catalogue as stock
from .catalogue import Detail, Section, Steel
from .geometry import Axes, Vector, X, Y, Z, moved

STOREYS_PER_LIFT = 3
BAYS_PER_BRACED_BAY = 4
CANOPY_REACH = 2500.0

DEAD, IMPOSED, WIND = "Dead", "Imposed", "Wind"
FLOOR_LOADS = {DEAD: 3.0, IMPOSED: 2.5}  # kN/m2
FACTORS = {DEAD: 1.35, IMPOSED: 1.5, WIND: 0.9}
FACTORED_FLOOR_LOAD = sum(FACTORS[case] * load for case, load in FLOOR_LOADS.items())
WIND_PER_NODE = 18.0
BUCKLING_REDUCTION = 0.65

Crossing = tuple[int, int]  # of two grid lines


class Zone(NamedTuple):
    """A piece of the building that is analysed as a model of its own, in its own axes."""

    name: str
    axes: Axes
    parent: "Zone | None" = None
    on_springs: bool = False


class End(NamedTuple):
    """What holds one end of a member: another member, by name, or else the ground."""

    detail: Detail
    held_by: str | None = None
    clearance: float = 0.0  # from the node to the face of what holds it


@dataclass(frozen=True, eq=False)
class Member:
    """One length of steel. Analysis divides it at each of its stations."""

    name: str
    kind: str  # COLUMN, BEAM or BRACE
    zone: Zone
    section: Section
    steel: Steel
    stations: Sequence[Vector]
    ends: Sequence[End]  # the start, and then the far end if anything holds it
    force: float  # in kN of compression for a column and of tension for a brace; in kN m for a beam
    floor_width: float = 0.0  # of the strip that bears directly on it
    eccentricity: float = 0.0  # of its axis above its nodes
    secondary: bool = False

    @cached_property
    def length(self) -> float:
        return math.dist(self.stations[0], self.stations[-1])

    @cached_property
    def axes(self) -> Axes:
        """x runs along the member and z lies in its web."""
        return Axes.along(self.stations[0], self.stations[-1], X if self.kind == "COLUMN" else Z)


def resistance(kind: str, section: Section, steel: Steel) -> float:
    """What a member can carry, in the units of its force."""
    if kind == "BEAM":
        return section.plastic_modulus * steel.yield_strength / 1e6
    return section.area * steel.yield_strength / 1e3 * (BUCKLING_REDUCTION if kind == "COLUMN" else 1.0)


class Building:
    """A building of any size. With a seed, its bays and storeys are irregular."""

    def __init__(self, storeys: int = 2, bays: tuple[int, int] = (2, 1), seed: int | None = None) -> None:
        if min(storeys, *bays) < 1:
            raise ValueError("a building needs at least one storey, and one bay each way")
        self.storeys, self.bays = storeys, bays
        dice = None if seed is None else random.Random(seed)
        self.xs = _grid_lines([7200.0] * bays[0], dice)
        self.ys = _grid_lines([6000.0] * bays[1], dice)
        self.levels = _grid_lines([4200.0] + [3600.0] * (storeys - 1), dice)

        self.main = Zone("Main frame", Axes())
        canopy = Zone("Canopy", Axes.turned(-90, (self.xs[1], 0.0, 0.0)), self.main)
        porch = Zone("Porch", Axes.turned(180, (self.xs[1], -CANOPY_REACH, 0.0)), canopy, on_springs=True)
        self.zones = (self.main, canopy, porch)

    @classmethod
    def with_elements(cls, count: int, seed: int | None = None) -> "Building":
        """A building of ordinary proportions with about this many analysis elements."""
        storeys = min(12, max(1, round((count / 6) ** (1 / 3))))

        def excess(bays: tuple[int, int]) -> int:
            x, y = bays
            braces = 4 * sum(math.ceil(side / BAYS_PER_BRACED_BAY) for side in bays)
            return abs(storeys * ((x + 1) * (y + 1) + 2 * x * (y + 1) + (2 * x + 1) * y + braces) + 10 - count)

        side = max(1, round(math.sqrt(count / storeys / 5)))
        sides = range(max(1, side * 2 // 3 - 1), side * 3 // 2 + 1)
        return cls(storeys, min(product(sides, sides), key=excess), seed)

    @cached_property
    def members(self) -> list[Member]:
        members = list(self._columns_by_name.values())
        for level in range(1, self.storeys + 1):
            members += [*self._primary_beams(level), *self._floor_beams(level), *self._braces(level)]
        return [*members, *self._canopy()]

    def windward_points(self) -> list[Vector]:
        """Where the wind, blowing along X, meets the frame."""
        return [(0.0, y, z) for y in self.ys for z in self.levels[1:]]

    @cached_property
    def _columns_by_name(self) -> dict[str, Member]:
        crossings = product(range(len(self.xs)), range(len(self.ys)))
        return {column.name: column for at in crossings for column in self._columns(at)}

    def _columns(self, at: Crossing) -> Iterator[Member]:
        area = _share(self.xs, at[0]) * _share(self.ys, at[1]) / 1e6
        for foot in range(0, self.storeys, STOREYS_PER_LIFT):
            head = min(foot + STOREYS_PER_LIFT, self.storeys)
            force = FACTORED_FLOOR_LOAD * area * (self.storeys - foot)
            section = _lightest("COLUMN", stock.COLUMNS, stock.S355, force)
            stations = [self._point(at, level) for level in range(foot, head + 1)]
            end = End(stock.SPLICE, _column_name(at, foot)) if foot else End(stock.BASE)
            yield Member(_column_name(at, head), "COLUMN", self.main, section, stock.S355, stations, [end], force)

    def _primary_beams(self, level: int) -> Iterator[Member]:
        for i, j in product(range(self.bays[0]), range(self.bays[1] + 1)):
            span = self.xs[i + 1] - self.xs[i]
            stations = [self._point((i, j), level), self._mid_span((i, j), level), self._point((i + 1, j), level)]
            ends = [self._on_flange((i, j), level), self._on_flange((i + 1, j), level)]
            moment = FACTORED_FLOOR_LOAD * _share(self.ys, j) * span**2 / 8e9
            name = _primary_name((i, j), level)
            yield Member(name, "BEAM", self.main, stock.IPE_450, stock.S355, stations, ends, moment)

    def _floor_beams(self, level: int) -> Iterator[Member]:
        """The beams along Y, which carry the floor: on the grid between columns, and off it between beams."""
        for i, j in product(range(self.bays[0] + 1), range(self.bays[1])):
            both = ((i, j), (i, j + 1))
            stations = [self._point(at, level) for at in both]
            ends = [self._on_web(at, level) for at in both]
            yield self._floor_beam(f"T-{_label((i, j))}-{level}", stations, ends, _share(self.xs, i) / 2)
            if i < self.bays[0]:
                stations = [self._mid_span(at, level) for at in both]
                ends = [End(stock.CLEAT, _primary_name(at, level), stock.IPE_450.web / 2) for at in both]
                width = (self.xs[i + 1] - self.xs[i]) / 2
                yield self._floor_beam(f"S-{_label((i, j))}-{level}", stations, ends, width, secondary=True)

    def _floor_beam(
        self, name: str, stations: list[Vector], ends: list[End], width: float, secondary: bool = False
    ) -> Member:
        moment = FACTORED_FLOOR_LOAD * width * math.dist(*stations) ** 2 / 8e9
        flush = (stock.IPE_450.depth - stock.IPE_330.depth) / 2 if secondary else 0.0
        section, steel = stock.IPE_330, stock.S355
        return Member(name, "BEAM", self.main, section, steel, stations, ends, moment, width, flush, secondary)

    def _braces(self, level: int) -> Iterator[Member]:
        shear = WIND_PER_NODE * BAYS_PER_BRACED_BAY / 2 * (self.storeys - level + 1)
        for bay in self._braced_bays():
            for foot, head in (bay, bay[::-1]):
                stations = [self._point(foot, level - 1), self._point(head, level)]
                force = shear * math.dist(*stations) / math.dist(stations[0][:2], stations[1][:2])
                ends = [End(stock.LAP, _column_name(at, level), 300.0) for at in (foot, head)]
                section = _lightest("BRACE", stock.BRACES, stock.S275, force)
                name = f"X-{_label(foot)}-{_label(head)}-{level}"
                yield Member(name, "BRACE", self.main, section, stock.S275, stations, ends, force)

    def _braced_bays(self) -> Iterator[tuple[Crossing, Crossing]]:
        last_x, last_y = self.bays
        for i, j in product(range(last_x, 0, -BAYS_PER_BRACED_BAY), (0, last_y)):
            yield (i - 1, j), (i, j)
        for i, j in product((0, last_x), range(last_y, 0, -BAYS_PER_BRACED_BAY)):
            yield (i, j - 1), (i, j)

    def _canopy(self) -> Iterator[Member]:
        """For each outer zone: two posts, a beam between them, and two rafters back to what stands behind."""
        behind = [(self._point((i, 0), 1), _column_name((i, 0), 1)) for i in (0, 1)]

        def post(name: str, zone: Zone, top: Vector) -> Member:
            stations = [(top[0], top[1], 0.0), top]
            return Member(name, "COLUMN", zone, stock.HE_140_B, stock.S275, stations, [End(stock.BASE)], 24.0)

        def beam(name: str, zone: Zone, *holds: tuple[Vector, str]) -> Member:
            stations = [point for point, _ in holds]
            ends = [End(stock.RIGID_END_PLATE, held_by, 70.0) for _, held_by in holds]
            moment = 3.0 * math.dist(*stations) ** 2 / 8e6
            return Member(name, "BEAM", zone, stock.IPE_200, stock.S275, stations, ends, moment)

        for zone in self.zones[1:]:
            tops = [moved(moved(point, Y, -CANOPY_REACH), Z, -250.0) for point, _ in behind]
            posts = [(top, f"{zone.name} post {side}") for top, side in zip(tops, "AB", strict=True)]
            yield from (post(name, zone, top) for top, name in posts)
            yield beam(f"{zone.name} beam", zone, *posts)
            for side, front, back in zip("AB", posts, behind, strict=True):
                yield beam(f"{zone.name} rafter {side}", zone, front, back)
            behind = posts

    def _point(self, at: Crossing, level: int) -> Vector:
        return (self.xs[at[0]], self.ys[at[1]], self.levels[level])

    def _mid_span(self, at: Crossing, level: int) -> Vector:
        return ((self.xs[at[0]] + self.xs[at[0] + 1]) / 2, self.ys[at[1]], self.levels[level])

    def _on_flange(self, at: Crossing, level: int) -> End:
        column = _column_name(at, level)
        return End(stock.END_PLATE, column, self._columns_by_name[column].section.depth / 2)

    def _on_web(self, at: Crossing, level: int) -> End:
        column = _column_name(at, level)
        return End(stock.END_PLATE, column, self._columns_by_name[column].section.web / 2)


def _grid_lines(spacings: list[float], dice: random.Random | None) -> list[float]:
    """Positions from spacings, each of which the dice change by up to a fifth."""
    if dice:
        spacings = [round(spacing * (0.8 + 0.4 * dice.random()), -1) for spacing in spacings]
    return list(accumulate(spacings, initial=0.0))


def _share(lines: list[float], index: int) -> float:
    """The width of floor that is nearest to one grid line."""
    return sum(b - a for a, b in pairwise(lines[max(0, index - 1) : index + 2])) / 2


def _lightest(kind: str, sections: Sequence[Section], steel: Steel, force: float) -> Section:
    return next((section for section in sections if resistance(kind, section, steel) >= force), sections[-1])


def _label(at: Crossing) -> str:
    """A grid reference: A1, B1, ... Z1, AA1."""
    letters, rest = "", at[0] + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{at[1] + 1}"


def _column_name(at: Crossing, storey: int) -> str:
    return f"C-{_label(at)}-{math.ceil(storey / STOREYS_PER_LIFT)}"


def _primary_name(at: Crossing, level: int) -> str:
    return f"B-{_label(at)}-{level}"
