"""A report as JSON data."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from kb.findings import Finding
from kb.validation import FileReport


def report_data(files: Sequence[FileReport]) -> dict[str, Any]:
    return {
        "files": [
            {
                "file": file.file,
                "schema": file.schema,
                "instances": file.instances,
                "conforms": file.conforms,
                "rules": {"total": file.rules, "not_checked": [asdict(each) for each in file.not_checked]},
                "findings": [finding_data(finding) for finding in file.findings],
            }
            for file in files
        ]
    }


def finding_data(finding: Finding) -> dict[str, Any]:
    fields = ("rule", "severity", "instance", "entity", "name", "line", "column", "message", "hint")
    return {name: getattr(finding, name) for name in fields} | {"related": list(finding.related)}
