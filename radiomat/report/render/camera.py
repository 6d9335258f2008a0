"""A parallel projection, with z up."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from radiomat.arrays import Floats

#: From +x, a little towards −y and from above: the dragon faces left, and shows both wings and its tail.
AZIMUTH_DEGREES, ELEVATION_DEGREES = -12.0, 14.0
#: For a part that lies along x, and would be seen end on.
SIDE_AZIMUTH_DEGREES = -72.0
MARGIN = 0.04


def view_axes(azimuth_degrees: float, elevation_degrees: float = ELEVATION_DEGREES) -> Floats:
    """The rows are the picture's right, its up, and the direction towards the eye."""
    azimuth, elevation = np.radians([azimuth_degrees, elevation_degrees])
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    eye = np.array(
        [np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)]
    )
    return np.array([right, np.cross(eye, right), eye])


def best_azimuth(points: Floats) -> float:
    along_x, along_y, _ = np.ptp(points, axis=0)
    return SIDE_AZIMUTH_DEGREES if along_x > 1.5 * along_y else AZIMUTH_DEGREES


@dataclass(frozen=True, eq=False)
class Camera:
    axes: Floats
    centre_mm: Floats
    pixels_per_mm: float
    width: int
    height: int

    @classmethod
    def fitting(cls, points: Floats, width: int, height: int, axes: Floats) -> Self:
        """The closest view that holds all the points."""
        seen = points @ axes.T
        low, high = seen.min(axis=0), seen.max(axis=0)
        scale = (np.array([width, height]) / np.maximum(high - low, 1e-9)[:2]).min() / (1 + 2 * MARGIN)
        return cls(axes, (low + high) / 2 @ axes, float(scale), width, height)

    def finer(self, factor: int) -> "Camera":
        return Camera(
            self.axes, self.centre_mm, self.pixels_per_mm * factor, self.width * factor, self.height * factor
        )

    def project(self, points: Floats) -> Floats:
        """Column, row and nearness, all in pixels."""
        seen = (points - self.centre_mm) @ self.axes.T * self.pixels_per_mm
        return seen * [1, -1, 1] + [(self.width - 1) / 2, (self.height - 1) / 2, 0]

    def hits(self, point: Floats, normal: Floats) -> Floats:
        """Where each pixel's line of sight meets a plane, shape (height, width, 3)."""
        right, up, eye = self.axes

        def slide(offset: Floats) -> Floats:
            return offset - eye * (offset @ normal) / (eye @ normal)

        across, down = ((np.arange(n) - (n - 1) / 2) / self.pixels_per_mm for n in (self.width, self.height))
        middle = point + slide(self.centre_mm - point)
        return middle + across[None, :, None] * slide(right) - down[:, None, None] * slide(up)
