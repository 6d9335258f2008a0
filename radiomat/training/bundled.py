"""Makes the fitted bundled models again: `python -m radiomat.training.bundled FOLDER`."""

from collections.abc import Iterator
from pathlib import Path

import typer

from radiomat.experiments.reading import read_curves
from radiomat.materials import Fit, Model, Ogden, load_model, mean_squared_error, save_model, shear_modulus
from radiomat.materials.model import DEFAULT_BULK_MODULUS_MPA
from radiomat.materials.store import BUNDLED_FOLDER
from radiomat.training.classical import fit_ogden
from radiomat.training.fitting import train
from radiomat.training.options import TrainOptions
from radiomat.training.samples import samples_of

TRELOAR_SOURCE = "Treloar 1944, as tabulated by Steinmann, Hossain and Possart 2012"
NETWORKS = {
    f"pann_{short}_{'-'.join(map(str, hidden))}": TrainOptions(
        activation=short,
        hidden=hidden,
        starts=16,
        volumetric="quadratic",
        bulk_modulus_mpa=DEFAULT_BULK_MODULUS_MPA,
    )
    for short in ("sp", "sqp")
    for hidden in ((5,), (5, 5))
}


def _rounded(values: tuple[float, ...]) -> tuple[float, ...]:
    """Short enough for a card to hold every digit."""
    return tuple(float(f"{value:.7g}") for value in values)


def bundled_models() -> Iterator[Model]:
    """All but `carroll`, whose parameters are the paper's."""
    points = read_curves(BUNDLED_FOLDER / "treloar.csv")[0].points
    yield Model(
        name="law42_neo_hooke",
        note="Not fitted: it has the small-strain shear modulus of the bundled Carroll model.",
        law=Ogden(mu=_rounded((shear_modulus(load_model("carroll")),)), alpha=(2,)),
    )
    ogden = fit_ogden(samples_of(points), terms=3)
    yield Model(
        name="law42_ogden",
        note="Three terms, fitted by least squares with every mu * alpha positive.",
        law=Ogden(mu=_rounded(ogden.mu), alpha=_rounded(ogden.alpha)),
        fit=Fit.of(points, TRELOAR_SOURCE),
    )
    for name, options in NETWORKS.items():
        yield train(points, options, name=name, source=TRELOAR_SOURCE)


def remake(folder: Path) -> None:
    """Fit the bundled models to Treloar's data, and write them into FOLDER, over any that are there."""
    for model in bundled_models():
        save_model(model, folder / f"{model.name}.json", force=True)
        error = f", MSE {mean_squared_error(model, model.fit.points):.3e} MPa²" if model.fit else ""
        print(f"{model.name}: shear modulus {shear_modulus(model):.4f} MPa{error}", flush=True)


if __name__ == "__main__":
    typer.run(remake)
