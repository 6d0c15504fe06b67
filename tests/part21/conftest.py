import pytest

HEAD = """\
ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('A portal frame'),'2;1');
FILE_NAME('frame.stp','2024-05-31T14:30:00',('A'),('B'),'C','D','');
FILE_SCHEMA(('FRAMES'));
ENDSEC;
DATA;
"""


@pytest.fixture(scope="session")
def wrap():
    """Make a whole file of some instances, which then begin on line 8."""
    return lambda data: f"{HEAD}{data}\nENDSEC;\nEND-ISO-10303-21;\n"


@pytest.fixture(scope="session")
def rules():
    """The rules that a file breaks, in order and without `part21.`."""
    return lambda model: [finding.rule.removeprefix("part21.") for finding in model.findings]


@pytest.fixture(scope="session")
def content():
    """All that a file says, apart from its lines."""

    def said(record):
        if hasattr(record, "text"):
            return record.number, record.text, record.entity, record.mentions
        return record.number, repr(record.parts), record.complex  # repr tells 1 from 1. and #1, and 0. from -0.

    return lambda model: (model.header, [*map(said, model.records.values())], [*map(said, model.repeats)])
