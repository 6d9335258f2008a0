"""Running a prepared deck on the real solver."""

import os
import subprocess

from radiomat.radioss.install.locate import find_radioss
from radiomat.radioss.output.history import read_history


def solve(folder, root, library=None):
    solver = find_radioss()
    options = ["-nt", "1", *(["-dylib", library.path] if library else [])]
    for program, deck in ((solver.starter, f"{root}_0000.rad"), (solver.engine, f"{root}_0001.rad")):
        done = subprocess.run(
            [program, "-i", deck, *options],
            cwd=folder,
            env=os.environ | solver.environment(),
            capture_output=True,
            text=True,
            errors="replace",
            timeout=120,
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-1000:]
    return read_history(folder / f"{root}T01")


def last_values(history, group_id):
    """Each member's id with its variables at the end."""
    (group,) = [group for group in history.groups if group.id == group_id]
    return dict(zip(group.ids.tolist(), group.values[-1], strict=True))


def peak_energy(history):
    """The largest internal energy."""
    return history.global_values[:, 0].max()
