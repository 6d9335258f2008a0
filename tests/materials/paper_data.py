"""Published figures, read without radiomat's own readers."""

import csv
import json
from pathlib import Path

import numpy as np

from radiomat.materials import Point
from radiomat.materials.store import BUNDLED_FOLDER

DATA = Path(__file__).parent / "data"
TRELOAR_FILE = BUNDLED_FOLDER / "treloar.csv"


def points_in(path):
    rows = list(csv.reader(path.read_text().splitlines()))[1:]
    return tuple(Point(mode=mode, stretch=stretch, measured=stress) for mode, stretch, stress in rows)


TRELOAR = points_in(TRELOAR_FILE)
SOFTPLUS_5 = json.loads((DATA / "pann_sp_5_weights.json").read_text())


def authors_npz(folder, **changes):
    """The paper's SoftPlus 5 network in its authors' layout. A change to None removes that key."""
    arrays = {
        **{key: SOFTPLUS_5[key] for key in ("W1", "b1", "W2", "activation")},
        **{"L": 2, "sizes": [2, 5, 1], "has_b1": True, "has_b2": False, "b2": [0.0]},
        **{"K": 334.6, "G": 0.3346, "psi_ener": 1.0},
        **{"scalInp": [[1, 1], [0, 0]], "scalOut": [[1] * 6, [0] * 6]},
        **changes,
    }
    np.savez(folder / "network.npz", **{key: value for key, value in arrays.items() if value is not None})
    return folder / "network.npz"
