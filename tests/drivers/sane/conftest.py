import pytest


@pytest.fixture
def sane_config(tmp_path, monkeypatch):
    """libsane's own test backends and no others: the network ones would search the network as they load."""
    (tmp_path / "dll.conf").write_text("test\npnm\n")
    monkeypatch.setenv("SANE_CONFIG_DIR", str(tmp_path))
    return tmp_path
