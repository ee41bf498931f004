"""Gives each part of a grey or colour page the cheapest form that keeps it legible.

The forms are the mask at the scan's resolution, a finer mask, and the scan's own tones. A mask is tried on the page's
words, and those that it fails get their tones, as do figures, pictures and whatever could not be read. A page on which
both masks fail too many words is all tones.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from scanwright.engine.compress.artwork import covered, find_artwork
from scanwright.engine.compress.atlas import Scan
from scanwright.engine.compress.coded import Colour, Mask, Picture, Raster, Tones
from scanwright.engine.compress.distortion import brightness, drawn
from scanwright.engine.compress.fine_mask import fine_mask
from scanwright.engine.compress.mask_choice import masks_to_try
from scanwright.engine.compress.masks import generic_mask
from scanwright.engine.compress.not_ink import give_back
from scanwright.engine.compress.page_text import PageText
from scanwright.engine.compress.picture_areas import picture_areas
from scanwright.engine.compress.print_quality import PrintQuality, page_quality, print_quality
from scanwright.engine.compress.print_size import faint_specks, letter_height
from scanwright.engine.compress.proofreading import Proof, proofread
from scanwright.engine.compress.residual import code_ink, code_paper, rim_colour
from scanwright.engine.compress.separation import BLOCK, PATCH, Layers
from scanwright.engine.compress.tones import least_reduction, page_tones, picture_tones, print_tones
from scanwright.engine.ink.cells import erode
from scanwright.engine.records import Box, Bytes, Ink, Ints

MaskCoder = Callable[[Bytes, Ints], Mask]
"""Codes a mask, given the blobs that have lost pixels to the other layers."""

EDGE_PER_PIXEL, SMALLEST_REDUCED, MOST_REDUCED = 1.2, 14, 4
"""The pixels of edge and of ascent that print must keep when a blurred page is reduced, and the largest reduction."""
WORD_MARGIN = 2
"""Pixels around a word's box that get its tones, for the blur of its letters."""
WORTH_RECODING = 0.08
"""The share of the page under tones from which the residual is coded again without what they hide."""
MOSTLY = 0.5
"""The share of a page that is pictures, or of its words that have their tones, from which all of it has."""


