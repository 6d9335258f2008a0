"""Builds of `user_lib_template/`, cached by all that shapes them."""

import os
import platform
import shutil
import subprocess
from pathlib import Path

from filelock import FileLock

from radiomat.errors import RadiomatError
from radiomat.files import content_hash, file_hash, write_atomic
from radiomat.folders import cache_folder, shipped_folder
from radiomat.userlib.toolchain import Compiler, find_compiler, find_tool, instruction_set

LOG_LINES_SHOWN = 15

#: For each target, the part of the template that it needs, and the file that it makes.
_TARGETS = {
    "raduser": (("src", "laws"), "libraduser.so"),
    "radiomat_engine": (("engine",), "radiomat_engine"),
    "radiomat_timing": (("src", "timing"), "libradiomat_timing.so"),
}


def build_tree(extra_files: dict[str, str], target: str, arch: str = "native") -> Path:
    """Build one target in a copy of the template with `extra_files` added, and return the build folder.

    The sources are in the folder above it.
    """
    compiler = find_compiler()
    folders, product = _TARGETS[target]
    files = _template_files(folders) | extra_files
    machine = (compiler.version, instruction_set(compiler, arch), platform.machine(), *platform.libc_ver())
    key = content_hash(target, arch, *machine, *(part for item in sorted(files.items()) for part in item))
    tree = cache_folder() / "builds" / key[:20]
    tree.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(tree.with_suffix(".lock")):
        # The seal is written last, so a build that was interrupted, or changed later, is done again.
        seal = tree / "product.sha256"
        if not seal.is_file() or seal.read_text() != _hash_of(tree / "build", product):
            shutil.rmtree(tree, ignore_errors=True)
            for name, text in files.items():
                (tree / name).parent.mkdir(parents=True, exist_ok=True)
                (tree / name).write_text(text, encoding="utf-8")
            _run_cmake(tree, target, compiler, arch)
            write_atomic(seal, _hash_of(tree / "build", product))
    return tree / "build"


def _hash_of(build: Path, product: str) -> str:
    return "".join(file_hash(path) for path in build.rglob(product) if path.is_file())


def _template_files(folders: tuple[str, ...]) -> dict[str, str]:
    root = shipped_folder("user_lib_template")
    paths = [root / "CMakeLists.txt", *(path for folder in folders for path in (root / folder).rglob("*"))]
    return {str(path.relative_to(root)): path.read_text("utf-8") for path in paths if path.is_file()}


def _run_cmake(tree: Path, target: str, compiler: Compiler, arch: str) -> None:
    cmake = find_tool("cmake")
    configure = [
        *(cmake, "-S", ".", "-B", "build", "-G", "Ninja"),
        f"-DCMAKE_MAKE_PROGRAM={find_tool('ninja')}",
        f"-DCMAKE_Fortran_COMPILER={compiler.path}",
        f"-DRADIOMAT_ARCH={arch}",
    ]
    # Flags from the environment would change the result without changing its key.
    ignored = ("FFLAGS", "LDFLAGS", "CMAKE_BUILD_TYPE", "CMAKE_TOOLCHAIN_FILE")
    environment = {name: value for name, value in os.environ.items() if name not in ignored}
    log = tree / "build.log"
    for command in (configure, [cmake, "--build", "build", "--target", target]):
        with log.open("ab") as file:
            status = subprocess.call(command, cwd=tree, env=environment, stdout=file, stderr=file)
        if status:
            ending = "\n".join(log.read_text(errors="replace").splitlines()[-LOG_LINES_SHOWN:])
            raise RadiomatError(f"The Fortran build failed:\n{ending}\nThe whole log is {log}.")
