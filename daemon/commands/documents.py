"""Search the station's documents, add pages to one, make it again, or delete it."""

from pathlib import Path

import click

from scanwright.daemon import options
from scanwright.daemon.errors import one_line


@click.group()
def command() -> None:
    """Work on the running station's finished documents. Where an ID can be left out, the last document is meant."""


@command.command("list")
@click.argument("words", nargs=-1)
@click.option("--limit", type=click.IntRange(1, 500), default=20, show_default=True)
@options.config
def list_documents(words: tuple[str, ...], limit: int, config: Path | None) -> None:
    """List the latest documents, or those that hold all the WORDS."""
    from scanwright.daemon.station.control import ask, find_station

    search = " ".join(f'"{word}"' if " " in word else word for word in words)
    for found in ask(find_station(config), "documents", search=search, limit=limit)["documents"]:
        click.echo(f"{found['id']}  {found['pages']:3} p.  {one_line(found['title'])}")
        for note in found["notes"]:
            click.echo(f"    {one_line(note)}")


@command.command()
@click.argument("document", metavar="[ID]", required=False)
@options.config
def reopen(document: str | None, config: Path | None) -> None:
    """Open a copy of a document, for presses to add to and `scanwright pages` to change."""
    from scanwright.daemon.station.control import ask, find_station

    click.echo(ask(find_station(config), "reopen", document=document)["next_step"])


@command.command()
@click.argument("document", metavar="[ID]", required=False)
@click.option("-l", "--language", metavar="LIST", help="Such as eng, eng+deu or auto.")
@click.option("--compression", metavar="MODE", help="faithful, compact, no-symbols or original.")
@options.config
def remake(document: str | None, language: str | None, compression: str | None, config: Path | None) -> None:
    """Make a document again from its scans, and deliver it as a new one."""
    from scanwright.daemon.station.control import ask, find_station

    ask(find_station(config), "remake", document=document, language=language, compression=compression)


@command.command()
@click.argument("document", metavar="ID")
@options.config
def delete(document: str, config: Path | None) -> None:
    """Remove all that the station has of a document. What has been delivered stays where it is."""
    from scanwright.daemon.station.control import ask, find_station

    ask(find_station(config), "delete", document=document)
