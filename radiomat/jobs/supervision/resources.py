"""`resources.csv`: what psutil saw of a run, about once a second."""

from pathlib import Path

import numpy as np

from radiomat.arrays import Floats
from radiomat.jobs.folder import RESOURCES_FILE


def read_resources(folder: Path) -> Floats:
    """Rows of time in s, per cent of a core, memory in MB, and the cycle, or NaN before the first."""
    path, rows = folder / RESOURCES_FILE, []
    for line in path.read_text(errors="replace").splitlines()[1:] if path.is_file() else []:
        try:
            time_s, cpu_percent, rss_mb, cycle = (float(word or "nan") for word in line.split(","))
        except ValueError:
            continue
        rows.append((time_s, cpu_percent, rss_mb, cycle))
    return np.array(rows).reshape(-1, 4)


def sampled_cpu_s(folder: Path) -> float:
    time_s, cpu_percent, _, _ = read_resources(folder).T
    return float(np.nansum(np.diff(time_s).clip(min=0) * cpu_percent[1:]) / 100)
