import re
import textwrap
from pathlib import Path

import pytest

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.destinations import DestinationSettings
from scanwright.daemon.settings.loading import load_settings

MANUAL = (Path(__file__).parents[3] / "docs/destinations.md").read_text()
ARCHIVE = "destinations: {archive: {type: paperless, url: 'http://x', token_file: $CREDENTIALS_DIRECTORY/t}}\n"


@pytest.fixture
def load(tmp_path):
    def loaded(text):
        (tmp_path / "settings.yaml").write_text(text)
        return load_settings(tmp_path / "settings.yaml")

    return loaded


def test_the_manual_s_examples_load_and_it_has_every_key(load):
    examples = [load(textwrap.dedent(text)) for text in re.findall(r"```yaml\n(.*?) *```", MANUAL, re.DOTALL)]
    assert examples[2].destinations["accountant"].from_ == "ada@example.org"
    assert [key for key in DestinationSettings.model_fields if f"`{key.rstrip('_')}`" not in MANUAL] == []


def test_the_folder_can_be_turned_off_and_on_in_any_profile_and_credentials_are_found(load, monkeypatch):
    monkeypatch.delenv("CREDENTIALS_DIRECTORY", raising=False)
    text = ARCHIVE + "output: {folder: none, send: archive}\nprofiles: {own: {output: {folder: /srv/own, send: []}}}"
    settings = load(text)
    assert [settings.profile(name).output.destinations for name in ("default", "own")] == [["archive"], ["folder"]]
    assert str(settings.destinations["archive"].token_file) == "/run/credentials/scanwright.service/t"
    monkeypatch.setenv("CREDENTIALS_DIRECTORY", "/run/other")
    assert str(load(text).destinations["archive"].token_file) == "/run/other/t"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ARCHIVE + "output: {send: archiv}", "line 2.*did you mean `archive`"),
        (ARCHIVE + "output: {send: archive, formats: txt}", "must include pdf"),
        ("output: {folder: none}", "sends nowhere"),
        ("destinations: {a: {url: 'http://x'}}", "`type` is missing"),
        ("destinations: {a: {type: mail, host: x, to: a@b}}", "needs `from`"),
        ("destinations: {a: {type: webdav, url: 'http://x', tags: a}}", "has no `tags`"),
        ("destinations: {a: {type: webdav, url: 'http://x', password: hunter2}}", "under `password_file`"),
        ("destinations: {a: {type: webdav, url: 'http://ada:hunter2@x'}}", "no user, password"),
        ("destinations: {a: {type: rclone, remote: ':sftp,pass=hunter2:x'}}", "process list"),
        ("destinations: {../a: {type: rclone, remote: 'a:'}}", "cannot name a destination"),
        ("web: {users: {ada: {token_file: t, profiles: ada}}}", "no profile"),
    ],
)
def test_what_cannot_work_is_refused_without_quoting_a_secret(load, text, words):
    with pytest.raises(SettingsError, match=words) as refusal:
        load(text)
    assert "hunter2" not in str(refusal.value)
