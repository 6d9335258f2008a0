"""Which /MAT/USERnn of somebody's library is meant to be a given model."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from radiomat.codegen.fortran import plain_name
from radiomat.errors import InputError
from radiomat.materials import Model
from radiomat.userlib import Kernel, Material, check_loadable
from radiomat.userlib.library import MAX_LAWS

MAX_LIBRARY_MB = 500
LISTING_TIMEOUT_S = 60

# The library ends its process at the first number that it has no law for, so a child asks it.
_LIST_LAWS = """
import ctypes as c, pathlib, sys
read_card, integer = c.CDLL(sys.argv[1]).st_lecm99_, lambda value: c.byref(c.c_int(value))
pathlib.Path("SIlaw_0099.scr").write_text("1.0\\n")
for number in range(1, int(sys.argv[2]) + 1):
    reals = lambda: (c.c_double * 1000)()
    read_card(integer(99), b"law".ljust(80), integer(3), integer(number), reals(), integer(1000),
              integer(0), integer(0), reals(), integer(100), integer(0), reals())
    print(pathlib.Path("SOlaw_0099.scr").read_text(), flush=True)
"""


def find_material(library: Path, model: Model, kernel: Kernel, user_number: int | None) -> Material:
    """The law with that number; else the one with the model's name, in `kernel` if it has several."""
    laws = _list_laws(library)
    numbers = range(1, len(laws) + 1)
    if user_number is not None:
        fitting = [number for number in numbers if number == user_number]
    else:
        fitting = [number for number in numbers if laws[number - 1][0] == plain_name(model) or len(laws) == 1]
        fitting = [number for number in fitting if laws[number - 1][1] == kernel] or fitting
    if len(fitting) != 1:
        wanted = f"law named {plain_name(model)}" if user_number is None else f"/MAT/USER{user_number:02d}"
        held = ", ".join(f"{number} ({name})" for number, (name, _) in enumerate(laws, start=1))
        raise InputError(
            f"The library has {'more than one' if fitting else 'no'} {wanted}.\n"
            f"Pass --user-number with one of {held}."
        )
    return Material(model, laws[fitting[0] - 1][1], fitting[0])


def _list_laws(library: Path) -> list[tuple[str, Kernel]]:
    """Each law's name and kernel, from what the library writes into the starter's listing."""
    check_loadable(library)
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-I", "-S", "-c", _LIST_LAWS, str(library.absolute()), str(MAX_LAWS)]
        try:
            listing = subprocess.run(
                command, cwd=folder, capture_output=True, timeout=LISTING_TIMEOUT_S
            ).stdout
        except subprocess.TimeoutExpired:
            listing = b""
    pattern = r"RADIOMAT LAW[ .]*= (\S+)\s*(STATE)?.*?ISMSTR[^=]*= (\d+)"
    found = re.findall(pattern, listing.decode(errors="replace"), flags=re.DOTALL)
    if not found:
        raise InputError(
            "The library lists no law of radiomat's. One built with the SDK works only inside the solver.\n"
            "Give a library from radiomat build or radiomat export, or one compiled from their CMake tree."
        )
    return [(name, "vector" if ismstr == "12" or state else "scalar") for name, state, ismstr in found]
