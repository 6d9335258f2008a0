"""Unpacking a solver's zip, so that nothing lands outside its folder."""

import shutil
import stat
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from radiomat.errors import InputError, RadiomatError
from radiomat.files import MEGABYTE

MAX_ENTRIES = 100_000
MAX_UNPACKED_MB = 8192
_MAX_LINK_BYTES = 4096


def unpack(archive: Path, folder: Path, shown_as: str) -> None:
    """Unpack into a new folder. `shown_as` names the archive in messages."""
    folder.mkdir()
    try:
        with zipfile.ZipFile(archive) as opened:
            entries = opened.infolist()
            _check_size(entries, folder, shown_as)
            paths = {entry: folder / _relative(entry.filename, shown_as) for entry in entries}
            links = [entry for entry in entries if stat.S_ISLNK(entry.external_attr >> 16)]
            for entry in sorted(set(entries) - set(links), key=lambda entry: entry.header_offset):
                _write(opened, entry, paths[entry])
            # Links come last, so that no file is written through one.
            for entry in links:
                with opened.open(entry) as file:
                    _link(paths[entry], file.read(_MAX_LINK_BYTES).decode(errors="replace"), folder, shown_as)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(
            f"{shown_as}: this is not a whole, plain zip file: {error}.\nGet it again."
        ) from error
    except (FileExistsError, NotADirectoryError, IsADirectoryError) as error:
        raise InputError(f"{shown_as}: two of its entries have the same name.\nGet it again.") from error


def _check_size(entries: list[zipfile.ZipInfo], folder: Path, shown_as: str) -> None:
    # zipfile never gives more bytes than an entry declares, so the declared sizes are a true bound.
    size_mb = sum(entry.file_size for entry in entries) / MEGABYTE
    if len(entries) > MAX_ENTRIES or size_mb > MAX_UNPACKED_MB:
        raise InputError(
            f"{shown_as}: it unpacks to {len(entries)} files and {size_mb:.0f} MB, "
            f"and the limits are {MAX_ENTRIES} and {MAX_UNPACKED_MB}."
        )
    free_mb = shutil.disk_usage(folder).free / MEGABYTE
    if size_mb > free_mb:
        raise RadiomatError(
            f"{shown_as} needs {size_mb:.0f} MB, and {free_mb:.0f} MB are free.\n"
            "Make room, or set RADIOMAT_DATA_DIR to a folder on another disk."
        )


def _relative(name: str, shown_as: str) -> PurePosixPath:
    path = PurePosixPath(name.replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts:
        raise InputError(
            f"{shown_as}: its entry {name!r:.200} leads outside the folder.\nDo not use this file."
        )
    return path


def _write(opened: zipfile.ZipFile, entry: zipfile.ZipInfo, path: Path) -> None:
    if entry.filename.endswith(("/", "\\")):
        path.mkdir(parents=True, exist_ok=True)
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with opened.open(entry) as source, path.open("xb") as target:
        shutil.copyfileobj(source, target)
    # A zip that was made on Windows has no modes, so the programs are known by their folder.
    executable = (entry.external_attr >> 16) & stat.S_IXUSR or path.parent.name == "exec"
    path.chmod(0o755 if executable else 0o644)


def _link(path: Path, target: str, folder: Path, shown_as: str) -> None:
    """Only links that lead downwards are taken, as those between versions of a library do."""
    steps = PurePosixPath(target)
    if steps.is_absolute() or ".." in steps.parts or not steps.parts or "\0" in target:
        raise InputError(
            f"{shown_as}: its link {path.relative_to(folder)} leads out of its folder, to {target!r:.200}.\n"
            "If you trust the file, unpack it yourself and pass the folder to --from."
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.symlink_to(target)
