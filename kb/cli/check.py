"""steelkb check"""

from collections.abc import Callable, Iterable
from pathlib import Path

import click

import kb
from kb.checking import ONLY, Only
from kb.cli.output import (
    FAILED,
    FOUND,
    complain,
    emit,
    format_option,
    in_colour,
    model_option,
    output_option,
    schema_option,
    width,
)
from kb.graph.loading import Document
from kb.report.text import report_text
from kb.validation import ENGINES, Engine


@click.command(epilog="Example: steelkb check frame.stp --format html -o report.html")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@format_option("text", "json", "turtle", "html", "csv", "junit")
@click.option("--only", type=click.Choice(ONLY), help="Run only the schema's rules, or only the topology checks.")
@click.option("--skip", multiple=True, metavar="CHECK", help="Leave out this topology check, such as near_miss.")
@click.option(
    "--tolerance", type=float, metavar="METRES", help="Points this close are in the same place.  [default: 0.001]"
)
@click.option("--shapes", type=Path, multiple=True, metavar="MINE.ttl", help="Also run these SHACL shapes.")
@model_option
@schema_option
@click.option(
    "--engine", type=click.Choice(ENGINES), default=ENGINES[0], show_default=True, help="What runs the shapes."
)
@click.option("--all", "every", is_flag=True, help="In text, list every finding and not just the first few of a rule.")
@output_option
def check(
    sources: tuple[str, ...],
    format_: str,
    only: Only | None,
    skip: tuple[str, ...],
    tolerance: float | None,
    shapes: tuple[Path, ...],
    model: str | None,
    schema: Path | None,
    engine: Engine,
    every: bool,
    output: Path | None,
) -> int:
    """Check models against every rule of their schema, and check their structure as a graph."""
    files: list[kb.FileReport] = []
    models: list[Callable[[], Iterable[Document]]] = []
    unreadable: dict[str, str] = {}
    for source in sources:
        try:
            report = kb.open(source, model=model, schema=schema).check(
                only=only, shapes=shapes, engine=engine, tolerance=tolerance, skip=skip
            )
        except (kb.UnreadableFileError, kb.SchemaError, kb.StoreError) as error:  # one bad file spoils no other
            if str(error) not in unreadable.values():
                complain(str(error))
            unreadable[source] = str(error)
            continue
        files += report.files
        if format_ == "html" and report._documents:  # no other format needs a model once it is checked
            models.append(report._documents)
        del report
    if unreadable and not files:
        return FAILED
    report = kb.Report(tuple(files), lambda: (document for documents in models for document in documents()))
    if format_ == "text":
        emit(report_text(files, colour=in_colour(output), width=width(output), every=every), output)
    else:
        emit(_formatted(report, format_, unreadable), output)
    return FAILED if unreadable else 0 if report.conforms else FOUND


def _formatted(report: kb.Report, format_: str, unreadable: dict[str, str]) -> str:
    """HTML and JUnit are read far from stderr, so they name the sources that could not be checked."""
    if format_ == "html":
        from kb.report.html import report_html

        return report_html(report.files, report._documents() if report._documents else None, unreadable)
    if format_ == "junit":
        from kb.report.junit import report_junit

        return report_junit(report.files, unreadable)
    return {"json": report.to_json, "turtle": report.to_turtle, "csv": report.to_csv}[format_]()
