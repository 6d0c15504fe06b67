"""The ways in which one building can be written, as different programs would write it."""

from collections.abc import Collection
from dataclasses import dataclass, field

from .geometry import Axes

VIEWS = ("analysis", "design", "manufacturing")
MILLIMETRES_PER_UNIT = {"mm": 1.0, "m": 1000.0, "inch": 25.4, "bare-inch": 25.4}


@dataclass(frozen=True)
class Options:
    """What to write, and how.

    views         any of VIEWS
    mappings      link the analysis view to the others
    names         if false, members are named by instance number and each view lists them in its own order
    unit          of length; 'inch' is converted from millimetres, and 'bare-inch' is only a name
    cut_back      stop each part at the face of what holds it, and not at the node
    top_of_steel  hang each beam's part below its nodes, of which the analysis view says nothing
    placement     where the building stands in the file's global axes, in mm; see `Axes.turned`
    """

    views: Collection[str] = VIEWS
    mappings: bool = True
    names: bool = True
    unit: str = "mm"
    cut_back: bool = True
    top_of_steel: bool = False
    placement: Axes = field(default_factory=Axes)

    def __post_init__(self) -> None:
        if not self.views or not set(self.views) <= set(VIEWS):
            raise ValueError(f"views must be some of {VIEWS}, not {self.views!r}")
        if self.unit not in MILLIMETRES_PER_UNIT:
            raise ValueError(f"unit must be one of {tuple(MILLIMETRES_PER_UNIT)}, not {self.unit!r}")
