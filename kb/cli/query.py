"""steelkb query"""

from pathlib import Path

import click

import kb
from kb.cli.output import emit, format_option, in_colour, output_option, schema_option
from kb.report.results import results_csv, results_json, results_table


@click.command(epilog="Example: steelkb query frame.stp -e 'SELECT ?name { ?node cis2:node_name ?name }'")
@click.argument("source")
@click.argument("file", metavar="[FILE.rq]", type=Path, required=False)
@click.option("-e", "text", metavar="TEXT", help="The query itself.")
@format_option("table", "csv", "json")
@click.option("--derived", is_flag=True, help="Let the query see DERIVE and INVERSE attributes too.")
@schema_option
@output_option
def query(
    source: str,
    file: Path | None,
    text: str | None,
    format_: str,
    derived: bool,
    schema: Path | None,
    output: Path | None,
) -> None:
    """Run a SPARQL query on a model."""
    if (file is None) == (text is None):
        raise click.UsageError("Give either a query file or -e TEXT.")
    results = kb.open(source, schema=schema).query(file or text or "", derived=derived)
    if format_ == "table":
        emit(results_table(results, colour=in_colour(output)), output)
    else:
        emit(results_csv(results) if format_ == "csv" else results_json(results), output)
