"""What a station of an earlier release left behind: settings, a job, a document that waits, and one in the history."""

import shutil
from pathlib import Path

import yaml

from scanwright.daemon.settings.loading import load_settings
from scanwright.daemon.station.delivery.history import History
from scanwright.daemon.station.spool.jobs import Spool
from tests.daemon.station.bench import words_in

STORED = Path(__file__).with_name("stored") / "0.1.0"


def test_its_settings_job_and_history_open_whole(tmp_path):
    settings = load_settings(shutil.copytree(STORED, tmp_path / "copy") / "settings.yaml")
    assert settings.buttons == {"scan": "default", "button-2": "letters", "target=6": "finish"}
    (job,) = Spool(settings.state_dir).recover(settings.profile())
    assert (job.profile_name, job.profile, job.page_numbers()) == ("letters", settings.profile("letters"), [1])
    history = History(settings.state_dir, settings.history)
    (document,) = history.documents("harbour", 10)
    assert (document.title, document.files["pdf"].name) == ("Harbour dues", "0001 Harbour dues.pdf")
    assert history.thumbnail(document.id).startswith(b"\xff\xd8")


def test_its_job_and_its_outbox_are_delivered(stopped):
    shutil.copytree(STORED / "state", stopped.state_dir)
    stopped.configure(profiles=yaml.safe_load((STORED / "settings.yaml").read_text())["profiles"])
    stopped.start()
    delivered = {pdf.stem.partition(" ")[2]: words_in(pdf) for pdf in stopped.pdfs(2)}
    assert delivered == {"Tide tables": ["Tide", "tables"], "Mooring fees": ["Mooring", "fees"]}
    assert sorted(path.name[:4] for path in stopped.drop.glob("*.txt")) == ["0003", "0004"]
