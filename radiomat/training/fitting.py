"""From measured points to a model."""

from collections.abc import Callable, Sequence

from radiomat.errors import InputError
from radiomat.materials import Carroll, Fit, Model, Pann, Point, mean_squared_error
from radiomat.materials.model import MAX_POINTS
from radiomat.training.extra import require
from radiomat.training.options import TrainOptions
from radiomat.training.samples import samples_of

MIN_LOADED_POINTS = 3


def train(
    points: Sequence[Point],
    options: TrainOptions | None = None,
    *,
    name: str = "trained",
    source: str = "",
    on_progress: Callable[[int, float], None] | None = None,
) -> Model:
    """Fit a model. `on_progress` gets the number of finished starts, and the best MSE so far in MPa²."""
    options, points = options or TrainOptions(), tuple(points)
    _check(points, options)

    def report(starts: int, best: Pann) -> None:
        if on_progress:
            on_progress(starts, mean_squared_error(Model(name=name, law=best), points))

    law: Carroll | Pann
    if options.law == "carroll":
        from radiomat.training.classical import fit_carroll

        law = fit_carroll(samples_of(points, options.weights))
    else:
        require(["torch", "threadpoolctl"], "Training a network", "pass --law carroll")
        from radiomat.training.fit_network import fit_network

        law = fit_network(points, options, report)
    return Model(
        name=name,
        note=f"Fitted with radiomat train {_flags(options)}",
        law=law,
        volumetric=options.volumetric,
        bulk_modulus_mpa=options.bulk_modulus_mpa,
        density_g_mm3=options.density_g_mm3,
        fit=Fit.of(tuple(point for point in points if options.weights.get(point.mode, 1)), source[:2000]),
    )


def _check(points: tuple[Point, ...], options: TrainOptions) -> None:
    if len(points) > MAX_POINTS:
        raise InputError(f"There are {len(points):,} points, and the limit is {MAX_POINTS:,}.")
    loaded = [p for p in points if options.weights.get(p.mode, 1) and p.measured * (p.stretch - 1) > 0]
    if len(loaded) < MIN_LOADED_POINTS:
        raise InputError(
            f"A fit needs at least {MIN_LOADED_POINTS} points under load, and there are {len(loaded)}.\n"
            "Give more points, and a weight above 0 to their mode."
        )


def _flags(options: TrainOptions) -> str:
    """All that shaped the law, so that the fit can be repeated."""
    flags = [f"--weight {mode}={weight:g}" for mode, weight in options.weights.items()]
    if options.law == "carroll":
        return " ".join(["--law carroll", *flags])
    network = (
        f"--activation {options.activation} --hidden {'-'.join(map(str, options.hidden))} "
        f"--optimizer {options.optimizer} --starts {options.starts} --seed {options.seed} "
        f"--smoothing {options.smoothing:g}"
    )
    return " ".join([network, *["--sqrt-i2"] * options.sqrt_i2, *flags])
