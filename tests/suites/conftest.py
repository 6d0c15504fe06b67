import json

import pytest

import kb


@pytest.fixture
def check(ifc_schemas):
    """The report on one file, of whose rules none may have gone unchecked."""

    def run(path, schema=None):
        (report,) = kb.open(path, schema=schema).check(only="schema").files
        assert report.not_checked == (), path.name
        return report

    return run


@pytest.fixture
def suite(corpus):
    def files(name, pattern="*"):
        found = sorted((corpus / "suites" / name).glob(pattern))
        assert found
        return found

    return files


@pytest.fixture(scope="session")
def second_opinion(corpus):
    """What IfcOpenShell reports: by file and rule, the instances."""
    return json.loads((corpus / "ifcopenshell-findings.json").read_text())
