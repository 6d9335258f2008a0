"""Where radiomat keeps things."""

import os
from pathlib import Path

import platformdirs

RUNS = Path("runs")


def cache_folder() -> Path:
    """Libraries and meshes: all of it can be made again."""
    return Path(os.environ.get("RADIOMAT_CACHE_DIR") or platformdirs.user_cache_dir("radiomat")).absolute()


def data_folder() -> Path:
    """Installed solvers and the queue."""
    return Path(os.environ.get("RADIOMAT_DATA_DIR") or platformdirs.user_data_dir("radiomat")).absolute()


def shipped_folder(name: str) -> Path:
    """`cases` or `user_lib_template`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
