"""Laws, rendered as Fortran."""

import re
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import jinja2

from radiomat.errors import InputError, RadiomatError
from radiomat.materials import Model, Pann, Region, instant_shear_modulus, shear_modulus

if TYPE_CHECKING:
    from radiomat.userlib.material import Kernel, Material

NUMBERS_PER_LINE = 3


def real(value: float) -> str:
    """A double-precision literal that reads back as the same number."""
    # gfortran refuses a literal that underflows.
    return f"{float(value) if abs(value) > 1e-300 else 0.0!r}_dp"


def _rows(matrix: Sequence[Sequence[float]]) -> str:
    """An array constructor in which each row starts a line."""
    lines = [
        ", ".join(map(real, row[start : start + NUMBERS_PER_LINE]))
        for row in matrix
        for start in range(0, len(row), NUMBERS_PER_LINE)
    ]
    return "[ &\n        " + ", &\n        ".join(lines) + "]"


_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("radiomat.codegen"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)


def render(template: str, **values: Any) -> str:
    try:
        return _templates.get_template(template).render(**values)
    except jinja2.TemplateNotFound as error:
        raise RadiomatError(f"A part of this model has no Fortran: {error.name} is missing.") from error


def plain_name(model: Model) -> str:
    """The model's name, cut down to characters that are safe in a Fortran comment or string."""
    return re.sub(r"[^A-Za-z0-9_.+-]", "_", model.name)[:40]


def plain_text(text: str) -> str:
    """Users' text, cut down to what is safe in one line of a comment."""
    return re.sub(r"[^A-Za-z0-9_.,+() -]", "_", text)[:200]


def description(model: Model, units: str = "stress is in MPa, and time in ms.") -> str:
    """The model's formula, units, data range and origin, in ASCII, with a paragraph on each line."""
    return render("description.j2", model=model, units=units).strip()


def comment(text: str, mark: str = "!>", width: int = 118) -> str:
    """Each line of the text, folded into comment lines."""
    folded = (textwrap.wrap(line, width - len(mark) - 1) or [""] for line in text.splitlines())
    return "\n".join(f"{mark} {line}".rstrip() for lines in folded for line in lines)


_templates.filters.update(
    description=description,
    comment=comment,
    real=real,
    rows=_rows,
    transposed=lambda matrix: list(zip(*matrix, strict=True)),
    plain_name=plain_name,
    plain_text=plain_text,
)


def refuse_unsound(model: Model) -> None:
    if isinstance(model.law, Pann) and (negative := model.law.negative_weights()):
        raise InputError(
            f"{model.name} is not convex, because it has negative weights: {', '.join(negative[:5])}.\n"
            "Train it again with non-negative weights."
        )
    if not shear_modulus(model) > 0:
        raise InputError(f"{model.name} has no positive shear modulus at rest, so no run of it is stable.")


def law_module(model: Model, kernel: "Kernel", module: str) -> str:
    """One Fortran module. The scalar one stands alone, and the vector one uses `lane_math`."""
    if model.native:
        raise InputError(
            f"{model.name} is the solver's own {model.native_law}, so there is nothing to compile."
        )
    refuse_unsound(model)
    if model.inelastic and kernel == "scalar":
        raise InputError(
            f"{model.name} has a state, and the scalar kernel is the paper's baseline for elastic laws.\n"
            "Use the vector kernel."
        )
    return render(f"{kernel}.f90.j2", model=model, module=module)


def point_module(model: Model, module: str) -> str:
    """The whole response at one point, with its consistent tangent. It uses the module of tensors.f90.j2."""
    refuse_unsound(model)
    return render("point.f90.j2", model=model, module=module)


def library_sources(materials: Sequence["Material"]) -> dict[str, str]:
    """The generated files of a library, by their paths in the tree."""
    sources, entries = {}, []
    for material in materials:
        model, name = material.model, plain_name(material.model)
        stem = f"user{material.user_number:02d}_{re.sub(r'[.+-]', '_', name).lower()}"
        module, branches = f"{stem}_{material.kernel}", f"{stem}_maxwell_vector"
        sources[f"laws/{module}.f90"] = law_module(model, material.kernel, module)
        if model.maxwell:
            sources[f"laws/{branches}.f90"] = render(
                "inelastic/maxwell.f90.j2", branches=model.maxwell, name=name, module=branches
            )
        entries.append(
            {
                "material": material,
                "name": name,
                "module": module,
                "branches_module": branches,
                "shear_modulus": instant_shear_modulus(model),
                "edges": Region.of(model.fit.points).edges.tolist() if model.fit else [],
            }
        )
    return sources | {"laws/law_table.f90": render("law_table.f90.j2", entries=entries)}
