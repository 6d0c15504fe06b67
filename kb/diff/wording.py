"""Values as an engineer would read them. Numbers keep every digit and text every letter."""

from kb.diff.items import Item, Labelled, Value
from kb.part21 import Malformed, format_parameter

_DEPTH = 3
_MEMBERS = 6


def worded(value: Value, depth: int = 0) -> str:
    """A principal by its name, and a part by what it holds."""
    if type(value) is Item:
        return _item(value, depth)
    if type(value) is Labelled:
        return worded(value.value, depth) if depth else f"{value.label}({worded(value.value)})"
    if isinstance(value, tuple):
        if value and type(value[0]) is Malformed:
            return " ".join(worded(each, _DEPTH) for each in value)
        return f"({_listed(value, depth)})"
    if isinstance(value, str):
        return f"'{value}'"
    return repr(value).removesuffix(".0") if type(value) is float else format_parameter(value)


def members_worded(members: tuple[Value, ...]) -> str:
    """Those that left or joined a set."""
    return _listed(members, depth=1 if all(type(each) is Item for each in members) else 0)


def _listed(members: tuple[Value, ...], depth: int) -> str:
    more = [f"and {len(members) - _MEMBERS:,} more"] if len(members) > _MEMBERS else []
    return ", ".join([worded(each, depth) for each in members[:_MEMBERS]] + more)


def _item(item: Item, depth: int) -> str:
    label = f"#{item.number} {item.entity.upper()}" if item.principal or not depth else item.entity.upper()
    if item.principal or depth >= _DEPTH or (depth and item.sole_name and item.targets):
        return f"{label} '{item.name}'" if item.name else label
    return f"{label}({_listed(tuple(each for each in item.fields.values() if each != ''), depth + 1)})"
