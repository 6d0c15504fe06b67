"""Read and write ISO 10303-21 exchange files. This package knows no schema.

>>> model = parse("ISO-10303-21;HEADER;ENDSEC;DATA;#1=NODE('N1',#2,$);ENDSEC;END-ISO-10303-21;")
>>> model.records[1].parts
(('NODE', ('N1', Ref(2), None)),)
"""

from kb.part21.reader import parse, parse_parameter, read
from kb.part21.syntax import (
    OMITTED,
    Binary,
    BrokenRecord,
    Enum,
    ExchangeFile,
    Malformed,
    Omitted,
    Parameter,
    Part,
    Record,
    Ref,
    Typed,
)
from kb.part21.writer import format_parameter, format_parts, write

__all__ = [
    "OMITTED",
    "Binary",
    "BrokenRecord",
    "Enum",
    "ExchangeFile",
    "Malformed",
    "Omitted",
    "Parameter",
    "Part",
    "Record",
    "Ref",
    "Typed",
    "format_parameter",
    "format_parts",
    "parse",
    "parse_parameter",
    "read",
    "write",
]
