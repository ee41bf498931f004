import numpy as np
import pytest

from scanwright.engine.ink.blobs import blobs_of, select, stretch
from scanwright.engine.shapes.clusters import CLUSTERS_PER_ROW, FREE_CLUSTERS, SPECK, GlyphClusters
from tests.pages import render, scanned


def clusters_of(pixels, batch=10_000):
    blobs = blobs_of(pixels < 140)
    blobs = select(blobs, np.argsort(blobs.left, kind="stable"))
    clusters = GlyphClusters()
    for start in range(0, len(blobs.left), batch):
        clusters.add(stretch(blobs, start, min(start + batch, len(blobs.left))))
    return clusters.of_blobs


@pytest.mark.parametrize("size", [24, 42, 170])
def test_prints_of_one_letter_share_clusters_that_no_lookalike_joins(size):
    letters = "ceo683nuhb"
    clusters = clusters_of(scanned(render(" ".join(letters * 6), font="dejavu", size=size), blur=0.5, noise=6))
    by_letter = [set(clusters[place :: len(letters)]) for place in range(len(letters))]
    assert len(clusters) == 6 * len(letters)
    assert sum(map(len, by_letter)) == len(set(clusters))
    assert len(set(clusters)) <= 2 * len(letters)


def test_clusters_do_not_depend_on_the_batches_that_blobs_come_in():
    pixels = scanned(render())
    assert np.array_equal(clusters_of(pixels), clusters_of(pixels, batch=7))


def test_dust_and_large_areas_join_no_cluster():
    pixels = np.full((600, 700), 255, np.uint8)
    pixels[5, 5] = pixels[50:550, 100:600] = 0
    assert clusters_of(pixels).tolist() == [-1, -1]


def test_speckle_founds_no_more_clusters_than_its_rows_allow():
    blobs, clusters = blobs_of(np.random.default_rng(0).random((1500, 2500)) < 0.33), GlyphClusters()
    clusters.add(blobs)
    large = np.count_nonzero(np.maximum(blobs.right - blobs.left, blobs.bottom - blobs.top) >= SPECK)
    assert FREE_CLUSTERS < clusters.count <= FREE_CLUSTERS + 1500 * CLUSTERS_PER_ROW + large + 1
