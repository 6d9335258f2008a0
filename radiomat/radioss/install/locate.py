"""Finding an installed Radioss, and the environment that its programs need."""

import json
import os
import platform
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from radiomat.errors import InputError, RadiomatError
from radiomat.folders import data_folder

Flavour = Literal["OpenCourant", "OpenRadioss", "Simcenter Radioss"]
Precision = Literal["double", "single"]

ROOT_VARIABLES = ("RADIOMAT_RADIOSS", "OPENCOURANT_PATH", "OPENRADIOSS_PATH")
IMAGE_ROOT = Path("/opt/OpenCourant")
#: Written by `solver install` into the root of what it installs.
INSTALL_RECORD = "radiomat-install.json"
VERSION_TIMEOUT_S = 20

_OPEN_FOLDERS = ("exec", ".", "OpenCourant/exec", "OpenRadioss/exec")
_SIMCENTER_FOLDERS = ("hwsolvers/radioss/bin/{0}", "altair/hwsolvers/radioss/bin/{0}", "bin/{0}", ".")


def platform_name() -> str:
    """The machine, as the solver's file names spell it."""
    return "linuxa64" if platform.machine().lower() in ("aarch64", "arm64") else "linux64"


def solvers_folder() -> Path:
    return data_folder() / "solvers"


@dataclass(frozen=True)
class Installation:
    """A starter with the engines that belong to it."""

    root: Path
    flavour: Flavour
    precision: Precision
    starter: Path
    engine: Path
    mpi_engine: Path | None
    #: The option, variable or folder that led here.
    found_by: str

    @property
    def tried(self) -> bool:
        """Simcenter Radioss is found by its documented layout, and radiomat has never been run with it."""
        return self.flavour != "Simcenter Radioss"

    @cached_property
    def version(self) -> str:
        """The installed release, or else what the engine says of itself."""
        return _recorded_version(self.root) or self._engine_version() or "unknown"

    def environment(self) -> dict[str, str]:
        """The variables that the programs need, to be laid over `os.environ`."""
        machine = platform_name()
        h3d = self.root / "extlib/h3d/lib" / machine
        folders = {"RAD_CFG_PATH": self.root / "hm_cfg_files", "RAD_H3D_PATH": h3d}
        variables = {name: str(folder) for name, folder in folders.items() if folder.is_dir()}
        # A tree built with the open reader keeps the reader's library beside the programs.
        libraries = [self.root / "extlib/hm_reader" / machine, h3d, self.starter.parent]
        search = [str(folder) for folder in libraries if folder.is_dir()]
        search += filter(None, os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep))
        variables["LD_LIBRARY_PATH"] = os.pathsep.join(dict.fromkeys(search))
        # A size with no unit counts in kilobytes, which is never what was meant.
        stack = os.environ.get("OMP_STACKSIZE", "").strip()
        variables["OMP_STACKSIZE"] = stack if re.fullmatch(r"\d+ *[mMgG]", stack) else "400m"
        return variables

    def require_double_precision(self) -> None:
        if self.precision == "single":
            raise RadiomatError(
                f"{self.root} has only the single-precision programs ({self.engine.name}), "
                "and radiomat's library is double precision.\n"
                "Install the programs without _sp in their names: radiomat solver install."
            )

    def _engine_version(self) -> str | None:
        try:
            done = subprocess.run(
                [self.engine, "-version"],
                env=os.environ | self.environment(),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=VERSION_TIMEOUT_S,
            )
        except (OSError, subprocess.TimeoutExpired):
            return None
        # A build from source has no commit, but "User Build".
        if commit := re.search(r"CommitID *: *([0-9a-f]{7,12})", done.stdout):
            return commit[1]
        date = re.search(r"Date of build *: *(\w+) +(\d+) +(\d+)", done.stdout)
        return f"built {date[2]} {date[1]} {date[3]}" if date else None


