"""The `scanwright` command. A subcommand's module is imported only when it runs, so `--help` loads no heavy library."""

import ast
import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from scanwright.daemon.errors import ExitCode, UsageError, report

_COMMANDS = Path(__file__).with_name("commands")
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def _modules() -> dict[str, Path]:
    return {file.stem.replace("_", "-"): file for file in sorted(_COMMANDS.glob("[a-z]*.py"))}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_modules())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _modules():
            return None
        return importlib.import_module(f"scanwright.daemon.commands.{_modules()[cmd_name].stem}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        docstrings = {name: ast.get_docstring(ast.parse(file.read_bytes())) or "" for name, file in _modules().items()}
        with formatter.section("Commands"):
            formatter.write_dl([(name, docstring.partition("\n")[0]) for name, docstring in docstrings.items()])


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="scanwright", message="scanwright %(version)s")
def scanwright() -> None:
    """Press the scanner's button, get a small searchable PDF. `scanwright demo` shows it without a scanner."""


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit code. Every failure is reported here."""
    try:
        return scanwright.main(list(arguments) or ["--help"], "scanwright", standalone_mode=False) or ExitCode.OK
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "scanwright"
        return report(UsageError(f"{error.format_message()} See `{command} --help`."))
    except click.Abort:
        return report(KeyboardInterrupt())
    except Exception as error:
        return report(error)


def _start_lean() -> None:
    """Settings of the whole process that make the engine quicker to start and to end."""
    # OpenBLAS starts a spinning thread for each core as numpy is imported, and none of our matrices repays that.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make a great many objects that all stay, and the collector would search them again and again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def main() -> None:
    # Otherwise onnxruntime starts a thread, as it is imported, that reports to its maker over the network.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    _start_lean()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal's encoding lacks is no reason to fail
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