class PageCoder:
    """One page. Making it does the work that does not depend on the text, and changes `layers`."""

    def __init__(self, layers: Layers, step: int, ink: Ink) -> None:
        self._layers, self._step, self._ink = layers, step, ink
        self._scan, self._ground = Scan(ink.grey, layers.whole, step), rim_colour(layers.whole)
        self._inked = (layers.patch_sums[..., 0] * 255 // (PATCH * step) ** 2).astype(np.uint8)
        self._areas = picture_areas(layers, step, ink)
        specks = faint_specks(ink, letter_height(ink.blobs) or 0)
        self.dark, self.cut, self._photograph = give_back(layers, step, ink, self._areas, specks)
        self._paper = code_paper(layers, step, self._photograph)
        has_ink = layers.patch_sums[..., 0].any()
        self._colour: Raster | Colour = code_ink(layers.patch_sums, step, ink.dark.shape[::-1]) if has_ink else (0,)

    def code(self, text: PageText, code_mask: MaskCoder) -> Picture:
        words = text.boxes
        figures, pictures = find_artwork(self._layers, self._step, self._inked, self._areas, words)
        if pictures.mean() > MOSTLY:
            return Picture(picture_tones(self._scan, np.ones_like(pictures)).raster, ground=self._ground)
        quality = page_quality(self._ink.grey, text)
        dark, factor, proof = self._best_mask(text, quality)
        doubtful = [*proof.failed, *text.unread]
        careful, printed = (self._blocks(doubtful) | figures) & (1 - pictures), self._blocks(words)
        if not proof.holds or (careful & printed).sum() > MOSTLY * printed.sum():
            return self._all_tones(text, figures, pictures, quality)
        tones, toned = self._tones(pictures, careful, doubtful), careful | pictures
        paper, cut = self._paper, self.cut
        if tones:
            dark = _without(dark, toned, BLOCK * self._step * factor)
            cut = np.union1d(cut, self._blobs_under(toned)).astype(np.int32)
        if toned.mean() > WORTH_RECODING:
            paper = code_paper(self._layers, self._step, self._photograph, hidden=erode(toned, 1, 1))
        if not dark.any():
            return Picture(paper, ground=self._ground, tones=tones)
        mask = code_mask(dark, cut) if factor == 1 else replace(generic_mask(dark), factor=factor)
        return Picture(paper, mask, self._colour, self._ground, tones)

    def _all_tones(self, text: PageText, figures: Bytes, pictures: Bytes, quality: PrintQuality | None) -> Picture:
        """Return the page without a mask. If blur lets it be reduced, its small print and figures are not."""
        reduction, small, unreduced = least_reduction(self._scan), [*text.unread], np.zeros_like(figures)
        if quality and (allowed := _reduction_for(quality)) > reduction:
            reduction = allowed
            small += [box for line in text.lines if line.ascent < SMALLEST_REDUCED * reduction for box in line.boxes]
            unreduced = (self._blocks(small) | figures) & (1 - pictures)
        printed = self._blocks([*text.unread, *text.boxes]) | figures
        page = page_tones(self._scan, printed, pictures | unreduced, quality, reduction)
        return Picture(page, ground=self._ground, tones=self._tones(pictures, unreduced, small))

    def _tones(self, pictures: Bytes, printed: Bytes, words: Sequence[Box]) -> tuple[Tones, ...]:
        tones = []
        if pictures.any():
            tones.append(picture_tones(self._scan, pictures))
        if printed.any():
            tones.append(print_tones(self._scan, printed, print_quality(self._ink.grey, words)))
        return tuple(tones)

    def _blocks(self, words: Sequence[Box]) -> Bytes:
        """Return 1 for each block of the residual that these words reach into."""
        rows, columns = (-(-length // BLOCK) for length in self._layers.paper.shape[:2])
        return covered(words, BLOCK * self._step, (rows, columns), WORD_MARGIN)

    def _best_mask(self, text: PageText, quality: PrintQuality | None) -> tuple[Bytes, int, Proof]:
        """Return the first mask that holds the page's words, its resolution in that of the scan, and its proof."""
        if not (text.lines and quality):
            return self.dark, 1, Proof([], holds=True)
        proof, bare = Proof([], holds=False), np.zeros_like(self.dark)
        for factor, bearable in masks_to_try(quality, self._step, len(text.boxes), self.dark.size):
            dark = cover = self.dark
            if factor > 1:
                dark, cover = fine_mask(self._ink.grey, dark, self._drawn(bare, 1), self._drawn(bare + 1, 1), factor)
            proof = proofread(self._ink.grey, self._drawn(cover, factor**2), text, bearable)
            if proof.holds:
                return dark, factor, proof
        return self.dark, 1, proof

    @cached_property
    def _decoded(self) -> tuple[Bytes, Bytes]:
        return brightness(self._paper), brightness(self._colour)

    def _drawn(self, cover: Bytes, full: int) -> Bytes:
        return drawn(*self._decoded, cover, full, self._step, PATCH * self._step)

    def _blobs_under(self, area: Bytes) -> Ints:
        """Return the blobs whose boxes reach into these blocks."""
        blobs, side = self._ink.blobs, BLOCK * self._step
        sums = np.pad(area, ((1, 0), (1, 0))).cumsum(0, np.int32).cumsum(1)
        left, top, right, bottom = (
            blobs.left // side,
            blobs.top // side,
            -(-blobs.right // side),
            -(-blobs.bottom // side),
        )
        return np.flatnonzero(sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]).astype(
            np.int32
        )


def _reduction_for(quality: PrintQuality) -> int:
    """Return the reduction that the print's blur allows. Under small print, the paper is still halved."""
    return int(min(quality.edge / EDGE_PER_PIXEL, max(quality.ascent / SMALLEST_REDUCED, 2), MOST_REDUCED))


def _without(dark: Bytes, area: Bytes, side: int) -> Bytes:
    """Return the mask without its ink in the area, whose squares have `side` pixels."""
    dark = dark.copy()
    for row in np.flatnonzero(area.any(axis=1)):
        dark[row * side : (row + 1) * side] &= 1 - area[row].repeat(side)[: dark.shape[1]]
    return dark
