import re

from kb.part21 import Record, parse, read, write


def errors(path):
    return [finding for finding in read(path).findings if finding.severity == "error"]


def test_step_file_parser_suite(corpus):
    verdicts = {path.name: bool(read(path).findings) for path in (corpus / "suites/step-file-parser").iterdir()}
    assert verdicts
    assert verdicts == {name: name.startswith("fail_") for name in verdicts}


def test_ifcopenshell_header_suite(corpus):
    verdicts = {path.name: bool(errors(path)) for path in (corpus / "suites/ifcopenshell-validate").glob("*-header-*")}
    assert verdicts
    assert verdicts == {name: name.startswith("fail-") for name in verdicts}


def test_well_formed_files_have_no_error(corpus):
    paths = [*corpus.glob("suites/stepcode-p21/*.p21"), *corpus.glob("cis2/*.STP"), *corpus.glob("cis2/*.step")]
    assert paths
    assert [path.name for path in paths if errors(path)] == []


def test_odd_files_lose_no_instance_and_are_written_back(corpus, content):
    paths = [*(corpus / "suites/xbim-parsing").iterdir(), *corpus.glob("cis2/*.STP")]
    assert paths
    for path in paths:
        model = read(path)
        text = re.sub(rb"(?s)/\*.*?\*/", b"", path.read_bytes())
        numbers = {int(number) for number in re.findall(rb"(?m)^#(\d+) *=", text)}
        assert {n for n, record in model.records.items() if isinstance(record, Record)} == numbers, path.name
        assert content(parse("".join(write(model)))) == content(model), path.name
