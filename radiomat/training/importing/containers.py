"""Named arrays from .npz, safetensors and PyTorch files. No code in a file is ever run."""

import io
import warnings
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import safetensors
from numpy.typing import NDArray

from radiomat.errors import InputError, RadiomatError
from radiomat.files import MEGABYTE, read_bytes
from radiomat.materials.elastic.pann import MAX_WIDTH
from radiomat.training.extra import require

MAX_FILE_MB = 64
MAX_ARRAYS = 500
CHECKPOINT_KEYS = ("state_dict", "model_state_dict", "model")
SAFETENSORS_TYPES = {"F64": "<f8", "F32": "<f4", "F16": "<f2", "I64": "<i8", "I32": "<i4"}

Arrays = dict[str, NDArray[Any]]


class Container(NamedTuple):
    form: str
    arrays: Arrays
    #: Whether the order of the arrays is that of the program that saved them.
    ordered: bool = True
    #: What a checkpoint holds beside the network.
    unused: tuple[str, ...] = ()


def read_container(path: Path) -> Container:
    data = read_bytes(path, MAX_FILE_MB)
    try:
        if data[8:9] == b"{":
            arrays = {name: _tensor(path, name, view) for name, view in safetensors.deserialize(data)}
            return Container("safetensors", arrays, ordered=False)
        if data.startswith(b"PK") and all(name.endswith(".npy") for name in _members(path, data)):
            return Container("NumPy .npz", _npz(path, data))
        if data.startswith((b"PK", b"\x80")):
            return _torch(path, data)
    except RadiomatError:
        raise
    except Exception as error:  # A damaged file raises errors of many kinds.
        raise InputError(f"{path}: this file is damaged or cut short.\nSave or copy it again.") from error
    raise InputError(f"{path}: this is not an .npz, a safetensors or a PyTorch file.")


def _members(path: Path, data: bytes) -> list[str]:
    members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if len(members) > MAX_ARRAYS or sum(member.file_size for member in members) > MAX_FILE_MB * MEGABYTE:
        raise InputError(f"{path}: the limits are {MAX_ARRAYS} arrays and {MAX_FILE_MB} MB unpacked.")
    return [member.filename for member in members]


def _npz(path: Path, data: bytes) -> Arrays:
    arrays = {}
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        for name in archive.files:
            try:
                arrays[name] = np.asarray(archive[name])
            except ValueError as error:
                raise InputError(
                    f"{path}: {name} is damaged, or holds Python objects, whose loading could run code.\n"
                    "Save plain arrays of numbers."
                ) from error
    return arrays


def _tensor(path: Path, name: str, view: dict[str, Any]) -> NDArray[Any]:
    if view["dtype"] == "BF16":
        # NumPy has no bfloat16, which is the upper half of a float32.
        return (np.frombuffer(view["data"], "<u2").astype("<u4") << 16).view("<f4").reshape(view["shape"])
    if view["dtype"] not in SAFETENSORS_TYPES:
        raise InputError(f"{path}: {name} has the type {view['dtype']}.\nSave it as float32 or float64.")
    return np.frombuffer(view["data"], SAFETENSORS_TYPES[view["dtype"]]).reshape(view["shape"])


def _torch(path: Path, data: bytes) -> Container:
    require(["torch"], f"Reading {path}", "save the network as safetensors")
    import torch

    way_out = "Save the weights alone: torch.save(network.state_dict(), path)."
    # Before 2.6 a crafted file could run code in spite of weights_only (CVE-2025-32434).
    if torch.__version__ < "2.6":
        raise RadiomatError(
            f"PyTorch {torch.__version__} cannot read {path} safely.\nUpgrade it to 2.6 or later."
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            state = torch.load(io.BytesIO(data), map_location="cpu", weights_only=True)
    except Exception as error:
        raise InputError(
            f"{path}: it is damaged, or holds more than tensors, and loading that could run code.\n{way_out}"
        ) from error
    if not isinstance(state, Mapping):
        raise InputError(f"{path}: it holds a {type(state).__name__}, and not a state dict.\n{way_out}")
    unused: tuple[str, ...] = ()
    for key in [key for key in CHECKPOINT_KEYS if isinstance(state.get(key), Mapping)][:1]:
        # A tensor beside the network may be a scale, so it stays, to be refused by name.
        beside = {name: value for name, value in state.items() if isinstance(value, torch.Tensor)}
        unused = tuple(str(name) for name in state if name != key and name not in beside)
        state = {**beside, **state[key]}
    for name, value in state.items():
        if not isinstance(value, torch.Tensor) or value.is_complex() or value.numel() > MAX_WIDTH**2:
            raise InputError(
                f"{path}: {name} is not a real tensor of up to {MAX_WIDTH} × {MAX_WIDTH}.\n{way_out}"
            )
    if len(state) > MAX_ARRAYS:
        raise InputError(f"{path}: it has {len(state)} tensors, and the limit is {MAX_ARRAYS}.")
    arrays = {str(name): value.detach().double().numpy() for name, value in state.items()}
    return Container("PyTorch state dict", arrays, unused=unused)
