"""steelkb completion"""

import click
from click.shell_completion import get_completion_class

from kb.cli.output import emit


@click.command(epilog='Example: eval "$(steelkb completion bash)"')
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print the script that makes a shell complete commands, options, queries and rules."""
    script = get_completion_class(shell)
    assert script
    emit(script(context.find_root().command, {}, "steelkb", "_STEELKB_COMPLETE").source())
