import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from scanwright.engine.ink.blobs import blobs_of, box_of, concatenate, paint, select, turned
from scanwright.engine.layout.frames import box_to_scan
from scanwright.engine.records import Box

bitmaps = st.builds(
    lambda seed, height, width, share: np.random.default_rng(seed).random((height, width)) < share,
    st.integers(0, 1000),
    st.integers(1, 25),
    st.integers(1, 25),
    st.sampled_from([0, 0.2, 0.45, 1]),
)


@given(bitmaps, st.integers(0, 3))
def test_turned_blobs_are_the_blobs_of_the_turned_page_in_their_old_order(bitmap, turn):
    height, width = bitmap.shape
    blobs, frame = blobs_of(bitmap), np.rot90(bitmap, -turn)
    result = turned(blobs, turn, width, height)
    for blob in range(len(blobs.left)):
        alone = blobs_of(np.rot90(paint(blobs, [blob], Box(0, 0, width, height)), -turn))
        assert all(map(np.array_equal, select(result, [blob]), alone))
        assert box_to_scan(box_of(result, blob), turn, width, height) == box_of(blobs, blob)
    assert result.area.sum() == frame.sum()


@given(bitmaps, st.integers(0, 20))
def test_parts_join_up_again(bitmap, cut):
    blobs = blobs_of(bitmap)
    first = np.arange(len(blobs.left)) < cut
    assert all(map(np.array_equal, concatenate([select(blobs, first), select(blobs, ~first)]), blobs))
