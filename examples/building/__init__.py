"""A generator of braced steel buildings in CIS/2, of any size. See examples/README.md.

`description` says what the building is; `analysis`, `loading`, `design`, `manufacturing` and `mappings` write it.
"""

from .description import Building
from .geometry import Axes
from .model import Model, with_instances, write
from .options import Options

__all__ = ["Axes", "Building", "Model", "Options", "with_instances", "write"]
