from datetime import date

import pytest

from scanwright.daemon.station.reading.headline import date_in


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
