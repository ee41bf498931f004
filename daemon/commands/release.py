"""Make the running station let go of the scanner, for another program."""

import subprocess
from pathlib import Path

import click

from scanwright.daemon import options
from scanwright.daemon.errors import UsageError


@click.command(context_settings={"allow_interspersed_args": False})
@options.config
@click.argument("program", nargs=-1, metavar="[PROGRAM [ARGUMENT]...]")
def command(config: Path | None, program: tuple[str, ...]) -> int:
    """Make the running station let go of the scanner until `scanwright take-back`, or while PROGRAM runs.

    It waits for a scan in progress. With a PROGRAM, the exit code is that program's.

    \b
    scanwright release simple-scan
    """
    from scanwright.daemon.station.control import ask, borrowed, find_station

    if not program:
        ask(find_station(config), "release")
        click.echo("The scanner is free until `scanwright take-back`.")
        return 0
    with borrowed(find_station(config)):
        try:
            code = subprocess.call(program)
        except OSError as error:
            raise UsageError(f"cannot run {program[0]}: {error.strerror}") from None
    return code if code >= 0 else 128 - code
