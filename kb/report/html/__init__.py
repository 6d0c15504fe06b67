"""A report as one HTML file that needs no network."""

from kb.report.html.page import report_html

__all__ = ["report_html"]
