"""Write instances and whole files, so that they read again as the same thing."""

from collections.abc import Iterable, Iterator

from kb.part21.strings import encode_binary, encode_string, to_ascii
from kb.part21.syntax import Binary, BrokenRecord, Enum, ExchangeFile, Malformed, Parameter, Part, Record, Ref, Typed

# Follows a broken instance. Its quote ends any string that the instance left open, and its end any comment.
_FENCE = "/* the instance above can't be read */\n"


def format_parameter(value: Parameter) -> str:
    """One value as it is written. A real keeps every bit."""
    match value:
        case None:
            return "$"
        case Ref():
            return f"#{int(value)}"
        case float():
            mantissa, _, exponent = repr(value).partition("e")
            mantissa = mantissa.removesuffix("0") if "." in mantissa else mantissa + "."
            return f"{mantissa}E{exponent}" if exponent else mantissa
        case str():
            return encode_string(value)
        case tuple():
            return f"({','.join(map(format_parameter, value))})"
        case int():
            return f"{value:d}"
        case Enum():
            return f".{value.name}."
        case Typed():
            return f"{value.name}({format_parameter(value.value)})"
        case Binary():
            return encode_binary(value.bits)
        case Malformed():
            return value.text
        case _:
            return "*"


def format_parts(parts: Iterable[Part], complex: bool = False) -> str:
    """The text of an instance between its `=` and its `;`."""
    text = "".join(name + format_parameter(parameters) for name, parameters in parts)
    return f"({text})" if complex else text


def write(exchange_file: ExchangeFile) -> Iterator[str]:
    """The lines of a file, in ASCII, each with its line break. All instances go into one DATA section."""
    yield from ("ISO-10303-21;\n", "HEADER;\n")
    for part in exchange_file.header:
        yield format_parts([part]) + ";\n"
    yield from ("ENDSEC;\n", "DATA;\n")
    for records in (exchange_file.records.values(), exchange_file.repeats):
        for record in records:
            yield from _lines(record)
    yield from ("ENDSEC;\n", "END-ISO-10303-21;\n")


def _lines(record: Record | BrokenRecord) -> list[str]:
    if isinstance(record, Record):
        return [f"#{record.number}={format_parts(record.parts, record.complex)};\n"]
    return [*(line + "\n" for line in to_ascii(record.text).split("\n")), _FENCE]
