import json
from types import SimpleNamespace

import pytest


@pytest.fixture
def check(steelkb):
    """Run `steelkb check`, and get its exit status, its count of instances and its findings."""

    def run(path, *options):
        result = steelkb("check", path, "--format", "json", *options)
        assert result.status in (0, 1), result.err
        [report] = json.loads(result.out)["files"]
        findings = [SimpleNamespace(**finding) for finding in report["findings"]]
        rules = [finding.rule for finding in findings]
        return SimpleNamespace(status=result.status, instances=report["instances"], findings=findings, rules=rules)

    return run
