import pytest

from scanwright.daemon.errors import SettingsError
from scanwright.daemon.settings import loading
from scanwright.daemon.settings.loading import load_settings

CLEAN = """\
language: eng
scan:
  resolution: 200
  mode: colour
output:
  folder: /srv/Reçus – 2031
  formats: [txt]
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "settings.yaml").write_bytes(text.encode(encoding))
        return load_settings(tmp_path / "settings.yaml")

    return load


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_editor_s_file_is_read(load, encoding, line_end):
    settings = load(CLEAN.replace("\n", line_end), encoding)
    assert (str(settings.output.folder), settings.scan.resolution) == ("/srv/Reçus – 2031", 200)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("scan:", "Scan:"),
        ("mode: colour", "MODE: Color"),
        ("mode: colour", "mode:\tcolour\t# for the stamps"),
        ("mode: colour", "mode: “colour”"),
        ("  mode: colour", "\u00a0\u00a0mode:\u00a0colour"),
        ("200", "200dpi"),
        ("200", "'200 DPI'"),
        ("[txt]", "TXT"),
        ("[txt]", "\n    - txt\n    -"),
        ("eng", "en"),
        ("eng", "[English]"),
        ("eng", ""),
        ("language: eng", "---\nweb:\ndevice: null\nwords:"),
        ("/srv", "$SHARE"),
        ("/srv", "${SHARE}"),
        ("scan:", "scan:\n  <<: {mode: grey}"),
    ],
)
def test_other_spellings_mean_the_same(load, clean, typed, monkeypatch):
    monkeypatch.setenv("SHARE", "/srv")
    assert load(CLEAN.replace(clean, typed)).model_dump() == load(CLEAN).model_dump()


def test_yaml_s_own_guesses_do_not_apply(load):
    settings = load("language: no\ndevice: 1200\nweb: {token: 007, enabled: no}\noutput: {file-mode: 0640}")
    assert (settings.language, settings.device, settings.web.token) == ("nor", "1200", "007")
    assert (settings.web.enabled, settings.output.file_mode) == (False, 0o640)


def test_values_take_their_usual_forms(load):
    settings = load(
        "language: [de, eng]\nscan: {mode: gray, timeout: 2min, options: {Lamp-Off: yes}}\n"
        "output: {formats: 'pdf, txt', command: notify 'new scan'}\nusb: {vendor: 0x4A9}\nprofiles:\n  Plain:\n"
    )
    assert (settings.language, settings.scan.mode, settings.scan.timeout) == ("deu+eng", "grey", 120)
    assert (settings.output.formats, settings.output.command) == (("pdf", "txt"), ("notify", "new scan"))
    assert (settings.usb.vendor, list(settings.scan.options), list(settings.profiles)) == (
        "04a9",
        ["Lamp-Off"],
        ["Plain"],
    )


def test_paths_start_at_home_or_at_the_settings_file(load, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", "/home/ada")
    assert str(load("").output.folder) == "/home/ada/Scans"
    assert str(load("output: {folder: ~/Post}").output.folder) == "/home/ada/Post"
    assert str(load("output:\n  folder: ~").output.folder) == "/home/ada"
    assert load("words: names.txt").words == tmp_path / "names.txt"


@pytest.mark.parametrize(
    ("text", "line", "advice"),
    [
        ("scan:\n  resolutoin: 300", 2, "did you mean `resolution`?"),
        ("scan:\n  dpi: 300", 2, "did you mean `resolution`?"),
        ("scan:\nresolution: 300", 2, "belongs under `scan:`"),
        ("scan:\n  language: deu", 2, "belongs at the top level"),
        ("\nzzz: 1", 2, "use one of: "),
        ("profiles:\n  photo:\n    scan:\n      mood: colour", 4, "did you mean `mode`?"),
        ("language: eng\n\nLanguage: deu", 3, "first on line 1"),
        ("scan:\n\tmode: grey", 2, "use spaces"),
        ("scan:\n  mode: gery", 2, "did you mean `grey`?"),
        ("scan:\n  resolution: fine", 2, "like `300`"),
        ("scan:\n  resolution: 3", 2, "25"),
        ("\nlanguage: germn", 2, "deu"),
        ("output:\n  formats: [pdf, hcor]", 2, "did you mean `hocr`?"),
        ("output:\n  folder: $NOT_SET_ANYWHERE/x", 2, "$NOT_SET_ANYWHERE is not set"),
        ("output:\n  folder: smb://nas/scans", 2, "mount"),
        ("output:\n  name: {date}_{time}", 2, "quotes"),
        ("output:\n  name: {date}", 2, "quotes"),
        ("output: /srv/scans", 1, "like `folder: ...`"),
        ("device: 'canon\nlanguage: eng", 1, "not closed"),
        ("language:eng\ndevice: auto", 1, "a space after it"),
        ("device: auto\nlanguage = eng\nengine: auto", 2, "key: value"),
        ("document:\n  crop: maybe", 2, "neither `true` nor `false`"),
        ("\ndevice: [a, b]", 2, "one value"),
        ("device: auto\nbuttons:\n  scan: default\n  email: foto", 4, "foto"),
        ("web:\n  address: 0.0.0.0", 2, "token"),
        ("new_key: 1\nversion: 99", 2, "later release"),
        ("device: a\n---\ndevice: b", 2, "second document"),
        ("device: &a [*a]", 1, "alias"),
    ],
)
def test_a_fault_gets_file_line_and_advice(load, tmp_path, text, line, advice):
    with pytest.raises(SettingsError) as caught:
        load(text)
    assert str(caught.value).startswith(f"{tmp_path}/settings.yaml, line {line}: ")
    assert advice in str(caught.value)


def test_a_file_that_is_missing_or_not_text_is_named(tmp_path):
    with pytest.raises(SettingsError, match=r"a\.yaml: no such file"):
        load_settings(tmp_path / "a.yaml")
    for content in (b"PK\x03\x04\x14", "device: é\nengine: ".encode() + b"\xe9"):
        (tmp_path / "a.yaml").write_bytes(content)
        with pytest.raises(SettingsError, match="save it as UTF-8"):
            load_settings(tmp_path / "a.yaml")


def test_the_variable_comes_before_the_user_s_file_and_that_before_the_system_s(tmp_path, monkeypatch):
    monkeypatch.delenv("SCANWRIGHT_CONFIG", raising=False)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setattr(loading, "SYSTEM_SETTINGS", tmp_path / "system.yaml")
    (tmp_path / "scanwright").mkdir()
    assert load_settings().device == "auto"
    for name in ("system.yaml", "scanwright/settings.yaml"):
        (tmp_path / name).write_text(f"device: {name}")
        assert load_settings().device == name
    monkeypatch.setenv("SCANWRIGHT_CONFIG", str(tmp_path / "system.yaml"))
    assert load_settings().device == "system.yaml"


def test_the_file_s_own_languages_settle_its_code_page(load):
    text = "output:\n  folder: /srv/Účtenky Dvořák\n"
    named = text + "profiles:\n  home:\n    language: [eng, ces]\n"
    assert load(named, "cp1250").output.folder.name == "Účtenky Dvořák"
    for content, encoding in (text, "cp1250"), ("output:\n  folder: /srv/发票\n", "gbk"):
        with pytest.raises(SettingsError, match=r"line 2: .*code page.*save it as UTF-8"):
            load(content, encoding)
