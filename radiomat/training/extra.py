"""PyTorch is optional, so the places that need it ask first."""

from importlib.util import find_spec

from radiomat.errors import RadiomatError

TRAINER = ["torch", "threadpoolctl"]


def has_trainer() -> bool:
    return all(find_spec(package) for package in TRAINER)


def require(packages: list[str], purpose: str, otherwise: str) -> None:
    if missing := [package for package in packages if not find_spec(package)]:
        raise RadiomatError(
            f"{purpose} needs {' and '.join(missing)}, which this Python does not have.\n"
            f"Install radiomat's extra `train` (in a checkout: pip install '.[train]'), or {otherwise}."
        )
