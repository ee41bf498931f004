"""Prints the manual page scanwright(1), from the commands' own help."""

import inspect
from collections.abc import Iterator

import click

from scanwright.daemon.cli import scanwright
from scanwright.engine.formats.facts import RELEASE

FILES = {
    "/etc/scanwright/settings.yaml": "The service's settings. `systemctl reload scanwright` applies changes.",
    "~/.config/scanwright/settings.yaml": "A user's own settings, which come before those.",
    "/srv/scans": "The drop folder, unless the settings name another.",
    "/var/lib/scanwright": "The spool, the documents that wait for delivery, and the history.",
    "/usr/share/doc/scanwright": "The manual. docs/commands.md in it lists the exit codes.",
}
VARIABLES = {"SCANWRIGHT_CONFIG": "The settings file.", "SCANWRIGHT_DEBUG": "If set, a failure shows its traceback."}


def text(words: str) -> str:
    """Escape the words as troff must have them, so that no line is taken for a request."""
    return "\n".join("\\&" + line.replace("\\", "\\e").replace("-", "\\-") for line in words.splitlines())


def paragraphs(help_text: str | None) -> Iterator[str]:
    for paragraph in inspect.cleandoc(help_text or "").split("\n\n"):
        example = paragraph.removeprefix("\b\n")
        yield f".PP\n{text(paragraph)}" if example == paragraph else f".PP\n.nf\n{text(example)}\n.fi"


def entries(meanings: dict[str, str]) -> Iterator[str]:
    return (f".TP\n\\fB{text(name)}\\fR\n{text(meaning)}" for name, meaning in meanings.items())


def commands_of(group: click.Group) -> Iterator[tuple[str, click.Command]]:
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        assert command
        yield name, command
        if isinstance(command, click.Group):
            yield from ((f"{name} {inner}", each) for inner, each in commands_of(command))


def page() -> Iterator[str]:
    yield f'.TH SCANWRIGHT 1 "" "Scanwright {RELEASE}"\n.nh\n.ad l'
    yield ".SH NAME\nscanwright \\- scan station with its own OCR engine"
    yield ".SH SYNOPSIS\n.B scanwright\n.I COMMAND\n[\\fIOPTIONS\\fR]\n.SH DESCRIPTION"
    yield from paragraphs(scanwright.help)
    yield ".SH COMMANDS"
    for name, command in commands_of(scanwright):
        context = click.Context(command)
        yield f".SS {text(' '.join([name, *command.collect_usage_pieces(context)]))}"
        yield from paragraphs(command.help)
        options = [option.get_help_record(context) for option in command.params if isinstance(option, click.Option)]
        yield from entries(dict(filter(None, options)))
    yield from (".SH ENVIRONMENT", *entries(VARIABLES), ".SH FILES", *entries(FILES))
    yield ".SH SEE ALSO\n.BR scanimage (1),\n.BR sane (7)"


if __name__ == "__main__":
    print(*page(), sep="\n")
