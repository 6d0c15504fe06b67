"""The `steelkb` command. Each subcommand is a few lines over the Python API."""

import os
import sys
from typing import NoReturn

import click

from kb.cli.check import check
from kb.cli.diff import diff
from kb.cli.explain import explain
from kb.cli.export import export
from kb.cli.link import link
from kb.cli.output import FAILED, complain
from kb.cli.query import query
from kb.cli.schema import schema
from kb.cli.store import drop, load, models
from kb.cli.topology import topology
from kb.cli.trace import trace
from kb.errors import SteelKBError


@click.group(
    commands=[check, diff, drop, explain, export, link, load, models, query, schema, topology, trace],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="steelkb")
def steelkb() -> None:
    """Check and query structural steel models in CIS/2 and IFC.

    The exit status is 0 if no error was found, 1 if any was, and 2 if the job could not be done.
    """


def main() -> NoReturn:
    """No traceback reaches a user, unless STEELKB_DEBUG asks for it."""
    try:
        sys.exit(steelkb.main(prog_name="steelkb", standalone_mode=False))
    except click.ClickException as error:
        error.show()
    except click.Abort:
        sys.exit(130)
    except SteelKBError as error:
        complain(str(error))
    except OSError as error:
        complain(": ".join(map(str, filter(None, (error.filename, error.strerror or error)))))
    except MemoryError:
        complain("there is not enough memory for this job")
    except Exception as error:
        if os.environ.get("STEELKB_DEBUG"):
            raise
        complain(
            f"internal error ({type(error).__name__}: {error}); set STEELKB_DEBUG=1 for details, and please report it"
        )
    sys.exit(FAILED)
