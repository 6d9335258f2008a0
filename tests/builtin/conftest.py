import os
import subprocess
from itertools import count

import pytest

from radiomat.builtin import BuiltinSolver
from radiomat.case import Case, load_case, mesh_of, set_up
from radiomat.materials import load_model
from radiomat.solver import Launch
from radiomat.userlib import build_library


class Run:
    """A prepared folder, in which the engine can be started again and again."""

    def __init__(self, folder, case, material, library, restart_cycles):
        self.folder, self.library, self.solver = folder, library, BuiltinSolver()
        self.setup = set_up(case, mesh_of(case.mesh))
        folder.mkdir()
        self.notices = self.solver.prepare(folder, self.setup, material, restart_cycles)

    def start(self, threads=1, cycle_limit=None):
        self.launch = Launch(self.library, threads, cycle_limit=cycle_limit)
        (step,) = self.solver.steps(self.folder, self.launch)
        environment = os.environ | step.environment
        with (self.folder / step.log).open("ab") as log:
            self.process = subprocess.Popen(
                step.command, cwd=self.folder, env=environment, stdout=log, stderr=log
            )
        return self

    def wait(self):
        self.outcome = self.solver.outcome(self.folder, self.launch, self.process.wait(timeout=300))
        self.results = self.solver.results(self.folder)
        return self

    def go(self, **options):
        return self.start(**options).wait()


@pytest.fixture(scope="session")
def carroll():
    return load_model("carroll")


@pytest.fixture
def prepare(tmp_path, carroll):
    """A run of the bundled block case with some keys replaced, or of a whole case given by its keys."""
    numbers = count()

    def make(base="block", kernel="vector", model=carroll, restart_cycles=1000, **keys):
        case = Case.model_validate((load_case(base).model_dump() if base else {}) | keys)
        library = build_library([carroll], [kernel])
        folder = tmp_path / f"run {next(numbers)} é"
        return Run(folder, case, library.material(model, kernel), library.path, restart_cycles)

    return make
