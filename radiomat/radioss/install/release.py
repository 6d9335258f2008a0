"""The newest OpenCourant release: asking for it, and downloading it."""

import json
import os
import re
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from http.client import HTTPException, HTTPResponse
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit

from pydantic import BaseModel, TypeAdapter

from radiomat import __version__
from radiomat.errors import RadiomatError
from radiomat.files import MEGABYTE
from radiomat.radioss.install.locate import platform_name

#: Only the last three releases are kept, so no tag can be pinned.
RELEASES_URL = "https://api.github.com/repos/OpenCourant/OpenCourant/releases"
RELEASES_VARIABLE = "RADIOMAT_RELEASES_URL"
MAX_REPLY_MB = 16
MAX_ZIP_MB = 2048
TIMEOUT_S = 30

_LOOPBACK = (("http", "127.0.0.1"), ("http", "localhost"), ("http", "::1"))
_BY_HAND = "get the zip another way, and run: radiomat solver install --from FILE.zip"

#: Called with the bytes that have arrived, and the bytes in all.
OnProgress = Callable[[int, int], None]


class _Asset(BaseModel):
    name: str
    size: int
    browser_download_url: str
    digest: str | None = None


class _Entry(BaseModel):
    tag_name: str
    draft: bool = False
    published_at: str | None = None
    assets: list[_Asset] = []


@dataclass(frozen=True)
class Release:
    tag: str
    url: str
    size_bytes: int
    sha256: str | None


def newest_release() -> Release:
    url = os.environ.get(RELEASES_VARIABLE) or RELEASES_URL
    with _open(url, accept="application/vnd.github+json") as reply:
        text = reply.read(MAX_REPLY_MB * MEGABYTE)
    try:
        entries = TypeAdapter(list[_Entry]).validate_python(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise RadiomatError(
            f"{url} did not answer with a list of releases.\n"
            f"A proxy or a login page may be in the way. Try again, or {_BY_HAND}"
        ) from error
    wanted = f"OpenCourant_{platform_name()}.zip"
    for entry in sorted(entries, key=lambda entry: (entry.published_at or "", entry.tag_name), reverse=True):
        for asset in entry.assets:
            if asset.name == wanted and not entry.draft:
                digest = re.fullmatch(r"sha256:([0-9a-f]{64})", (asset.digest or "").lower())
                return Release(
                    entry.tag_name, asset.browser_download_url, asset.size, digest[1] if digest else None
                )
    raise RadiomatError(f"No release at {url} has {wanted}.\nTry again later, or {_BY_HAND}")


def download(release: Release, path: Path, on_progress: OnProgress | None = None) -> None:
    if release.size_bytes > MAX_ZIP_MB * MEGABYTE:
        raise RadiomatError(f"{release.url} is larger than the limit of {MAX_ZIP_MB} MB.")
    arrived = 0
    with path.open("wb") as file:
        for piece in _pieces(release.url):
            arrived += file.write(piece)
            if arrived > release.size_bytes:
                break
            if on_progress:
                on_progress(arrived, release.size_bytes)
    if arrived != release.size_bytes:
        raise RadiomatError(
            f"{release.url} sent {arrived} bytes, and the release lists {release.size_bytes}.\n"
            "Nothing was installed. Try again."
        )


def _pieces(url: str) -> Iterator[bytes]:
    """A generator, so that a full disk in the caller is not taken for a fault of the network."""
    with _open(url, accept="application/octet-stream") as reply:
        while piece := reply.read(MEGABYTE):
            yield piece


@contextmanager
def _open(url: str, accept: str) -> Iterator[HTTPResponse]:
    parts = urlsplit(url)
    if parts.scheme != "https" and (parts.scheme, parts.hostname) not in _LOOPBACK:
        raise RadiomatError(f"{url} is no https address, and a program is never fetched from another kind.")
    request = urllib.request.Request(url, headers={"Accept": accept, "User-Agent": f"radiomat/{__version__}"})
    try:
        with urllib.request.urlopen(request, timeout=TIMEOUT_S) as reply:
            yield reply
    except HTTPError as error:
        with error:
            raise RadiomatError(_explain(url, error)) from error
    except (OSError, HTTPException) as error:
        raise RadiomatError(
            f"Cannot reach {parts.netloc}: {getattr(error, 'reason', error)}.\n"
            f"Check the network and the variable https_proxy, or {_BY_HAND}"
        ) from error


def _explain(url: str, error: HTTPError) -> str:
    reset, wait = error.headers.get("x-ratelimit-reset", ""), error.headers.get("retry-after", "")
    spent = error.headers.get("x-ratelimit-remaining") == "0"
    if error.code == 429 or (error.code == 403 and (spent or wait)):
        when = "later"
        if wait.isdecimal():
            when = f"in {wait} s"
        elif re.fullmatch(r"\d{1,10}", reset):
            when = f"after {datetime.fromtimestamp(int(reset), UTC):%H:%M} UTC"
        host = urlsplit(url).netloc
        return f"This machine has reached the rate limit of {host}.\nTry again {when}, or {_BY_HAND}"
    return f"{url} answered {error.code} {error.reason}.\nTry again later, or {_BY_HAND}"
