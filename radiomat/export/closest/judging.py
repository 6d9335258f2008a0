"""A card's law, with all that is known of how well it stands in for the model."""

from dataclasses import dataclass

from radiomat.codegen.fortran import refuse_unsound
from radiomat.errors import InputError
from radiomat.export.closest.comparing import Behaviour, Error, ramp_stresses, rates_of, slow_error
from radiomat.export.closest.fitting import FitOptions, closest_law
from radiomat.export.closest.ranges import Range, ranges_of
from radiomat.export.closest.stability import first_unstable_stretch
from radiomat.materials import MODES, Maxwell, Mode, Model, Ogden, nominal_stress, shear_modulus


@dataclass(frozen=True)
class Closest:
    law: Ogden
    #: That law with the model's bulk modulus and density, and the inelastic parts that the host has.
    card: Model
    #: Whether the terms are the model's own.
    exact: bool
    ranges: dict[Mode, Range]
    #: Under a slow first loading, with the bulk modulus.
    errors: dict[Mode, Error]
    #: The same with the volume held, which is the error of the Ogden terms alone.
    incompressible_errors: dict[Mode, Error]
    #: By the rate of logarithmic strain per second, with the volume held. Empty without branches.
    errors_at_rates: dict[float, dict[Mode, Error]]
    unstable_from: dict[Mode, float | None]

    @property
    def stable(self) -> bool:
        """Within its ranges."""
        return all(not lost or lost > self.ranges[mode].stretch for mode, lost in self.unstable_from.items())


def closest_card(model: Model, host: Behaviour, options: FitOptions) -> Closest:
    refuse_unsound(model)
    if len(model.maxwell) > host.max_branches:
        raise InputError(
            f"{model.name} has {len(model.maxwell)} branches, and {host.name} takes {host.max_branches}.\n"
            "Train it with fewer."
        )
    ranges = ranges_of(model, options.max_stretch)
    law = closest_law(model, ranges, options.terms, host.max_terms)
    card = Model(
        name=model.name,
        law=law.model_copy(update={"compiled": True}),
        volumetric=model.volumetric if model.volumetric in host.volume_terms else host.volume_terms[0],
        bulk_modulus_mpa=model.bulk_modulus_mpa,
        density_g_mm3=model.density_g_mm3,
        maxwell=tuple(
            Maxwell(shear_modulus_mpa=each.shear_modulus_mpa, relaxation_time_ms=each.relaxation_time_ms)
            for each in model.maxwell
        ),
        mullins=model.mullins if host.softens else None,
    )
    if not shear_modulus(card) < 1.5 * card.bulk_modulus_mpa:
        raise InputError(
            f"{model.name} has a bulk modulus of {card.bulk_modulus_mpa:g} MPa, which gives no positive "
            "Poisson's ratio.\nA rubber card needs one: correct bulk_modulus_mpa in the model file."
        )
    return Closest(
        law,
        card,
        exact=law is model.law,
        ranges=ranges,
        errors={mode: slow_error(model, card, host, mode, ranges[mode]) for mode in MODES},
        incompressible_errors={
            mode: Error.of(*(nominal_stress(each, mode, ranges[mode].stretches) for each in (card, model)))
            for mode in MODES
        },
        errors_at_rates={
            rate: {
                mode: Error.of(*ramp_stresses(model, card, host, mode, ranges[mode], rate)) for mode in MODES
            }
            for rate in rates_of(model)
        },
        unstable_from={mode: first_unstable_stretch(card, mode, ranges[mode].stretch) for mode in MODES},
    )