def find_radioss(root: Path | None = None) -> Installation | None:
    """The installation to use, or None if there is none.

    A root that is given, or named by a variable, must hold one: a study must never move to another solver
    in silence. After those come PATH, the installed solvers (newest first) and the container image's root.
    """
    if root is not None:
        return _required(root, "the given folder")
    for variable in ROOT_VARIABLES:
        if value := os.environ.get(variable):
            return _required(Path(value), variable)
    single = None
    for folder, found_by in _likely_folders():
        found = installation_at(folder, found_by)
        if found and found.precision == "double":
            return found
        single = single or found
    return single


def installation_at(folder: Path, found_by: str) -> Installation | None:
    """The installation in a root, in its `exec` folder or in the folder that its zip was unpacked to."""
    folder, machine = folder.expanduser().absolute(), platform_name()
    precisions: tuple[tuple[Precision, str], ...] = (("double", ""), ("single", "_sp"))
    for precision, suffix in precisions:
        for inner in _OPEN_FOLDERS:
            for build in (f"{machine}_gf", machine):
                programs = _programs(folder / inner, f"starter_{build}", f"engine_{build}", suffix)
                if programs:
                    home = folder / inner
                    root = home.parent if home.name == "exec" else home
                    return Installation(root, _open_flavour(root), precision, *programs, found_by)
        for inner in _SIMCENTER_FOLDERS:
            home = folder / inner.format(machine)
            for starter in sorted(home.glob(f"s_*_{machine}{suffix}"), reverse=True):
                name = starter.name.removesuffix(suffix)
                if programs := _programs(home, name, f"e{name[1:]}", suffix):
                    return Installation(folder, "Simcenter Radioss", precision, *programs, found_by)
    return None


def _programs(folder: Path, starter: str, engine: str, suffix: str) -> tuple[Path, Path, Path | None] | None:
    def program(*names: str) -> Path | None:
        paths = (folder / f"{name}{suffix}" for name in names)
        return next((path for path in paths if os.access(path, os.X_OK) and path.is_file()), None)

    mpi_engine = program(f"{engine}_ompi", f"{engine}_impi")
    first, second = program(starter), program(engine) or mpi_engine
    return (first, second, mpi_engine) if first and second else None


def _required(root: Path, found_by: str) -> Installation:
    if found := installation_at(root, found_by):
        return found
    machine = platform_name()
    if not root.expanduser().is_dir():
        cause = "there is no such folder"
    else:
        cause = f"it has no executable exec/starter_{machine}_gf and exec/engine_{machine}_gf"
    way_out = f"Correct or unset {found_by}." if found_by in ROOT_VARIABLES else "Name the solver's root."
    raise InputError(f"No Radioss in {root} ({found_by}): {cause}.\n{way_out}")


def _likely_folders() -> Iterator[tuple[Path, str]]:
    machine = platform_name()
    for folder in map(Path, filter(None, os.environ.get("PATH", "").split(os.pathsep))):
        # The container image has links called `starter` and `engine` on PATH.
        for name in (f"starter_{machine}_gf", f"starter_{machine}", f"starter_{machine}_gf_sp", "starter"):
            if os.access(folder / name, os.X_OK):
                yield (folder / name).resolve().parent, "PATH"
        if os.access(folder / "radioss", os.X_OK):
            yield (folder / "radioss").resolve().parent.parent, "PATH"
    if solvers_folder().is_dir():
        installed = [path for path in solvers_folder().iterdir() if not path.name.startswith(".")]
        for path in sorted(installed, key=lambda path: (path.lstat().st_mtime, path.name), reverse=True):
            yield path, "the data folder"
    yield IMAGE_ROOT, "the container image's layout"


def _open_flavour(root: Path) -> Flavour:
    """The two have the same files, so only the folder's name tells them apart."""
    names = f"{root.name} {root.resolve().name}".lower()
    return "OpenCourant" if "opencourant" in names else "OpenRadioss"


def _recorded_version(root: Path) -> str | None:
    try:
        version = json.loads((root / INSTALL_RECORD).read_bytes())["version"]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return version if isinstance(version, str) else None
