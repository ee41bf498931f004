from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanwright.daemon.station.arranging import Sheet, arrange
from scanwright.daemon.station.headline import date_in
from scanwright.daemon.station.naming import document_name
from tests.daemon.station.parcels import parcel_with


@given(
    st.text() | st.text("./\\ \0-", max_size=6) | st.just("字" * 300),
    st.sampled_from(["{title}", "/../{title}/{title}"]),
)
def test_any_title_gives_a_plain_name_inside_the_folder(title, template):
    name = document_name(parcel_with(Path("unused"), title=title, name=template), 1)
    assert not name.is_absolute() and 1 <= len(name.parts) <= template.count("{")
    for part in name.parts:
        assert (
            part[0] not in ".-"
            and part.isprintable()
            and len(part.encode()) <= 201
            and not set(part) & set('\\:*?"<>|')
        )


@pytest.mark.parametrize(
    ("title", "template", "expected"),
    [
        ("", "{date}_{title}", "2026-03-04"),
        ("", "{title}", "2026-03-04_05-06-07"),
        ("{date}", "{title}.PDF", "{date}"),
        ("Nul", "{title}", "_Nul"),
    ],
)
def test_templates(title, template, expected):
    assert str(document_name(parcel_with(Path("unused"), title=title, name=template), 1)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "2021-03-17",
        "17.3.2021",
        "3/17/2021",
        "17/03/2021",
        "March 17th, 2021",
        "17. März 2021",
        "le 17 mars 2021",
        "17 de marzo de 2021",
        "17-Mar-2021",
    ],
)
def test_dates_as_people_write_them(text):
    assert date_in(f"Ref. 31.02.2020 and 12-2021-04-01, 4 items 2020\nDate: {text}.", english=True) == date(2021, 3, 17)


def test_an_ambiguous_date_is_taken_only_where_the_day_comes_first():
    assert (date_in("3/4/2021", english=True), date_in("3/4/2021", english=False)) == (None, date(2021, 4, 3))


def test_unequal_passes_of_a_manual_duplex_keep_every_page_in_its_order():
    assert arrange([Sheet(1, 1), Sheet(2, 1), Sheet(3, 2)], manual_duplex=True) == [[1, 2, 3]]
