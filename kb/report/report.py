"""The report that a check returns."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from kb.findings import Finding
from kb.graph.loading import Document
from kb.report.data import report_data
from kb.report.shacl import report_turtle
from kb.report.text import report_text
from kb.validation import FileReport, NotChecked


@dataclass(frozen=True)
class Report:
    """The outcome of a check, with one entry in `files` for each model. Printing it gives the text form."""

    files: tuple[FileReport, ...]
    # Gives the checked models again, in the order of `files`, for the formats that show more than the findings.
    _documents: Callable[[], Iterable[Document]] | None = field(default=None, repr=False, compare=False)

    @property
    def conforms(self) -> bool:
        """Whether no finding is an error."""
        return all(file.conforms for file in self.files)

    @property
    def findings(self) -> list[Finding]:
        return [finding for file in self.files for finding in file.findings]

    @property
    def not_checked(self) -> list[NotChecked]:
        return [each for file in self.files for each in file.not_checked]

    def to_dict(self) -> dict[str, Any]:
        return report_data(self.files)

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1) + "\n"

    def to_turtle(self) -> str:
        return report_turtle(self.files)

    def __str__(self) -> str:
        return report_text(self.files)
