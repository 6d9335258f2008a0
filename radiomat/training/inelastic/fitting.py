"""From tests in time to a model with inelastic parts.

All parts are first fitted together, with a series for the elastic law. The stress that they leave to that law
is then fitted like any elastic test, and the inelastic parts are fitted once more beside the result.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from radiomat.arrays import Floats
from radiomat.errors import InputError
from radiomat.experiments import History
from radiomat.materials import Model, Point, Polynomial
from radiomat.materials.data import Replayed
from radiomat.materials.modes import invariants
from radiomat.training.fitting import check_points, train
from radiomat.training.inelastic.evidence import check_evidence, rates_seen_per_s, times_seen_s
from radiomat.training.inelastic.options import InelasticOptions
from radiomat.training.inelastic.paths import Paths
from radiomat.training.inelastic.problem import Problem
from radiomat.training.inelastic.unknowns import Unknowns
from radiomat.training.options import TrainOptions
from radiomat.training.prior import prior_for
from radiomat.training.ranking import Ranking

MAX_TESTS, MAX_FITTED_BRANCHES, MAX_STEPS = 100, 8, 50_000
POINTS_PER_TEST, POINTS_PER_SEGMENT = 120, 20
#: One more branch, or learnt branches, must cut the error to this share, unless it is under the last already.
WORTH, CLOSE_ENOUGH = 0.9, 0.002
#: Fewer evaluations are spent on longer tests, and on more.
EVALUATIONS, STEPS_PER_FIT = (15, 80), 50_000
NETWORK_STARTS = 4


def train_inelastic(
    histories: Sequence[History],
    parts: InelasticOptions,
    options: TrainOptions | None = None,
    *,
    name: str = "trained",
    source: str = "",
    on_progress: Callable[[str], None] = lambda _: None,
    on_ranking: Callable[[Ranking], None] | None = None,
) -> Model:
    """Fit Maxwell branches, Mullins softening or both, with an elastic law.

    `on_progress` gets lines of text.
    """
    options = options or TrainOptions()
    used = [each for each in histories if options.weights.get(each.mode, 1)]
    used = [each.thinned(max(POINTS_PER_TEST, POINTS_PER_SEGMENT * len(each.segments))) for each in used]
    points = tuple(point for each in used for point in each.points)
    check_points(points, options)
    check_evidence(used, parts)
    problem = _problem(used, points, parts, options)
    evaluations = int(np.clip(STEPS_PER_FIT / (problem.paths.steps * (1 + len(used) / 8)), *EVALUATIONS))
    problem, x = _choose_parts(problem, parts, evaluations, on_progress)

    stress, eta, overstress = (each[0] for each in problem.stresses(x[None]))
    left = stress + (problem.paths.measured - eta * stress - overstress) * eta / 2
    elastic_points = [
        p.model_copy(update={"measured": value}) for p, value in zip(points, left.tolist(), strict=True)
    ]
    if "starts" not in options.model_fields_set:
        options = options.model_copy(update={"starts": NETWORK_STARTS})
    elastic = train(elastic_points, options, name=name, source=source, on_ranking=on_ranking)

    unknowns = replace(problem.unknowns, elastic_terms=0)
    last = replace(problem, unknowns=unknowns, terms=[problem.paths.of_law(elastic.law)])
    x, error = last.solve(x[problem.unknowns.elastic_terms :], evaluations)
    on_progress(f"with the final elastic law: RMS error {100 * error:.2f} %")
    maxwell, mullins = unknowns.parts_of(x)
    assert elastic.fit
    times = [None if each.time_s is None else tuple(each.time_s.tolist()) for each in used]
    data = {
        "points": points,
        "tests": tuple(
            Replayed(count=len(each), time_s=time) for each, time in zip(used, times, strict=True)
        ),
    }
    flags = f" --maxwell {parts.maxwell} --branches {parts.branches}" * bool(parts.maxwell)
    note = elastic.note + flags + " --mullins" * parts.mullins
    found = {
        "maxwell": maxwell,
        "mullins": mullins,
        "rates_per_s": rates_seen_per_s(used) if maxwell else None,
    }
    return elastic.model_copy(update=found | {"note": note, "fit": elastic.fit.model_copy(update=data)})


def _problem(
    histories: list[History], points: tuple[Point, ...], parts: InelasticOptions, options: TrainOptions
) -> Problem:
    if len(histories) > MAX_TESTS:
        raise InputError(f"There are {len(histories)} tests, and a fit in time takes up to {MAX_TESTS}.")
    if isinstance(parts.maxwell, int) and parts.maxwell > MAX_FITTED_BRANCHES:
        raise InputError(f"--maxwell is {parts.maxwell}, and tests in time give up to {MAX_FITTED_BRANCHES}.")
    paths, prior = Paths(histories), prior_for(points, options)
    if paths.steps > MAX_STEPS:
        raise InputError(
            f"A test takes {paths.steps:,} steps, and the limit is {MAX_STEPS:,}.\nGive fewer cycles."
        )
    strain = float(invariants(paths.stretches)[0].max() - 3)
    unit = paths.of_law(Polynomial(c10=0.5))[0]
    modulus = float(np.linalg.norm(paths.measured) / np.linalg.norm(unit))
    root = np.sqrt(3) * modulus
    share = prior.i2_share or 0.0
    terms = [
        Polynomial(c10=modulus / 2 * (1 - share), sqrt_i2=root * share),
        Polynomial(c20=modulus / (4 * strain)),
        Polynomial(c30=modulus / (6 * strain**2)),
        *[Polynomial(sqrt_i2=root)] * (prior.i2_share is None),
    ]
    shortest, longest = times_seen_s(histories) if parts.maxwell else (1.0, 1.0)
    sizes = (modulus, modulus * strain / 2, strain, (1000 * shortest, 1000 * longest))
    unknowns = Unknowns(len(terms), parts.mullins, 0, False, *sizes)
    weights = [options.weights.get(each.mode, 1.0) for each in histories]
    return Problem(paths, unknowns, [paths.of_law(term) for term in terms], weights)


def _choose_parts(
    problem: Problem, parts: InelasticOptions, evaluations: int, say: Callable[[str], None]
) -> tuple[Problem, Floats]:
    def attempt(branches: int, plain: Floats | None = None) -> tuple[Problem, Floats, float]:
        unknowns = replace(problem.unknowns, branches=branches, learnt=plain is not None)
        start, tried = unknowns.ranges()[0], replace(problem, unknowns=unknowns)
        x, error = tried.solve(start if plain is None else np.r_[plain, start[len(plain) :]], evaluations)
        kind = f"{branches} {'plain' if plain is None else 'learnt'} branch{'es' * (branches > 1)}"
        say(f"{kind if branches else 'softening'}: RMS error {100 * error:.2f} %")
        return tried, x, error

    best = attempt(1 if parts.maxwell == "auto" else parts.maxwell)
    while (
        parts.maxwell == "auto" and best[2] > CLOSE_ENOUGH and best[0].unknowns.branches < MAX_FITTED_BRANCHES
    ):
        more = attempt(best[0].unknowns.branches + 1)
        if more[2] > WORTH * best[2]:
            break
        best = more
    if parts.maxwell and (
        parts.branches == "learnt" or (parts.branches == "auto" and best[2] > CLOSE_ENOUGH)
    ):
        learnt = attempt(best[0].unknowns.branches, best[1])
        best = learnt if parts.branches == "learnt" or learnt[2] < WORTH * best[2] else best
    return best[:2]
