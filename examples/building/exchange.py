"""Write instances to a stream as they are made, with the units, measures and geometry that all views need."""

import random
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import TextIO, TypeVar

from kb.part21 import format_parameter

from .geometry import Axes, Vector
from .options import MILLIMETRES_PER_UNIT, Options

Ref = str  # such as '#12'
T = TypeVar("T")

HEADER = """\
ISO-10303-21;
/* {note} */
HEADER;
FILE_DESCRIPTION(('Braced steel building','CIS/2 LPM/6'),'2;1');
FILE_NAME('building.stp','2026-12-20T00:00:00',('steelkb'),('steelkb'),'','','');
FILE_SCHEMA(('STRUCTURAL_FRAME_SCHEMA'));
ENDSEC;
DATA;
"""
FOOTER = "\nENDSEC;\nEND-ISO-10303-21;\n"

MILLIMETRE = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))"
METRE = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.))"
KILONEWTON = "(FORCE_UNIT() NAMED_UNIT(*) SI_UNIT(.KILO.,.NEWTON.))"
MEGAPASCAL = "(NAMED_UNIT(*) PRESSURE_UNIT() SI_UNIT(.MEGA.,.PASCAL.))"
RADIAN = "(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))"
DERIVED_UNITS = {
    "MOMENT": ((KILONEWTON, 1), (METRE, 1)),
    "LINEAR_STIFFNESS": ((KILONEWTON, 1), (METRE, -1)),
    "ROTATIONAL_STIFFNESS": ((KILONEWTON, 1), (METRE, 1), (RADIAN, -1)),
}


@lru_cache(maxsize=1 << 16)
def real(value: float, digits: int = 6) -> str:
    return format_parameter(round(value, digits) + 0.0)  # the sum turns -0.0 into 0.0


def listed(refs: Iterable[Ref]) -> str:
    """An aggregate, broken into lines if it is long."""
    refs = list(refs)
    return "(" + ",\n  ".join(",".join(refs[start : start + 16]) for start in range(0, len(refs), 16)) + ")"


def joined(*parts: str) -> str:
    """A complex instance, whose parts must be in alphabetical order."""
    return f"({' '.join(sorted(parts))})"


class Exchange:
    """The DATA section of a file that is being written. Lengths are given to it in mm."""

    def __init__(self, stream: TextIO, options: Options) -> None:
        self.stream = stream
        self.options = options
        self.count = 0
        self._scale = MILLIMETRES_PER_UNIT[options.unit]
        self._shared: dict[str, Ref] = {}
        self._unlisted: dict[Ref, None] = {}

    def add(self, text: str) -> Ref:
        self.count += 1
        self.stream.write(f"#{self.count}={text};\n")
        return f"#{self.count}"

    def shared(self, text: str) -> Ref:
        """The one instance with this text, written when it is first wanted."""
        if text not in self._shared:
            self._shared[text] = self.add(text)
        return self._shared[text]

    def comment(self, text: str) -> None:
        self.stream.write(f"\n/* {text} */\n")

    def label(self, name: str) -> str:
        """The name of the next instance: this one or, without names, its number."""
        return f"'{name if self.options.names else self.count + 1}'"

    def item(self, name: str) -> str:
        """The number, name and description with which the next structural_frame_item begins."""
        return f"{self.count + 1},{self.label(name)},$"

    def in_order(self, things: Sequence[T], view: str) -> Sequence[T]:
        """Without names, the order of a view must not give its counterparts away either."""
        return things if self.options.names else random.Random(view).sample(things, len(things))

    @cached_property
    def length_unit(self) -> Ref:
        if self.options.unit in ("mm", "m"):
            return self.shared(MILLIMETRE if self.options.unit == "mm" else METRE)
        named = f"LENGTH_UNIT() NAMED_UNIT({self.add('DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)')})"
        if self.options.unit == "bare-inch":
            return self.add(f"(CONTEXT_DEPENDENT_UNIT('inch') {named})")
        factor = self._measure("LENGTH", 25.4, self.shared(MILLIMETRE))
        return self.add(f"(CONVERSION_BASED_UNIT('inch',{factor}) {named})")

    def distance(self, millimetres: float) -> str:
        return real(millimetres / self._scale)

    def length(self, millimetres: float) -> Ref:
        return self._measure("LENGTH", millimetres / self._scale, self.length_unit)

    def size(self, millimetres: float) -> Ref:
        return self._measure("POSITIVE_LENGTH", millimetres / self._scale, self.length_unit)

    def force(self, kilonewtons: float) -> Ref:
        return self._measure("FORCE", round(kilonewtons, 1), self.shared(KILONEWTON))

    def derived(self, kind: str, value: float) -> Ref:
        """A measure in one of DERIVED_UNITS."""
        if kind not in self._shared:
            factors = [self.add(f"DERIVED_UNIT_ELEMENT({self.shared(u)},{power}.)") for u, power in DERIVED_UNITS[kind]]
            self._shared[kind] = self.add(f"{kind}_UNIT({listed(factors)})")
        return self._measure(kind, round(value, 1), self._shared[kind])

    def _measure(self, kind: str, value: float, unit: Ref) -> Ref:
        return self.shared(f"{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({real(value)}),{unit})")

    def geometry(self, text: str) -> Ref:
        """A shared geometric item, which the next representation will list."""
        if text not in self._shared:
            self._unlisted[self.shared(text)] = None
        return self._shared[text]

    def point(self, point: Vector) -> Ref:
        return self.geometry(f"CARTESIAN_POINT('',({','.join(map(self.distance, point))}))")

    def direction(self, direction: Vector) -> Ref:
        return self.geometry(f"DIRECTION('',({','.join(real(ratio, 10) for ratio in direction)}))")

    def coord_system(self, name: str, use: str, axes: Axes, parent: Ref | None = None) -> Ref:
        origin, z, x = self.point(axes.origin), self.direction(axes.z), self.direction(axes.x)
        placement = self.geometry(f"AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
        common = f"{self.label(name)},'{use} Coordinate System',$,3"
        if parent is None:
            return self.add(f"COORD_SYSTEM_CARTESIAN_3D({common},{placement})")
        return self.add(f"(COORD_SYSTEM({common}) COORD_SYSTEM_CARTESIAN_3D({placement}) COORD_SYSTEM_CHILD({parent}))")

    @cached_property
    def building_system(self) -> Ref:
        """The coordinate system in which the building is described."""
        return self.coord_system("Building", "Structure", self.options.placement)

    def representation(self, name: str) -> None:
        """List the geometry so far, since every item must belong to a representation."""
        context = self.shared(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT(({self.length_unit})) "
            "REPRESENTATION_CONTEXT('Building','3D'))"
        )
        self.add(f"REPRESENTATION('{name}',{listed(self._unlisted)},{context})")
        self._unlisted.clear()
