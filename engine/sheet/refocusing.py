"""Sharpens the print of a photograph that is out of focus or shaken, by blind deconvolution.

A small lens blurs each part of its picture differently, so the blur is found tile by tile. Two steps take turns: the
ink that the blur would spread into what is seen, given that ink is never negative; and the blur that fits that ink
once its faint parts are cut away. They start from too wide a blur, since "none at all" fits too and is never left.
The result may be worse than what was given, and only reading both can tell.
"""

import cv2
import numpy as np
from numpy.typing import NDArray

from scanwright.engine.records import Bytes, Floats, Pixels

Spectrum = NDArray[np.complex64]

_LONGEST = 3000  # pixels: a larger picture is reduced. The lengths below are in these
_SHARP = 0.28  # of the print's contrast, by which its steepest edges rise in a pixel
_TILE, _STEP = 256, 192  # a few lines of print
_REACH = 10  # of the widest blur, from its middle
_FIRST_RADIUS = 6
_BOLDEST = 31  # a stroke with its blur; what is wider counts as the ground, and stays as it is
_PAPER = 0.7  # of the usual ground's brightness: what is darker is a picture or the table, and stays as it is
_PRINTED = (0.1, 0.005)  # a share of the ground's brightness, and the share of a tile that a word makes so much darker
_FULL_INK = 0.5  # to which each tile's blurred ink is scaled, so that the levels below fit pale print too
_ROUNDS = 20
_SMOOTHNESS = 0.005  # the weight of the ink's squared gradient, against grain
_PULL = 0.02  # the weight that ties the fitted ink to ink that is not negative
_SPARSITY, _LAST_SPARSITY = 0.3, 0.04  # ink that is taken off each pixel: much while the blur is sought, then little
_FAINT, _FAINTEST = 0.25, 0.25  # a share of the strongest ink nearby, which is at least the second number
_DAMPING = 0.3  # of the ink's mean power: at weaker frequencies it says little about the blur
_FLOOR = 0.02  # of the blur's peak: less is noise

_DOWN, _ACROSS = np.fft.fftfreq(_TILE)[:, None], np.fft.rfftfreq(_TILE)
_GRADIENT = (4 * np.sin(np.pi * _ACROSS) ** 2 + 4 * np.sin(np.pi * _DOWN) ** 2).astype(np.float32)
_OFFSETS = np.arange(-_REACH, _REACH + 1)
_SUPPORT = np.ix_(_OFFSETS, _OFFSETS)


