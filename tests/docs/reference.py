"""The commands as click has them. `python -m tests.docs.reference` writes their help into docs/commands.md."""

import shlex

import click

from kb.cli import steelkb
from tests.conftest import ROOT

PAGE = ROOT / "docs" / "commands.md"
MARK = "<!-- The rest is generated. -->\n"


def contexts(command=steelkb, name="steelkb", parent=None):
    """The context of a command, and of each one under it."""
    context = click.Context(command, parent, name, terminal_width=110, **command.context_settings)
    yield context
    if isinstance(command, click.Group):
        for each in command.list_commands(context):
            yield from contexts(command.get_command(context, each), each, context)


def parse(line):
    """Check a command's options and arguments without running it, and give the names of its subcommands."""
    command, context, names, words = steelkb, None, [], shlex.split(line)[1:]
    while isinstance(command, click.Group):
        context = click.Context(command, context, **command.context_settings)
        name, command, words = command.resolve_command(context, words)
        names.append(name)
    command.make_context(names[-1], words, context)
    return names


def current_page():
    written = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return written + MARK + "".join(f"\n## {_name(each)}\n\n```text\n{each.get_help()}\n```\n" for each in contexts())


def _name(context):
    return f"{_name(context.parent)} {context.info_name}" if context.parent else context.info_name


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
