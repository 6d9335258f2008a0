"""The loadings, unloadings and holds of a test."""

from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from radiomat.arrays import Floats

Kind = Literal["loading", "unloading", "relaxation", "creep"]


class Segment(NamedTuple):
    """The points `first` to `last`, both included. Each segment starts where the one before it ends."""

    kind: Kind
    first: int
    last: int


def segments_of(stretch: Floats, stress: Floats, time_s: Floats | None) -> tuple[Segment, ...]:
    away = np.sign(np.diff(np.abs(stretch - 1)))
    ends = [0, *(np.flatnonzero(np.diff(away)) + 1).tolist(), len(stretch) - 1]
    kinds: dict[float, Kind] = {1: "loading", -1: "unloading", 0: "relaxation"}
    return tuple(Segment(kinds[away[first]], first, last) for first, last in pairwise(ends) if last > first)
