"""`first_layout` is a run that version 0.1 stopped at cycle 40, when all tetrahedra were linear."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from radiomat.builtin import BuiltinSolver
from radiomat.case import load_case, load_case_of_run, mesh_of
from radiomat.figures import case_concerns, measure
from radiomat.solver import Launch
from radiomat.userlib import build_library


def test_an_old_run_goes_on_with_the_element_that_it_started_with(tmp_path, carroll):
    folder = Path(shutil.copytree(Path(__file__).with_name("first_layout"), tmp_path / "run"))
    solver, launch = BuiltinSolver(), Launch(build_library([carroll]).path, 1)
    (step,) = solver.steps(folder, launch)
    log = subprocess.check_output(step.command, cwd=folder, env=os.environ | step.environment, text=True)
    assert "from cycle 40" in log
    results = solver.results(folder)
    # What that version gave without the stop.
    assert solver.outcome(folder, launch, 0).cycles == 230
    assert results.history().ball_velocity_m_s[-1, 0, 2] == pytest.approx(3.8989010572, rel=1e-6)

    case = load_case_of_run(folder / "case.toml")
    assert (case.solver.element, load_case(folder / "case.toml").solver.element) == ("linear", "auto")
    assert "lock" in case_concerns(case, mesh_of(case.mesh), carroll, results)[0]
    assert "too short" in measure(case, mesh_of(case.mesh), carroll, results).reasons["peak_force_n"]
