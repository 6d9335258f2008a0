"""An output folder in which a new report replaces the earlier one, and never a user's file."""

import json
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from radiomat.errors import InputError, RadiomatError
from radiomat.files import file_hash, write_atomic
from radiomat.schema import read_json

#: Lists each file that radiomat wrote, with its hashes. A file that was edited since is the user's.
MANIFEST = ".radiomat-files.json"
MAX_MANIFEST_MB = 64


@contextmanager
def publishing(folder: Path, main_file: str, force: bool) -> Iterator[Path]:
    """Yield an empty scratch folder, whose files move into `folder` once the block has succeeded.

    `main_file` is checked first, so that a refusal comes before the work.
    """
    refuse_users_files(folder, [main_file], force)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(prefix=".part-", dir=folder)
    except OSError as error:
        raise RadiomatError(
            f"Cannot write into {folder}: {error.strerror}.\nChoose another folder with --out."
        ) from error
    with scratch as name:
        yield Path(name)
        with FileLock(folder / ".radiomat-files.lock"):
            _move_in(Path(name), folder, force)


def _move_in(scratch: Path, folder: Path, force: bool) -> None:
    new = {
        path.relative_to(scratch).as_posix(): file_hash(path) for path in scratch.rglob("*") if path.is_file()
    }
    refuse_users_files(folder, new, force)
    old = _manifest(folder)
    # Both generations are listed while the files move, so that a crash leaves none that looks like a user's.
    write_atomic(folder / MANIFEST, json.dumps(old | {name: [*old.get(name, []), new[name]] for name in new}))
    for name in new:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).replace(folder / name)
    for name in old.keys() - new.keys():
        if _is_ours(folder / name, old[name]) and (folder / name).resolve().is_relative_to(folder.resolve()):
            (folder / name).unlink()
    write_atomic(folder / MANIFEST, json.dumps({name: [digest] for name, digest in new.items()}))


def _manifest(folder: Path) -> dict[str, list[str]]:
    try:
        listed = read_json(folder / MANIFEST, MAX_MANIFEST_MB)
    except InputError:
        return {}
    items = listed.items() if isinstance(listed, dict) else ()
    return {name: hashes for name, hashes in items if isinstance(hashes, list)}


def _is_ours(path: Path, hashes: list[str]) -> bool:
    return path.is_file() and not path.is_symlink() and file_hash(path) in hashes


def refuse_users_files(folder: Path, names: Iterable[str], force: bool) -> None:
    listed = _manifest(folder)
    for name in names:
        path = folder / name
        for parent in path.parents:
            if parent.exists() and not parent.is_dir():
                raise InputError(
                    f"{parent} is a file, and a folder is needed there.\nChoose another with --out."
                )
        if path.is_dir():
            raise InputError(f"{path} is a folder, and a file is needed there.\nChoose another with --out.")
        if not force and (path.exists() or path.is_symlink()) and not _is_ours(path, listed.get(name, [])):
            raise InputError(
                f"{path} exists, and radiomat did not write it or it was changed since.\n"
                "Choose another folder with --out, or pass --force to replace it."
            )
