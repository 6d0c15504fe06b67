"""Read an exchange file."""

import re
from os import PathLike
from pathlib import Path

from kb.errors import UnreadableFileError
from kb.findings import Finding
from kb.part21.fast import INSTANCE, IrregularError, Values
from kb.part21.strings import STRING
from kb.part21.syntax import BrokenRecord, ExchangeFile, Malformed, Parameter, Record


def read(path: str | PathLike[str]) -> ExchangeFile:
    """Read the file at `path`."""
    try:
        return parse(Path(path).read_bytes())
    except OSError as error:
        raise UnreadableFileError(f"{path} cannot be read: {error.strerror}.") from None


def parse(data: bytes | str) -> ExchangeFile:
    """Read a file's content."""
    text = (data if isinstance(data, str) else data.decode(errors="replace")).replace("\r\n", "\n")
    if "ISO-10303-21" not in text:
        raise UnreadableFileError("The input is not an ISO 10303-21 file.")
    text = re.sub(rf"(?s)({STRING})|/\*.*?\*/", lambda match: match[1] or "\n" * match[0].count("\n"), text)
    result, values, line, counted = ExchangeFile(), Values({"lower_case", "real_form"}), 1, 0
    for match in re.finditer(rf"(FILE_[A-Z]+)\s*((?:[^';]|{STRING})*+);", text.partition("ENDSEC")[0]):
        fields = parse_parameter(match[2])
        result.header.append((match[1], fields if isinstance(fields, tuple) else ()))
    for match in INSTANCE.finditer(text):
        line, counted = line + text.count("\n", counted, match.start(1)), match.start(1)
        record: Record | BrokenRecord
        try:
            record = Record(int(match[1]), line, values.parts(match[2]), match[2][0] == "(")
        except IrregularError:
            record = BrokenRecord(int(match[1]), line, match[0].strip())
            result.findings.append(Finding("part21.syntax", "error", "Unreadable instance.", record.number, line=line))
        if result.records.setdefault(record.number, record) is not record:
            result.repeats.append(record)
    return result


def parse_parameter(text: str) -> Parameter:
    """The inverse of `format_parameter`."""
    try:
        value: Parameter = Values(())[text]
    except IrregularError:
        return Malformed(text)
    return value