def refocused(pixels: Pixels) -> Pixels | None:
    """Return the picture sharpened, and perhaps smaller; None if its print is sharp already."""
    if (scale := _LONGEST / max(pixels.shape[:2])) < 1:
        pixels = cv2.resize(pixels, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    grey = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    if not _is_soft(grey):
        return None
    ground = cv2.morphologyEx(cv2.blur(grey, (5, 5)), cv2.MORPH_CLOSE, np.ones((_BOLDEST, _BOLDEST), np.uint8))
    ground = cv2.blur(ground, (5, 5)).astype(np.float32) + 1
    on_paper = cv2.erode(ground, np.ones((_BOLDEST, _BOLDEST), np.uint8)) > _PAPER * np.percentile(ground[::8, ::8], 75)
    change = (ground * on_paper * _sharpening((1 - grey / ground) * on_paper)).round().astype(np.int16)
    return (pixels - (change if pixels.ndim == 2 else change[..., None])).clip(0, 255).astype(np.uint8)


def _is_soft(grey: Bytes) -> bool:
    rows, columns = (side // 12 for side in grey.shape)  # the paper's own edges are left out
    inner = cv2.GaussianBlur(grey[rows : len(grey) - rows, columns : grey.shape[1] - columns], (0, 0), 0.7)
    slopes = cv2.magnitude(*(cv2.Sobel(inner, cv2.CV_32F, *order, scale=1 / 8) for order in ((1, 0), (0, 1))))
    ink, paper = np.percentile(inner[::2, ::2], (0.3, 75))
    return bool(np.percentile(slopes[::2, ::2], 99.7) < _SHARP * (paper - ink))


def _sharpening(ink: Floats) -> Floats:
    """Return what is to be added to the ink. Tiles fade into each other, and those without print add nothing."""
    rim = (_TILE - _STEP) // 2
    padded = np.pad(ink, (rim, _TILE))
    change = np.zeros_like(padded)
    taper, fade = _window(0, rim // 2), _window(rim // 2, rim)
    darker, share = _PRINTED
    for top in range(0, ink.shape[0], _STEP):
        for left in range(0, ink.shape[1], _STEP):
            tile = padded[place := np.s_[top : top + _TILE, left : left + _TILE]]
            if np.mean(cv2.blur(tile, (5, 5)) * fade > darker) > share:
                bare, full = np.percentile(tile[::2, ::2], (20, 99.5)).tolist()
                gain = _FULL_INK / max(full - bare, _FULL_INK / 3)
                change[place] += fade * (_sharp_ink(_spectrum((tile - bare) * gain * taper)) / gain - tile)
    return change[rim:-_TILE, rim:-_TILE]


def _window(start: int, length: int) -> Floats:
    """Return a window that rises from 0 to 1 over that stretch from each side of a tile."""
    places = np.arange(_TILE, dtype=np.float32) + 0.5
    ramp = ((np.minimum(places, places[::-1]) - start) / length).clip(0, 1)
    return np.outer(ramp, ramp)


def _sharp_ink(seen: Spectrum) -> Floats:
    blur = (np.hypot(_OFFSETS, _OFFSETS[:, None]) <= _FIRST_RADIUS).astype(np.float32)
    ink, owed = np.zeros((2, _TILE, _TILE), np.float32)
    for _ in range(_ROUNDS):
        ink, owed = _fitted_ink(seen, _transfer(blur), ink, owed, _SPARSITY, steps=2)
        blur = _fitted_blur(seen, ink, blur)
    # A blur that is off its middle would shift this tile's print against the next one's.
    x, y = blur.sum(0) @ _OFFSETS / blur.sum(), blur.sum(1) @ _OFFSETS / blur.sum()
    centred = _transfer(blur) * np.exp(2j * np.pi * (x * _ACROSS + y * _DOWN)).astype(np.complex64)
    return _fitted_ink(seen, centred, np.zeros_like(ink), np.zeros_like(ink), _LAST_SPARSITY, steps=8)[0]


def _transfer(blur: Floats) -> Spectrum:
    tile = np.zeros((_TILE, _TILE), np.float32)
    tile[_SUPPORT] = blur / blur.sum()
    return _spectrum(tile) * _TILE


def _fitted_ink(
    seen: Spectrum, transfer: Spectrum, ink: Floats, owed: Floats, sparsity: float, steps: int
) -> tuple[Floats, Floats]:
    """Take steps of the alternating direction method of multipliers. `owed` is the sum of what clipping has taken."""
    gain = 1 / (abs(transfer) ** 2 + _SMOOTHNESS * _GRADIENT + _PULL)
    fit, pull = transfer.conj() * seen * gain, _PULL * gain
    for _ in range(steps):
        free = _picture(fit + pull * _spectrum(ink - owed)) + owed
        ink = (free - sparsity).clip(0, 1)
        owed = free - ink
    return ink, owed


def _fitted_blur(seen: Spectrum, ink: Floats, before: Floats) -> Floats:
    strongest = cv2.dilate(ink, np.ones((9, 9), np.uint8))
    strokes = _spectrum(np.minimum(3 * (ink - _FAINT * np.maximum(strongest, _FAINTEST)).clip(0), strongest))
    weighted = strokes.conj() * (_GRADIENT + 0.01)  # edges show a blur; broad tones hardly do
    if not (power := (weighted * strokes).real).any():
        return before
    blur = _picture(weighted * seen * (1 / (power + _DAMPING * power.mean())))[_SUPPORT]
    return (blur - _FLOOR * blur.max()).clip(0) if blur.max() > 0 else before


def _spectrum(picture: NDArray[np.floating]) -> Spectrum:
    """Return the Fourier transform: scaled, or NumPy would work in double precision and take six times as long."""
    return np.asarray(np.fft.rfft2(picture, norm="ortho"), np.complex64)


def _picture(spectrum: NDArray[np.complexfloating]) -> Floats:
    return np.asarray(np.fft.irfft2(spectrum, norm="ortho"), np.float32)
