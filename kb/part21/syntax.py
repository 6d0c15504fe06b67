"""What an exchange file says, before any schema gives it meaning (ISO 10303-21, clauses 6 to 11)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Final, TypeAlias

from kb.findings import Finding


class Ref(int):
    """`#12`: a reference to the instance of that number."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Ref({int(self)})"


@dataclass(frozen=True, slots=True)
class Enum:
    """`.STEEL.`: an enumeration item, in upper case. Booleans and logicals are `Enum("T")`, `"F"` and `"U"`."""

    name: str


@dataclass(frozen=True, slots=True)
class Binary:
    """`"23B"`: a string of bits, as the characters 0 and 1."""

    bits: str


@dataclass(frozen=True, slots=True)
class Typed:
    """`LENGTH_MEASURE(2.5)`: a value with the name of its type, in upper case."""

    name: str
    value: Parameter


@dataclass(frozen=True, slots=True)
class Malformed:
    """A token that is no value, such as `nan.`, kept as typed. The reader has already reported it."""

    text: str


@dataclass(frozen=True, slots=True)
class Omitted:
    """`*`: the place of an attribute that a subtype derives."""


OMITTED: Final = Omitted()

# None is `$`; a tuple is a list in brackets.
Parameter: TypeAlias = (
    "int | float | str | Ref | Enum | Binary | Typed | Malformed | Omitted | tuple[Parameter, ...] | None"
)

# An entity name in upper case, with its parameters.
Part: TypeAlias = "tuple[str, tuple[Parameter, ...]]"


@dataclass(slots=True)
class Record:
    """One instance. A simple one has one part; a complex one, `(A() B())`, has a part for each entity."""

    number: int
    line: int
    parts: tuple[Part, ...]
    complex: bool = False


@dataclass(slots=True)
class BrokenRecord:
    """An instance that could not be parsed. The reader has reported it, and kept what could be made out."""

    number: int
    line: int
    text: str  # as typed, from its `#` to its end
    entity: str | None = None
    mentions: tuple[int, ...] = ()  # the instance numbers that stand in the text, other than its own


@dataclass(slots=True)
class ExchangeFile:
    """A whole file. `records` holds the first definition of each number, in file order, and `repeats` the others."""

    header: list[Part] = field(default_factory=list)
    records: dict[int, Record | BrokenRecord] = field(default_factory=dict)
    repeats: list[Record | BrokenRecord] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def schemas(self) -> tuple[str, ...]:
        """The names in FILE_SCHEMA, in upper case and without any `{object identifier}`."""
        fields = next((fields for name, fields in self.header if name == "FILE_SCHEMA"), ())
        names = fields[0] if fields and isinstance(fields[0], tuple) else fields
        return tuple(name.partition("{")[0].strip().upper() for name in names if isinstance(name, str))
