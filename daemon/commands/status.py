"""Say what the running station is doing, what is wrong, and what to do next."""

from pathlib import Path

import click

from scanwright.daemon import options
from scanwright.daemon.errors import one_line


@click.command()
@options.config
def command(config: Path | None) -> None:
    """Show the station's state, its drafts, its problems and notices, and the next step."""
    from scanwright.daemon.station.control import ask, find_station

    status = ask(find_station(config), "status")
    lines = [f"{status['state']}: {status['scanner'] or 'no scanner'}"]
    lines += [f"{draft['stage']}: {draft['id']}, pages: {draft['pages']}" for draft in status["drafts"]]
    if status["waiting_documents"]:
        lines.append(f"on the way: {status['waiting_documents']}")
    lines += [f"{event['level']}: {event['message']}" for event in status["events"]]
    click.echo("\n".join(map(one_line, [*lines, status["next_step"]])))
