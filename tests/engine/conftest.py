import pytest

from scanwright.engine import Reader
from tests.pages import scanned


@pytest.fixture(scope="module")
def shared_reader():
    return Reader(compression=None)


@pytest.fixture
def reader(shared_reader):
    shared_reader.new_document()
    return shared_reader


@pytest.fixture
def read(reader):
    """Reads a drawn page, after a scanner has blurred it."""
    return lambda pixels: reader.read(scanned(pixels, blur=0.6))
