"""List the pages of the station's open document, and move, turn, remove or split them."""

from pathlib import Path
from typing import Any

import click

from scanwright.daemon import options
from scanwright.daemon.errors import UsageError, one_line

_ACTIONS = click.Choice(["move", "turn", "remove", "restore", "split", "join"], case_sensitive=False)


@click.command()
@click.argument("action", type=_ACTIONS, required=False)
@click.argument("place", type=int, required=False)
@click.argument("amount", type=int, required=False)
@click.option("--draft", metavar="ID", help="Another draft, as `scanwright status` lists them.")
@options.config
def command(action: str | None, place: int | None, amount: int | None, draft: str | None, config: Path | None) -> None:
    """List the pages of the open document, or else of the latest in review, after changing one if that is asked for.

    \b
    scanwright pages move 5 2      page 5 becomes the second
    scanwright pages turn 3 180    clockwise; 90 if no angle is given
    scanwright pages remove 4      `restore` brings it back, and keeps a blank page
    scanwright pages split 6       a new document begins with it; `join` takes that back
    """
    from scanwright.daemon.station.control import ask, find_station

    station = find_station(config)
    found = ask(station, "draft", draft=draft)
    if action:
        found = ask(station, "draft", draft=found["id"], **_edit(found, action, place, amount))
    for number, page in enumerate(found["page_list"], 1):
        turned = f", turned by {page['rotation']}°" if page["rotation"] else ""
        click.echo(f"{number:4}  {page['state']}{turned}{', begins a document' if page['first'] else ''}")
    click.echo(one_line(found["next_step"]))


def _edit(draft: dict[str, Any], action: str, place: int | None, amount: int | None) -> dict[str, Any]:
    pages = draft["page_list"]
    if place is None or not 1 <= place <= len(pages):
        raise UsageError(f"`{action}` needs the place of a page, and the document has {len(pages)}")
    edit = {"action": action, "page": pages[place - 1]["number"], "revision": draft["revision"]}
    if amount is None:
        return edit
    if action not in ("move", "turn"):
        raise UsageError(f"`{action}` takes the place of one page, and nothing more")
    return edit | {"to" if action == "move" else "degrees": amount}
