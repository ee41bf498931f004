from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanwright.daemon.station.spool.naming import document_name
from tests.daemon.station.stored_documents import document_with


@given(
    st.text() | st.text("./\\ \0-", max_size=6) | st.just("字" * 300),
    st.sampled_from(["{title}", "/../{title}/{title}"]),
)
def test_any_title_gives_a_plain_name_inside_the_folder(title, template):
    name = document_name(document_with(Path("unused"), title=title, name=template), 1)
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
    assert str(document_name(document_with(Path("unused"), title=title, name=template), 1)) == expected
