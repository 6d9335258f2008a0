"""The history table and the frames of the built-in engine."""

from functools import cached_property
from pathlib import Path

import numpy as np

from radiomat.builtin.problem import read_mesh
from radiomat.errors import RadiomatError
from radiomat.geometry.mesh import TetMesh
from radiomat.results import Frame, History, Trace

HISTORY_FILE = "builtin_history.csv"
FRAME_FOLDER = "builtin_frames"
#: The columns before those of the balls, which have six each.
COMMON_COLUMNS = 16


def frame_layout(nodes: int, elements: int) -> np.dtype:
    return np.dtype(
        [
            ("time_ms", np.float64),
            ("displacement_mm", np.float32, (nodes, 3)),
            ("velocity_m_s", np.float32, (nodes, 3)),
            ("von_mises_mpa", np.float32, (elements,)),
        ]
    )


class BuiltinResults:
    """Follows `radiomat.results.Results`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.notices: list[str] = []

    def history(self) -> History | None:
        path = self.folder / HISTORY_FILE
        # A killed engine can leave half a row, which has no line end.
        rows = path.read_text(errors="replace").split("\n")[1:-1] if path.is_file() else []
        if not rows:
            return None
        try:
            table = np.loadtxt(rows, delimiter=",", ndmin=2)
            balls = table[:, COMMON_COLUMNS:].reshape(
                len(table), (table.shape[1] - COMMON_COLUMNS) // 6, 2, 3
            )
        except ValueError as error:
            raise RadiomatError(f"{path} is damaged: {error}") from error
        return History(
            time_ms=table[:, 0],
            time_step_ms=table[:, 1],
            internal_energy_mj=table[:, 2],
            kinetic_energy_mj=table[:, 3],
            external_work_mj=table[:, 4],
            contact_energy_mj=table[:, 5],
            mass_g=table[:, 6],
            probe_displacement_mm=table[:, 7:10],
            probe_stress_mpa=table[:, 10:COMMON_COLUMNS],
            ball_displacement_mm=balls[:, :, 0] if balls.size else None,
            ball_velocity_m_s=balls[:, :, 1] if balls.size else None,
        )

    def trace(self) -> Trace | None:
        return None

    def frame_times_ms(self) -> list[float]:
        return [float(np.fromfile(path, np.float64, 1)[0]) for path in self._frame_files]

    def frame(self, index: int) -> Frame:
        values = np.fromfile(self._frame_files[index], self._layout)[0]
        return Frame(
            time_ms=float(values["time_ms"]),
            nodes=self._mesh.nodes + values["displacement_mm"],
            cells=self._mesh.tets,
            von_mises_mpa=values["von_mises_mpa"],
            velocity_m_s=values["velocity_m_s"],
            displacement_mm=values["displacement_mm"],
            # The engine has no mass scaling.
            added_mass=np.zeros(len(self._mesh.nodes), dtype=np.float32),
        )

    @cached_property
    def _mesh(self) -> TetMesh:
        return read_mesh(self.folder)

    @cached_property
    def _layout(self) -> np.dtype:
        return frame_layout(len(self._mesh.nodes), len(self._mesh.tets))

    @cached_property
    def _frame_files(self) -> list[Path]:
        whole = []
        for path in sorted((self.folder / FRAME_FOLDER).glob("[0-9]*.bin")):
            if path.stat().st_size == self._layout.itemsize:
                whole.append(path)
            else:
                self.notices.append(f"{path} is cut short, and was skipped.")
        return whole
