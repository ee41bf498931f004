import pytest

from scanwright.daemon.errors import InputError
from scanwright.daemon.settings.word_list import read_word_list


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Müller\nO’Neil\nM4x0,7\n",
        "# names\r\n\r\n  Müller \r\nO’Neil\r\nMüller\r\nM4x0,7",
        '"Müller";"O’Neil";"M4x0,7"',
        "Müller, O’Neil,M4x0,7",
    ],
)
def test_a_list_is_read_however_it_was_saved(text, encoding, tmp_path):
    (tmp_path / "words.txt").write_bytes(text.encode(encoding))
    assert read_word_list(tmp_path / "words.txt") == ("Müller", "O’Neil", "M4x0,7")


def test_accents_are_composed(tmp_path):
    (tmp_path / "words.txt").write_bytes("Mu\u0308ller".encode())
    assert read_word_list(tmp_path / "words.txt") == ("Müller",)


def test_a_missing_list_is_named(tmp_path):
    with pytest.raises(InputError, match=r"words\.txt: no such file"):
        read_word_list(tmp_path / "words.txt")


@pytest.mark.parametrize(("name", "encoding"), [("Dvořák", "cp1250"), ("Иванов", "cp1251"), ("发票", "gbk")])
def test_another_code_page_is_refused_rather_than_garbled(name, encoding, tmp_path):
    (tmp_path / "words.txt").write_bytes(f"Smith\n{name}\n".encode(encoding))
    with pytest.raises(InputError, match=r"line 2: .*save it as UTF-8"):
        read_word_list(tmp_path / "words.txt")


def test_a_list_is_read_in_the_code_page_of_its_language(tmp_path):
    (tmp_path / "words.txt").write_bytes("Smith\r\nСёмин\r\nИванов\r\n".encode("cp1251"))
    assert read_word_list(tmp_path / "words.txt", "rus") == ("Smith", "Сёмин", "Иванов")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1256"])
def test_arabic_commas_part_words(encoding, tmp_path):
    (tmp_path / "words.txt").write_bytes("الزمخشري، النور؛ دمشق".encode(encoding))
    assert read_word_list(tmp_path / "words.txt", "ara") == ("الزمخشري", "النور", "دمشق")


@pytest.mark.parametrize("encoding", ["utf-8", "gb18030"])
def test_chinese_commas_part_words(encoding, tmp_path):
    (path := tmp_path / "words.txt").write_text("港务局，晶科电力、成都市；", encoding=encoding)
    assert list(read_word_list(path, "chi_sim")) == ["港务局", "晶科电力", "成都市"]
