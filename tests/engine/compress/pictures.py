"""A made-up photograph, and the measure of how true a picture is."""

import numpy as np
from scipy import ndimage


def photograph(height, width):
    random = np.random.default_rng(0)
    planes = sum(
        sigma * ndimage.gaussian_filter(random.normal(size=(height, width, 3)), (sigma, sigma, 1))
        for sigma in (2, 3, 40)
    )
    return np.clip(90 + 55 * planes / planes.std(), 0, 255).astype(np.uint8)


def psnr(one, other):
    return 10 * np.log10(255**2 / np.mean((one.astype(float) - other) ** 2))
