import pytest

from scanwright.engine import Reader


@pytest.fixture(scope="module")
def shared_reader():
    return Reader(compression=None)


@pytest.fixture
def reader(shared_reader):
    shared_reader.new_document()
    return shared_reader
