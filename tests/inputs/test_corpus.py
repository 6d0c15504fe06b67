"""No real file, however faulty, ends in a traceback or an internal error."""

import pytest

LARGEST = 500_000  # bytes; the three files beyond it are checked by tests/suites


@pytest.mark.usefixtures("ifc_schemas")
def test_every_file_gets_a_report_or_a_one_line_refusal(corpus, steelkb):
    paths = [path for path in sorted(corpus.rglob("*")) if path.is_file() and path.stat().st_size < LARGEST]
    assert len(paths) > 200
    for path in paths:
        run = steelkb("check", path)
        assert "internal error" not in run.err.lower(), path
        assert len(run.err.splitlines()) == 1 if run.status == 2 else run.out, path
