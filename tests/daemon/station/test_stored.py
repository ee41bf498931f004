"""What stations of the earlier releases left behind: settings, jobs, a document that waits, and a history.

Those of ba12936 lay under /srv/station, and come with what that release answered about its first document.
"""

import json
import os
import re
import shutil
from datetime import datetime
from pathlib import Path

import pytest
import yaml

from scanwright.daemon.settings.loading import load_settings
from scanwright.daemon.station.archive import Archive
from scanwright.daemon.station.spool.jobs import Job
from tests.daemon.station.bench import words_in
from tests.daemon.station.idle import idle_station, served
from tests.daemon.station.stored_documents import delivered
from tools.rig.scanner import wait_for

FIRST, SECOND = (Path(__file__).with_name("stored") / name for name in ("0.1.0", "0.1.0-ba12936"))


def unpack_second(folder):
    shutil.copytree(SECOND, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    for path in [*folder.glob("state/**/*.json"), folder / "settings.yaml"]:
        path.write_text(path.read_text().replace("/srv/station", str(folder)))
    for path in folder.glob("state/spool/*/job.json"):
        if original := json.loads(path.read_text())["original"]:
            os.utime(original[0], ns=(original[2],) * 2)


def test_the_first_release_s_settings_job_and_history_open_whole(tmp_path):
    settings = load_settings(shutil.copytree(FIRST, tmp_path, dirs_exist_ok=True) / "settings.yaml")
    assert settings.buttons == {"scan": "default", "button-2": "letters", "target=6": "finish"}
    with idle_station(tmp_path) as station:
        (queued,) = station.queue.all()
        assert (queued.job.profile_name, queued.job.profile) == ("letters", settings.profile("letters"))
        assert (queued.pages.stage, len(queued.pages.entries)) == ("closed", 1)
        (document,) = Archive(station).documents("harbour")
        assert (document.title, document.files["pdf"]) == ("Harbour dues", "0001 Harbour dues.pdf")
        assert Archive(station).thumbnail(document.id).startswith(b"\xff\xd8")


def test_the_jobs_outboxes_and_due_command_of_both_releases_are_carried_out(stopped):
    unpack_second(stopped.folder)
    shutil.copytree(
        FIRST / "state", stopped.state_dir, dirs_exist_ok=True, ignore=shutil.ignore_patterns("counter.json")
    )
    assert [Job.load(path).file_options.crop for path in sorted(stopped.state_dir.glob("spool/*"))] == [0, 0, 1]
    settings = yaml.safe_load(stopped.config.read_text())
    stopped.configure(**settings, profiles=yaml.safe_load((FIRST / "settings.yaml").read_text())["profiles"])
    stopped.start()
    texts = {re.sub(r"^\d+ ", "", pdf.stem): " ".join(words_in(pdf)) for pdf in stopped.pdfs(7)}
    assert texts == {name: name for name in ("Harbour dues", "Pilot fees", "Tide tables", "Mooring fees")} | {
        "First front": "First front First back Second front Second back",
        "letter": "Lock keeper",
    }
    numbers = sorted(pdf.name[:4] for pdf in stopped.drop.glob("0*.pdf"))
    # That release had used up 3 on the document whose folder was away.
    assert numbers == ["0001", "0002", "0004", "0005", "0006", "0007"] and len(list(stopped.drop.glob("*.txt"))) == 2
    wait_for((stopped.drop / "0002 Pilot fees.pdf.seen").exists)
    assert (stopped.folder / "inbox/done/letter.png").exists() and stopped.status()["problems"] == []
    assert len(stopped.listed(limit=20)) == 8


def holds(new, old):
    """Whether an answer has all that the old one had. Of a list of documents, the oldest is compared."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return holds(new[-1], old[0]) if old and isinstance(old, list) and isinstance(old[0], dict) else new == old


def test_every_route_field_and_metric_of_the_last_release_answers_as_it_did(tmp_path):
    unpack_second(tmp_path)
    for name in ("spool", "outbox"):  # which came after those answers
        shutil.rmtree(tmp_path / "state" / name)
    with idle_station(tmp_path) as station, served(station) as server:
        station.scanning.state, station.scanning.label = "ready", "Scanwright Test Rig"
        for path, old in json.loads((SECOND / "answers.json").read_text()).items():
            for document in old.get("documents", [old] if "time" in old else []):
                document["time"] = datetime.fromisoformat(document["time"]).astimezone().isoformat()
            assert holds(server.ask(path).json, old), path
        (found,) = server.ask("documents?search=harbour").json["documents"]
        assert server.ask(found["files"]["pdf"]["url"]).body == (SECOND / "drop/0001 Harbour dues.pdf").read_bytes()
        old, new = (SECOND / "metrics.txt").read_text(), server.ask("/metrics").body.decode()
        assert set(re.sub(r"(?m) [\d.]+$", "", old).splitlines()) < set(re.sub(r"(?m) [\d.]+$", "", new).splitlines())


@pytest.mark.parametrize("later_one_is_known", [True, False])
def test_an_old_document_s_download_is_not_a_later_one_that_has_its_name(tmp_path, later_one_is_known):
    unpack_second(tmp_path)
    first = min((tmp_path / "state/history").iterdir())
    if later_one_is_known:
        delivered(tmp_path / "state", "20990101-000000", file_name="0001 Harbour dues.pdf")
    else:
        os.utime(first / "delivered", (0, 0))
    with idle_station(tmp_path) as station, served(station) as server:
        assert server.ask(f"documents/{first.name}/files/pdf").status == 410
