"""Python for the functions that the rules of the bundled schemas call, since their packs hold no FUNCTION body.

Each entry takes the population and the function's arguments, and accepts any value without raising. Where a published
definition has a slip, the entry gives the same verdict, and a comment that starts with "As published" says so.
"""

from importlib import import_module

from kb.express.population import Library

__all__ = ["library"]

_PACKS = ("cis2", "ifc4")


def library(pack: str) -> Library:
    """The functions of a bundled pack, by name as its schema spells them. Any other pack has none."""
    if pack not in _PACKS:
        return {}
    found: Library = import_module(f"{__name__}.{pack}").LIBRARY
    return found
