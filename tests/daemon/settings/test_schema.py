"""The schema, the example settings and their manual stay in step."""

import re
from pathlib import Path

import pytest

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings.loading import load_settings
from scanwright.daemon.settings.schema import NAME_FIELDS, Settings
from scanwright.daemon.settings.values import Section

ROOT = Path(__file__).parents[3]
EXAMPLE, MANUAL = (ROOT / "config/settings.yaml").read_text(), (ROOT / "docs/settings.md").read_text()


def keys_of(section):
    for name, value in section:
        yield from (f"{name}.{key}" for key in keys_of(value)) if isinstance(value, Section) else [name]


@pytest.fixture
def load(tmp_path):
    def loaded(text):
        (tmp_path / "settings.yaml").write_text(text)
        return load_settings(tmp_path / "settings.yaml")

    return loaded


def test_the_example_shows_every_key_with_its_default(load):
    whole = re.sub(r"^( *)# ( *\w+:( |$))", r"\1\2", EXAMPLE, flags=re.MULTILINE)
    assert load(EXAMPLE).model_dump() == load(whole).model_dump() == Settings().model_dump()
    shown, section = set(), ""
    for indent, key in re.findall(r"^( *)(\w+):", whole, re.MULTILINE):
        shown.add(f"{section}.{key}" if indent else key)
        section = section if indent else key
    assert shown >= set(keys_of(Settings()))


def test_the_manual_lists_every_key_with_its_default(load):
    rows = dict(re.findall(r"^\| `([\w.]+)` \| `?([^|`]*)`? ?\|", MANUAL, re.MULTILINE))
    assert set(rows) == set(keys_of(Settings()))
    for key, default in rows.items():
        assert load(key.replace(".", ":\n  ") + f": {default}").model_dump() == Settings().model_dump(), key
    assert all(f"`{{{field}}}`" in MANUAL for field in NAME_FIELDS)


def test_a_profile_changes_only_the_keys_that_it_names(load):
    settings = load("scan: {source: feeder, mode: grey}\n" + re.search(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)[1])
    photos = settings.profile("photos")
    assert (photos.scan.mode, photos.scan.source, photos.language) == ("colour", "feeder", "eng")
    assert settings.profile().scan.mode == "grey"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("version: 2", "later release"),
        ("buttons: {scan: finnish}", "did you mean `finish`"),
        ("profiles: {finish: {language: deu}}", "cannot name a profile"),
        ("inbox: {profile: letters}", "no profile"),
        ("inbox: {folder: ~/Scans}", "loop"),
        ("output: {name: '{titel}'}", "did you mean `title`"),
        ("output: {name: '{title.__class__}'}", "no field"),
        ("output: {name: '{title'}", "line 1"),
    ],
)
def test_what_cannot_work_is_refused(load, text, words):
    with pytest.raises(SettingsError, match=words):
        load(text)
