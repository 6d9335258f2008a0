"""The Fortran compiler, CMake and Ninja."""

import os
import re
import shutil
import subprocess
import sysconfig
from dataclasses import dataclass
from functools import cache

from radiomat.errors import InputError, RadiomatError

_HOW_TO_GET_GFORTRAN = (
    "Install gfortran (apt install gfortran, or dnf install gcc-gfortran), or name one in the variable FC."
)


@dataclass(frozen=True)
class Compiler:
    path: str
    version: str


def find_compiler() -> Compiler:
    """The compiler named by FC, or else gfortran on PATH."""
    wanted = os.environ.get("FC")
    path = shutil.which(wanted or "gfortran")
    if path is None:
        cause = f"FC names {wanted}, and there is no such compiler" if wanted else "no gfortran is on PATH"
        raise RadiomatError(f"A Fortran compiler is needed, but {cause}.\n{_HOW_TO_GET_GFORTRAN}")
    version = _ask(path, "--version").stdout.partition("\n")[0]
    if "GNU Fortran" not in version:
        raise RadiomatError(f"{path} is not the GNU Fortran compiler.\n{_HOW_TO_GET_GFORTRAN}")
    return Compiler(path, version)


def find_tool(name: str) -> str:
    """`cmake` or `ninja`: the one installed with radiomat, or else one on PATH."""
    path = shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)
    if path is None:
        raise RadiomatError(f"{name} was not found.\nInstall it with: pip install {name}")
    return path


def instruction_set(compiler: Compiler, arch: str) -> str:
    """Every target option that `arch` turns on. For `native`, this tells one CPU from another."""
    if not re.fullmatch(r"[A-Za-z0-9][\w.+-]{0,80}", arch, flags=re.ASCII):
        raise InputError(f"--arch {arch!r} is not the name of an instruction set, such as x86-64-v3.")
    check = _ask(compiler.path, f"-march={arch}", "-fsyntax-only", "-ffree-form", "-x", "f95", os.devnull)
    if check.returncode and arch == "native":
        raise RadiomatError(
            f"{compiler.path} does not work: {check.stderr.strip()[:500]}\n{_HOW_TO_GET_GFORTRAN}"
        )
    if check.returncode:
        raise InputError(
            f"{compiler.version} does not know --arch {arch}.\n"
            "Give a name that its -march takes, such as native, x86-64-v3 or x86-64-v4."
        )
    return _ask(compiler.path, f"-march={arch}", "-Q", "--help=target").stdout


@cache
def _ask(*command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"LC_ALL": "C"})
