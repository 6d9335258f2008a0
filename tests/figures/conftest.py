from dataclasses import dataclass
from itertools import count

import pytest

from radiomat.builtin import BuiltinSolver
from radiomat.case import Case, load_case, mesh_of, set_up
from radiomat.figures import case_concerns, measure
from radiomat.materials import Carroll, Model
from radiomat.radioss.solver import RadiossSolver
from radiomat.userlib import build_library
from radiomat.verify.runs import run_in


@pytest.fixture(scope="session")
def neo_hooke():
    """With a shear modulus of 0.5 MPa, and a density of 1.1e-3 g/mm³."""
    return Model(name="neo_hooke", law=Carroll(a=0.25, b=0, c=0), volumetric="quadratic", bulk_modulus_mpa=50)


@pytest.fixture(params=["builtin", pytest.param("radioss", marks=pytest.mark.solver)])
def solver(request):
    return {"builtin": BuiltinSolver, "radioss": RadiossSolver}[request.param]()


@dataclass
class Run:
    case: Case
    model: Model
    results: object

    def __post_init__(self):
        given = self.case, set_up(self.case, mesh_of(self.case.mesh)).mesh, self.model, self.results
        self.measurement, self.concerns = measure(*given), case_concerns(*given)
        self.figures, self.curve = self.measurement.figures, self.measurement.curve


@pytest.fixture
def solve(tmp_path, solver, neo_hooke):
    """Run a bundled case with some of its keys replaced, or a whole case given by its keys."""
    numbers = count()

    def run(base=None, model=neo_hooke, status="finished", **keys):
        case = Case.model_validate(
            (load_case(base).model_dump() if base else {}) | {"output": {"frames": False}} | keys
        )
        library = build_library([model])
        model = model.model_copy(update=case.material.model_dump(exclude_none=True))
        (folder := tmp_path / str(next(numbers))).mkdir()
        outcome = run_in(folder, solver, case, library.material(model), library.path)
        assert status in (None, outcome.status), outcome.reason
        return Run(case, model, solver.results(folder))

    return run
