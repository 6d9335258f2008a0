"""Cache keys for meshes."""

import ast
from importlib.metadata import version
from pathlib import Path

from radiomat.files import content_hash

_LIBRARIES = ("mmgpy", "tetgen", "scikit-image")
_MESHER = (
    "fairing",
    "features",
    "flipping",
    "lattice",
    "mesher",
    "ordering",
    "quality",
    "remeshing",
    "smoothing",
    "splitting",
)


def recipe_hash(modules: tuple[str, ...], *inputs: str) -> str:
    """A hash of the inputs, the mesher, and the modules of this package that made its surface."""
    sources = (
        Path(__file__).with_name(f"{name}.py").read_bytes() for name in (*_MESHER, "surface", *modules)
    )
    # The syntax tree leaves out comments and layout, which shape nothing.
    return content_hash(*(ast.dump(ast.parse(code)) for code in sources), *map(version, _LIBRARIES), *inputs)[
        :24
    ]
