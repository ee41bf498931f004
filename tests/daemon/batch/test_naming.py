from pathlib import Path

import pytest

from scanwright.daemon.batch.naming import Document, document_per_file, find_sources, one_document
from scanwright.daemon.batch.shares import PageAt, Share, divided
from scanwright.daemon.errors import UsageError


def sources(*paths):
    return find_sources(map(Path, paths), None, pytest.fail)


def test_inputs_with_one_stem_get_a_name_each_and_others_keep_theirs():
    found = sources("a/p.png", "b/p.png", "P.jpg", "p-2.png", "v1.2.tif")
    documents = document_per_file(found, Path("out"), ["txt"], [])
    assert [document.targets["txt"].name for document in documents] == [
        "p.txt",
        "p-3.txt",
        "P-4.txt",
        "p-2.txt",
        "v1.2.txt",
    ]


def test_an_input_is_not_overwritten_under_any_of_its_names(tmp_path):
    (scan := tmp_path / "scan.pdf").write_bytes(b"%PDF-1.4")
    (tmp_path / "here").symlink_to(tmp_path)
    (document,) = document_per_file(sources(scan), tmp_path / "here", ["pdf", "txt"], [scan])
    assert [path.name for path in document.targets.values()] == ["scan-2.pdf", "scan-2.txt"]
    for output, formats in [("here/scan.pdf", []), ("new/../scan.pdf", []), ("scan.txt", ["pdf"])]:
        with pytest.raises(UsageError, match="never overwritten"):
            one_document(sources(scan), tmp_path / output, formats, [scan])


def test_sub_folders_are_mirrored(tmp_path):
    (tmp_path / "2031").mkdir()
    (tmp_path / "2031/p.png").touch()
    (document,) = document_per_file(sources(tmp_path), Path("out"), ["pdf"], [])
    assert document.targets == {"pdf": Path("out/2031/p.pdf")}


@pytest.mark.parametrize(
    ("lengths", "jobs", "runs"),
    [([40], 1, [40]), ([2], 4, [1, 1]), ([5], 2, [2, 3]), ([40], 2, [10] * 4), ([3, 3, 3, 3], 2, [3, 3, 3, 3])],
)
def test_pages_are_shared_evenly_and_in_order(lengths, jobs, runs):
    shares = [
        Share(Document([], {}), [PageAt(Path(str(n)), i) for i in range(count)]) for n, count in enumerate(lengths)
    ]
    parts = divided(shares, jobs)
    assert [len(part.pages) for part in parts] == runs
    assert [page for part in parts for page in part.pages] == [page for share in shares for page in share.pages]
    assert all(part.whole == (lengths == runs) for part in parts)
