"""steelkb check"""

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
from kb.report.text import report_text
from kb.validation import ENGINES, Engine


@click.command(epilog="Example: steelkb check frame.stp --format json -o report.json")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@format_option("text", "json", "turtle")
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
    failures: set[str] = set()
    for source in sources:
        try:
            files += (
                kb.open(source, model=model, schema=schema)
                .check(only=only, shapes=shapes, engine=engine, tolerance=tolerance, skip=skip)
                .files
            )
        except (kb.UnreadableFileError, kb.SchemaError, kb.StoreError) as error:  # one bad file spoils no other
            if str(error) not in failures:
                complain(str(error))
            failures.add(str(error))
    report = kb.Report(tuple(files))
    if failures and not files:
        return FAILED
    if format_ == "text":
        emit(report_text(files, colour=in_colour(output), width=width(output), every=every), output)
    else:
        emit(report.to_json() if format_ == "json" else report.to_turtle(), output)
    return FAILED if failures else 0 if report.conforms else FOUND
