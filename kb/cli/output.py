"""What the commands share: options, and writing results to stdout or a file and diagnostics to stderr."""

import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from kb.files import replacing
from kb.report.safety import for_terminal

F = TypeVar("F", bound=Callable[..., Any])

FOUND = 1
FAILED = 2

output_option = click.option("-o", "--output", type=Path, metavar="FILE", help="Write to this file, not to stdout.")
schema_option = click.option(
    "--schema", type=Path, metavar="X.exp", help="Read by this EXPRESS file, or by the installed schema of this name."
)


def format_option(*formats: str) -> Callable[[F], F]:
    return click.option("--format", "format_", type=click.Choice(formats), default=formats[0], show_default=True)


def in_colour(output: Path | None) -> bool:
    return (
        output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )


def width(output: Path | None) -> int:
    return min(120, max(60, shutil.get_terminal_size().columns)) if output is None and sys.stdout.isatty() else 120


def emit(text: str, output: Path | None = None) -> None:
    data = text.encode(errors="backslashreplace")
    if output is None:
        click.echo(data, nl=False)
        return
    with replacing(output) as file:
        file.write(data)


def complain(message: str) -> None:
    click.echo(f"steelkb: {for_terminal(message)}", err=True)
