import sqlite3

import pytest

from scanwright.daemon.station.archive import Archive
from tests.daemon.station.idle import idle_station
from tests.daemon.station.stored_documents import delivered

TEXTS = {
    "a-1": "La biblio-\nthèque est fermée.\nŒuvres complètes",
    "a-2": "Your Stromrechnung for March is due.\nA well-known fee of 100% (net)",
    "a-3": "March is due for rain, says the PDF.",
    "a-4": "我们已经收到您的来\n信，谢谢。",
    "a-5": "😀 filler " * 100 + "the needle",
}


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    for name, text in TEXTS.items():
        delivered(folder / "state", name, text, title="Harbour dues" if name == "a-2" else "")
    with idle_station(folder) as station:
        yield Archive(station)


@pytest.mark.parametrize(
    ("search", "expected"),
    [
        ("bibliotheque", {"a-1": ["biblio-thèque"]}),
        ("BIBLIOTHÈQUE oeuvres", {"a-1": ["biblio-thèque", "Œuvres"]}),
        ("rechnung", {"a-2": ["rechnung"]}),
        ("wellknown", {"a-2": ["well-known"]}),
        ("march for", {"a-3": ["March", "for"], "a-2": ["for", "March"]}),
        ('"for march"', {"a-2": ["for March"]}),
        ("“fermée. œuvres", {"a-1": ["fermée. Œuvres"]}),
        ("pdf", {"a-3": ["PDF"]}),
        ("来信", {"a-4": ["来信"]}),
        ("œ", {"a-1": ["Œ"]}),
        ("a-5 5", {"a-5": []}),
        ("march qz", {}),
        ("needle", {"a-5": ["needle"]}),
        ("100% (net)", {"a-2": ["100%", "(net)"]}),
        ("harbour", {"a-2": []}),
        ("march NOT rain", {}),
        ("* \0 ' ^x:y", {}),
    ],
)
def test_a_search_finds_what_a_person_means_and_marks_it(archive, search, expected):
    found = archive.documents(search)
    assert {each.id: [each.excerpt[start:end] for start, end in each.marks] for each in found} == expected
    assert [each.id for each in found] == list(expected)


@pytest.mark.parametrize("fate", ["lost", "damaged", "of a later release"])
def test_the_index_is_made_afresh_from_the_documents(tmp_path, fate):
    delivered(tmp_path / "state", "a-1", "harbour")
    if fate == "damaged":
        (tmp_path / "state/history.sqlite").write_bytes(b"\0\1" * 3000)
    elif fate != "lost":
        sqlite3.connect(tmp_path / "state/history.sqlite").execute("PRAGMA user_version = 99").connection.close()
    with idle_station(tmp_path) as station:
        assert [each.id for each in Archive(station).documents("harbour")] == ["a-1"]


def test_a_deleted_document_leaves_none_of_its_text_on_the_station(tmp_path):
    delivered(tmp_path / "state", "a-1", "the word is xylophonist")
    with idle_station(tmp_path) as station:
        Archive(station).delete("a-1")
        files = [path for path in (tmp_path / "state").rglob("*") if path.is_file()]
        assert files and not any(b"xylophonist" in path.read_bytes() for path in files)
        assert Archive(station).documents() == []
